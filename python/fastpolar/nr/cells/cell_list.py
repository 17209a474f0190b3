# SPDX-License-Identifier: GPL-3.0-or-later
"""Sums blocks up into one row for each cell, and reads the crystal's error from the raster."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

from . import raster
from .cell import Block

REPORT_VERSION = 1

# The search finds cells a little past the crystal's limit. A weak block's frequency errs by 3 ppm.
_MOST_PPM, _AGREEMENT_PPM = raster.CRYSTAL_PPM + 5, 3
_CAVEAT = "The error and the MHz assume the raster; --any-frequency shows MHz as measured."
_COLUMNS = {
    "MHz": lambda row: (
        f"{row['offset'] / 1e6:+.4f}"
        if row["frequency"] is None
        else f"{row['frequency'] / 1e6:.3f}"
    ),
    "kHz": lambda row: f"{row['spacing'] / 1e3:g}",
    "PCI": lambda row: row["pci"],
    "Frame": lambda row: row["sfn"],
    "Beams": lambda row: ",".join(map(str, row["beams"])),
    "SNR dB": lambda row: f"{row['snr_db']:.1f}",
    "Common kHz": lambda row: f"{row['common_spacing'] / 1e3:g}",
    "k_SSB": lambda row: row["k_ssb"],
    "DM-RS": lambda row: row["dmrs_position"],
    "CORESET0": lambda row: row["coreset0"],
    "SS0": lambda row: row["search_space0"],
    "Barred": lambda row: "yes" if row["barred"] else "no",
}


@dataclass
class _Entry:
    """One cell's latest block, its strongest, and what the radio was tuned to for that."""

    latest: Block
    strongest: Block
    tuned: float | None
    beams: set[int] = field(default_factory=set)
    blocks: int = 0

    @property
    def measured(self) -> float:
        return (self.tuned or 0) + self.strongest.cell.offset

    def ppm_by_gscn(self) -> dict[int, float]:
        """The crystal's error in ppm, for each raster point that the cell could be on."""
        error = self.measured * _MOST_PPM * 1e-6
        points = raster.points_between(self.measured - error, self.measured + error)
        return {
            gscn: (raster.frequency_of(gscn) / self.measured - 1) * 1e6
            for gscn in (points if self.tuned else ())
        }

    def point_for(self, ppm: float) -> int | None:
        near = (gscn for gscn, own in self.ppm_by_gscn().items() if abs(own - ppm) < _AGREEMENT_PPM)
        return next(near, None)


class CellList:
    """`known_ppm` is a correction that the tuned frequencies already hold.

    With `assume_raster`, a cell near a raster point is put on it, and the crystal is blamed.
    """

    def __init__(self, known_ppm: float = 0, *, assume_raster: bool = True) -> None:
        self._known_ppm, self._assume_raster = known_ppm, assume_raster
        self._entries: list[_Entry] = []

    def __len__(self) -> int:
        return len(self._entries)

    def add(self, block: Block, tuned: float | None) -> None:
        cell = block.cell
        for entry in self._entries:
            first = entry.strongest.cell
            near = abs((tuned or 0) + cell.offset - entry.measured) < 2 * cell.spacing
            if near and (first.pci, first.spacing) == (cell.pci, cell.spacing):
                break
        else:
            self._entries.append(entry := _Entry(block, block, tuned))
        if cell.snr_db > entry.strongest.cell.snr_db:
            entry.strongest, entry.tuned = block, tuned
        entry.latest = block
        entry.beams = entry.beams | {cell.ssb_index}  # Another thread may be reading the old set.
        entry.blocks += 1

    def strongest(self) -> Block:
        return self._by_strength()[0].strongest

    def rows(self) -> list[dict[str, Any]]:
        """By frequency, and then from the strongest down."""
        errors, rows = self._errors(), []
        for entry in self._by_strength():
            gscn = entry.point_for(errors[0]) if errors else None
            corrected = entry.measured * (1 + 1e-6 * (errors or [0])[0]) if entry.tuned else None
            row = {
                "frequency": corrected if gscn is None else raster.frequency_of(gscn),
                "measured_frequency": entry.measured if entry.tuned else None,
                "gscn": gscn,
                "tuned": entry.tuned,
                **asdict(entry.latest.cell),
                "offset": entry.strongest.cell.offset,
                "snr_db": entry.strongest.cell.snr_db,
                "beams": sorted(entry.beams),
                "blocks": entry.blocks,
                "message": entry.latest.message.hex(),
            }
            rows.append(row)
        # Cells on one frequency measure a little apart, so each sorts by the strongest near it.
        places = [row["frequency"] or row["offset"] for row in rows]
        keys = [next(other for other in places if abs(other - own) < 15e3) for own in places]
        return [rows[index] for index in sorted(range(len(rows)), key=keys.__getitem__)]

    def report(self) -> dict[str, Any]:
        errors = [round(self._known_ppm + error, 2) for error in self._errors()]
        return {
            "version": REPORT_VERSION,
            "cells": self.rows(),
            "ppm": errors[0] if errors else None,
            "ppm_ambiguous": len(errors) > 1,
            "other_ppm": errors[1:],
            "assumes_raster": self._assume_raster,
        }

    def table(self) -> str:
        rows = ([str(show(row)) for show in _COLUMNS.values()] for row in self.rows())
        lines = [list(_COLUMNS), *rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)

    def crystal(self) -> str:
        """A sentence on the crystal's error."""
        errors = [f"{round(self._known_ppm + error, 1) or 0:+.1f}" for error in self._errors()]
        if not any(entry.tuned for entry in self._entries):
            return "Crystal error: unknown without the tuned frequency; MHz are from the centre."
        if not self._assume_raster:
            return "Crystal error: unknown without the raster; MHz are as measured, and include it."
        if not errors:
            return (
                f"Crystal error: unknown, as no cell is within {raster.CRYSTAL_PPM} ppm of the "
                "raster."
            )
        if len(errors) == 1:
            return f"Crystal error: {errors[0]} ppm (--ppm {errors[0].lstrip('+')}).\n{_CAVEAT}"
        return (
            f"Crystal error: {errors[0]} ppm (--ppm {errors[0].lstrip('+')}), but ambiguous: "
            f"{' or '.join(errors[1:])} ppm would fit the raster too.\n"
            f"A cell below 900 MHz or above 3 GHz would settle it.\n{_CAVEAT}"
        )

    def _by_strength(self) -> list[_Entry]:
        return sorted(self._entries, key=lambda entry: -entry.strongest.cell.snr_db)

    def _errors(self) -> list[float]:
        """The crystal errors that put the most cells on the raster, smallest first."""
        errors: list[float] = []
        for entry in self._by_strength() if self._assume_raster else ():
            for ppm in entry.ppm_by_gscn().values():
                if not any(math.isclose(ppm, other, abs_tol=_AGREEMENT_PPM) for other in errors):
                    errors.append(ppm)
        votes = {e: sum(h.point_for(e) is not None for h in self._entries) for e in errors}
        return sorted((ppm for ppm in errors if votes[ppm] == max(votes.values())), key=abs)
