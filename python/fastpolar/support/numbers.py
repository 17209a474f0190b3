# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers in text, as people and other programs write them, read in constant memory."""

import re
import reprlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import spelling
from .source import MisreadError
from .spelling import as_number, is_bit_string, is_title, without_comments

DECIMALS = ("point", "comma")

_LONG_LINE = 1 << 16
_MAX_TITLE_LINES = 5

Values = NDArray[np.float64]


class Rows(NamedTuple):
    """Numbers in order, and for each whether it is the first of its row."""

    values: Values
    starts: NDArray[np.bool_]

    @classmethod
    def joined(cls, blocks: Iterable["Rows"]) -> "Rows":
        parts = zip(cls(np.empty(0), np.empty(0, bool)), *blocks, strict=True)
        return cls(*map(np.concatenate, parts))

    def split(self) -> list[Values]:
        return np.split(self.values, np.flatnonzero(self.starts)[1:])


class NumberReader:
    """Turns text into numbers. `decimal` is "point", "comma", or None if it is unknown."""

    def __init__(self, name: str, decimal: str | None) -> None:
        self._name, self._decimal = name, decimal
        self._line = 1
        self._titles_left = _MAX_TITLE_LINES
        self._brackets = ""  # Those that open before the first number.
        self._row_is_open = self._labelled = False
        self._variables = 0

    def rows(self, text: Iterable[str], *, bits: bool = False) -> Iterator[Rows]:
        """Yield blocks of numbers. With `bits`, a word such as 0110 is a number for each digit."""
        found = continued = False
        for piece in _pieces(text, self._name):
            self._refuse_octaves_extras(piece)
            piece = self._data(piece)
            self._refuse_ambiguities(piece)
            if piece.strip():
                continued = piece.rstrip(" \t\n").endswith(spelling.CONTINUED[0])
            joined = piece.replace(spelling.CONTINUED, " ")
            lines = self._spaced(joined.translate(spelling.row_ends(self._brackets)))
            try:
                values, lengths = self._digits(lines) if bits else _numbers(lines)
            except ValueError:
                raise self._first_bad_word(piece) from None
            self._line += piece.count("\n")
            starts = np.zeros(values.size + 1, bool)
            starts[0] = not self._row_is_open
            starts[np.cumsum(lengths[:-1], dtype=np.intp)] = True
            self._row_is_open = not starts[-1]
            if values.size:
                found = True
                yield Rows(values, starts[:-1])
        if continued:
            raise ValueError(f"{self._name} ends with '...', so values are missing")
        if not found and self._titles_left < _MAX_TITLE_LINES:
            raise ValueError(f"{self._name} holds words but no numbers")

    def words(self, text: str) -> list[str]:
        """Return the words of a whole text that `rows` would convert."""
        return self._words(self._data(text))

    def _data(self, text: str) -> str:
        return self._without_titles(spelling.with_continuations_marked(without_comments(text)))

    def _words(self, text: str) -> list[str]:
        return self._spaced(text).split()

    def _spaced(self, text: str) -> str:
        text = spelling.NUMPY_TYPES.sub(" ", text) if "p" in text else text
        return text.replace(",", "." if self._decimal == "comma" else " ").translate(
            spelling.SPACES
        )

    def _digits(self, text: str) -> tuple[Values, list[int]]:
        digits = "".join(text.split())
        if not self._labelled and is_bit_string(digits):
            lengths = [len("".join(line.split())) for line in text.split("\n")]
            return np.frombuffer(digits.encode(), np.uint8) - np.float64(ord("0")), lengths
        # A 2 shows that rows or columns are numbered, so a later 10 is ten and not two bits.
        self._labelled = self._labelled or "2" in text.split()
        runs = spelling.LONG_RUN if self._labelled else spelling.RUN
        return _numbers(runs.sub(lambda run: " ".join(run[0]), text))

    def _without_titles(self, piece: str) -> str:
        start = 0
        while self._titles_left and start < len(piece):
            end = piece.find("\n", start) + 1 or len(piece)
            line = piece[start:end]
            bare = spelling.OPENING.sub("", line)
            words = self._words(bare)
            if not (words and is_title(words)):
                self._brackets += spelling.opening_brackets(bare)[: 2 - len(self._brackets)]
            if words and not is_title(words):
                self._titles_left = 0
                return bare + piece[end:]
            self._titles_left -= bool(words)
            self._line += line.endswith("\n")
            start = end
        return piece[start:]

    def _refuse_octaves_extras(self, piece: str) -> None:
        """Octave's `save` marks sizes and further variables only by comments, which are skipped."""
        if "# " in piece:
            self._variables += len(spelling.OCTAVE_NAME.findall(piece))
            if self._variables > 1 or (self._variables and spelling.OCTAVE_SIZES.search(piece)):
                raise MisreadError(
                    f"{self._name} is an Octave .mat file that holds more than one plain matrix; "
                    "save the one with save -ascii"
                )

    def _refuse_ambiguities(self, piece: str) -> None:
        if self._decimal == "comma":
            self._refuse(spelling.POINT, piece, "has a point, but the decimal mark is a comma")
        elif self._decimal is None and "," in piece:
            separate = "--decimal point if commas separate numbers (decimal= in Python)"
            self._refuse(
                spelling.THOUSANDS, piece, f"may mark thousands; remove that, or set {separate}"
            )
            if spelling.COMMAS_SEPARATE.search(piece):
                self._decimal = "point"
            else:
                cause = f"may be one number or two; set --decimal comma, or {separate}"
                self._refuse(spelling.COMMA_PAIR, piece, cause)
        if any(gap in piece for gap in (",,", ", ,", ";;", "; ;", '""')):
            self._refuse(spelling.EMPTY_CELL, piece, "leaves a cell empty; fill it or remove it")
        if not piece.isascii() or "'" in piece:
            self._refuse(spelling.THIN_THOUSANDS, piece, "may mark thousands; remove that")
        if "(" in piece:
            self._refuse(spelling.ACCOUNTANTS_MINUS, piece, "may be negative; write it with a sign")

    def _refuse(self, pattern: re.Pattern[str], piece: str, cause: str) -> None:
        if found := pattern.search(piece):
            line = self._line + piece.count("\n", 0, found.start())
            raise ValueError(f"{self._name}, line {line}: {reprlib.repr(found[0])} {cause}")

    def _first_bad_word(self, piece: str) -> ValueError:
        line, word = next(
            (line, word)
            for line, text in enumerate(piece.split("\n"), self._line)
            for word in self._words(text)
            if as_number(word) is None
        )
        hint = "; NumPy's print leaves values out, so use numpy.savetxt" if word == "..." else ""
        return ValueError(f"{self._name}, line {line}: {reprlib.repr(word)} is not a number{hint}")


