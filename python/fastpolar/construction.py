# SPDX-License-Identifier: GPL-3.0-or-later
"""The four ways to rank the bits of u by reliability."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from . import nr_tables
from .gaussian_approximation import Floats, log_mean_llrs

CONSTRUCTIONS = ("ga", "bhattacharyya", "pw", "nr")
NEED_DESIGN_POINT = ("ga", "bhattacharyya")


def bhattacharyya_log_odds(n: int, esn0: float) -> Floats:
    """Return log((1 - z) / z) for each bit of u, from the erasure recursion on z = exp(-esn0).

    One child squares z and the other 1 - z. As log odds, neither end rounds to 0 or 1.
    """
    odds = np.array([esn0 + math.log(-math.expm1(-esn0))])
    while odds.size < n:
        worse = odds - np.logaddexp(-odds, math.log(2))
        better = odds + np.logaddexp(odds, math.log(2))
        odds = np.column_stack([worse, better]).ravel()
    return odds


def polarization_weights(n: int) -> Floats:
    """Return the sum of 2^(j/4) over the set bits j of each index."""
    weights = np.zeros(1)
    for bit in range(n.bit_length() - 1):
        weights = np.concatenate([weights, weights + 2 ** (bit / 4)])
    return weights


def reliability_order(construction: str, n: int, esn0: float | None = None) -> NDArray[np.intp]:
    """Return the indices of u, least reliable first. `esn0` is linear, per coded bit."""
    if construction == "nr":
        sequence = np.array(nr_tables.reliability_sequence())
        if n > sequence.size:
            raise ValueError(
                f"n must be at most {sequence.size} with construction='nr', not {n}; "
                "the other constructions have no such limit"
            )
        return sequence[sequence < n]
    if construction == "pw":
        score = polarization_weights(n)
    elif esn0 is None:
        raise ValueError(f"construction={construction!r} needs a design point")
    elif construction == "ga":
        score = log_mean_llrs(n, esn0)
    else:
        score = np.arcsinh(bhattacharyya_log_odds(n, esn0))
    # Maths libraries differ in their last digits. Rounding leaves ties to the index instead.
    return np.argsort(np.round(score, 8), kind="stable")
