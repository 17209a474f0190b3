# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure the Es/N0 that each mode of the packet modem needs, and what its synchronisation costs.

Run it as: ./gr-fastpolar python tools/link/packet_sensitivity.py
The receiver and a perfectly synchronised decoder get the same noise, so even a short run resolves
their difference. It exits with 1 if that is more than is allowed.
"""

import argparse
import math
import sys
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np
from gnuradio import channels
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.blocks.packet_modem import CODE_RATES, MODULATIONS, codes
from gnuradio.fastpolar.studies.frame_errors import Count, print_heading, print_row
from gnuradio.fastpolar.support.pictures import Figure, save_picture
from link_flowgraphs import SAMPLES_PER_SYMBOL, Link, Samples, matched_filter_output, noise, receive
from link_loss import CHANNELS, STEP_DB, Curve, needed_db

HEADER_END = 425
PACKETS_A_RUN = 50
# In BPSK, a long packet of each rate is mostly lost at this Es/N0. QPSK needs 3 dB more.
FIRST_DB = dict(zip(CODE_RATES, (-6.0, -2.25, 0.75, 2.25), strict=True))


@dataclass(frozen=True)
class Mode:
    modulation: str
    code_rate: float
    payload_bytes: int

    @property
    def name(self) -> str:
        return f"{self.modulation.upper()} {Fraction(self.code_rate)}"

    @property
    def link(self) -> Link:
        return Link.format_2(
            self.payload_bytes, modulation=self.modulation, code_rate=self.code_rate
        )

    @property
    def goodput(self) -> float:
        """Payload bits for each symbol period of air time."""
        samples = self.link.transmitter().burst_samples(self.payload_bytes)
        return float(8 * self.payload_bytes * SAMPLES_PER_SYMBOL / samples)

    def codewords(self) -> tuple[fp.Code, int]:
        ladder = [
            code
            for code in codes()[1:]
            if code.payload_bits + 16 == code.coded_bits * self.code_rate
        ]
        bits = 8 * self.payload_bytes + 32
        count = math.ceil(bits / ladder[-1].payload_bits)
        return next(code for code in ladder if count * code.payload_bits >= bits), count


def lost_under_perfect_sync(mode: Mode, clean: Samples, noisy: Samples) -> int:
    """The codes are linear, so any codeword can meet the same noise in each packet's place."""
    code, count = mode.codewords()
    bits = np.arange(count * code.coded_bits)
    # Indices into the symbols' real and imaginary parts, in turn.
    parts = 2 * (HEADER_END + bits // 32) + bits * (1 if mode.modulation == "qpsk" else 2)
    sent, received = (
        np.ascontiguousarray(matched_filter_output(rows), np.complex64).view(np.float32)[:, parts]
        for rows in (clean, noisy)
    )
    agreement = (np.sign(sent) * received).reshape(len(clean), -1, count).transpose(0, 2, 1)
    payloads = np.random.default_rng(1).integers(0, 2, (len(clean), count, code.payload_bits))
    decoded = fp.ListDecoder(code, 8).decode(agreement * (2.0 * code.encode(payloads) - 1))
    return int((decoded.bits != payloads).any(axis=(1, 2)).sum())


def lost_in_one_run(mode: Mode, esn0_db: float, run: int, seed: int) -> list[int]:
    """Return the packets lost under perfect sync, and by a receiver that has heard none before."""
    generator = np.random.default_rng((seed, run, round(1000 + esn0_db / STEP_DB)))
    sent = mode.link.random_payloads(PACKETS_A_RUN, generator)
    clean = mode.link.bursts(sent)
    noisy = clean + noise(clean.shape, esn0_db, generator)
    frequency, clock_error, level = CHANNELS[run % len(CHANNELS)]
    channel = channels.channel_model(
        frequency_offset=frequency / SAMPLES_PER_SYMBOL,
        epsilon=1 + clock_error,
        taps=[level * np.exp(2j * np.pi * generator.random())],
    )
    arrived = receive(noisy, channel, mode.link.receiver())
    return [lost_under_perfect_sync(mode, clean, noisy), len(set(sent) - set(arrived))]


def measure(mode: Mode, options: argparse.Namespace) -> tuple[float, float]:
    """Return the Es/N0 of the target loss under perfect sync, and through the receiver."""
    perfect: Curve = {}
    link: Curve = {}
    esn0_db = FIRST_DB[mode.code_rate] + 3 * (mode.modulation == "qpsk")
    for _ in range(24):
        lost, runs = np.zeros(2, int), 0
        while runs * PACKETS_A_RUN < options.packets and min(lost) < options.errors:
            lost += lost_in_one_run(mode, esn0_db, runs, options.seed)
            runs += 1
        perfect[esn0_db], link[esn0_db] = (Count(int(n), runs * PACKETS_A_RUN) for n in lost)
        rates = perfect[esn0_db].rate, link[esn0_db].rate
        if max(rates) < options.target and len(link) > 1:
            break
        if min(rates) < options.target and len(link) == 1:
            perfect.clear()  # The curves must start above the target.
            link.clear()
            esn0_db -= 2 * STEP_DB
        esn0_db += STEP_DB
    return needed_db(perfect, options.target), needed_db(link, options.target)


def draw(results: dict[Mode, float], target: float, path: Path) -> None:
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.subplots()
    for size in sorted({mode.payload_bytes for mode in results}, reverse=True):
        points = sorted(
            (db, mode.goodput, mode.name)
            for mode, db in results.items()
            if mode.payload_bytes == size
        )
        needed, goodputs, _ = zip(*points, strict=True)
        ends = [*needed, needed[-1] + 1.5]
        (line,) = axes.step(
            ends, np.maximum.accumulate([*goodputs, 0]), where="post", label=f"{size:,} bytes"
        )
        axes.plot(needed, goodputs, "o", color=line.get_color())
        for db, goodput, name in points if len(axes.lines) == 2 else ():
            # Beside each QPSK mode lies a BPSK mode, so their labels take different sides.
            offset, side = ((-5, 5), "right") if "QPSK" in name else ((6, -13), "left")
            offset = (0, 8) if name in ("BPSK 1/4", "BPSK 1/2") else offset
            axes.annotate(name, (db, goodput), offset, textcoords="offset points", ha=side)
    axes.set(xlabel=f"Es/N0 for {target:.0%} packet loss, dB", ylabel="Goodput, bits a symbol")
    axes.set_ylim(0, 1.1 * max(mode.goodput for mode in results))
    axes.grid(alpha=0.25)
    axes.legend(frameon=False, title="Best mode for packets of", loc="upper left")
    save_picture(figure, path)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--bytes", type=int, nargs="+", default=[94, 1400], help="in a packet")
    add("--modulation", nargs="+", choices=MODULATIONS, default=MODULATIONS)
    add("--code-rate", type=float, nargs="+", choices=CODE_RATES, default=CODE_RATES)
    add("--packets", type=int, default=250, help="at most, for each point")
    add("--errors", type=int, default=20, help="that are enough for a point")
    add("--target", type=float, default=0.1, help="the packet loss to compare at")
    add("--seed", type=int, default=1)
    add("--plot", type=Path, help="a picture to write")
    options = parser.parse_args()
    if (
        min(options.packets, options.errors) < 1
        or options.seed < 0
        or not 0 < options.target <= 0.3
    ):
        parser.error(
            "--packets and --errors must be at least 1, --seed 0, and --target in (0, 0.3]"
        )

    print_heading(
        "Mode", "Bytes", "Bits a symbol", "Perfect sync, dB", "Modem, dB", "Loss, dB", "Verdict"
    )
    results, misses = {}, 0
    for size in options.bytes:
        for modulation in options.modulation:
            for code_rate in options.code_rate:
                mode = Mode(modulation, code_rate, size)
                perfect_db, results[mode] = measure(mode, options)
                loss = results[mode] - perfect_db
                passed = loss <= (0.7 if code_rate == 1 / 4 else 0.4)
                figures = (
                    f"{each:.2f}" for each in (mode.goodput, perfect_db, results[mode], loss)
                )
                print_row(mode.name, size, *figures, "ok" if passed else "MISS")
                misses += not passed
    if options.plot:
        draw(results, options.target, options.plot)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
