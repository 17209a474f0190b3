# SPDX-License-Identifier: GPL-3.0-or-later
"""The result of a simulation, and its CSV and JSON files."""

import csv
import json
import os
from dataclasses import asdict, dataclass
from typing import IO, Any

from ..code.code_file import code_fields
from ..support.atomic_file import PathName, atomic_write, file_name
from . import table
from .curves import Curve, Point

FORMAT = "gr-fastpolar-simulation"
VERSION = 1


@dataclass(frozen=True)
class SimulationResult:
    """What `simulate` found. It prints as a table."""

    channel: str
    seed: int
    confidence: float
    curves: tuple[Curve, ...]

    @property
    def points(self) -> tuple[Point, ...]:
        """Every point, curve after curve."""
        return tuple(point for curve in self.curves for point in curve.points)

    def rows(self) -> list[dict[str, Any]]:
        """Return a flat dictionary for each point, as in the CSV file."""
        return [
            {
                "curve": curve.label,
                "coded_bits": curve.code.coded_bits,
                "payload_bits": curve.code.payload_bits,
                **{name: curve.decoder[name] for name in ("list_size", "algorithm", "adaptive")},
                "channel": self.channel,
                **_fields(point),
                "confidence": self.confidence,
                "seed": self.seed,
                "version": VERSION,
            }
            for curve in self.curves
            for point in curve.points
        ]

    def save(self, path: PathName) -> None:
        """Write a .csv or .json file, whole or not at all."""
        suffix = os.path.splitext(file_name(path))[1].lower()
        if suffix not in WRITERS:
            raise ValueError(f"path must end in .csv or .json, not {file_name(path)!r}")
        with atomic_write(path) as file:
            WRITERS[suffix](self, file)

    def plot(self, path: PathName | None = None) -> Any:
        """Return a Matplotlib figure of the curves, having saved it to `path` if one is given."""
        from . import plot  # Matplotlib is optional, and slow to load.

        return plot.draw(self.curves, self.channel, self.confidence, path)

    def __str__(self) -> str:
        return "\n\n".join(
            "\n".join(
                [table.heading(curve.label, self.channel, self.confidence, curve.points[0])]
                + [table.line(point) for point in curve.points]
            )
            for curve in self.curves
        )


def _fields(point: Point) -> dict[str, Any]:
    """Only a simulation that was given Es/N0 has that field."""
    fields = asdict(point)
    if point.esn0_db is None:
        del fields["esn0_db"]
    return fields


def write_csv(result: SimulationResult, file: IO[str]) -> None:
    rows = result.rows()
    writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)


def write_json(result: SimulationResult, file: IO[str]) -> None:
    curves = [
        {
            "label": curve.label,
            "decoder": curve.decoder,
            "points": [_fields(point) for point in curve.points],
            "code": code_fields(curve.code),
        }
        for curve in result.curves
    ]
    fields = {"format": FORMAT, "version": VERSION, **vars(result), "curves": curves}
    file.write(json.dumps(fields, indent=1) + "\n")


WRITERS = {".csv": write_csv, ".json": write_json}
