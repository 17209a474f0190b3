# SPDX-License-Identifier: GPL-3.0-or-later
"""Decode soft values from a file or pipe.

By default it reads float32, a positive value meaning 1, and writes packed bytes.

    gr-fastpolar decode --code code.json symbols.f32 -o message.bin
"""

import argparse
from contextlib import ExitStack

import numpy as np

from ...decoding.list_decoder import ListDecoder
from ...decoding.mismatch import MismatchFinder
from ...support.frame_writer import frame_writer
from ...support.frames import (
    BIT_FORMATS,
    FORMATS,
    RAW_BITS,
    FrameReader,
    format_by_name,
    start_as_text,
)
from ...support.raw_types import type_of_bits, why_not_float32
from ...support.source import Source, open_input
from .. import command_parser, say
from ..options.code import add_code_options, add_decoder_options, code_from, decoder_options_from
from ..options.conventions import other_conventions
from ..options.frames import (
    add_frame_options,
    guarded_outputs,
    input_name,
    marked_format,
    output_format,
)
from ..options.soft_values import SoftValues


def main(arguments: list[str]) -> int:
    args = _parser().parse_args(arguments)
    code = code_from(args)
    decoder = ListDecoder(code, positive_means=args.positive_means, **decoder_options_from(args))
    form = output_format(args, BIT_FORMATS, "packed")
    frames = failures = 0

    with ExitStack() as stack:
        keep = stack.enter_context(guarded_outputs("decode", args, args.crc_ok))
        source = stack.enter_context(open_input(input_name(args)))
        writer = frame_writer(args.output, form, (code.payload_bits,), on_partial=keep)
        write = stack.enter_context(writer)
        if args.crc_ok:
            as_array = format_by_name(args.crc_ok) == "npy"
            verdicts = frame_writer(args.crc_ok, "npy" if as_array else "text", (), on_partial=keep)
            write_verdicts = stack.enter_context(verdicts)
        input_format = _input_format(args, source)
        partial = "drop" if args.drop_partial else "ignore it with --drop-partial"
        reader = FrameReader(
            source, input_format, code.coded_bits, args.decimal, partial, args.frames_in
        )
        values = SoftValues(source.name, args.positive_means, hard=input_format in RAW_BITS)
        finder = MismatchFinder(
            decoder, source.name, lambda: other_conventions(decoder, hard=values.hard)
        )
        for soft in map(values.signed, reader.frames(bits=False)):
            result = decoder.decode(soft)
            _say(finder.watch(soft, result))
            write(result.bits[result.crc_ok] if args.drop_failed else result.bits)
            if args.crc_ok:
                write_verdicts(result.crc_ok.view(np.uint8)[:, None])
            frames += len(soft)
            failures += int((~result.crc_ok).sum())
        _say(finder.advice())
    if not args.quiet:
        verdict = f"{failures} failed the CRC" if code.layout.crc_bits else "with no CRC to check"
        hint = f"; the input was read as {input_format}" if failures == frames else ""
        _say(f"{frames} frame{'s' * (frames != 1)}, {verdict}{hint}")
    return int(args.check and (failures > 0 or not frames))


def _parser() -> argparse.ArgumentParser:
    parser = command_parser(__name__, __doc__)
    add_frame_options(parser, FORMATS, BIT_FORMATS)
    add = parser.add_argument
    add("--crc-ok", metavar="FILE", help="write 1 or 0 for each frame, as text or .npy")
    add("--drop-failed", action="store_true", help="leave out frames that fail the CRC")
    add("--drop-partial", action="store_true", help="ignore an incomplete last frame")
    add("--check", action="store_true", help="exit with 1 if any frame fails the CRC")
    add("-q", "--quiet", action="store_true", help="print no summary")
    add_code_options(parser)
    add_decoder_options(parser)
    return parser


def _input_format(args: argparse.Namespace, source: Source) -> str:
    form, bits = marked_format(args, source, FORMATS), type_of_bits(source.start)
    if bits == "uint8" and form in ("int16", "float32", "float64"):
        raise ValueError(f"{source.name} holds a bit in each byte; set --input-format bits")
    if args.input_format or form not in (None, "float32"):
        return str(form)
    source.refuse_archives()
    if not form and start_as_text(source):
        return "text"
    if bits == "uint8":
        return "bits"
    if bits in ("int32", "int64"):
        raise ValueError(f"{source.name} looks like bits as {bits}; save them as uint8 or .npy")
    if bits != "float32" and (reason := why_not_float32(source.start)):
        raise ValueError(f"{source.name} {reason} (--input-format float32 overrules this)")
    return "float32"


def _say(message: str | None) -> None:
    if message:
        say("decode", message)
