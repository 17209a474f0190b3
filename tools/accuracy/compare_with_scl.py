# SPDX-License-Identifier: GPL-3.0-or-later
"""Compare the fast decoder with plain float SCL on the same noise, where quantisation is hardest.

Exits with 1 if it loses over 10% more frames, beyond chance.
Run it as: ./gr-fastpolar python tools/accuracy/compare_with_scl.py
"""

from __future__ import annotations

import argparse
import math
import sys

import numpy as np
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.studies.frame_errors import (
    SIGNIFICANCE,
    Bits,
    Distortion,
    Soft,
    lost_frames,
    print_heading,
    print_row,
)
from scipy.stats import binom

ALLOWED_EXCESS = 0.1


def _rayleigh(block: int) -> Distortion:
    """Fading that the receiver knows, constant over `block` bits."""

    def fade(soft: Soft, coded: Bits, generator: np.random.Generator) -> Soft:
        sign = np.where(coded, np.float32(1), np.float32(-1))
        signal = sign * np.mean(sign * soft)
        power = generator.standard_exponential((len(soft), soft.shape[1] // block), np.float32)
        power = np.repeat(power, block, axis=1)
        return power * signal + np.sqrt(power) * (soft - signal)

    return fade


def _erasures(share: float, *, noiseless: bool = False) -> Distortion:
    def erase(soft: Soft, coded: Bits, generator: np.random.Generator) -> Soft:
        if noiseless:
            soft = np.where(coded, np.float32(np.inf), np.float32(-np.inf))
        soft[generator.random(soft.shape, np.float32) < share] = np.nan
        return soft

    return erase


CHANNELS: dict[str, Distortion | None] = {
    "AWGN": None,
    "hard decisions": lambda soft, *_: np.sign(soft),
    "Rayleigh": _rayleigh(1),
    "Rayleigh, blocks of 64": _rayleigh(64),
    "AWGN, 60% NaN": _erasures(0.6),
    "44% NaN, else infinite": _erasures(0.44, noiseless=True),
}

# n, payload_bits, list_size, channel, Eb/N0 in dB, frames
CASES = [
    (1024, 16, 8, "AWGN", 2.5, 4000),
    (1024, 112, 8, "AWGN", 0.75, 4000),
    (1024, 112, 32, "AWGN", 0.5, 2000),
    (16384, 300, 8, "AWGN", 0.0, 500),
    (1024, 990, 8, "AWGN", 5.75, 4000),
    (4096, 4000, 8, "AWGN", 5.7, 1000),
    (16384, 8176, 8, "AWGN", 0.9, 400),
    (65536, 8176, 8, "AWGN", -0.35, 150),
    (65536, 59000, 8, "AWGN", 3.55, 150),
    (1024, 496, 8, "hard decisions", 3.25, 4000),
    (1024, 496, 8, "Rayleigh", 3.25, 4000),
    (1024, 900, 8, "Rayleigh", 10.0, 4000),
    (1024, 760, 8, "Rayleigh, blocks of 64", 10.0, 4000),
    (1024, 760, 8, "Rayleigh, blocks of 64", 14.0, 40000),
    (1024, 240, 8, "AWGN, 60% NaN", 6.75, 4000),
    (1024, 496, 8, "44% NaN, else infinite", 0.0, 4000),
]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fraction", type=float, default=1.0, help="of each case's frames")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if not 0 < options.fraction < math.inf or options.seed < 0:
        parser.error("--fraction must be above 0, and --seed at least 0")
    print_heading("Code", "L", "Channel", "Eb/N0, dB", "Frames", "auto", "scl", "Verdict")
    misses = 0
    for n, payload_bits, list_size, channel, ebn0_db, full_frames in CASES:
        code = fp.Code(n, payload_bits)
        frames = math.ceil(full_frames * options.fraction)
        fast, plain = (
            lost_frames(
                fp.ListDecoder(code, list_size, algorithm=algorithm, adaptive=False),
                *(ebn0_db, frames, options.seed, CHANNELS[channel]),
            )
            for algorithm in ("auto", "scl")
        )
        # A sign test on the frames that only one of them loses, less the allowance.
        only_fast = (fast & ~plain).sum() - int(ALLOWED_EXCESS * plain.sum())
        only_plain = (plain & ~fast).sum()
        missed = only_fast > 0 and binom.cdf(only_plain, only_fast + only_plain, 0.5) < SIGNIFICANCE
        setting = f"({n}, {payload_bits})", list_size, channel, ebn0_db, frames
        print_row(*setting, fast.sum(), plain.sum(), "MISS" if missed else "ok")
        misses += bool(missed)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
