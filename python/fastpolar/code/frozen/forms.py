# SPDX-License-Identifier: GPL-3.0-or-later
"""Works out which frozen set a list of numbers stands for.

Without options, a list is accepted only where polar codes leave one reading: bit 0 of u is the
least reliable, and bit n - 1 the most. Each message continues a sentence that names the file.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...support.numbers import Values
from ...support.rows import counts_up
from ..layout import MAX_LENGTH
from .checks import better_reading, readings, trend

INDEX_FORMATS = ("frozen-indices", "information-indices")
MASK_FORMATS = ("frozen-mask", "information-mask")
ORDER_FORMATS = ("worst-first", "best-first")
SCORE_FORMATS = ("reliabilities", "error-probabilities")
FORMATS = (*INDEX_FORMATS, *MASK_FORMATS, *ORDER_FORMATS, *SCORE_FORMATS)

_MEANING = {
    "worst-first": "an order with the least reliable bit first",
    "best-first": "an order with the most reliable bit first",
    "reliabilities": "each bit's rank or score, the higher the better",
    "error-probabilities": "each bit's rank, error rate or Bhattacharyya value, lower if better",
}
_MOST_TIES = 32
# A shorter code may truly have its bits in the order of their indices.
_SHORTEST_UNSORTED_ORDER = 16

Indices = NDArray[np.intp]


class FrozenSet(NamedTuple):
    n: int
    frozen: tuple[int, ...]
    format: str
    warning: str | None = None


def interpret(
    values: Values,
    n: int | None,
    information_bits: int | None,
    form: str | None,
    base: int | None,
    reverse_indices: bool,
) -> FrozenSet:
    if not values.size:
        raise ValueError("holds no numbers")
    if values.size > MAX_LENGTH:
        raise ValueError(f"holds {values.size} numbers, and the longest code has {MAX_LENGTH} bits")
    only_bits = bool(np.isin(values, (0, 1)).all())
    if form in MASK_FORMATS or (form is None and only_bits and (values.size > 2 or n == 2)):
        found = _from_mask(values, n, form)
    elif form is not None and form in SCORE_FORMATS:
        found = _from_scores(values, n, information_bits, form)
    else:
        indices = _indices(values, form)
        found = _from_indices(indices, n, information_bits, form, base, reverse_indices)
    if reverse_indices:
        frozen = _bit_reversal(found.n)[list(found.frozen)]
        found = found._replace(frozen=tuple(sorted(frozen.tolist())))
    unfrozen = found.n - len(found.frozen)
    if information_bits not in (None, unfrozen):
        raise ValueError(
            f"leaves {unfrozen} of {found.n} bits unfrozen when read as {found.format}, but "
            f"payload and CRC take {information_bits}; check --payload-bits, --crc and "
            "--frozen-format"
        )
    return found


def ask_for(*forms: str) -> str:
    return f"set --frozen-format {' or '.join(forms)} (format= in Python)"


def _bit_reversal(n: int) -> Indices:
    return np.arange(n).reshape((2,) * (n.bit_length() - 1)).T.ravel()


def _length(count: int, n: int | None, what: str) -> int:
    if n not in (None, count):
        raise ValueError(f"holds {count} {what}, but n is {n}")
    if count < 2 or count.bit_count() != 1:
        raise ValueError(f"holds {count} {what}, which is not a code's length: a power of two")
    return count


def _from_mask(values: Values, n: int | None, form: str | None) -> FrozenSet:
    if (others := values[~np.isin(values, (0, 1))]).size:
        raise ValueError(f"holds {others[0]:g}, but a mask holds only 0 and 1")
    n = _length(values.size, n, "mask bits")
    if form is None:
        form = "frozen-mask" if values[0] else "information-mask"
        more_at_the_start = values[: n // 2].sum() - values[n // 2 :].sum()
        if values[0] == values[-1] or more_at_the_start * (values[0] - values[-1]) < 0:
            raise ValueError(
                f"is a mask in which 1 may mean frozen or not; {ask_for(*MASK_FORMATS)}"
            )
    return FrozenSet(n, tuple(np.flatnonzero(values == (form == "frozen-mask")).tolist()), form)


def _from_scores(
    values: Values, n: int | None, information_bits: int | None, form: str
) -> FrozenSet:
    if np.isnan(values).any():
        raise ValueError("holds NaN, which is no reliability")
    n = _length(values.size, n, "scores")
    _check_reading(values, form)
    scores = readings(values)[form]
    order = np.argsort(scores, kind="stable")
    found = _from_order(order, n, information_bits, form)
    tied = np.flatnonzero(scores[order] == scores[order[len(found.frozen)]])
    if len(tied) > _MOST_TIES and tied[0] < len(found.frozen):
        warning = f"gives {len(tied)} bits the same score, and only the lower ones are frozen"
        return found._replace(warning=f"{warning}; save more digits, or logarithms")
    return found


def _check_reading(values: NDArray[Any], form: str) -> None:
    if len(values) >= _SHORTEST_UNSORTED_ORDER and (counts_up(values) or counts_up(values[::-1])):
        raise ValueError(
            f"only counts from {values[0]:g} to {values[-1]:g}, which ranks no polar code's bits; "
            "if these are the row numbers of a table, fill its empty column"
        )
    if better := better_reading(values, form):
        raise ValueError(
            f"would freeze good bits when read as {form}, and seems to give {_MEANING[better]}; "
            + ask_for(better)
        )


def _indices(values: Values, form: str | None) -> Indices:
    with np.errstate(invalid="ignore"):
        wrong = values[~((values >= 0) & (values <= MAX_LENGTH) & (values == np.floor(values)))]
    if wrong.size:
        hint = ""
        if form is None:
            scores = better_reading(values, "reliabilities") or "reliabilities"
            hint = f"; for {_MEANING[scores]}, {ask_for(scores)}"
        raise ValueError(f"holds {float(wrong[0])}, which is not an index{hint}")
    indices = values.astype(np.intp)
    if (repeated := np.flatnonzero(np.bincount(indices) > 1)).size:
        raise ValueError(f"lists index {repeated[0]} more than once")
    return indices


def _from_indices(
    indices: Indices,
    n: int | None,
    information_bits: int | None,
    form: str | None,
    base: int | None,
    reverse_indices: bool,
) -> FrozenSet:
    count, low, high = len(indices), int(indices.min()), int(indices.max())
    complete = low in (0, 1) and high - low + 1 == count
    # Without n, a sorted list such as 0 1 2 3 is more likely a frozen set than an order.
    covers_code = count >= n if n else count.bit_count() == 1 and (np.diff(indices) < 0).any()
    if form in ORDER_FORMATS or (form is None and complete and covers_code):
        if not complete or base not in (None, low):
            first = low if base is None and low < 2 else base or 0
            missing = np.setdiff1d(np.arange(first, first + count), indices)[0]
            raise ValueError(f"is not a whole reliability order: it lacks index {missing}")
        order = indices - low
        form = form or _direction(order)
        _check_reading(order, form)
        if n is not None and count < n:
            raise ValueError(f"orders {count} bits, but n is {n}")
        n = n or _length(count, None, "indices")
        if reverse_indices:  # The first n bits of a longer order then have evenly spaced indices.
            step = _length(count, None, "indices") // n
            order = order[order % step == 0] // step
        return _from_order(
            order[::-1] if form == "best-first" else order, n, information_bits, form
        )

    if n is None:
        raise ValueError(
            "lists indices, which do not tell the code's length; set --n (n in Python)"
        )
    if high > n:
        raise ValueError(f"holds index {high}, which is too large for n={n}")
    if form is None and low > 1 and high >= n - 1:
        raise ValueError(
            f"looks like the bits that are not frozen; {ask_for(*INDEX_FORMATS[::-1])}"
        )
    out_of_order = np.flatnonzero(np.diff(indices) < 0).tolist()
    if not (form or information_bits) and indices[0] == count - 1 > 3 and out_of_order == [0]:
        raise ValueError(
            f"starts with {count - 1}, which may count the indices after it; remove it, or "
            + ask_for("frozen-indices")
        )
    form = form or "frozen-indices"
    if base is None and low > 0 and not (form == "information-indices" and high >= n - 1):
        raise ValueError(
            "lacks index 0, so it may count from 1; set --index-base 1 or 0 (index_base= in Python)"
        )
    base = int(low > 0 and high == n) if base is None else base
    if low < base or high - base >= n:
        raise ValueError(
            f"holds index {low if low < base else high}, but with --index-base {base} the indices "
            f"of n={n} run from {base} to {n - 1 + base}"
        )
    listed = np.isin(np.arange(n), indices - base)
    return FrozenSet(n, tuple(np.flatnonzero(listed == (form == "frozen-indices")).tolist()), form)


def _direction(order: Indices) -> str:
    if {order[0], order[-1]} != {0, len(order) - 1}:
        raise ValueError(
            f"is a reliability order that may run either way; {ask_for(*ORDER_FORMATS)}"
        )
    form = ORDER_FORMATS[bool(order[0])]
    # A list of each bit's rank has the same ends.
    as_ranks = SCORE_FORMATS[bool(order[0])]
    scores = readings(order)
    if trend(scores[form]).falling > trend(scores[as_ranks]).falling:
        raise ValueError(f"may give each bit's rank, not an order; {ask_for(as_ranks, form)}")
    return form


def _from_order(worst_first: Indices, n: int, information_bits: int | None, form: str) -> FrozenSet:
    if information_bits is None:
        raise ValueError(
            "ranks the bits, and does not tell how many to freeze; set --payload-bits "
            "(information_bits in Python)"
        )
    if information_bits > n:
        raise ValueError(f"ranks {n} bits, too few for {information_bits} of payload and CRC")
    # A longer order serves a shorter code, as the 3GPP sequence does.
    frozen = worst_first[worst_first < n][: n - information_bits]
    return FrozenSet(n, tuple(sorted(frozen.tolist())), form)
