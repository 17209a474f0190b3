# SPDX-License-Identifier: GPL-3.0-or-later
"""Where blocks may lie: the synchronisation raster of TS 38.101-1, clause 5.4.3."""

import math
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from functools import cache
from numbers import Real
from typing import NamedTuple

from ...support.arguments import real

SPACINGS = (15e3, 30e3)
CRYSTAL_PPM = 50
FREQUENCIES = (1e6, 7125e6)
LEAST_RATE = 2.4e6

# A block is searched for if this many subcarriers on each side of its centre were sampled.
_LEAST_SIDE = 40
# With no tuned frequency, a crystal is allowed its error at the top of the usual bands.
_USUAL_TOP = {15e3: 3e9, 30e3: 4.2e9}
# Off the raster, a window is this many subcarriers wide. Its block must still fit a baseband.
_WINDOW_SUBCARRIERS = 48
# Table 5.4.2.1-1: from each NR-ARFCN on, its frequency and the step in Hz.
_ARFCN_RANGES = ((0, 0, 5e3), (600_000, 3000e6, 15e3), (2_016_667, 24250.08e6, 60e3))
_ARFCNS = (100_000, 3_279_165)  # No band has a lower one.

_NARROW, _WIDE = SPACINGS[:1], SPACINGS[1:]
# Table 5.4.3.3-1: the first and last GSCN, and the spacings. Where a band uses only some of the
# points between, later releases tend to add the others, so all are taken.
BANDS = {
    "n1": (5279, 5419, _NARROW),
    "n2": (4829, 4969, _NARROW),
    "n3": (4517, 4693, _NARROW),
    "n5": (2177, 2230, SPACINGS),
    "n7": (6554, 6718, _NARROW),
    "n8": (2318, 2395, _NARROW),
    "n12": (1828, 1858, _NARROW),
    "n13": (1871, 1885, _NARROW),
    "n14": (1901, 1915, _NARROW),
    "n18": (2156, 2182, _NARROW),
    "n20": (1982, 2047, _NARROW),
    "n24": (3818, 3892, SPACINGS),
    "n25": (4829, 4981, _NARROW),
    "n26": (2153, 2230, _NARROW),
    "n28": (1901, 2002, _NARROW),
    "n29": (1798, 1813, _NARROW),
    "n30": (5879, 5893, _NARROW),
    "n34": (5030, 5056, SPACINGS),
    "n38": (6431, 6544, SPACINGS),
    "n39": (4706, 4795, SPACINGS),
    "n40": (5762, 5989, _WIDE),
    "n41": (6246, 6717, SPACINGS),
    "n48": (7884, 7982, _WIDE),
    "n50": (3590, 3781, _WIDE),
    "n51": (3572, 3574, _NARROW),
    "n53": (6215, 6232, SPACINGS),
    "n65": (5279, 5494, _NARROW),
    "n66": (5279, 5494, SPACINGS),
    "n67": (1850, 1888, _NARROW),
    "n70": (4993, 5044, _NARROW),
    "n71": (1547, 1624, _NARROW),
    "n74": (3692, 3790, _NARROW),
    "n75": (3584, 3787, _NARROW),
    "n76": (3572, 3574, _NARROW),
    "n77": (7711, 8329, _WIDE),
    "n78": (7711, 8051, _WIDE),
    "n79": (8475, 8884, _WIDE),
    "n85": (1826, 1858, _NARROW),
    "n90": (6245, 6718, SPACINGS),
    "n91": (3572, 3574, _NARROW),
    "n92": (3584, 3787, _NARROW),
    "n93": (3572, 3574, _NARROW),
    "n94": (3584, 3787, _NARROW),
    "n100": (2303, 2307, _NARROW),
    "n101": (4754, 4768, SPACINGS),
    "n104": (9882, 10358, _WIDE),
}
_GSCNS = range(2, 10366)


class Window(NamedTuple):
    """Blocks of one spacing, centred within `half_width` Hz of `offset` from the tuning."""

    spacing: float
    offset: float
    half_width: float


def frequency_of(gscn: int) -> float:
    """The frequency of a global synchronisation channel number, by table 5.4.3.1-1."""
    if gscn >= 7499:
        return 3000e6 + (gscn - 7499) * 1.44e6
    cluster, place = divmod(gscn + 1, 3)
    return cluster * 1.2e6 + 50e3 + place * 100e3


def checked_frequency(name: str, value: float) -> float:
    """Return `value` if it is a frequency in hertz, and question it if it may be an NR-ARFCN."""
    if isinstance(value, Real) and _ARFCNS[0] <= float(value) <= _ARFCNS[1] and value % 1 == 0:
        first, start, step = max(each for each in _ARFCN_RANGES if each[0] <= value)
        question = (
            f"{name} is in hertz, but {value:.10g} looks like an NR-ARFCN; "
            f"that would be {start + (value - first) * step:.11g} Hz"
        )
        if value < FREQUENCIES[0]:
            raise ValueError(question)
        warnings.warn(question, stacklevel=3)
    return real(name, value, *FREQUENCIES)


def points_between(low: float, high: float) -> range:
    first = bisect_left(_GSCNS, low, key=frequency_of)
    return _GSCNS[first : bisect_right(_GSCNS, high, key=frequency_of)]


@cache
def spacings_at(gscn: int) -> tuple[float, ...]:
    """What the bands there allow. Outside every band, a laboratory's cell may use either."""
    allowed = {s for first, last, some in BANDS.values() if first <= gscn <= last for s in some}
    return tuple(sorted(allowed)) or SPACINGS


def windows(sample_rate: float, tuned: float | None, spacing: float | None) -> list[Window]:
    """What to search in a sampled band.

    Its centre is always among them, since a cell that no phone must find unaided may lie off the
    raster.
    """
    found = []
    for each in SPACINGS if spacing is None else (spacing,):
        if tuned is None:
            found.append(Window(each, 0, _USUAL_TOP[each] * CRYSTAL_PPM * 1e-6))
            continue
        side = sample_rate / 2 - _LEAST_SIDE * each
        points = [
            frequency_of(gscn)
            for gscn in points_between(tuned - side, tuned + side)
            if spacing or each in spacings_at(gscn)
        ]
        if spacing or each in spacings_at(points_between(tuned - 0.6e6, math.inf)[0]):
            points.append(tuned)
        found += windows_around(points, tuned, each)
    return found


def windows_anywhere(sample_rate: float, spacing: float | None) -> list[Window]:
    """Cover a sampled band, on the raster and off it."""
    found = []
    for each in SPACINGS if spacing is None else (spacing,):
        found += windows_within(sample_rate / 2 - _LEAST_SIDE * each, each)
    return found


def windows_within(distance: float, spacing: float) -> list[Window]:
    """Cover every offset up to `distance` Hz, on both sides of the tuned frequency."""
    count = math.ceil(2 * distance / (_WINDOW_SUBCARRIERS * spacing))
    half = distance / count
    return [Window(spacing, (2 * index + 1) * half - distance, half) for index in range(count)]


def windows_around(points: Iterable[float], tuned: float, spacing: float) -> list[Window]:
    """Allow for the crystal around each frequency, and join what then overlaps."""
    spans: list[list[float]] = []
    for point in sorted(points):
        error = point * CRYSTAL_PPM * 1e-6
        if not spans or point - error > spans[-1][1]:
            spans.append([point - error, 0])
        spans[-1][1] = point + error
    return [Window(spacing, (low + high) / 2 - tuned, (high - low) / 2) for low, high in spans]
