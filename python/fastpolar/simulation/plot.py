# SPDX-License-Identifier: GPL-3.0-or-later
"""Error-rate curves as a picture, with the finite-length bound."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..support.atomic_file import PathName
from ..support.pictures import Figure, save_picture
from .bound import fer_bound
from .channel import Channel
from .curves import Curve, Point
from .table import CHANNEL_NAMES

# The field that set the level is the first of these that a point has.
_AXES = {
    "esn0_db": "Es/N0, dB",
    "ebn0_db": "Eb/N0, dB",
    "erasure_probability": "Erasure probability",
}
_MARKERS = "osD^P*X"
_BOUND_STYLES = ("--", ":", "-.")


def draw(curves: Sequence[Curve], kind: str, confidence: float, path: PathName | None) -> Figure:
    points = [point for curve in curves for point in curve.points]
    axis = _axis(points[0])
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    frame_axes, bit_axes = figure.subplots(1, 2, sharex=True)
    for axes, rate, title in ((frame_axes, "fer", "Frame"), (bit_axes, "ber", "Bit")):
        for at, curve in enumerate(curves):
            _draw_curve(axes, curve, rate, at)
        lowest = min(getattr(point, rate) or point.fer_high for point in points)
        axes.set(yscale="log", ylim=(lowest / 5, 1.3), ylabel=f"{title} error rate")
        axes.set_xlabel(_AXES[axis])
        axes.grid(which="major", color="0.85")
        axes.grid(which="minor", color="0.95")
    _draw_bounds(frame_axes, curves, kind, axis)
    corner = "lower right" if axis == "erasure_probability" else "lower left"
    bit_axes.legend(*frame_axes.get_legend_handles_labels(), loc=corner, fontsize=8)
    figure.suptitle(f"Error rates on {CHANNEL_NAMES[kind]}, with {100 * confidence:g}% intervals")
    if path is not None:
        save_picture(figure, path)
    return figure


def _axis(point: Point) -> str:
    return next(name for name in _AXES if getattr(point, name) is not None)


def _level(point: Point) -> float:
    return float(getattr(point, _axis(point)))


def _draw_curve(axes: Any, curve: Curve, rate: str, at: int) -> None:
    points = sorted(curve.points, key=_level)
    x = np.array([_level(point) for point in points])
    y, low, high = (
        np.array([getattr(point, rate + part) for point in points])
        for part in ("", "_low", "_high")
    )
    seen, colour = y > 0, f"C{at}"
    marker = _MARKERS[at % len(_MARKERS)]
    axes.plot(x[seen], y[seen], marker=marker, markersize=4, color=colour, label=curve.label)
    axes.vlines(x[seen], low[seen], high[seen], color=colour, linewidth=1)
    # With no error seen, only an upper limit is known.
    axes.plot(x[~seen], high[~seen], "v", color=colour, fillstyle="none")


def _draw_bounds(axes: Any, curves: Sequence[Curve], kind: str, axis: str) -> None:
    levels = [_level(point) for curve in curves for point in curve.points]
    low, high = min(levels), max(levels)
    if low == high:
        by_erasures = axis == "erasure_probability"
        low, high = (low / 2, min(1, 1.5 * low)) if by_erasures else (low - 1, high + 0.25)
    x = np.linspace(low, high, 60)
    channels = [Channel(kind, **{axis: level}) for level in x.tolist()]
    sizes = dict.fromkeys((c.code.coded_bits, c.code.payload_bits) for c in curves)
    for at, (n, k) in enumerate(sizes):
        y = [fer_bound(channel.kind, channel.level(k / n), n, k) for channel in channels]
        style = _BOUND_STYLES[at % len(_BOUND_STYLES)]
        axes.plot(x, y, style, color="0.3", label=f"Bound for any ({n}, {k}) code")
