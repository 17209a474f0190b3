# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells whether a list of numbers was read the right way, by the partial order of polar codes.

On any channel, setting a bit of an index or moving a set bit up never makes that bit of u less
reliable. Each message continues a sentence that names the file.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Scores = NDArray[Any]

_FEWEST_TO_JUDGE_A_SET = 64
# A trend needs this many pairs for each pair against it. Measured error rates are noisy, so a few
# pairs may break the order.
_MAJORITY = 9


class Trend(NamedTuple):
    """How many pairs of bits have their scores in the right order, and in the wrong one."""

    rising: int
    falling: int

    @property
    def is_rising(self) -> bool:
        return self.rising > _MAJORITY * self.falling

    @property
    def is_reversed(self) -> bool:
        return self.falling > _MAJORITY * self.rising


def trend(scores: Scores, *, moving: bool = False) -> Trend:
    """Compare each index with those that have one more bit set or, with `moving`, one moved up."""
    index = np.arange(len(scores))
    rising = falling = 0
    for bit in range((len(scores) - 1).bit_length()):
        step = (3 if moving else 1) << bit
        lower = index[(index & step == moving << bit) & (index ^ step < len(scores))]
        rising += int((scores[lower ^ step] > scores[lower]).sum())
        falling += int((scores[lower ^ step] < scores[lower]).sum())
    return Trend(rising, falling)


def trend_of_set(unfrozen: Scores, *, moving: bool = False) -> Trend:
    """Leave out the frozen bits at the end, since shortening freezes those whatever their rank."""
    return trend(np.trim_zeros(unfrozen.astype(int), "b"), moving=moving)


def readings(values: Scores) -> dict[str, Scores]:
    """Return each bit's score, the higher the better, under each format that `values` allow."""
    found = {"reliabilities": values, "error-probabilities": -values}
    if np.array_equal(np.sort(values), values.min() + np.arange(len(values))):
        ranks = np.argsort(values)
        found = {"worst-first": ranks, "best-first": -ranks, **found}
    return found


def fitting_reading(values: Scores) -> str | None:
    """Return the format that `values` fit best, if they fit any."""
    trends = {name: trend(scores) for name, scores in readings(values).items()}
    best = min(trends, key=lambda name: trends[name].falling)
    return best if trends[best].is_rising else None


def better_reading(values: Scores, form: str) -> str | None:
    """Return another format, if `values` fit it and clearly do not fit `form`."""
    if not (best := fitting_reading(values)):
        return None
    own, other = (trend(readings(values)[name]).falling for name in (form, best))
    return best if own > 4 * other + 1 else None


def warning_about(n: int, frozen: tuple[int, ...], reverse_indices: bool) -> str | None:
    """Say what is odd about a set. Any set is a code, so this is only for a warning."""
    unfrozen = np.isin(np.arange(n), frozen, invert=True)
    if n < _FEWEST_TO_JUDGE_A_SET:
        return None
    if unfrozen[0] and trend_of_set(unfrozen).is_reversed:
        return "freezes the most reliable bits; check --frozen-format"
    if not unfrozen[0] and trend_of_set(unfrozen, moving=True).is_reversed:
        if reverse_indices:
            return "seems to be in natural order already; leave out --reverse-indices"
        return (
            "seems to number the bits of u in bit-reversed order, which makes a poor code; set "
            "--reverse-indices (reverse_indices=True in Python). If its encoder does not "
            "bit-reverse the codeword, --bit-reversed as well gives the same codewords, but for "
            "payload bits in another order"
        )
    return None
