# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes frames of bits to a file or pipe, in constant memory."""

import math
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, nullcontext
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from . import npy
from .atomic_file import atomic_write, is_replaced
from .frames import RAW_TYPES
from .source import MisreadError
from .write_errors import with_named_errors

Bits = NDArray[np.uint8]
_STANDARD_OUTPUT = "standard output"


@contextmanager
def open_output(
    path: str, mode: str = "w", on_partial: Callable[[str], None] | None = None
) -> Iterator[IO[Any]]:
    """Open a command's output, where "-" is standard output. See `atomic_write`."""
    if path == "-":
        file = with_named_errors(sys.stdout if mode == "w" else sys.stdout.buffer, _STANDARD_OUTPUT)
        try:
            yield file
            file.flush()
        except OSError:
            _discard_unwritable_output()
            raise
    else:
        with atomic_write(path, mode, on_partial=on_partial) as file:
            yield file


def _discard_unwritable_output() -> None:
    """Otherwise Python tries again at exit, prints a second error and changes the exit status."""
    try:
        sys.stdout.flush()
    except OSError:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())


@contextmanager
def frame_writer(
    path: str,
    form: str,
    shape: tuple[int, ...],
    positive_means: int = 1,
    on_partial: Callable[[str], None] | None = None,
) -> Iterator[Callable[[Bits], None]]:
    """Yield a function that writes frames of `shape`. The signed formats get -1 and 1."""
    replaced = is_replaced(path)
    with ExitStack() as stack:
        file = stack.enter_context(open_output(path, "wb", on_partial))
        if form == "npy":
            file = stack.enter_context(_array_file(file, shape, seekable=replaced))

        def write(bits: Bits) -> None:
            file.write(_formatted(bits, form, positive_means).tobytes())
            file.flush()

        try:
            yield write
        except MisreadError:
            if replaced or form == "npy":
                file.truncate(0)
            raise


@contextmanager
def _array_file(
    output: IO[bytes], shape: tuple[int, ...], *, seekable: bool
) -> Iterator[IO[bytes]]:
    """The header holds the number of frames, and a pipe cannot go back to write it."""
    with nullcontext(output) if seekable else _temporary_file() as file:
        start = file.seek(len(npy.header_bytes((0, *shape), np.dtype(np.uint8))))
        whole = False
        try:
            yield file
            whole = True
        finally:
            frames = max(0, file.seek(0, os.SEEK_END) - start) // math.prod(shape)
            if frames or whole:
                file.seek(0)
                file.write(npy.header_bytes((frames, *shape), np.dtype(np.uint8)))
            if not seekable:
                file.seek(0)
                shutil.copyfileobj(file, output)


def _temporary_file() -> AbstractContextManager[IO[bytes]]:
    name = f"a temporary file in {tempfile.gettempdir()}"
    return closing(with_named_errors(tempfile.TemporaryFile(), name))


def _formatted(bits: Bits, form: str, positive_means: int) -> NDArray[Any]:
    if form in ("npy", "unpacked", "bits"):
        return bits
    if form == "packed":
        return np.packbits(bits, axis=1)
    if form == "text":
        letters = np.full((*bits.shape, 2), ord(" "), np.uint8)
        letters[..., 0] = bits + ord("0")
        letters[:, -1, 1] = ord("\n")
        return letters
    if form == "uint8":  # Not 0 and 255, since a frame of only zeros would be hard bits.
        return np.where(bits == positive_means, np.uint8(128 + 64), np.uint8(128 - 64))
    return (2 * (bits == positive_means).view(np.int8) - 1).astype(RAW_TYPES[form])
