# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure the NR chains against Maunder's published curves, and blind decoding's false alarms.

Exits with 1 on a miss. Run it as: ./gr-fastpolar python tools/nr/nr_error_rates.py --curves PATH
"""

from __future__ import annotations

import argparse
import json
import math
import sys
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.studies.frame_errors import (
    SIGNIFICANCE,
    count_errors,
    print_heading,
    print_row,
)
from gnuradio.fastpolar.studies.workloads import noisy_frames
from scipy.stats import poisson

Curve = dict[str, Any]

# channel, code, list size, the loss allowed in dB
CASES: list[tuple[str, fp.nr.Dci | fp.nr.Uci | fp.nr.Pbch, int, float]] = [
    ("PBCH", fp.nr.Pbch(), 1, 0.1),
    ("PBCH", fp.nr.Pbch(), 8, 0.1),
    ("PDCCH", fp.nr.Dci(40, 432), 8, 0.2),
    ("PDCCH", fp.nr.Dci(40, 108), 8, 0.2),
    ("PDCCH", fp.nr.Dci(8, 108), 8, 0.2),
    ("PUCCH", fp.nr.Uci(64, 432), 8, 0.2),
    ("PUCCH", fp.nr.Uci(32, 54), 8, 0.2),
    ("PUCCH", fp.nr.Uci(16, 54), 8, 0.2),
    ("PUCCH", fp.nr.Uci(16, 216), 8, 0.2),
]
ERRORS_A_POINT = 600

# code, RNTIs, adaptive, frames
NOISE_CASES = [
    (fp.nr.Dci(40, 108), 64, False, 2_000_000),
    (fp.nr.Dci(40, 108), 4096, False, 200_000),
    (fp.nr.Dci(40, 108), 4096, True, 200_000),
    (fp.nr.Dci(40, 432), 65535, False, 50_000),
]
FRAMES_A_BATCH = 5000


def published_point(curve: Curve, payload_bits: int) -> tuple[float, float]:
    """Return a block error rate, and the Es/N0 per QPSK symbol at which the curve reaches it."""
    if "target_bler" in curve:
        return curve["target_bler"], curve["esn0_db"][curve["A"].index(payload_bits)]
    log_rates, esn0_db = np.log10(curve["bler"]), np.array(curve["esn0_db"])
    near = abs(log_rates + 2) < 0.4
    return 1e-2, float(np.polyval(np.polyfit(log_rates[near], esn0_db[near], 1), -2))


def compare_with_curves(curves: list[Curve], channels: list[str], fraction: float) -> bool:
    """Measure on both sides of each published point, and interpolate."""
    print_heading("Code", "Mode", "L", "BLER", "Published, dB", "Loss, dB", "Errors", "Verdict")
    by_key = {(curve["channel"], curve["E"], curve["L"]): curve for curve in curves}
    passed = True
    for channel, code, list_size, allowed_db in CASES:
        if channel not in channels:
            continue
        curve = by_key[channel, code.coded_bits, list_size]
        target, esn0_db = published_point(curve, code.payload_bits)
        ebn0_db = esn0_db - 10 * math.log10(2 * code.rate)
        decoder = fp.ListDecoder(code, list_size)
        frames = math.ceil(fraction * ERRORS_A_POINT / target)
        low, high = (count_errors(decoder, ebn0_db + step, frames, 1) for step in (-0.2, 0.2))
        if low.errors <= high.errors or not high.errors:
            raise SystemExit(f"{code} gave no slope ({low}, {high}); raise --fraction")
        loss_db = 0.4 * math.log(low.rate / target) / math.log(low.rate / high.rate) - 0.2
        passed &= loss_db <= allowed_db
        figures = f"{target:g}", f"{esn0_db:.2f}", f"{loss_db:+.2f}", f"{low.errors}, {high}"
        verdict = "ok" if loss_db <= allowed_db else "MISS"
        print_row(_name(code), code.rate_matching, list_size, *figures, verdict)
    return passed


def count_false_alarms(fraction: float) -> bool:
    """On noise, every list entry is one try at each RNTI, and a try succeeds once in 2^24."""
    print_heading("Code", "RNTIs", "Adaptive", "Accepted / frames", "Formula", "Verdict")
    passed = True
    for seed, (code, count, adaptive, frames) in enumerate(NOISE_CASES):
        generator = np.random.default_rng(seed)
        rntis = generator.choice(1 << 16, count, replace=False)
        decoder = fp.nr.BlindDecoder(code, rntis, 8, adaptive=adaptive)
        batches, accepted = math.ceil(fraction * frames / FRAMES_A_BATCH), 0
        for _ in range(batches):
            soft = generator.standard_normal((FRAMES_A_BATCH, code.coded_bits), np.float32)
            accepted += int(decoder.decode(soft).crc_ok.sum())
        frames = batches * FRAMES_A_BATCH
        expected = frames * (1 + 2 + 8 if adaptive else 8) * count / 2**24
        within = poisson.sf(accepted - 1, expected) >= SIGNIFICANCE / len(NOISE_CASES)
        passed &= bool(within)
        figures = f"{accepted} / {frames}", f"{expected:.0f}", "ok" if within else "MISS"
        print_row(_name(code), count, adaptive, *figures)
    return passed


def count_mistaken_rntis(fraction: float) -> None:
    """Send to RNTI 0. Listen for every other RNTI, and then for all of them."""
    frames = math.ceil(fraction * 20_000)
    print_heading("Code", "Eb/N0, dB", "Frames", "Wrong RNTI, 0 not listed", "With 0 listed")
    for code in fp.nr.Dci(40, 108), fp.nr.Dci(40, 432):
        decoders = [fp.nr.BlindDecoder(code, range(first, 1 << 16)) for first in (1, 0)]
        for ebn0_db in 4, 7, 10:
            soft = noisy_frames(code, ebn0_db, frames, 1)[1]
            mistaken = [(decoder.decode(soft).rnti > 0).sum() for decoder in decoders]
            print_row(_name(code), ebn0_db, frames, *mistaken)


def _name(code: fp.nr.Dci | fp.nr.Uci | fp.nr.Pbch) -> str:
    sizes = "" if isinstance(code, fp.nr.Pbch) else f"{code.payload_bits}, {code.coded_bits}"
    return f"{type(code).__name__}({sizes})"


def main() -> int:
    channels = ["PBCH", "PDCCH", "PUCCH"]
    parser = argparse.ArgumentParser(description=__doc__)
    check = parser.add_mutually_exclusive_group(required=True)
    check.add_argument("--curves", type=Path, help="bler_maunder.json, from the reference data")
    check.add_argument("--false-alarms", action="store_true")
    parser.add_argument("--channels", nargs="+", choices=channels, default=channels)
    parser.add_argument("--fraction", type=float, default=1.0, help="the share of frames to run")
    options = parser.parse_args()
    if not options.fraction > 0:
        parser.error(f"--fraction must be above 0, not {options.fraction}")
    if options.false_alarms:
        count_mistaken_rntis(options.fraction)
        return int(not count_false_alarms(options.fraction))
    curves = json.loads(options.curves.read_text())
    return int(not compare_with_curves(curves, options.channels, options.fraction))


if __name__ == "__main__":
    sys.exit(main())