def _numbers(text: str) -> tuple[Values, list[int]]:
    """Return the values, and how many each line has."""
    words, lengths = text.split(), list(map(len, map(str.split, text.split("\n"))))
    if "_" not in text:
        with suppress(ValueError):
            return np.fromiter(map(float, words), np.float64, len(words)), lengths
    values = [as_number(word) for word in words]
    if None in values:
        raise ValueError
    return np.array(values), lengths


def _pieces(text: Iterable[str], name: str) -> Iterator[str]:
    """Regroup text into whole lines or, where a line is very long, whole words."""
    rest = ""
    for block in text:
        rest += block
        end = rest.rfind("\n") + 1
        if end:
            yield rest[:end]
            rest = rest[end:]
        if len(rest) < _LONG_LINE:
            continue
        if comment := spelling.COMMENT.search(rest):
            yield rest[: comment.start()] + " "
            rest = rest[comment.end() :] or "#"
        elif end := max(map(rest.rfind, " \t;")) + 1 or rest.rfind(",") + 1:
            yield rest[:end]
            rest = rest[end:]
        elif is_bit_string(rest.translate(spelling.SPACES).strip()):
            yield rest
            rest = ""
        else:
            raise ValueError(f"{name}: {reprlib.repr(rest)} is not a number")
    yield rest
