# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers in text, as people and other programs write them, read in constant memory."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

DECIMALS = ("point", "comma")

_LONG_LINE = 1 << 16
_MAX_TITLE_LINES = 5
_COMMENT = re.compile(r"(?:#|%|//).*|/\*.{0,200}?\*/")
# What surrounds a list in Python, MATLAB, C or a spreadsheet's quotes.
_OPENING = re.compile(r"^\s*(?:[A-Za-z_][^=(\n]{0,80}=\s*(?=[\[{(a-z]))?(?:[\w.]{0,20}array\()?")
_DTYPE = re.compile(r"dtype=[\w.]+")
_SPACES = str.maketrans(dict.fromkeys(";|[](){}\"'\ufeff\u200b\x1a", " ") | {"\u2212": "-"})
_COMMA_PAIR = re.compile(r"(?<![^\s;\"'|\[({])[+-]?\d+,\d+(?:[eE][+-]?\d+)?(?![^\s;\"'|\])}])")
_COMMAS_SEPARATE = re.compile(r"\d\.\d|\d,[+-]?\d+,[+-]?\d|\d,[+-]\d|^\s*\[\d+,\d+\]\s*$")
_TRUTH = {"true": "1", "false": "0"}


class NumberReader:
    """Turns text into numbers. `decimal` is "point", "comma", or None if it is unknown."""

    def __init__(self, name: str, decimal: str | None) -> None:
        self._name, self._decimal = name, decimal
        self._line = 1
        self._titles_left = _MAX_TITLE_LINES

    def values(self, text: Iterable[str], *, bits: bool = False) -> Iterator[NDArray[np.float64]]:
        """Yield blocks of numbers. With `bits`, a word such as 0110 is a number for each digit."""
        found = False
        for piece in _pieces(text, self._name):
            piece = self._without_titles(without_comments(piece))
            if "," in piece or "." in piece:
                self._settle_decimal(piece)
            try:
                values = _numbers(self._words(piece), bits)
            except ValueError:
                raise self._first_bad_word(piece) from None
            self._line += piece.count("\n")
            if values.size:
                found = True
                yield values
        if not found and self._titles_left < _MAX_TITLE_LINES:
            raise ValueError(f"{self._name} holds words but no numbers")

    def words(self, text: str) -> list[str]:
        """Return the words of a whole text that `values` would convert."""
        return self._words(self._without_titles(without_comments(text)))

    def _words(self, text: str) -> list[str]:
        text = _DTYPE.sub("", text) if "=" in text else text
        return (
            text.replace(",", "." if self._decimal == "comma" else " ").translate(_SPACES).split()
        )

    def _without_titles(self, piece: str) -> str:
        start = 0
        while self._titles_left and start < len(piece):
            end = piece.find("\n", start) + 1 or len(piece)
            line = piece[start:end]
            bare = _OPENING.sub("", line)
            words = self._words(bare)
            if words and not _is_title(words):
                self._titles_left = 0
                return bare + piece[end:]
            self._titles_left -= bool(words)
            self._line += line.endswith("\n")
            start = end
        return piece[start:]

    def _settle_decimal(self, piece: str) -> None:
        if self._decimal == "comma" and (found := re.search(r"\d*\.\d+", piece)):
            cause = "has a point, but the decimal mark was given as a comma"
        elif self._decimal is None and _COMMAS_SEPARATE.search(piece):
            self._decimal = "point"
            return
        elif self._decimal is None and (found := _COMMA_PAIR.search(piece)):
            cause = (
                "may be one number or two; set --decimal comma for one, or --decimal point for "
                "two (decimal= in Python)"
            )
        else:
            return
        line = self._line + piece.count("\n", 0, found.start())
        raise ValueError(f"{self._name}, line {line}: {reprlib.repr(found[0])} {cause}")

    def _first_bad_word(self, piece: str) -> ValueError:
        line, word = next(
            (line, word)
            for line, text in enumerate(piece.split("\n"), self._line)
            for word in self._words(text)
            if not _is_number(word)
        )
        hint = "; NumPy's print leaves values out, so use numpy.savetxt" if word == "..." else ""
        return ValueError(f"{self._name}, line {line}: {reprlib.repr(word)} is not a number{hint}")


def without_comments(text: str) -> str:
    return _COMMENT.sub(" ", text) if any(mark in text for mark in "#%/") else text


def is_bit_string(word: str) -> bool:
    return not word.strip("01")


def _numbers(words: list[str], bits: bool) -> NDArray[np.float64]:
    joined = "".join(words)
    if bits and is_bit_string(joined):
        return np.frombuffer(joined.encode(), np.uint8) - np.float64(ord("0"))
    if "_" in joined:  # Python would read 1_0 as ten.
        raise ValueError
    if bits:
        words = [part for word in words for part in (word if is_bit_string(word) else [word])]
    with suppress(ValueError):
        return np.fromiter(map(float, words), np.float64, len(words))
    return np.array([float(_TRUTH.get(word.lower(), word)) for word in words])


def _is_number(word: str) -> bool:
    try:
        float(_TRUTH.get(word.lower(), word))
    except ValueError:
        return False
    return "_" not in word


def _is_title(words: list[str]) -> bool:
    """A line of numbers with a slip in it must not pass for a title."""
    others = [word for word in words if not _is_number(word)]
    names = [word for word in others if word[0].isalpha()]
    numbers = len(words) - len(others)
    if not numbers and all(len(word) > 2 and not word.strip("-=*_+") for word in others):
        return True  # An underline.
    if len(names) == 1 and numbers:
        return names[0] == words[0] and len(names[0]) > 1 and numbers <= 2 and names[0][-1] != ":"
    return bool(names) and numbers <= 2 * len(names)


def _pieces(text: Iterable[str], name: str) -> Iterator[str]:
    """Regroup text into whole lines or, where a line is very long, whole words."""
    rest = ""
    for block in text:
        rest += block
        end = rest.rfind("\n") + 1
        if end:
            yield rest[:end]
            rest = rest[end:]
        if len(rest) <= _LONG_LINE:
            continue
        if comment := _COMMENT.search(rest):
            yield rest[: comment.start()] + " "
            rest = rest[comment.end() :] or "#"
        elif end := max(map(rest.rfind, " \t;")) + 1 or rest.rfind(",") + 1:
            yield rest[:end]
            rest = rest[end:]
        elif is_bit_string(rest.translate(_SPACES).strip()):
            yield rest
            rest = ""
        else:
            raise ValueError(f"{name}: {reprlib.repr(rest)} is not a number")
    yield rest
