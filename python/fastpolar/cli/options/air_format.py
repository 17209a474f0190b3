# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags of `tx`, `rx` and `loopback` that choose an air format, and set it up."""

import argparse
from contextlib import suppress
from typing import Any

from ... import _blocks, _core
from ...blocks.packet_modem import CODE_RATES, LARGEST_PACKET_BYTES, MODULATIONS
from ...code.code_file import code_from_fields
from ...packets.payloads import MIN_TEST_BYTES
from ...radio.recordings.sigmf import AIR_FORMATS
from ...radio.runs.air_formats import AirFormat, Format1, Format2
from ...support.arguments import integer, power_of_two
from .. import flag_name
from .code import add_code_options, add_decoder_options, code_from, decoder_options_from
from .source import refuse

PREAMBLES = (128, 256, 512, 1024)
_FORMAT_2_FLAGS = ("modulation", "code_rate", "packet_bytes")
_CODE_RATES = "1/4, 1/2, 3/4 or 7/8"


def add_format_options(
    parser: argparse.ArgumentParser, *, send: bool = False, receive: bool = False
) -> None:
    add = parser.add_argument_group("link", "Both ends must agree on these.").add_argument
    add("--symbol-rate", type=float, metavar="HZ", help="default: 250e3")
    add(
        "--air-format",
        type=int,
        choices=AIR_FORMATS,
        help="1 is BPSK with the code below; 2 has a header, and needs no code; default: 1",
    )
    add(
        "--preamble-symbols",
        type=int,
        choices=PREAMBLES,
        help=f"of air format 1; default: {_blocks.DEFAULT_PREAMBLE_SYMBOLS}",
    )
    about = "These are allowed, so that both ends can share flags, but each burst states its own."
    add = parser.add_argument_group("air format 2", None if send else about).add_argument
    add("--modulation", type=str.lower, choices=MODULATIONS, help=f"default: {Format2.modulation}")
    add("--code-rate", metavar="RATE", help=f"{_CODE_RATES}; default: 3/4")
    add(
        "--packet-bytes",
        type=int,
        metavar="BYTES",
        help=f"up to {LARGEST_PACKET_BYTES}; default: {Format2.packet_bytes}",
    )
    add_code_options(parser)
    if receive:
        add_decoder_options(parser)
        adaptive = next(action for action in parser._actions if action.dest == "adaptive")
        adaptive.help = (
            "grow the list only where the CRC fails; default: off, for fewer wrong payloads"
        )


def air_format_from(
    options: argparse.Namespace,
    recorded: dict[str, Any] | None = None,
    least_bytes: int = MIN_TEST_BYTES,
) -> AirFormat:
    """A flag wins over what a recording states, and a default comes last."""
    recorded = recorded or {}
    if (options.air_format or recorded.get("air_format", 1)) == 1:
        refuse(options, _FORMAT_2_FLAGS, "needs --air-format 2")
        return _format_1(options, recorded)
    chosen_by = "--air-format 2" if options.air_format else f"{options.recording}, of format 2"
    decoding = [name for name in decoder_options_from(options) if name != "list_size"]
    for name in ("preamble_symbols", *_code_flags(), *decoding):
        if (value := getattr(options, name)) is not None:
            flag = flag_name(f"no_{name}" if value is False else name)
            raise ValueError(f"{flag} is for air format 1, and cannot be used with {chosen_by}")
    return _format_2(options, least_bytes)


def _format_1(options: argparse.Namespace, recorded: dict[str, Any]) -> Format1:
    if "code" in recorded and all(getattr(options, name) is None for name in _code_flags()):
        code = code_from_fields(recorded["code"], f"the code in {options.recording}")
    else:
        code = code_from(options)
    preamble = int(recorded.get("preamble_symbols", _blocks.DEFAULT_PREAMBLE_SYMBOLS))
    return Format1(code, options.preamble_symbols or preamble, decoder_options_from(options))


def _format_2(options: argparse.Namespace, least_bytes: int) -> Format2:
    given = decoder_options_from(options)
    if "list_size" in given:
        power_of_two("list_size", given["list_size"], 1, _core.MAX_LIST_SIZE)
    if options.modulation is not None:
        given["modulation"] = options.modulation
    if options.code_rate is not None:
        given["code_rate"] = _code_rate(options.code_rate)
    if options.packet_bytes is not None:
        limits = least_bytes, LARGEST_PACKET_BYTES
        given["packet_bytes"] = integer("--packet-bytes", options.packet_bytes, *limits)
    return Format2(**given)


def _code_rate(text: str) -> float:
    numerator, slash, denominator = text.partition("/")
    with suppress(ValueError, ZeroDivisionError):
        if (rate := float(numerator) / (float(denominator) if slash else 1)) in CODE_RATES:
            return rate
    raise ValueError(f"--code-rate must be {_CODE_RATES}, or its decimal, not {text!r}")


def _code_flags() -> list[str]:
    add_code_options(parser := argparse.ArgumentParser())
    return list(vars(parser.parse_args([])))
