# SPDX-License-Identifier: GPL-3.0-or-later
"""Compare frame error rates with AFF3CT's, from workloads.json. Exits with 1 on a miss.

Run it as: ./gr-fastpolar python tools/accuracy/error_rates.py PATH/workloads.json

To make that file, simulate with AFF3CT 3.0.2 (https://github.com/aff3ct/aff3ct): BPSK on AWGN, a
systematic code, and the fast CRC-aided list decoder in float. Write each point as one of these:

    {"codes": {"NAME": {"n": 1024, "crc": "crc8", "frozen_mask": "1111...0000"}},
     "error_rate": [{"code": "NAME", "list_size": 8, "adaptive": false, "ebn0_db": 3.0,
                     "frame_errors": 815, "frames": 262144}]}

A mask has a 1 for each frozen bit. The manual's come from AFF3CT's Gaussian approximation, at an
Eb/N0 of 3, 2, 3, 4 and 2.75 dB for n = 128, 512, 1024, 2048 and 16384.
"""

from __future__ import annotations

import argparse
import json
import math
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.studies.frame_errors import (
    Bits,
    Count,
    Distortion,
    Soft,
    count_errors,
    exceeds,
    print_heading,
    print_row,
)

ALLOWED_RATIO = 1.1
ALLOWED_GA_LOSS_DB = 0.05


@dataclass(frozen=True)
class Row:
    """One of AFF3CT's measurements, and the number of frames to repeat it with."""

    code: fp.Code
    list_size: int
    adaptive: bool
    ebn0_db: float
    reference: Count
    frames: int
    seed: int

    @property
    def name(self) -> str:
        return f"({self.code.n}, {self.code.payload_bits})"

    def measure(
        self, code: fp.Code, offset_db: float = 0.0, distort: Distortion | None = None
    ) -> Count:
        decoder = fp.ListDecoder(code, self.list_size, adaptive=self.adaptive)
        return count_errors(decoder, self.ebn0_db + offset_db, self.frames, self.seed, distort)


def load_rows(path: Path, fraction: float, seed: int) -> list[Row]:
    workloads = json.loads(path.read_text())
    rows = []
    for row in workloads["error_rate"]:
        spec = workloads["codes"][row["code"]]
        frozen = [index for index, mark in enumerate(spec["frozen_mask"]) if mark == "1"]
        code = fp.Code(spec["n"], crc=spec["crc"], frozen=frozen, systematic=True)
        reference = Count(row["frame_errors"], row["frames"])
        frames = math.ceil(row["frames"] * fraction)
        setting = row["list_size"], row["adaptive"], row["ebn0_db"]
        rows.append(Row(code, *setting, reference, frames, seed))
    return rows


def _judge(row: Row, count: Count, *labels: object) -> bool:
    missed = exceeds(count, row.reference, ALLOWED_RATIO)
    ratio = f"{count.rate / row.reference.rate:.2f}"
    print_row(row.name, *labels, count, row.reference, ratio, "MISS" if missed else "ok")
    return missed


def check_rows(rows: list[Row]) -> int:
    """Repeat each measurement, and return the number of misses."""
    print_heading("Code", "L", "Eb/N0, dB", "Errors / frames", "AFF3CT", "Ratio", "Verdict")
    misses = 0
    for row in rows:
        size = f"{row.list_size} adaptive" if row.adaptive else row.list_size
        misses += _judge(row, row.measure(row.code), size, row.ebn0_db)
    return misses


def _some_certain(soft: Soft, coded: Bits, generator: np.random.Generator) -> Soft:
    chosen = generator.choice(soft.size, soft.size // 100, replace=False)
    soft.flat[chosen] = np.where(coded.flat[chosen], np.inf, -np.inf)
    return soft


def check_inputs(rows: list[Row]) -> int:
    """Repeat (1024, 760) at L=8 with awkward soft values, and return the number of misses."""
    distortions: dict[str, Distortion] = {
        "times 1e-6": lambda soft, *_: soft * np.float32(1e-6),
        "times 1e6": lambda soft, *_: soft * np.float32(1e6),
        "1% correct infinities": _some_certain,
    }
    print_heading("Code", "Input", "Errors / frames", "AFF3CT", "Ratio", "Verdict")
    return sum(
        _judge(row, row.measure(row.code, distort=distort), name)
        for row in rows
        if (row.name, row.list_size) == ("(1024, 760)", 8)
        for name, distort in distortions.items()
    )


def check_constructions(rows: list[Row]) -> int:
    """Measure each default construction against AFF3CT's frozen set at L=8; return the misses."""
    print_heading("Code", "Construction", "Errors / frames", "AFF3CT's set", "Loss, dB", "Verdict")
    return sum(_check_constructions_of(row) for row in rows if row.list_size == 8)


def _check_constructions_of(row: Row) -> int:
    n = row.code.n
    baseline = row.measure(row.code)
    # The slope of the baseline's curve turns a ratio of errors into dB. Long codes are steeper.
    step_db = 0.25 * (1024 / n) ** 0.33
    noisier = row.measure(row.code, -step_db)
    if not 0 < baseline.errors < noisier.errors:
        print_row(row.name, "all", "", baseline, "too few frames", "MISS")
        return 1
    slope = math.log(noisier.errors / baseline.errors) / step_db
    misses = 0
    for name in ("ga", "bhattacharyya", "pw", "nr")[: 4 if n <= 1024 else 3]:
        code = fp.Code(
            n, row.code.payload_bits, crc=row.code.crc, construction=name, systematic=True
        )
        count = row.measure(code)
        errors = max(count.errors, 1)
        loss_db = math.log(errors / baseline.errors) / slope
        margin_db = 1.96 * math.sqrt(1 / errors + 1 / baseline.errors) / slope
        missed = name == "ga" and exceeds(count, baseline, math.exp(ALLOWED_GA_LOSS_DB * slope))
        verdict = "MISS" if missed else "ok" if name == "ga" else ""
        print_row(row.name, name, count, baseline, f"{loss_db:+.2f} +- {margin_db:.2f}", verdict)
        misses += missed
    return misses


CHECKS = {"rows": check_rows, "inputs": check_inputs, "constructions": check_constructions}


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("workloads", type=Path, help="the reference data's workloads.json")
    parser.add_argument("--check", choices=CHECKS, action="append", help="default: all of them")
    parser.add_argument("--fraction", type=float, default=1.0, help="of AFF3CT's frame counts")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if not options.workloads.is_file():
        parser.error(f"{options.workloads} is not a file")
    if not 0 < options.fraction < math.inf or options.seed < 0:
        parser.error("--fraction must be above 0, and --seed at least 0")
    rows = load_rows(options.workloads, options.fraction, options.seed)
    misses = sum(CHECKS[name](rows) for name in options.check or CHECKS)
    print(f"\nMisses: {misses}")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
