# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure how often a wrong payload passes the CRC, and what the CRC and the list size cost.

Run it as: ./gr-fastpolar python tools/accuracy/wrong_payloads.py
"""

import argparse
import math
import statistics
import time
from typing import NamedTuple

from gnuradio import fastpolar as fp
from gnuradio.fastpolar.simulation.channel import Channel
from gnuradio.fastpolar.simulation.curves import Point
from gnuradio.fastpolar.studies.frame_errors import print_heading, print_row

TARGET_RATE = 1e-3
STEP_DB = 0.25
# Eb/N0 in dB, and frames: where every frame fails, where a tenth do, and where few do.
LEVELS = {0.0: 1_000_000, 2.5: 4_000_000, 3.2: 16_000_000}
SHORT_CRCS = ("crc6", "crc8", "crc11", "crc16", "crc16p", "crc24c")
LIST_CODES = ((256, 112), (1024, 496), (1024, 752), (4096, 2032))


class Effort(NamedTuple):
    fraction: float
    seed: int

    def point(
        self, decoder: fp.ListDecoder, ebn0_db: float, errors: int | None, frames: int | None
    ) -> Point:
        errors, frames = (count and math.ceil(count * self.fraction) for count in (errors, frames))
        (point,) = fp.simulate(
            decoder, ebn0_db, max_errors=errors, max_frames=frames, seed=self.seed, progress=False
        ).points
        return point

    def needed_ebn0(self, decoder: fp.ListDecoder) -> tuple[float, Point]:
        """Return the Eb/N0 that gives `TARGET_RATE`, and the nearest point below it."""
        ebn0_db, last = 0.0, self.point(decoder, 0.0, 400, None)
        # The frame limit ends the first point beyond the target, which may be far beyond it.
        while (point := self.point(decoder, ebn0_db + STEP_DB, 400, 10**6)).fer > TARGET_RATE:
            ebn0_db, last = ebn0_db + STEP_DB, point
        fall = math.log(last.fer * point.frames / max(point.frame_errors, 1))
        return ebn0_db + STEP_DB * min(1, math.log(last.fer / TARGET_RATE) / fall), last


def wrong_passes(effort: Effort) -> None:
    """Wrong payloads that pass, on (1024, 752) with a list of 8."""
    print_heading("Eb/N0, dB", "CRC", "List", "Frames", "Lost", "Wrong, but passed", "One in")
    for ebn0_db, frames in LEVELS.items():
        for crc in ("crc16", "crc16p"):
            for adaptive in (True, False):
                decoder = fp.ListDecoder(fp.Code(1024, 752, crc=crc), 8, adaptive=adaptive)
                point = effort.point(decoder, ebn0_db, None, frames)
                lost, wrong = point.frame_errors, point.undetected_errors
                setting = ebn0_db, crc, "adaptive" if adaptive else "fixed"
                print_row(*setting, point.frames, lost, wrong, lost // wrong if wrong else "")


def crc_lengths(effort: Effort) -> None:
    """What each CRC needs on (128, 64) with a fixed list of 8, and what it then lets pass."""
    print_heading("CRC", "Eb/N0 needed, dB", "Lost", "Wrong, but passed", "Passed of noise")
    for crc in SHORT_CRCS:
        decoder = fp.ListDecoder(fp.Code(128, 64, crc=crc), 8, adaptive=False)
        ebn0_db, near = effort.needed_ebn0(decoder)
        noise = effort.point(decoder, -20.0, None, 1_000_000)
        on_noise = f"{noise.undetected_errors} / {noise.frames}"
        print_row(crc, f"{ebn0_db:.2f}", near.frame_errors, near.undetected_errors, on_noise)


def longer_list(effort: Effort) -> None:
    """An adaptive list of 32 against one of 8. Work is timed where the list of 8 is on target."""
    print_heading("Code", "L=8 needs, dB", "L=32 gains, dB", "Times the work", "On noise")
    for n, payload_bits in LIST_CODES:
        short, long = (
            fp.ListDecoder(fp.Code(n, payload_bits, crc="crc16p"), size) for size in (8, 32)
        )
        ebn0_db = effort.needed_ebn0(short)[0]
        gain_db = ebn0_db - effort.needed_ebn0(long)[0]
        ratios = (
            f"{_work_ratio(long, short, level, math.ceil(values * effort.fraction / n)):.1f}"
            for level, values in ((ebn0_db, 1 << 24), (-20.0, 1 << 19))
        )
        print_row(f"({n}, {payload_bits})", f"{ebn0_db:.2f}", f"{gain_db:.2f}", *ratios)


def _work_ratio(one: fp.ListDecoder, other: fp.ListDecoder, ebn0_db: float, frames: int) -> float:
    """The median of alternating rounds, in this thread's CPU time."""
    ratios = []
    for seed in range(9):
        soft = Channel("awgn", ebn0_db).frames(one.code, seed, 0, frames)[1]
        seconds = []
        for decoder in (one, other):
            start = time.thread_time()
            decoder.decode(soft)
            seconds.append(time.thread_time() - start)
        ratios.append(seconds[0] / seconds[1])
    return statistics.median(ratios)


TABLES = {"passes": wrong_passes, "lengths": crc_lengths, "list": longer_list}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", choices=TABLES, action="append", help="default: all of them")
    parser.add_argument("--fraction", type=float, default=1.0, help="of the frames and errors")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if not 0 < options.fraction < math.inf or options.seed < 0:
        parser.error("--fraction must be above 0, and --seed at least 0")
    for name in options.table or TABLES:
        TABLES[name](Effort(options.fraction, options.seed))


if __name__ == "__main__":
    main()
