# SPDX-License-Identifier: GPL-3.0-or-later
"""Build a code and save it, for --code, Code.load and GRC.

gr-fastpolar construct -n 1024 -k 760 --crc crc8 -o code.json
gr-fastpolar construct --frozen N1024.pc -k 496 -o code.json
gr-fastpolar construct --code code.json --output-format frozen-mask
"""

import sys

import numpy as np

from ...code.code_file import code_text
from ...code.frozen.forms import INDEX_FORMATS, MASK_FORMATS
from ...code.polar import Code
from ...support.atomic_file import refuse_overwriting
from ...support.frame_writer import open_output
from ...support.frames import format_by_name
from .. import command_parser
from ..options.code import add_code_options, code_files, code_from


def main(arguments: list[str]) -> int:
    parser = command_parser(__name__, __doc__)
    parser.add_argument("-o", "--output", default="-", metavar="FILE", help="default: stdout")
    parser.add_argument(
        "--output-format",
        choices=("json", *INDEX_FORMATS, *MASK_FORMATS),
        help="default: json, or frozen-indices for a .npy file",
    )
    add_code_options(parser)
    args = parser.parse_args(arguments)
    refuse_overwriting(code_files(args), [args.output])
    code = code_from(args)
    as_array = format_by_name(args.output) == "npy"
    form = args.output_format or ("frozen-indices" if as_array else "json")

    if form == "json":
        if as_array:
            raise ValueError(f"{args.output} cannot hold JSON; choose another --output-format")
        with open_output(args.output) as file:
            file.write(code_text(code))
    elif not isinstance(code, Code):
        raise ValueError(f"a frozen set does not describe {code!r}; use --output-format json")
    else:
        marked = np.isin(np.arange(code.n), code.frozen) == form.startswith("frozen")
        values = marked.astype(np.uint8) if form in MASK_FORMATS else np.flatnonzero(marked)
        with open_output(args.output, "wb") as file:
            if as_array:
                np.save(file, values)
            else:
                file.write(" ".join(map(str, values)).encode() + b"\n")
    if args.output != "-":
        print(f"{args.output}: {code!r}", file=sys.stderr)
    return 0
