# SPDX-License-Identifier: GPL-3.0-or-later
"""What may surround the numbers in a text, and which spellings must not be guessed at."""

import re

# A spreadsheet's #N/A and 50% stand where a number should be, so they start no comment.
COMMENT = re.compile(
    r"(?:#(?!N/A\b|NAME\?|(?:DIV/0|VALUE|REF|NUM|NULL)!)"
    r"|%(?!(?<=\d%)(?! *[A-Za-z])|(?<=\d\s%)[,;\t\"])|//|```).*|/\*.{0,200}?\*/"
)
SPACES = str.maketrans(dict.fromkeys(";|[](){}\"'\ufeff\u200b\x1a", " ") | {"\u2212": "-"})
# How a list starts in Python, MATLAB or C, or after a label.
OPENING = re.compile(
    r"^\s*(?:[A-Za-z_][^=(\n]{0,80}=\s*(?=[\[{(a-z])"
    r"|[A-Za-z_][\w ]{0,80}[:=](?=(?:[\s,;\[]+[+-]?\d[\d.]*){4}))?(?:[\w.]{0,20}array\()?"
)
NUMPY_TYPES = re.compile(r"dtype=[\w.]+|np\.(?:u?int|float)\d+\(")

_FIELD = r"(?<![^\s;\"'|\[({{])[+-]?(?:{})(?![^\s;\"'|\])}}])"
COMMA_PAIR = re.compile(_FIELD.format(r"\d+,\d+(?:[eE][+-]?\d+)?"))
THOUSANDS = re.compile(_FIELD.format(r"[1-9]\d{0,2}(?:\.\d{3},|,\d{3}\.)\d+"))
COMMAS_SEPARATE = re.compile(r"\d\.\d|\d,[+-]?\d+,[+-]?\d|\d,[+-]\d|^\s*\[\d+,\d+\]\s*$")
POINT = re.compile(r"\.\d+")
# Skipping an empty cell would move every later value.
EMPTY_CELL = re.compile(r"(?<=\d)(?:, *,[, ]*|; *;[; ]*|\n\"\"(?:\n\"\")*\n)(?=[+-]?\d)")
THIN_THOUSANDS = re.compile(
    r"(?<![\d.\xa0\u202f'])[1-9]\d{0,2}[\xa0\u202f']\d{3}(?![\d\xa0\u202f'])"
)
ACCOUNTANTS_MINUS = re.compile(r"\((?<!\w\()\d+(?:\.\d+)?\)")

# Words of bits, and those of them that could not be the number of a row.
RUN = re.compile(r"(?<!\S)[01]{2,}(?!\S)")
LONG_RUN = re.compile(r"(?<!\S)(?:0[01]+|[01]{9,})(?!\S)")
OCTAVE_NAME = re.compile(r"^# name: .*\n# type: ", re.MULTILINE)
OCTAVE_SIZES = re.compile(r"^# (?:ndims:|type: .*(?:range|sparse|diagonal))", re.MULTILINE)

# MATLAB continues a row after "...", and ignores words that follow it. NumPy's print writes the
# same dots for values that it leaves out, on a line of their own or after a list's first three.
_DOTS = r"[ \t]*\.\.\.[ \t]*(?:[A-Za-z][^\]\n]*)?\n"
_CONTINUATION = re.compile(rf"(?<=[^\s.])(?:{_DOTS})+")
_NUMPY_SUMMARY = re.compile(r"^\[+ *(?:\S+\s+){3}\.\.\.\s", re.MULTILINE)
# It stands for a continuation. It is white space, and keeps the count of lines for messages.
CONTINUED = "\v\n"

_MISSING = ("na", "n/a", "none", "null")
_TRUTH = {"true": 1.0, "false": 0.0}


def without_comments(text: str) -> str:
    return COMMENT.sub(" ", text) if any(mark in text for mark in "#%/`") else text


def with_continuations_marked(text: str) -> str:
    if "..." not in text or _NUMPY_SUMMARY.search(text):
        return text
    return _CONTINUATION.sub(lambda dots: CONTINUED * dots[0].count("\n"), text)


def is_bit_string(word: str) -> bool:
    return not word.strip("01")


def holds_runs(words: list[str]) -> bool:
    """No index or soft value has six digits or a leading zero, so these are runs of bits."""
    return all(map(is_bit_string, words)) and any(
        len(word) > 5 or (len(word) > 1 and word[0] == "0") for word in words
    )


def opening_brackets(line: str) -> str:
    rest = line.lstrip("[{ \t\n")
    return "".join(line[: len(line) - len(rest)].split())


def row_ends(brackets: str) -> dict[int, str]:
    """Return a translation that gives each row a line, in a text that opens with `brackets`."""
    ends = dict.fromkeys("]}", "\n")
    if len(brackets) > 1:  # A list of lists, whose rows may run over several lines.
        ends["\n"] = " "
    elif brackets:  # MATLAB's matrix.
        ends[";"] = "\n"
    return str.maketrans(ends)


def as_number(word: str) -> float | None:
    try:
        return None if "_" in word else float(word)  # Python would read 1_0 as ten.
    except ValueError:
        return _TRUTH.get(word.lower())


def is_title(words: list[str]) -> bool:
    """Tell a title from a line of numbers, even from one that has a typing error in it."""
    others = [word for word in words if as_number(word) is None]
    names = [word for word in others if word[0].isalpha() and word.lower() not in _MISSING]
    numbers = len(words) - len(others)
    if not numbers and all(len(word) > 2 and not word.strip("-=*_+") for word in others):
        return True  # An underline.
    if len(names) == 1 and numbers:
        return names[0] == words[0] and len(names[0]) > 1 and numbers <= 2
    return bool(names) and numbers <= 2 * len(names)
