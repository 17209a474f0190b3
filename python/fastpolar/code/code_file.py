# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes as JSON files, which give the same code in every release and on every machine."""

import hashlib
import json
import reprlib
import textwrap
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..support.arguments import choice
from ..support.atomic_file import PathName, atomic_write, file_name
from ..support.document import checked_fields, read_document

FORMAT = "gr-fastpolar-code"
VERSION = 3  # The latest. A file states the lowest version that holds its code.
_CHECK_FRAMES = 32


class Kind(NamedTuple):
    """How codes of one class become a file's fields, and back."""

    cls: type
    fields: Callable[[Any], dict[str, Any]]
    build: Callable[[dict[str, Any]], Any]


# Each class of code adds itself, under the name that files give it.
KINDS: dict[str, Kind] = {}


def save_code(code: Any, path: PathName) -> None:
    """Write `code` to `path`, whole or not at all."""
    text = code_text(code)
    with atomic_write(path) as file:
        file.write(text)


def load_code(path: PathName) -> Any:
    """Return the code that `save_code` wrote to `path`."""
    hint = "; for a frozen set use --frozen (read_frozen in Python)"
    return code_from_fields(read_document(path, FORMAT, VERSION, hint), file_name(path))


def code_from_fields(fields: Any, name: str) -> Any:
    """Undo `code_fields`. `name` says, in errors, where the fields come from."""
    fields = checked_fields(fields, name, FORMAT, VERSION)
    try:
        code = KINDS[choice("kind", fields["kind"], KINDS)].build(fields)
    except KeyError as error:
        raise ValueError(f"{name} is damaged: it lacks {error}") from None
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} is damaged: {error}") from None
    if "check" in fields and fields["check"] != _check(code):
        raise ValueError(
            f"{name} is damaged: it is not the code that was saved; "
            'if you changed it on purpose, delete its "check" line'
        )
    return code


def code_text(code: Any) -> str:
    """Return the file's text, with a line for each field and the frozen set wrapped."""
    lines = []
    for name, value in code_fields(code).items():
        text = json.dumps(value)
        if name == "frozen" and value:
            text = "[\n" + textwrap.indent(textwrap.fill(text[1:-1], 96), "    ") + "\n  ]"
        lines.append(f'  "{name}": {text}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


def code_fields(code: Any) -> dict[str, Any]:
    """Return what a file holds, ready for `json.dump`."""
    kind = next((name for name, kind in KINDS.items() if isinstance(code, kind.cls)), None)
    if kind is None:
        raise TypeError(f"code must be a Code or an NR chain, not {reprlib.repr(code)}")
    fields = KINDS[kind].fields(code)
    return {"format": FORMAT, "version": 1, "kind": kind, "check": _check(code), **fields}


def _check(code: Any) -> str:
    """A digest of what the code sends for fixed payloads. It catches a changed digit in the file,
    and a release that would read the file differently."""
    data = hashlib.shake_128(FORMAT.encode()).digest(_CHECK_FRAMES * code.payload_bits // 8)
    payloads = np.unpackbits(np.frombuffer(data, np.uint8)).reshape(_CHECK_FRAMES, -1)
    return hashlib.sha256(code.encode(payloads).tobytes()).hexdigest()[:16]
