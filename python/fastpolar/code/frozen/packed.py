# SPDX-License-Identifier: GPL-3.0-or-later
"""Frozen sets in hexadecimal, such as the masks in a C header with 32 bits in each word.

Each message continues a sentence that names the file.
"""

import re
import reprlib
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...support.numbers import Values
from ...support.spelling import as_number, without_comments
from ..layout import MAX_LENGTH
from .checks import trend_of_set
from .forms import MASK_FORMATS, ask_for

Mask = NDArray[np.bool_]

_PREFIXED = re.compile(r"\b0[xX][0-9a-fA-F]")
_C_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
_C_ARRAY = re.compile(r"=\s*\{([^{}]*)\}")
_C_NAME = re.compile(r"(\w+)\s*(?:\[[^\]]*\]\s*)?(?:PROGMEM\s*)?\Z")
_C_TYPE = re.compile(r"\bu?int(8|16|32|64)_t\b")
_WORD = re.compile(r"(0[xX][0-9a-fA-F]+|0|[1-9][0-9]{0,19})[uUlL]{0,3}")
_SEPARATORS = re.compile(r"[\s,;\"'\[\](){}]+")
_MOST_TABLES = 256


class Table(NamedTuple):
    """`width` is the bits in a word, if a C type or the spelling gives it."""

    name: str
    words: list[int]
    width: int | None


def hexadecimal_tables(text: str) -> list[Table]:
    """Return the lists of hexadecimal words in `text`. Other text has none."""
    text = without_comments(_C_COMMENT.sub(" ", text))
    if not (first := _PREFIXED.search(text)):
        return _bare_table(text)
    tables, end = [], 0
    for array in _C_ARRAY.finditer(text):
        declaration, end = text[end : array.start()].rpartition(";")[2][-200:], array.end()
        if _PREFIXED.search(array[1]):
            name, kind = _C_NAME.search(declaration), _C_TYPE.search(declaration)
            width = int(kind[1]) if kind else None
            tables.append(Table(name[1] if name else "", _words(array[1]), width))
    if len(tables) > _MOST_TABLES:
        raise ValueError(f"holds {len(tables)} tables; keep the one that you need")
    if tables:
        return tables
    # A plain list may follow titles or "name =", and its first words may be a bare 0.
    zeros = takewhile("0".__eq__, reversed(_split(text[: first.start()])))
    return [Table("", [0 for _ in zeros] + _words(text[first.start() :]), None)]


def _split(text: str) -> list[str]:
    return [word for word in _SEPARATORS.split(text) if word not in ("", "...")]


def _words(text: str) -> list[int]:
    words = []
    for word in _split(text):
        if not (match := _WORD.fullmatch(word)):
            raise ValueError(f"holds {reprlib.repr(word)} among its hexadecimal words")
        words.append(int(match[1], 0))
    return words


def _bare_table(text: str) -> list[Table]:
    """Words without 0x count only if they are all as long, and some are not decimal numbers."""
    words = _split(text)
    digits = len(words[0]) if words else 0
    pattern = re.compile(f"[0-9a-fA-F]{{{digits}}}")
    if digits < 2 or digits.bit_count() != 1 or not all(map(pattern.fullmatch, words)):
        return []
    if all(as_number(word) is not None for word in words):
        return []
    return [Table("", [int(word, 16) for word in words], 4 * digits)]


def values_of(
    tables: list[Table], n: int | None, information_bits: int | None, form: str | None
) -> tuple[Values, str | None]:
    """Return the numbers that the wanted table stands for, and their format."""
    if len(tables) == 1 and _is_unpacked(words := tables[0].words, n, form):
        return np.array([min(word, 1 << 64) for word in words], np.float64), form
    if len(tables) == 1:
        return _unpacked(tables[0], n, information_bits, form).astype(np.float64), "frozen-mask"

    masks = {}
    for table in tables:
        try:
            masks[table.name] = _unpacked(table, None, information_bits, form)
        except ValueError:
            continue  # A header may hold other tables too.
    fitting = {
        mask.tobytes(): mask
        for mask in masks.values()
        if n in (None, len(mask)) and information_bits in (None, (~mask).sum())
    }
    if len(fitting) == 1:
        return fitting.popitem()[1].astype(np.float64), "frozen-mask"
    sizes = [f"{name[:40]} ({(~mask).sum()} of {len(mask)})" for name, mask in masks.items()]
    raise ValueError(
        f"holds {len(tables)} tables, and {len(fitting)} of them fit; keep one, or choose it with "
        "--n, --payload-bits and --crc. The unfrozen bits are: "
        + (", ".join(sizes[:5]) + ", ..." * (len(sizes) > 5) or "unknown")
    )


def _is_unpacked(words: list[int], n: int | None, form: str | None) -> bool:
    """Indices, or a mask with a word for each bit, may be written in hexadecimal too."""
    if form not in (None, *MASK_FORMATS) or len(words) == n:
        return True
    distinct = len(set(words)) == len(words) > 4
    return form is None and distinct and max(words) <= (n or len(words))


def _unpacked(table: Table, n: int | None, information_bits: int | None, form: str | None) -> Mask:
    """Return the frozen mask, in the bit order and sense in which the words are a polar code."""
    masks = [
        bits == (sense == "frozen-mask")
        for bits in _bit_orders(table, n)
        for sense in ([form] if form else MASK_FORMATS)
    ]
    masks = list({mask.tobytes(): mask for mask in masks}.values())
    if len(masks) > 1:
        masks = [mask for mask in masks if trend_of_set(~mask).is_rising]
    if not masks:
        raise ValueError(
            "holds hexadecimal words that are no polar code's mask in any bit order; check "
            "--frozen-format, or write a 0 or 1 for each bit"
        )
    masks = [mask for mask in masks if (~mask).sum() == information_bits] or masks
    faults = [trend_of_set(~mask).falling for mask in masks]
    if faults.count(min(faults)) > 1:
        cure = "write a 0 or 1 for each bit" if form else ask_for(*MASK_FORMATS)
        raise ValueError(f"is a packed mask that may be read from either end; {cure}")
    return masks[int(np.argmin(faults))]


def _bit_orders(table: Table, n: int | None) -> list[Mask]:
    """Return the bits with each word's low bit first, its high bit first, and each byte's low."""
    count, needed = len(table.words), max(word.bit_length() for word in table.words)
    width = table.width or (n // count if n else 1 << max(3, (needed - 1).bit_length()))
    length = count * width
    if needed > width or width % 8 or length.bit_count() != 1 or length > MAX_LENGTH:
        raise ValueError(
            f"holds {count} hexadecimal words of {max(width, needed)} bits, which is not a mask of "
            + (f"n={n} bits" if n else "a code's length: a power of two")
        )
    data = np.frombuffer(b"".join(word.to_bytes(width // 8, "big") for word in table.words), "u1")
    high_first = np.unpackbits(data).view(bool)
    by_word, by_byte = (high_first.reshape(-1, size)[:, ::-1].ravel() for size in (width, 8))
    return [by_word, high_first, by_byte]
