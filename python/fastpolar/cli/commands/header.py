# SPDX-License-Identifier: GPL-3.0-or-later
"""Write a code and its decoder's plan as a C++ header, or its encoder as C.

gr-fastpolar header -n 1024 -k 752 -L 8 -o polar_code.h
gr-fastpolar header --nr pbch --namespace pbch -o pbch.h
gr-fastpolar header -n 1024 -k 496 --language c -o polar_code.h
"""

import re

from ...decoding.list_decoder import ListDecoder
from ...plan.c_encoder import c_encoder
from ...plan.cpp_header import cpp_header
from ...support.atomic_file import refuse_overwriting
from ...support.frame_writer import open_output
from .. import command_parser
from ..options.code import add_code_options, add_decoder_options, code_from, decoder_options_from

_NAMES = {"c++": r"(?!\d)\w+(::(?!\d)\w+)*", "c": r"(?!\d)\w+"}


def main(arguments: list[str]) -> int:
    parser = command_parser(__name__, __doc__)
    add = parser.add_argument
    add("-o", "--output", default="-", metavar="FILE", help="default: stdout")
    languages = "c is an encoder for a microcontroller, and needs no library; default: c++"
    add("--language", choices=_NAMES, default="c++", help=languages)
    add(
        "--namespace",
        default="polar_code",
        metavar="NAME",
        help="or C prefix; default: %(default)s",
    )
    add("--positive-means", type=int, choices=(0, 1), default=1, help="default: %(default)s")
    add_code_options(parser)
    add_decoder_options(parser)
    args = parser.parse_args(arguments)
    if not re.fullmatch(_NAMES[args.language], args.namespace, re.ASCII):
        wanted = f"a {args.language.upper()} name like my_code"
        raise ValueError(f"--namespace must be {wanted}, not {args.namespace!r}")
    refuse_overwriting([args.code, args.frozen], [args.output])
    code = code_from(args)
    if args.language == "c":
        text = c_encoder(code.layout, getattr(code, "crc", None), args.namespace, repr(code))
    else:
        options = decoder_options_from(args)
        decoder = ListDecoder(code, positive_means=args.positive_means, **options)
        text = cpp_header(code.layout, decoder._plan(), args.namespace, repr(decoder))
    with open_output(args.output) as file:
        file.write(text)
    return 0
