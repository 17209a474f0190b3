# SPDX-License-Identifier: GPL-3.0-or-later
"""The input and output flags that `encode` and `decode` share."""

import argparse
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from threading import current_thread, main_thread
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...support import npy
from ...support.atomic_file import is_replaced, partial_name, refuse_overwriting
from ...support.frames import format_by_name
from ...support.rows import FRAMES_IN
from ...support.source import Source
from .. import say
from .code import code_files


def add_frame_options(
    parser: argparse.ArgumentParser, inputs: Sequence[str], outputs: Sequence[str]
) -> None:
    add = parser.add_argument
    add("input", nargs="?", metavar="INPUT", help="default: standard input")
    add("-o", "--output", default="-", metavar="FILE", help="default: standard output")
    add("--input-format", choices=inputs, help="default: from the name or the content")
    add("--output-format", choices=outputs, help="default: from the name")
    add("--frames-in", choices=FRAMES_IN, help="of a text or .npy table; default: rows")
    add(
        "--positive-means",
        type=int,
        choices=(0, 1),
        default=1,
        help="the bit that a positive value stands for; default: 1, as in GNU Radio",
    )


def input_name(args: argparse.Namespace) -> str:
    if args.input is None and sys.stdin.isatty():
        raise ValueError("name an input file, or pipe one in; --help lists the options")
    return "-" if args.input is None else args.input


@contextmanager
def guarded_outputs(
    command: str, args: argparse.Namespace, *others: str | None
) -> Iterator[Callable[[str], None]]:
    """Refuse outputs that would overwrite an input, and yield `frame_writer`'s `on_partial`."""
    outputs = [path for path in (args.output, *others) if path is not None]
    partials = [partial_name(path) for path in outputs if is_replaced(path)]
    refuse_overwriting([input_name(args), *code_files(args)], outputs + partials)
    kept: list[str] = []
    try:
        with _signals_as_exits():
            yield kept.append
    except BaseException as error:
        if kept:
            note = f"the frames so far are in {' and '.join(reversed(kept))}"
            if isinstance(error, ValueError):
                raise ValueError(f"{error}; {note}") from None
            if isinstance(error, OSError) and not isinstance(error, BrokenPipeError):
                raise OSError(f"{error}; {note}") from None
            say(command, note)
        raise


@contextmanager
def _signals_as_exits() -> Iterator[None]:
    """Let `kill`, `timeout` and a closed terminal unwind the program, as Ctrl-C does."""
    with ExitStack() as stack:
        for number in (signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(number) == signal.SIG_DFL and current_thread() is main_thread():
                signal.signal(number, lambda number, _: sys.exit(128 + number))
                stack.callback(signal.signal, number, signal.SIG_DFL)
        yield


def marked_format(args: argparse.Namespace, source: Source, allowed: Sequence[str]) -> str | None:
    """Return the input format that the flag, NumPy's signature or the file's name gives."""
    by_name = format_by_name(source.name, allowed)
    return args.input_format or ("npy" if npy.is_npy(source) else by_name)


def output_format(args: argparse.Namespace, allowed: Sequence[str], default: str) -> str:
    on_terminal = args.output == "-" and sys.stdout.isatty()
    form = args.output_format or format_by_name(args.output, allowed)
    form = form or ("text" if on_terminal else default)
    if form not in allowed:
        raise ValueError(
            f"{args.output} suggests {form}; set --output-format to one of {', '.join(allowed)}"
        )
    return form


def as_bits(values: NDArray[Any], name: str, frames_before: int, hint: str) -> NDArray[np.uint8]:
    """Return frames of zeros and ones as bytes, or raise an error that names another value."""
    with np.errstate(invalid="ignore"):
        others = (values != 0) & (values != 1)
    if others.any():
        frame, place = np.argwhere(others)[0]
        value = values[frame, place].item()
        raise ValueError(f"{name}, frame {frames_before + frame + 1}: {value:g} is not a bit{hint}")
    return values.astype(np.uint8, copy=False)
