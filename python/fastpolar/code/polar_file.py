# SPDX-License-Identifier: GPL-3.0-or-later
"""A `Code` as the fields of a code file."""

import reprlib
from typing import Any

from ..support.arguments import choice
from .crc import Crc, as_crc
from .polar import Code

_CRC_FIELDS = ("polynomial", "init", "xor_out")


def polar_fields(code: Code) -> dict[str, Any]:
    # In hexadecimal, as CRCs are published, and since some JSON readers round 64-bit numbers.
    crc = code.crc and {name: hex(getattr(code.crc, name)) for name in _CRC_FIELDS}
    return {
        # Older readers would overlook the newer switches. Codes without them stay readable.
        "version": 3 if code.scramble else 2 if code.interleave else 1,
        "n": code.n,
        "payload_bits": code.payload_bits,
        "coded_bits": code.coded_bits,
        "rate_matching": code.rate_matching,
        "crc": code.crc and crc and {"width": code.crc.width, **crc},
        "systematic": code.systematic,
        "bit_reversed": code.bit_reversed,
        "interleave": code.interleave,
        **({"scramble": True} if code.scramble else {}),
        "construction": code.construction,
        "design_ebn0_db": code.design_ebn0_db,
        "frozen": list(code.frozen),
    }


def polar_from(fields: dict[str, Any]) -> Code:
    if not isinstance(fields["frozen"], list):
        raise TypeError(f"frozen must be a list of indices, not {reprlib.repr(fields['frozen'])}")
    arguments = {name: fields[name] for name in ("n", "payload_bits", "systematic", "bit_reversed")}
    arguments.update(crc=_crc_from(fields["crc"]), coded_bits=fields.get("coded_bits"))
    arguments.update({name: fields.get(name, False) for name in ("interleave", "scramble")})
    code = Code(**arguments, frozen=fields["frozen"])
    choice("rate_matching", fields.get("rate_matching", code.rate_matching), [code.rate_matching])
    # The recipe is only a note. It is kept if it still gives this very code.
    try:
        recipe = {name: fields[name] for name in ("construction", "design_ebn0_db")}
        constructed = Code(**arguments, **recipe)
    except (KeyError, TypeError, ValueError):
        return code
    return constructed if constructed == code else code


def _crc_from(value: Any) -> Crc | None:
    if not isinstance(value, dict):
        return as_crc(value)
    numbers = {name: value[name] for name in _CRC_FIELDS}
    for name, number in numbers.items():
        try:
            numbers[name] = int(number, 0) if isinstance(number, str) else number
        except ValueError:
            raise ValueError(f"CRC {name} must be a number, not {reprlib.repr(number)}") from None
    return Crc(value["width"], **numbers)
