# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads samples that were saved as an array: NumPy's .npy, MATLAB's .mat, or a table in text."""

import io
import math
import os
import reprlib
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...support import npy
from ...support.source import open_source
from .samples import BLOCK_SAMPLES, Capture, Encoding, Recording, as_file
from .text import read_table

Array = NDArray[Any]

_MOST_CHANNELS = 64
# Fewer values than this may rise steadily, or all be positive, by chance.
_FEWEST_TO_JUDGE = 32
# MATLAB's variables and fields, in lower case and without underscores.
_RATE_NAMES = ("fs", "sr", "samprate", "samplerate", "samplingrate", "basebandsamplerate")
_FREQUENCY_NAMES = ("fc", "centerfreq", "centerfrequency", "centrefrequency")
_PAIR_NAMES = (("i", "q"), ("re", "im"), ("real", "imag"), ("idata", "qdata"))


def read_csv(path: str) -> Recording:
    with open_source(path) as source:
        table = read_table(source)
    values = _without_counters(table.values)
    if table.is_complex:
        if values.shape[1] % 2:
            raise ValueError(f"{path} has a column of real values beside its complex ones")
        values = np.ascontiguousarray(values).view(np.complex128)
    elif table.named_parts and values.shape[1] == 1:
        raise ValueError(f"{path} has headings for I and Q, but one of those columns is empty")
    elif table.named_parts == "QI" and values.shape[1] == 2:
        values = values[:, ::-1]
    return replace(_recording(path, values), truncation=table.truncation)


