# SPDX-License-Identifier: GPL-3.0-or-later
"""Compare the BPSK link's packet loss with the decoder's under perfect synchronisation.

Run it as: ./gr-fastpolar python tools/link/link_loss.py
Both get the same noise, so even a short run resolves a few hundredths of a decibel.
It exits with 1 if the link needs more Es/N0 than is allowed.
"""

import argparse
import itertools
import math
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from gnuradio import channels
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.studies.frame_errors import Count, print_heading, print_row
from gnuradio.fastpolar.support.pictures import Figure, save_picture
from link_flowgraphs import SAMPLES_PER_SYMBOL, Link, Samples, matched_filter_output, noise, receive
from numpy.typing import NDArray

STEP_DB = 0.25
PACKETS_A_RUN = 100
# Share of the symbol rate, clock error and level. Short runs get the extremes first.
CHANNELS = list(
    zip(
        itertools.cycle((0.96, -0.02, 0.4376, -1.3, 0.0)),
        (50e-6, -50e-6) * 15,
        itertools.cycle((1e-3, 1e3, 1.0)),
    )
)
Curve = dict[float, Count]


@dataclass(frozen=True)
class Case:
    payload_bits: int
    first_db: float
    allowed_db: float
    preamble_symbols: int = 128
    most_offset: float = math.inf

    @property
    def name(self) -> str:
        return f"(1024, {self.payload_bits})"


CASES = {
    "752": Case(752, 0.5, 0.1),
    "496": Case(496, -2.5, 0.1),
    "240": Case(240, -6.25, 0.3),
    # So weak a burst far off tune often goes unseen until one has arrived.
    "112": Case(112, -9.25, 0.3, preamble_symbols=512, most_offset=0.02),
}


def coded_symbols(rows: Samples, code: fp.Code, case: Case) -> NDArray[np.float32]:
    """Return the matched filter's output for each coded bit of bursts whose timing is known."""
    bits = np.arange(code.coded_bits)
    return matched_filter_output(rows.real)[:, case.preamble_symbols + bits + bits // 32]


def lost_in_one_run(code: fp.Code, case: Case, esn0_db: float, run: int, seed: int) -> list[int]:
    """Return the packets lost under perfect sync, and by the link."""
    generator = np.random.default_rng((seed, run, round(1000 + esn0_db / STEP_DB)))
    link = Link.format_1(code, preamble_symbols=case.preamble_symbols)
    sent = link.random_payloads(PACKETS_A_RUN, generator)
    clean = link.bursts(sent)
    noisy = clean + noise(clean.shape, esn0_db, generator)

    bits = np.unpackbits([bytearray(each) for each in sent], axis=1)[:, : code.payload_bits]
    scrambler = np.sign(coded_symbols(clean[:1], code, case)) * (2.0 * code.encode(bits[0]) - 1)
    decoded = fp.ListDecoder(code, 8, adaptive=False).decode(
        scrambler * coded_symbols(noisy, code, case)
    )

    frequency, clock_error, level = CHANNELS[run % len(CHANNELS)]
    channel = channels.channel_model(
        frequency_offset=np.clip(frequency, -case.most_offset, case.most_offset)
        / SAMPLES_PER_SYMBOL,
        epsilon=1 + clock_error,
        taps=[level * np.exp(2j * np.pi * generator.random())],
    )
    arrived = receive(noisy, channel, link.receiver())
    return [int((decoded.bits != bits).any(axis=1).sum()), len(set(sent) - set(arrived))]


def measure_point(case: Case, esn0_db: float, options: argparse.Namespace) -> list[Count]:
    code, lost, runs = fp.Code(1024, case.payload_bits), np.zeros(2, int), 0
    while runs * PACKETS_A_RUN < options.packets and min(lost) < options.errors:
        lost += lost_in_one_run(code, case, esn0_db, runs, options.seed)
        runs += 1
    return [Count(int(errors), runs * PACKETS_A_RUN) for errors in lost]


def measure_case(case: Case, options: argparse.Namespace) -> tuple[Curve, Curve]:
    """Raise Es/N0 until both lose less than the target, or by 3 dB."""
    perfect: Curve = {}
    link: Curve = {}
    for step in range(13):
        esn0_db = case.first_db + STEP_DB * step
        perfect[esn0_db], link[esn0_db] = measure_point(case, esn0_db, options)
        if max(perfect[esn0_db].rate, link[esn0_db].rate) < options.target:
            break
    return perfect, link


def needed_db(curve: Curve, target: float) -> float:
    """Return the Es/N0 of this loss, between the points on each side of it."""
    for (low_db, high), (_, low) in itertools.pairwise(curve.items()):
        if high.rate >= target > low.rate:
            fall = math.log(high.rate * low.frames / max(low.errors, 0.5))
            return low_db + STEP_DB * math.log(high.rate / target) / fall
    return math.nan


def draw(curves: dict[Case, tuple[Curve, Curve]], target: float, path: Path) -> None:
    figure = Figure(figsize=(4 * len(curves), 3.6), layout="constrained")
    panels = figure.subplots(1, len(curves), sharey=True, squeeze=False)[0]
    for axes, (case, pair) in zip(panels, curves.items(), strict=True):
        for curve, label, style in zip(pair, ("Perfect sync", "Link"), ("k--", "o-"), strict=True):
            points = [(db, count) for db, count in curve.items() if count.errors]
            rates = [count.rate for _, count in points]
            bars = [math.sqrt(count.errors) / count.frames for _, count in points]
            axes.errorbar([db for db, _ in points], rates, bars, fmt=style, ms=4, label=label)
        axes.axhline(target, color="0.5", linewidth=0.8)
        axes.set(title=f"{case.name} + crc16, L=8", xlabel="Es/N0, dB", yscale="log")
        axes.grid(which="both", alpha=0.25)
        axes.legend(frameon=False)
    panels[0].set_ylabel("Packet loss")
    save_picture(figure, path)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--payload-bits", nargs="+", choices=CASES, default=["752", "496"])
    parser.add_argument("--packets", type=int, default=15000, help="at most, for each point")
    parser.add_argument("--errors", type=int, default=200, help="that are enough for a point")
    parser.add_argument("--target", type=float, default=0.01, help="the packet loss to compare at")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--plot", type=Path, help="a picture to write")
    options = parser.parse_args()
    if min(options.packets, options.errors) < 1 or options.seed < 0:
        parser.error("--packets and --errors must be at least 1, and --seed at least 0")
    if not 0 < options.target <= 0.3:
        parser.error("--target must be above 0 and at most 0.3")

    print_heading("Code", "Preamble", "Perfect sync, dB", "Link, dB", "Loss, dB", "Verdict")
    curves, misses = {}, 0
    for case in (CASES[name] for name in options.payload_bits):
        curves[case] = measure_case(case, options)
        perfect_db, link_db = (needed_db(curve, options.target) for curve in curves[case])
        passed = link_db - perfect_db <= case.allowed_db
        figures = (f"{value:.2f}" for value in (perfect_db, link_db, link_db - perfect_db))
        print_row(case.name, case.preamble_symbols, *figures, "ok" if passed else "MISS")
        misses += not passed
    if options.plot:
        draw(curves, options.target, options.plot)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
