# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that choose a code and a decoder, the same in every command."""

from __future__ import annotations

import argparse
from typing import Any

from ..code import Code
from ..code_file import load_code
from ..construction import CONSTRUCTIONS
from ..crc import NAMED_CRCS
from ..layout import BaseCode
from ..schedule import ALGORITHMS

DEFAULT_N, DEFAULT_PAYLOAD_BITS = 1024, 752
_RECIPE = ("n", "payload_bits", "crc", "construction", "design_ebn0", "systematic", "bit_reversed")


def add_code_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that `code_from` reads."""
    add = parser.add_argument_group("code", "The default is (1024, 752) with crc16.").add_argument
    add("--code", metavar="FILE", help="a saved code, in place of the flags below")
    add("-n", "--n", type=int, help="length, a power of two")
    add("-k", "--payload-bits", type=int, metavar="BITS", help="not counting the CRC")
    add("--crc", choices=["none", *NAMED_CRCS], help="default: crc16")
    add("--construction", choices=CONSTRUCTIONS, help="default: ga")
    add("--design-ebn0", type=float, metavar="DB", help="default: chosen from length and rate")
    add("--systematic", action="store_true", default=None, help="payload appears in the codeword")
    add("--bit-reversed", action="store_true", default=None, help="gr-fec's order of coded bits")


def code_from(args: argparse.Namespace) -> BaseCode:
    """Return the code that the flags describe, or raise ValueError."""
    if args.code is not None:
        for name in _RECIPE:
            if getattr(args, name) is not None:
                raise ValueError(f"--{name.replace('_', '-')} cannot be combined with --code")
        return load_code(args.code)
    if args.payload_bits is None and args.n not in (None, DEFAULT_N):
        raise ValueError(f"--n {args.n} needs --payload-bits")
    return Code(
        DEFAULT_N if args.n is None else args.n,
        DEFAULT_PAYLOAD_BITS if args.payload_bits is None else args.payload_bits,
        crc=None if args.crc == "none" else args.crc or "crc16",
        construction=args.construction or "ga",
        design_ebn0_db=args.design_ebn0,
        systematic=bool(args.systematic),
        bit_reversed=bool(args.bit_reversed),
    )


def add_decoder_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that `decoder_options_from` reads."""
    add = parser.add_argument_group("decoder").add_argument
    add("-L", "--list-size", type=int, default=8, metavar="L", help="1, 2, 4 ... 128; default: 8")
    add("--algorithm", choices=ALGORITHMS, help="default: auto")
    add(
        "--adaptive",
        action=argparse.BooleanOptionalAction,
        help="grow the list only where the CRC fails; on by default for CRCs of 16 bits or more",
    )
    add("--threads", type=int, metavar="COUNT", help="default: 1")
    add("--max-splits", type=int, metavar="T", help="limits splitting in auto and fsl")
    add("--max-rank-sum", type=int, metavar="I", help="limits splitting in fpl")


def decoder_options_from(args: argparse.Namespace) -> dict[str, Any]:
    """Return keywords for `ListDecoder`: `list_size`, and the others that were given."""
    names = ("list_size", "algorithm", "adaptive", "threads", "max_splits", "max_rank_sum")
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}
