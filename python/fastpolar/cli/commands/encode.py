# SPDX-License-Identifier: GPL-3.0-or-later
"""Encode payloads from a file or pipe.

By default it reads packed bytes and writes a float32 of -1 or 1 for each coded bit.

    gr-fastpolar encode --code code.json --pad message.bin -o symbols.f32
"""

from ...support.frame_writer import frame_writer
from ...support.frames import BIT_FORMATS, FORMATS, FrameReader, start_as_text
from ...support.numbers import NumberReader
from ...support.raw_types import type_of_bits
from ...support.source import MAT_FILE, Source, open_input
from ...support.spelling import as_number, is_bit_string
from .. import command_parser
from ..options.code import add_code_options, code_from
from ..options.frames import (
    add_frame_options,
    as_bits,
    guarded_outputs,
    input_name,
    marked_format,
    output_format,
)

# A low-rate code multiplies a block of input many times over.
_CODED_BITS_AT_ONCE = 1 << 20


def main(arguments: list[str]) -> int:
    parser = command_parser(__name__, __doc__)
    add_frame_options(parser, BIT_FORMATS, FORMATS)
    parser.add_argument("--pad", action="store_true", help="fill the last frame with zeros")
    add_code_options(parser)
    args = parser.parse_args(arguments)
    code = code_from(args)
    form = output_format(args, FORMATS, "float32")
    partial = "pad" if args.pad else "fill it with --pad"
    step = max(1, _CODED_BITS_AT_ONCE // code.coded_bits)

    with (
        guarded_outputs("encode", args) as keep,
        open_input(input_name(args)) as source,
        frame_writer(args.output, form, (code.coded_bits,), args.positive_means, keep) as write,
    ):
        input_format = marked_format(args, source, BIT_FORMATS) or _packed_unless_ambiguous(source)
        if input_format not in BIT_FORMATS:
            raise ValueError(f"{source.name} suggests {input_format}; set --input-format")
        reader = FrameReader(
            source, input_format, code.payload_bits, args.decimal, partial, args.frames_in
        )
        done = 0
        for frames in reader.frames(bits=True):
            bits = as_bits(frames, source.name, done, "; for raw bytes set --input-format packed")
            for first in range(0, len(bits), step):
                write(code.encode(bits[first : first + step]))
            done += len(bits)
    return 0


def _packed_unless_ambiguous(source: Source) -> str:
    """Any bytes are a valid payload, so bits in another form would be encoded without complaint."""
    as_they_are = "--input-format packed to encode the bytes as they are"
    container = source.container()
    if container == MAT_FILE or (container and source.name.lower().endswith(".npz")):
        raise ValueError(f"{source.name} is {container}, or set {as_they_are}")
    kind = type_of_bits(source.start)
    # The last word may be cut off, as in 1.0e+.
    words = NumberReader(source.name, "point").words((start_as_text(source) or "").rstrip("e+-"))
    if kind == "uint8":
        cure = "set --input-format unpacked"
    elif kind:
        cure = f"save this {kind} as uint8 or .npy"
    elif len("".join(words)) > 1 and all(is_bit_string(w) or as_number(w) in (0, 1) for w in words):
        cure = "set --input-format text"
    else:
        return "packed"
    raise ValueError(
        f"{source.name} holds only zeros and ones; {cure} if they are the bits, "
        f"or set {as_they_are}"
    )
