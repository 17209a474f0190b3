# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes a frozen set, an order or scores out of a table that also numbers them."""

import numpy as np

from ...support.numbers import Values
from ...support.rows import counts_up
from .checks import fitting_reading, readings


def listed_values(rows: list[Values]) -> Values:
    """Return the one list that `rows` hold. Each message continues a sentence on the file."""
    values = np.concatenate([[], *rows])
    if len(rows) < 2:
        return values
    first, *rest = rows
    if _is_header(first, rest):
        rows, values = rest, values[len(first) :]
    if len(rows[0]) == 1 or any(len(row) != len(rows[0]) for row in rows):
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


def as_order(column: Values) -> Values:
    """A table of ranks and indices may have either first, and count from the best or the worst."""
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
