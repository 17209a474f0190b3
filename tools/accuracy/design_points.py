# SPDX-License-Identifier: GPL-3.0-or-later
"""Count frame errors at the default design point and around it, on the same noise at L=8.

Run it as: ./gr-fastpolar python tools/accuracy/design_points.py
"""

from __future__ import annotations

import argparse

from gnuradio import fastpolar as fp
from gnuradio.fastpolar.studies.frame_errors import Count, count_errors, print_heading, print_row

FRAMES_BY_LENGTH = {256: 40000, 1024: 20000, 4096: 10000, 16384: 5000}
RATES = (0.125, 0.5, 0.875)
OFFSETS_DB = (-1.0, -0.5, 0.0, 0.5, 1.0)
TARGET_RATE = 0.01


def measure(code: fp.Code, ebn0_db: float, frames: int, seed: int) -> Count:
    return count_errors(fp.ListDecoder(code, 8, adaptive=False), ebn0_db, frames, seed)


def working_point(code: fp.Code) -> float:
    """Bisect for the Eb/N0 at which about `TARGET_RATE` of the frames are lost."""
    low, high = -1.0, 7.0
    while high - low > 0.05:
        middle = (low + high) / 2
        if measure(code, middle, 1000, seed=0).rate > TARGET_RATE:
            low = middle
        else:
            high = middle
    return round(low, 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--construction", choices=("ga", "bhattacharyya"), default="ga")
    construction = parser.parse_args().construction
    offsets = [f"{offset:+g} dB" if offset else "Default" for offset in OFFSETS_DB]
    print_heading("Code", "Default, dB", "Eb/N0, dB", "Frames", *offsets)
    for n, frames in FRAMES_BY_LENGTH.items():
        for rate in RATES:
            payload_bits = round(n * rate) - 16
            default = fp.Code(n, payload_bits, construction=construction)
            ebn0_db = working_point(default)
            points = [default.design_ebn0_db + offset for offset in OFFSETS_DB]
            codes = [
                fp.Code(n, payload_bits, construction=construction, design_ebn0_db=point)
                for point in points
            ]
            errors = {code: measure(code, ebn0_db, frames, seed=1).errors for code in set(codes)}
            setting = f"({n}, {payload_bits})", default.design_ebn0_db, ebn0_db, frames
            print_row(*setting, *(errors[code] for code in codes))


if __name__ == "__main__":
    main()
