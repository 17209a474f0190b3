# SPDX-License-Identifier: GPL-3.0-or-later
"""Plans the tunings that take a radio across the raster."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from . import raster
from .grid import SUBCARRIERS

# The share of a radio's sample rate that its filter passes.
PASSBAND = 0.85
# Below 3 GHz, the raster's points come in threes over this width.
_CLUSTER_HZ = 200e3
# Where no block fits the passband whole, these steps keep each one near the centre.
_LEAST_STEP_HZ = 400e3

Points = dict[float, tuple[float, ...]]
"""Frequencies, with the spacings to try at each."""


class Step(NamedTuple):
    tuned: float
    windows: list[raster.Window]


def points_of_bands(bands: Iterable[str]) -> Points:
    points: Points = {}
    for first, last, spacings in (raster.BANDS[band] for band in bands):
        for frequency in map(raster.frequency_of, range(first, last + 1)):
            points[frequency] = tuple({*points.get(frequency, ()), *spacings})
    return points


def points_of_range(low: float, high: float) -> Points:
    gscns = raster.points_between(low, high)
    return {raster.frequency_of(gscn): raster.spacings_at(gscn) for gscn in gscns}


def steps_over(points: Points, sample_rate: float) -> list[Step]:
    """Group the points, so that each block is sampled whole or else lies at the centre."""
    groups: list[list[float]] = []
    for point in sorted(points):
        group = [*groups[-1], point] if groups else [point]
        block_hz = len(SUBCARRIERS) * max(max(points[each]) for each in group)
        if groups and point - group[0] <= max(PASSBAND * sample_rate - block_hz, _CLUSTER_HZ):
            groups[-1] = group
        else:
            groups.append([point])

    steps = []
    for group in groups:
        tuned, windows = (group[0] + group[-1]) / 2, []
        for spacing in raster.SPACINGS:
            some = (point for point in group if spacing in points[point])
            windows += raster.windows_around(some, tuned, spacing)
        steps.append(Step(tuned, windows))
    return steps


def spans_of_bands(bands: Iterable[str]) -> list[tuple[float, float]]:
    """Where the bands' blocks could be centred. Bands that overlap are joined."""
    spans: list[tuple[float, float]] = []
    for first, last, _ in sorted(raster.BANDS[band] for band in bands):
        low, high = raster.frequency_of(first - 1), raster.frequency_of(last + 1)
        if spans and low <= spans[-1][1]:
            low, high = spans[-1][0], max(high, spans.pop()[1])
        spans.append((low, high))
    return spans


def steps_across(low: float, high: float, sample_rate: float, spacing: float | None) -> list[Step]:
    """Cover every frequency from `low` to `high`, on the raster and off it."""
    spacings = raster.SPACINGS if spacing is None else (spacing,)
    widest = max(PASSBAND * sample_rate - len(SUBCARRIERS) * max(spacings), _LEAST_STEP_HZ)
    count = max(1, math.ceil((high - low) / widest))
    half = (high - low) / count / 2
    distance = half + high * raster.CRYSTAL_PPM * 1e-6
    windows = [window for each in spacings for window in raster.windows_within(distance, each)]
    return [Step(low + (2 * index + 1) * half, windows) for index in range(count)]
