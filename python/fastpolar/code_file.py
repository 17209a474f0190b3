# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes as JSON files."""

from __future__ import annotations

import json
from dataclasses import asdict

from .atomic_file import PathName, atomic_write, file_name
from .code import Code
from .crc import Crc
from .layout import BaseCode

FORMAT = "gr-fastpolar-code"
VERSION = 1


def save_code(code: BaseCode, path: PathName) -> None:
    """Write `code` to `path`, whole or not at all."""
    if not isinstance(code, Code):
        raise TypeError(f"code must be a Code, not {code!r}")
    fields = {
        "format": FORMAT,
        "version": VERSION,
        "kind": "polar",
        "n": code.n,
        "payload_bits": code.payload_bits,
        "crc": code.crc and asdict(code.crc),
        "systematic": code.systematic,
        "bit_reversed": code.bit_reversed,
        "frozen": code.frozen,
    }
    lines = [f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in fields.items()]
    with atomic_write(path) as file:
        file.write("{\n" + ",\n".join(lines) + "\n}\n")


def load_code(path: PathName) -> BaseCode:
    """Return the code that `save_code` wrote to `path`."""
    name = file_name(path)
    with open(name, "rb") as file:
        data = file.read()
    try:
        fields = json.loads(data)
        if (fields["format"], fields["version"]) != (FORMAT, VERSION):
            raise ValueError(f"it is not version {VERSION} of {FORMAT}")
        return Code(
            fields["n"],
            fields["payload_bits"],
            crc=fields["crc"] and Crc(**fields["crc"]),
            frozen=fields["frozen"],
            systematic=fields["systematic"],
            bit_reversed=fields["bit_reversed"],
        )
    except (KeyError, TypeError, ValueError) as error:
        raise ValueError(f"{name} is not a valid code file: {error}") from None
