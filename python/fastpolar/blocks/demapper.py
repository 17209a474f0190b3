# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft values from the symbols of any constellation."""

import reprlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _blocks

_MAX_POINTS = 1 << 16


class soft_demapper(_blocks.soft_demapper):
    """Turns each complex symbol into `bits_per_symbol()` max-log soft values, high bit first.

    They are positive for 1, never saturate and need no noise estimate. Symbols must arrive at the
    constellation's own scale, unless all its points have one amplitude. A symbol that is not
    finite gives erasures.

    Args:
        constellation: A `digital.constellation`, labelled as Constellation Modulator sends it:
            through its `pre_diff_code()`, if it applies one. Or a list of points in the order of
            their labels, as Chunks to Symbols takes.
    """

    def __init__(self, constellation: Any) -> None:
        points = _points_by_label(constellation)
        if not 2 <= len(points) <= _MAX_POINTS or len(points).bit_count() != 1:
            raise ValueError(
                f"constellation must have a power of two of points, from 2 to {_MAX_POINTS}, "
                f"not {len(points)}"
            )
        if not np.isfinite(points).all():
            raise ValueError(f"constellation must have finite points, not {points.ravel()}")
        super().__init__(points.ravel().tolist(), points.shape[1])


def _points_by_label(constellation: Any) -> NDArray[np.complex64]:
    """Return a row for each label, and a column for each dimension."""
    if not hasattr(constellation, "pre_diff_code"):
        listed = np.asarray(constellation)
        if listed.ndim != 1 or listed.dtype.kind not in "iufc":
            raise TypeError(
                "constellation must be a digital.constellation or a list of points, "
                f"not {reprlib.repr(constellation)}"
            )
        return listed.astype(np.complex64)[:, None]

    points = np.array(constellation.points(), np.complex64)
    points = points.reshape(-1, constellation.dimensionality())
    if constellation.apply_pre_diff_code():
        order = constellation.pre_diff_code()
        if sorted(order) != list(range(len(points))):
            raise ValueError(
                f"constellation's symbol map must name each of its {len(points)} points once, "
                f"not be {reprlib.repr(order)}"
            )
        points = points[order]
    # A modulator sends whole bits, so it never reaches the points past a power of two.
    return points[: 1 << len(points).bit_length() >> 1]
