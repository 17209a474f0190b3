# SPDX-License-Identifier: GPL-3.0-or-later
"""Frozen sets from other tools: index lists, masks and reliability orders, as text or .npy."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from ...support import npy
from ...support.arguments import choice, integer, power_of_two
from ...support.atomic_file import PathName
from ...support.numbers import DECIMALS, NumberReader, Rows, Values
from ...support.source import MAX_SMALL_FILE_BYTES, Source, open_source
from ...support.spelling import holds_runs, without_comments
from ..layout import MAX_LENGTH
from .checks import warning_about
from .forms import FORMATS, MASK_FORMATS, SCORE_FORMATS, FrozenSet, interpret
from .packed import hexadecimal_tables, values_of
from .table import as_order, listed_values, refuse_empty_column

_MOST_CELLS = 8 * MAX_LENGTH
# The length, the channel's name and its noise. The indices follow, with the best first.
_AFF3CT_HEADER = re.compile(
    r"^[^\w\n]*(\d{1,6})[\s,;\"]+(?:awgn|bec|bsc)[\s,;\"]+(?:\*|\d\S*)",
    re.IGNORECASE | re.MULTILINE,
)


def read_frozen(
    path: PathName,
    n: int | None = None,
    information_bits: int | None = None,
    *,
    format: str | None = None,
    index_base: int | None = None,
    decimal: str | None = None,
    reverse_indices: bool = False,
) -> tuple[int, ...]:
    """Return the frozen indices in a text or .npy file, for `Code(n, frozen=...)`.

    A mask may be packed into hexadecimal words, as in a C header. If the header has several,
    `n` and `information_bits` choose one.

    Args:
        path: The file, of at most 16 MiB.
        n: The code's length. A list of indices needs it.
        information_bits: Payload and CRC bits together. A reliability order needs it.
        format: "frozen-indices", "information-indices", "frozen-mask" (1 is frozen),
            "information-mask", "worst-first", "best-first", "reliabilities" (a score for
            each bit, the higher the better), or "error-probabilities" (the lower the better,
            as with Bhattacharyya values).
        index_base: 0, or 1 for indices that start at 1.
        decimal: "point" or "comma".
        reverse_indices: Whether the file numbers the bits of u in bit-reversed order.

    Returns:
        The frozen indices of u, in rising order and counted from 0.

    Raises:
        ValueError: The file is damaged or ambiguous, or does not fit the sizes. The last four
            arguments are needed only where an error or a warning names them.
        OSError: The file cannot be read.
    """
    reading = format, index_base, decimal, reverse_indices
    return read_frozen_set(path, n, information_bits, *reading).frozen


def read_frozen_set(
    path: PathName,
    n: int | None,
    information_bits: int | None,
    form: str | None,
    index_base: int | None,
    decimal: str | None,
    reverse_indices: bool = False,
) -> FrozenSet:
    n = None if n is None else power_of_two("n", n, 2, MAX_LENGTH)
    if information_bits is not None:
        information_bits = integer("payload and CRC bits", information_bits, 1, n or MAX_LENGTH)
    form = choice("format", form, (None, *FORMATS))
    index_base = choice("index_base", index_base, (None, 0, 1))
    decimal = choice("decimal", decimal, (None, *DECIMALS))
    reverse_indices = choice("reverse_indices", reverse_indices, (False, True))
    with open_source(path, MAX_SMALL_FILE_BYTES) as source:
        name, is_array = source.name, npy.is_npy(source)
        rows, text = (_array(source), "") if is_array else ([], "".join(source.text()))
    with _naming(name):
        if '"gr-fastpolar-code"' in text:
            raise ValueError("is a code file; use --code (Code.load in Python)")
        if tables := hexadecimal_tables(text):
            values, form = values_of(tables, n, information_bits, form)
            rows = [values]
    if not (is_array or tables):
        rows, form = _text(name, text, form, decimal)
    with _naming(name), np.errstate(invalid="ignore"):
        values = listed_values(rows)
        if form in SCORE_FORMATS:
            refuse_empty_column(text, values)
        if form is None and index_base is None and 0 < 2 * len(values) <= sum(map(len, rows)):
            values = as_order(values)
        found = interpret(values, n, information_bits, form, index_base, reverse_indices)
    if warning := found.warning or warning_about(found.n, found.frozen, reverse_indices):
        warnings.warn(f"{name} {warning}", RuntimeWarning, stacklevel=3)
    return found


@contextmanager
def _naming(name: str) -> Iterator[None]:
    """Put the file's name in front of an error's message."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{name} {error}") from None


def _array(source: Source) -> list[Values]:
    header = npy.read_header(source)
    with np.errstate(all="ignore"):
        values = np.concatenate([[], *npy.read_values(source, header)]).astype(np.float64)
        axes = [length for length in header.shape if length != 1]
        if len(axes) < 2 or not values.size:
            return [values]
        rows = list(values.reshape(axes[0], -1))
        if len(axes) == 2 and min(axes) == 2 and listed_values(rows).size == max(axes):
            return rows
    raise ValueError(
        f"{source.name} has shape {header.shape}, not a single row or column, "
        "or that and its indices"
    )


def _text(
    name: str, text: str, form: str | None, decimal: str | None
) -> tuple[list[Values], str | None]:
    if header := _AFF3CT_HEADER.search(start := without_comments(text[:4096])):
        text = "\n" * start.count("\n", 0, header.end()) + without_comments(text)[header.end() :]
    words = NumberReader(name, decimal).words(text)
    if len(words) > _MOST_CELLS:
        raise ValueError(f"{name} holds {len(words)} numbers, too many for any code")
    bits = form in MASK_FORMATS or (form is None and holds_runs(words))
    rows = None if decimal else _as_csv(name, text)
    rows = rows or Rows.joined(NumberReader(name, decimal).rows([text], bits=bits)).split()
    if header is None:
        return rows, form
    values = np.concatenate(rows)
    if len(values) != (length := int(header[1])):
        raise ValueError(f"{name} is damaged: it lists {len(values)} of {length} indices")
    return [values], form or "best-first"


def _as_csv(name: str, text: str) -> list[Values] | None:
    """Read lines such as 3,4 as two numbers, if the first column then numbers the rows."""
    if "," not in text or re.search(r"[;\t]", without_comments(text)):
        return None
    with suppress(ValueError), np.errstate(invalid="ignore"):
        rows = Rows.joined(NumberReader(name, "point").rows([text])).split()
        column = listed_values(rows)
        if len(rows[-1]) == 2 and len(rows) - len(column) in (0, 1) and len(set(column)) > 1:
            return rows
    return None