def read_npy(path: str) -> Recording:
    with open_source(path) as source:
        header = npy.read_header(source, allow_complex=True)
        size, left = math.prod(header.shape) * header.dtype.itemsize, source.bytes_left()
        data: Array
        if left:  # A file is mapped, so its length costs no memory.
            data = np.memmap(path, np.uint8, "r", os.path.getsize(path) - left)
        else:
            data = np.frombuffer(b"".join(source.blocks()), np.uint8)
    if len(data) > size:
        raise ValueError(f"{path} is damaged: more follows its array's {size} bytes")
    shape = header.shape[::-1] if header.fortran_order else header.shape
    shape = tuple(length for length in shape if length != 1) or (1,)
    truncation = f"it holds {len(data)} of its array's {size} bytes" if len(data) < size else None
    if truncation and shape[0] < max(shape):
        raise ValueError(f"{path} is truncated, and has lost a channel's end: {truncation}")
    if not size:
        raise ValueError(f"{path} holds no samples")
    row_bytes = size // shape[0]
    array = data[: len(data) // row_bytes * row_bytes].view(header.dtype).reshape(-1, *shape[1:])
    return replace(_recording(path, array), truncation=truncation)


def read_mat(path: str) -> Recording:
    """Take the longest complex array, or else the longest real one, with the rate beside it."""
    with open_source(path) as source:
        if b"\0" not in source.peek(128) and source.bytes_left() is not None:
            return read_csv(path)  # Octave's `save`, and MATLAB's `save -ascii`, write text.
        contents = b"".join(source.blocks())
    variables = dict(_numeric("", _load_mat(path, contents)))
    for names in _PAIR_NAMES:
        pair = [key for wanted in names for key in variables if _plain(key) == wanted]
        if len(pair) == 2 and variables[pair[0]].shape == variables[pair[1]].shape:
            i, q = (variables.pop(key) for key in pair)
            variables[" and ".join(pair)] = i + 1j * q

    ranks = {
        name: (array.dtype.kind == "c" and max(array.shape) >= _FEWEST_TO_JUDGE, max(array.shape))
        for name, array in variables.items()
        if array.size > 1 and not _counts(array.ravel())
    }
    if not ranks:
        raise ValueError(f"{path} holds no array of samples")
    best = [name for name, rank in ranks.items() if rank == max(ranks.values())]
    if len(best) > 1:
        raise ValueError(f"{path} holds several signals, {reprlib.repr(best)}; save only one")
    recording = _recording(path, variables[best[0]])
    notes = (f"of its arrays, {best[0]} was read",) * (len(ranks) > 1)
    return replace(
        recording,
        sample_rate=_scalar(variables, _RATE_NAMES),
        captures=(Capture(0, _scalar(variables, _FREQUENCY_NAMES)),),
        notes=notes + recording.notes,
    )


def _load_mat(path: str, contents: bytes) -> dict[str, Any]:
    from scipy.io import loadmat  # It is slow to load.

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            loaded: dict[str, Any] = loadmat(io.BytesIO(contents), simplify_cells=True)
    except NotImplementedError:
        raise ValueError(f"{path} is a version 7.3 .mat file; save it again with -v7") from None
    except MemoryError:
        raise
    except Exception:  # SciPy raises errors of many types for a damaged file.
        raise ValueError(f"{path} is truncated, damaged or not a .mat file") from None
    return {name: value for name, value in loaded.items() if not name.startswith("__")}


def _numeric(name: str, value: Any) -> Iterator[tuple[str, Array]]:
    """Yield each numeric variable, and each such field of a structure, with its name."""
    if isinstance(value, dict):
        for key, field in value.items():
            yield from _numeric(f"{name}.{key}" if name else key, field)
    elif isinstance(value, np.ndarray | int | float) and np.asarray(value).dtype.kind in "iufc":
        yield name, np.asarray(value)


def _plain(name: str) -> str:
    return name.rpartition(".")[2].lower().replace("_", "")


def _scalar(variables: dict[str, Array], names: tuple[str, ...]) -> float | None:
    """Return the one positive value that the variables of these names agree on."""
    found = {
        float(array.real.item())
        for name, array in variables.items()
        if array.size == 1 and _plain(name) in names
    }
    return found.pop() if len(found) == 1 and 0 < min(found) < math.inf else None


def _counts(column: Array) -> bool:
    """Return whether these are row numbers or times, which only ever rise."""
    head = column[:BLOCK_SAMPLES]
    if head.dtype.kind == "c" or len(head) < _FEWEST_TO_JUDGE:
        return False
    return bool(not (head[1:] < head[:-1]).any() and (head[1:] > head[:-1]).mean() > 0.5)


def _without_counters(table: Array) -> Array:
    while table.shape[1] > 1 and _counts(table[:, 0]):
        table = table[:, 1:]
    while table.shape[1] > 1 and _counts(table[:, -1]):
        table = table[:, :-1]
    return table


def _recording(path: str, array: Array) -> Recording:
    """Time runs along the longer axis. The other holds I and Q, or complex channels."""
    if not array.size:
        raise ValueError(f"{path} holds no samples")
    table = np.atleast_2d(array.squeeze())
    table = table.T if table.shape[0] < table.shape[1] else table
    is_complex = table.dtype.kind == "c"
    table = _without_counters(table) if table.ndim == 2 else table
    if table.ndim > 2 or table.shape[1] > (_MOST_CHANNELS if is_complex else 2):
        raise ValueError(
            f"{path} holds an array of shape {array.shape}; samples must be a row or column of "
            "complex values, or two of I and Q"
        )
    notes: tuple[str, ...] = ()
    if is_complex and table.shape[1] > 1:
        table, notes = table[:, :1], (f"only the first of its {table.shape[1]} channels was read",)
    elif not is_complex and table.shape[1] == 1:
        notes = ("its one column was read as a real signal; I and Q need a column each",)
    encoding = Encoding("f", 4, channels=2 if is_complex else table.shape[1])
    size = len(table) * encoding.sample_bytes
    return Recording((path,), lambda: as_file(_floats(table)), encoding, size=size, notes=notes)


def _floats(table: Array) -> Iterator[bytes]:
    dtype = "<c8" if table.dtype.kind == "c" else "<f4"
    for start in range(0, len(table), BLOCK_SAMPLES):
        with np.errstate(all="ignore"):
            values = np.ascontiguousarray(table[start : start + BLOCK_SAMPLES], dtype).view("<f4")
            if not start:  # Unsigned samples, as an RTL-SDR gives, have their zero in the middle.
                unsigned = values.size >= _FEWEST_TO_JUDGE and values.min() >= 0
                zero = values.mean(dtype=np.float64) if unsigned else 0
            block = (values - zero).astype("<f4").tobytes()
        yield block
