# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes a frozen set, an order or scores out of a table that also numbers them."""

import re
import reprlib

import numpy as np

from ...support.numbers import Values
from ...support.rows import counts_up
from .checks import fitting_reading, readings

_MOST_HEADINGS = 6


def listed_values(rows: list[Values]) -> Values:
    """Return the one list that `rows` hold. Each message continues a sentence on the file."""
    values = np.concatenate([[], *rows])
    if len(rows) < 2:
        return values
    first, *rest = rows
    if _is_header(first, rest):
        rows, values = rest, values[len(first) :]
    if any(len(row) != len(rows[0]) for row in rows):
        _refuse_gaps(rows, values)
        return values
    if len(rows[0]) == 1:
        return values
    table = np.array(rows)
    # A plain list may be wrapped into rows too, but its indices are distinct.
    distinct = _are_indices(values)
    if len(rows) < 4 and distinct:
        return values
    # The 3GPP sequence is printed as pairs of columns side by side.
    pairs = [values.reshape(-1, 2)] if len(rows[0]) % 2 == 0 and not distinct else []
    for shape in (table, *pairs, *[table.T] * (len(rows) == 2)):
        if (column := _data_column(shape, distinct)) is not None:
            return column
    if not distinct and len(rows) > 4 and any(map(_is_numbering, table.T)):
        raise ValueError(f"is a table of {len(rows[0])} columns; keep one, or that and its indices")
    return values


def _refuse_gaps(rows: list[Values], values: Values) -> None:
    """Numbered rows of unequal length are a table with empty cells, not a wrapped list."""
    if len(rows) > 4 and _is_numbering(np.array([row[0] for row in rows])):
        shortest = min(rows, key=len)
        if not _are_indices(values):
            raise ValueError(f"leaves a cell empty in the row numbered {shortest[0]:g}; fill it")


def refuse_empty_column(text: str, values: Values) -> None:
    """Refuse scores that are all indices, if a heading shows that a column beside them is empty."""
    lines = [line for line in text.split("\n") if line.strip(" \t,;")]
    headings = [line for line in lines[:_MOST_HEADINGS] if re.search(r"[^\W\deE]", line)]
    if not headings or not _are_indices(values):
        return
    for separator in ",;\t":
        names, cells = (line.split(separator) for line in (headings[-1], lines[-1]))
        for name, cell in zip(names, cells, strict=False):
            if len(names) == len(cells) and name.strip() and not cell.strip(' "'):
                raise ValueError(f"has an empty column, {reprlib.repr(name.strip())}; fill it")


def as_order(column: Values) -> Values:
    """Turn a table's ranks or indices, from the best or the worst, into a worst-first order."""
    whole = len(column).bit_count() == 1 and _is_numbering(column) and not counts_up(column)
    if whole and (form := fitting_reading(column)):
        return np.argsort(readings(column)[form]).astype(np.float64)
    return column


def _is_header(first: Values, rest: list[Values]) -> bool:
    """pandas names its columns 0, 1, 2 ..., and leaves the corner over its row numbers empty."""
    width = len(rest[0])
    if first[0] != 0 or not counts_up(first) or any(len(row) != width for row in rest):
        return False
    column = np.array([row[0] for row in rest])
    if width == len(first) + 1:
        return counts_up(column) or _is_numbering(column)
    if width == len(first) == 1:  # One value too many for a whole code, or a second index 0.
        whole = len(column) >= 4 and len(column).bit_count() == 1
        return (0 in column) if _are_indices(column) else whole
    return width == len(first) and len(rest) > 2 and _is_numbering(column) and 0 in column


def _data_column(table: Values, distinct: bool) -> Values | None:
    """Return the column that is left once those that count the rows are taken away."""
    data = [column for column in table.T if not (counts_up(column) or counts_up(column[::-1]))]
    if len(data) == 1 and len(table) > 2:
        return data[0]
    if len(data) == 2 and not distinct and len(table) > 2:  # The rows are in another order.
        for key, other in (data, data[::-1]):
            if _is_numbering(key):
                return other[np.argsort(key)]
    return None


def _are_indices(values: Values) -> bool:
    return len(np.unique(values)) == len(values) and bool((values == np.floor(abs(values))).all())


def _is_numbering(column: Values) -> bool:
    return counts_up(np.sort(column))
