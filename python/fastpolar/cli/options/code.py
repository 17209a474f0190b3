# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that choose a code and a decoder, the same in every command."""

import argparse
import itertools
from typing import Any

from ...code.code_file import load_code
from ...code.construction import CONSTRUCTIONS
from ...code.crc import NAMED_CRCS, Crc
from ...code.frozen import read_frozen_set
from ...code.frozen.forms import FORMATS
from ...code.layout import BaseCode
from ...code.polar import FORM, Code
from ...nr.chains import CHAINS
from ...plan.schedule import ALGORITHMS
from ...support.numbers import DECIMALS
from .. import flag_name

DEFAULT_N, DEFAULT_PAYLOAD_BITS = 1024, 752

_SIZES = ("n", "payload_bits", "coded_bits", "crc")
_RECIPE = ("construction", "design_ebn0")
_FROZEN = ("frozen", "frozen_format", "index_base", "reverse_indices")
_ALL = ("code", "nr", "rnti", *_SIZES, *_RECIPE, *_FROZEN, *FORM)
_LIMITS = ("max_splits", "max_rank_sum")
_DECODER = ("list_size", "algorithm", "adaptive", "threads", "allow_inverted", *_LIMITS)


def add_code_options(parser: argparse.ArgumentParser, *, several: bool = False) -> None:
    """Add the flags that `code_from` reads or, with `several` values to a flag, `codes_from`."""
    many: dict[str, Any] = {"nargs": "+", "action": "extend"} if several else {}
    switch = argparse.BooleanOptionalAction
    add = parser.add_argument_group("code", "The default is (1024, 752) with crc16.").add_argument
    add("--code", metavar="FILE", help="a saved code, such as `construct` writes", **many)
    add("-n", "--n", type=int, help="length, a power of two", **many)
    add("-k", "--payload-bits", type=int, metavar="BITS", help="not counting the CRC", **many)
    add("--coded-bits", type=int, metavar="BITS", help="on the channel, if not n", **many)
    crcs = f"none, {', '.join(NAMED_CRCS)} or WIDTH:POLYNOMIAL[:INIT[:XOR_OUT]]"
    add("--crc", help=crcs, **many)
    add("--construction", choices=CONSTRUCTIONS, help="default: ga", **many)
    add("--design-ebn0", type=float, metavar="DB", help="default: from length and rate", **many)
    add("--systematic", action=switch, help="the payload appears in the codeword")
    add("--bit-reversed", action=switch, help="gr-fec's order of coded bits")
    add("--interleave", action=switch, help="a pseudo-random order, for QAM and fading")
    add("--scramble", action=switch, help="XOR the coded bits with a fixed sequence")
    add("--nr", choices=CHAINS, help="a 5G NR chain; dci and uci need -k and --coded-bits")
    add("--rnti", type=_any_base, help="masks the CRC of --nr dci; default: 0")
    add("--frozen", metavar="FILE", help="a frozen set or reliability order, text or .npy", **many)
    add("--frozen-format", choices=FORMATS, metavar="FORMAT", help=f"one of {', '.join(FORMATS)}")
    add("--index-base", type=int, choices=(0, 1), help="the first index in that file")
    reversal = "that file numbers the bits of u in bit-reversed order"
    add("--reverse-indices", action="store_true", default=None, help=reversal)
    add("--decimal", choices=DECIMALS, help="the decimal mark in text files")


def code_from(args: argparse.Namespace) -> BaseCode:
    """Return the code that the flags describe, or raise ValueError."""
    if args.code is not None:
        _allow_only(args, "--code", "code", *FORM)
        form = {name: getattr(args, name) for name in FORM if getattr(args, name) is not None}
        return with_form(load_code(args.code), **form)
    if args.nr is not None:
        return _chain(args)
    crc = _crc("crc16" if args.crc is None else args.crc)
    options = {name: bool(getattr(args, name)) for name in FORM}
    shared: dict[str, Any] = {"crc": crc, "coded_bits": args.coded_bits, **options}
    if args.frozen is not None:
        _allow_only(args, "--frozen", *_SIZES, *_FROZEN, *FORM)
        unfrozen = args.payload_bits and args.payload_bits + (crc.width if crc else 0)
        reading = args.frozen_format, args.index_base, args.decimal, bool(args.reverse_indices)
        found = read_frozen_set(args.frozen, args.n, unfrozen or None, *reading)
        return Code(found.n, args.payload_bits, frozen=found.frozen, **shared)

    for name, needed in (("rnti", "--nr dci"), *((name, "--frozen") for name in _FROZEN)):
        if getattr(args, name) is not None:
            raise ValueError(f"{flag_name(name)} needs {needed}")
    if args.payload_bits is None and (args.n not in (None, DEFAULT_N) or args.coded_bits):
        raise ValueError(f"{'--coded-bits' if args.coded_bits else '--n'} needs --payload-bits")
    return Code(
        DEFAULT_N if args.n is None and args.coded_bits is None else args.n,
        DEFAULT_PAYLOAD_BITS if args.payload_bits is None else args.payload_bits,
        construction=args.construction or "ga",
        design_ebn0_db=args.design_ebn0,
        **shared,
    )


