# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a table of samples from text, with each complex value as two columns."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...support.numbers import NumberReader, Rows, Values
from ...support.rows import counts_up
from ...support.source import Source

_HEAD_PIECES = 4
_LONGEST_CELL = 1 << 16
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
# 1+2i from MATLAB, (1-2j) and 2j from Python, and 1+-2j from older NumPy.
_COMPLEX = re.compile(
    rf"(?<![\w.+-])(?:([+-]?{_NUMBER}) ?(?:\+(?=-)|(?=[+-])))?(?:([+-]) ?)?({_NUMBER})[ij]\b"
)
_IMAGINARY_UNIT = re.compile(r"[\d.][ij]\b")
_DATA_LINE = re.compile(r"^[-+\d\s.,;\"'()eEij]*$", re.MULTILINE)
_COMMA_IN_NUMBER = re.compile(r"(?<=\d),(?=\d)")
_COMMAS_SEPARATE = re.compile(r"\d\.\d|\d, *[+-]|\d,\d+,\d|\d, ")
_COMMAS_ARE_DECIMAL = re.compile(r"\d[;\t]|\d +\d|\"\d+,\d|-\d")
_I, _Q = r"(?:i|re|real|in.?phase)", r"(?:q|im|imag|imaginary|quadrature)"
_HEADINGS = {
    order: re.compile(rf"(?i)(?<![a-z]){one}(?![a-z])[^,;\t]*?[,;\t ][ \"']*{other}(?![a-z])")
    for order, one, other in (("IQ", _I, _Q), ("QI", _Q, _I))
}
# Whole numbers such as 519 and 1.233, where no value has a point that could only be decimal.
_THOUSANDS = re.compile(r"(?<![\d.])[1-9]\d{0,2}\.\d{3}(?![\d.eE])")
_HUNDREDS = re.compile(r"(?<![\d.])[1-9]\d\d(?![\d.])")


class Table(NamedTuple):
    """`named_parts` is "IQ" or "QI" if the heading names both, in that order."""

    values: Values
    is_complex: bool
    named_parts: str | None
    truncation: str | None


def read_table(source: Source) -> Table:
    pieces = _whole_cells(source.text())
    head = "".join(itertools.islice(pieces, _HEAD_PIECES))
    data = "\n".join(_DATA_LINE.findall(head))
    decimal_comma = bool(_COMMAS_ARE_DECIMAL.search(data)) and not _COMMAS_SEPARATE.search(data)
    is_complex = bool(_IMAGINARY_UNIT.search(data or head))
    found = _THOUSANDS.search(data) if ";" in data and _HUNDREDS.search(data) else None
    if found and "." not in _THOUSANDS.sub("", data):
        raise ValueError(f"{source.name}: the point in {found[0]} may mark thousands; remove it")

    def plain(piece: str) -> str:
        piece = _COMMA_IN_NUMBER.sub(".", piece) if decimal_comma else piece
        return _COMPLEX.sub(_as_two_numbers, piece) if is_complex else piece

    text = map(plain, itertools.chain([head], pieces))
    values, starts = Rows.joined(NumberReader(source.name, "point").rows(text))
    if not values.size:
        raise ValueError(f"{source.name} holds no samples")
    lengths = np.diff(np.flatnonzero(starts), append=values.size)
    # pandas names the columns 0, 1 ..., and leaves the corner over its row numbers empty.
    if len(lengths) > 2 and lengths[0] < lengths[1] and counts_up(values[: lengths[0]]):
        values, lengths = values[lengths[0] :], lengths[1:]
    truncation = None
    if lengths[-1] < lengths[0]:
        values, lengths = values[: -lengths[-1]], lengths[:-1]
        truncation = "its last row is incomplete"
    if (odd := np.flatnonzero(lengths != lengths[0])).size:
        raise ValueError(
            f"{source.name} is no table: row {odd[0] + 1} of its samples has {lengths[odd[0]]} "
            f"numbers, and the first has {lengths[0]}"
        )
    heading = _DATA_LINE.sub("", head[:4096]).strip().rpartition("\n")[2]
    named = next((order for order, names in _HEADINGS.items() if names.search(heading)), None)
    return Table(values.reshape(len(lengths), -1), is_complex, named, truncation)


def _as_two_numbers(value: re.Match[str]) -> str:
    return f"{value[1] or 0} {value[2] or ''}{value[3]}"


def _whole_cells(text: Iterable[str]) -> Iterator[str]:
    """Regroup text so that no piece ends inside a value."""
    rest = ""
    for block in text:
        rest += block
        end = rest.rfind("\n") + 1
        if not end and len(rest) > _LONGEST_CELL:  # All the samples are in one row.
            end = max(map(rest.rfind, ";\t")) + 1 or rest.rfind(",") + 1 or rest.rfind(" ") + 1
            end = end or len(rest)
        yield rest[:end]
        rest = rest[end:]
    yield rest
