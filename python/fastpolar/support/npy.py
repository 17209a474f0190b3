# SPDX-License-Identifier: GPL-3.0-or-later
"""NumPy's .npy files, read and written a block at a time. Nothing is ever unpickled."""

from __future__ import annotations

import io
import math
import os
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from .source import BLOCK_BYTES, Source

_MAX_HEADER_BYTES = 4096
_WRITTEN_HEADER_BYTES = 128
_TRANSPOSED_BLOCK_BYTES = 8 * BLOCK_BYTES


class Header(NamedTuple):
    shape: tuple[int, ...]
    fortran_order: bool
    dtype: np.dtype[Any]


def is_npy(source: Source) -> bool:
    return source.peek(len(npy_format.MAGIC_PREFIX)) == npy_format.MAGIC_PREFIX


def read_header(source: Source, *, allow_complex: bool = False) -> Header:
    if not is_npy(source):
        source.refuse_archives()
        raise ValueError(f"{source.name} is not a .npy file: it lacks NumPy's signature")
    damaged = ValueError(f"{source.name} is damaged: its .npy header cannot be read")
    major = source.read(8)[6:7]
    if major > b"\x03":
        raise ValueError(f"{source.name} has .npy version {major[0]}; versions 1 to 3 can be read")
    length = source.read(2 if major == b"\x01" else 4)
    if int.from_bytes(length, "little") > _MAX_HEADER_BYTES:
        raise damaged
    text = io.BytesIO(length + source.read(int.from_bytes(length, "little")))
    parse = (
        npy_format.read_array_header_1_0 if major == b"\x01" else npy_format.read_array_header_2_0
    )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            header = Header(*parse(text))
    except Exception:  # NumPy passes on whatever Python's tokenizer and parser raise.
        raise damaged from None
    if any(size < 0 for size in header.shape):
        raise damaged
    if header.dtype.kind not in ("biufc" if allow_complex else "biuf"):
        wanted = "numbers" if allow_complex else "real numbers"
        raise ValueError(f"{source.name} holds {header.dtype.name} values, not {wanted}")
    return header


def read_values(source: Source, header: Header) -> Iterator[NDArray[Any]]:
    """Yield the array's values as flat blocks, last axis fastest."""
    size = math.prod(header.shape) * header.dtype.itemsize
    transposed = header.fortran_order and size and sum(length > 1 for length in header.shape) > 1
    # An array that is cut short still has its first frames, unless it is transposed.
    if (left := source.bytes_left()) is not None and (transposed or left > size):
        _check_size(source.name, left, size)
    if transposed:
        yield from _transposed(source, header, size)
        return
    found = 0
    while data := source.read(BLOCK_BYTES):
        found += len(data)
        if found > size:
            break
        yield np.frombuffer(data, header.dtype, len(data) // header.dtype.itemsize)
    _check_size(source.name, found, size)


def _check_size(name: str, found: int, size: int) -> None:
    if found < size:
        raise ValueError(f"{name} is cut short: it holds {found} of its array's {size} bytes")
    if found > size:
        raise ValueError(f"{name} is damaged: more follows its array's {size} bytes")


def _transposed(source: Source, header: Header, size: int) -> Iterator[NDArray[Any]]:
    """In Fortran order a frame's values lie all over the file."""
    if size <= _TRANSPOSED_BLOCK_BYTES:
        data = source.read(size + 1)
        _check_size(source.name, len(data), size)
        yield np.frombuffer(data, header.dtype).reshape(header.shape, order="F").ravel()
        return
    if source.bytes_left() is None:
        raise ValueError(
            f"{source.name} is in Fortran order, which at this size needs a file, not a pipe; "
            "save numpy.ascontiguousarray(array)"
        )
    start = os.fstat(source.file.fileno()).st_size - size
    array = np.memmap(source.file, header.dtype, "r", start, header.shape, order="F")
    step = max(1, _TRANSPOSED_BLOCK_BYTES // array[0].nbytes)
    for first in range(0, len(array), step):
        yield array[first : first + step].ravel()


def header_bytes(shape: tuple[int, ...], dtype: np.dtype[Any]) -> bytes:
    """Return a header of fixed length, so that it can be rewritten once the shape is known."""
    text = repr({"descr": dtype.str, "fortran_order": False, "shape": shape})
    length = _WRITTEN_HEADER_BYTES - 10
    padded = text.ljust(length - 1) + "\n"
    return npy_format.magic(1, 0) + length.to_bytes(2, "little") + padded.encode()