def codes_from(args: argparse.Namespace) -> list[BaseCode]:
    """Return a code for each combination of the flags' values. Sizes pair up in order."""
    lists = {name: value for name in _ALL if isinstance(value := getattr(args, name), list)}
    paired = [name for name in ("n", "payload_bits", "coded_bits") if len(lists.get(name, ())) > 1]
    if len({len(lists[name]) for name in paired}) > 1:
        flags = " and ".join(map(flag_name, paired))
        raise ValueError(f"{flags} pair up in order, so they need equally many values")
    sizes = list(zip(*[lists.pop(name) for name in paired], strict=True)) or [()]
    return [
        code_from(
            argparse.Namespace(
                **(vars(args) | dict(zip([*paired, *lists], size + rest, strict=True)))
            )
        )
        for size in sizes
        for rest in itertools.product(*lists.values())
    ]


def code_files(args: argparse.Namespace) -> list[str]:
    """Return the files that the flags read, for `refuse_overwriting`."""
    given = [value for value in (args.code, args.frozen) if value]
    return [path for value in given for path in (value if isinstance(value, list) else [value])]


def with_form(code: BaseCode, **form: bool) -> BaseCode:
    """Return `code` with some of the switches in `FORM` changed."""
    if not isinstance(code, Code):
        if flags := [flag_name(name) for name, on in form.items() if on]:
            raise ValueError(f"{code!r} cannot be combined with {' or '.join(flags)}")
        return code
    own = {name: getattr(code, name) for name in FORM}
    if own | form == own:
        return code
    settings: dict[str, Any] = own | form
    return Code(code.n, crc=code.crc, frozen=code.frozen, coded_bits=code.coded_bits, **settings)


def _chain(args: argparse.Namespace) -> BaseCode:
    chain, names = CHAINS[args.nr]
    _allow_only(args, f"--nr {args.nr}", "nr", *names)
    given = {name: getattr(args, name) for name in names if getattr(args, name) is not None}
    if missing := [flag_name(name) for name in names[:2] if name not in given]:
        raise ValueError(f"--nr {args.nr} needs {' and '.join(missing)}")
    return chain(**given)


def _allow_only(args: argparse.Namespace, source: str, *allowed: str) -> None:
    for name in _ALL:
        if name not in allowed and getattr(args, name) is not None:
            raise ValueError(f"{flag_name(name)} cannot be combined with {source}")


def _any_base(text: str) -> int:
    return int(text, 16 if text.lower().startswith("0x") else 10)


_any_base.__name__ = "integer"  # argparse puts this in its message.


def _crc(text: str) -> Crc | None:
    name = text.lower().replace("-", "")
    if name == "none" or name in NAMED_CRCS:
        return NAMED_CRCS.get(name)
    try:
        numbers = [_any_base(part) for part in text.split(":")]
    except ValueError:
        numbers = []
    if not 2 <= len(numbers) <= 4:
        names = ", ".join(NAMED_CRCS)
        raise ValueError(f"--crc must be none, {names} or like 16:0x1021:0xFFFF, not {text!r}")
    return Crc(*numbers)


def add_decoder_options(parser: argparse.ArgumentParser, *, several: bool = False) -> None:
    """Add the flags that `decoder_options_from` reads. With `several`, two of them are lists."""
    many: dict[str, Any] = {"nargs": "+", "action": "extend"} if several else {}
    add = parser.add_argument_group("decoder").add_argument
    size = many or {"default": 8}
    add("-L", "--list-size", type=int, metavar="L", help="1, 2, 4 ... 128; default: 8", **size)
    add("--algorithm", choices=ALGORITHMS, help="default: auto", **many)
    add(
        "--adaptive",
        action=argparse.BooleanOptionalAction,
        help="grow the list only where the CRC fails; on by default for CRCs of 16 bits or more",
    )
    if not several:
        add("--threads", type=int, metavar="COUNT", help="default: 1")
    add("--allow-inverted", action="store_true", default=None, help="accept frames of either sign")
    add("--max-splits", type=int, metavar="T", help="limits splitting in auto and fsl")
    add("--max-rank-sum", type=int, metavar="I", help="limits splitting in fpl")


def decoder_options_from(args: argparse.Namespace) -> dict[str, Any]:
    """Return keywords for `ListDecoder`: `list_size`, and the others that were given."""
    return {name: value for name in _DECODER if (value := getattr(args, name, None)) is not None}
