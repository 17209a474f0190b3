# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates at one noise level, and along a curve."""

from dataclasses import dataclass
from typing import Any

from ..code.layout import BaseCode
from .counts import Counts
from .job import Job


@dataclass(frozen=True)
class Point:
    """The counts at one noise level.

    `*_low` and `*_high` are the confidence limits. `esn0_db` is None unless it set the level.
    """

    ebn0_db: float | None
    erasure_probability: float | None
    frames: int
    frame_errors: int
    bit_errors: int
    undetected_errors: int
    fer: float
    fer_low: float
    fer_high: float
    ber: float
    ber_low: float
    ber_high: float
    fer_bound: float
    seconds: float
    esn0_db: float | None = None


def point_from(job: Job, counts: Counts, confidence: float) -> Point:
    from .bound import fer_bound  # SciPy is slow to load.

    code, kind = job.decoder.code, job.channel.kind
    level = job.channel.level(code.rate)
    return Point(
        job.channel.ebn0_db_at(code.rate),
        level if kind == "erasure" else None,
        counts.frames,
        counts.frame_errors,
        counts.bit_errors,
        counts.undetected_errors,
        counts.frame_errors / counts.frames,
        *counts.fer_interval(confidence),
        counts.bit_errors / (counts.frames * code.payload_bits),
        *counts.ber_interval(code.payload_bits, confidence),
        fer_bound(kind, level, code.coded_bits, code.payload_bits),
        round(counts.seconds, 3),
        job.channel.esn0_db,
    )


@dataclass(frozen=True)
class Curve:
    """The points of one code and decoder. `decoder` holds keywords for `ListDecoder`."""

    label: str
    code: BaseCode
    decoder: dict[str, Any]
    points: tuple[Point, ...]
