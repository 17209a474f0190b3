# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the header of a WAV or RF64 file that holds I and Q, or a real signal in one channel.

Python's `wave` refuses floats, and SciPy's reader loads a 24-bit file whole and lets a truncated
one pass.
"""

import os
import re
import struct
from contextlib import ExitStack
from io import FileIO
from typing import IO, NamedTuple

from .archives import whole_file
from .samples import Capture, Encoding, Recording

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_KINDS = {(_PCM, 8): "u", (_FLOAT, 32): "f", (_FLOAT, 64): "f"}
_KINDS |= {(_PCM, bits): "i" for bits in (16, 24, 32)}
# What a recorder leaves for a length that it could not go back and fill in.
_UNKNOWN_SIZES = (0, 0x7FFFF000, 0x7FFFFFFF, 0xFFFFFFFF)
_SIZES_WRAP = 1 << 32
_KEPT_BYTES = 1 << 16
_XML_FREQUENCY = re.compile(rb"RadioCenterFreq=[\"'](\d{1,12}(?:\.\d+)?)[\"']")


class Header(NamedTuple):
    """`size` is the bytes of samples that it states."""

    encoding: Encoding
    rate: int | None
    frequency: float | None
    size: int


def read_wav(path: str) -> Recording:
    if not os.path.isfile(path):
        return _read_pipe(path)
    whole = whole_file(path)
    with whole.open() as file:
        encoding, rate, frequency, stated = _header(path, file)
        start = file.tell()
        # The stated size, or that plus multiples of 4 GiB, holds if only other chunks follow.
        ends = range(start + stated, whole.size + 1, _SIZES_WRAP)
        end = next((end for end in ends if _only_chunks(file, end, whole.size)), None)
    size = (end or whole.size) - start
    if end is None:  # A killed recorder may stop inside a sample.
        size -= size % encoding.sample_bytes
    known = stated not in _UNKNOWN_SIZES
    difference = f"it holds {size} bytes of samples where its header says {stated}"
    return Recording(
        (path,),
        whole.open,
        encoding,
        start,
        size,
        rate,
        (Capture(0, frequency),),
        truncation=difference if known and size < stated else None,
        notes=(f"{difference}; all are read",) if known and size > stated else (),
    )


def _read_pipe(path: str) -> Recording:
    """A program that writes to a pipe cannot know the size, so the samples run to its end."""
    with ExitStack() as stack:
        pipe = stack.enter_context(FileIO(path))  # A buffer would take samples with the header.
        encoding, rate, frequency, _ = _header(path, pipe)
        stack.pop_all()
    captures = (Capture(0, frequency),)
    return Recording((path,), lambda: pipe, encoding, sample_rate=rate, captures=captures)


def _header(path: str, file: IO[bytes]) -> Header:
    """Read up to the first sample."""
    try:
        chunks, size = _chunks(path, file)
        tag, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", chunks[b"fmt "])
        if tag == _EXTENSIBLE:
            (tag,) = struct.unpack_from("<H", chunks[b"fmt "], 24)
        if b"ds64" in chunks:
            (size,) = struct.unpack_from("<Q", chunks[b"ds64"], 8)
    except (struct.error, KeyError):
        raise ValueError(f"{path} is truncated or damaged: its WAV header is incomplete") from None
    if channels not in (1, 2):
        raise ValueError(f"{path} must have two channels, I and Q, or one, not {channels}")
    if (tag, bits) not in _KINDS:
        raise ValueError(f"{path} must hold PCM or floats, not WAV format {tag} of {bits} bits")
    encoding = Encoding(_KINDS[tag, bits], bits // 8, channels=channels)
    return Header(encoding, rate or None, _frequency(chunks.get(b"auxi", b"")), size)


def _chunks(path: str, file: IO[bytes]) -> tuple[dict[bytes, bytes], int]:
    """Return the start of each useful chunk before the samples, and the samples' stated size."""
    chunks: dict[bytes, bytes] = {}
    header = _read(file, 12)
    if header[:4] not in (b"RIFF", b"RF64") or header[8:] != b"WAVE":
        raise ValueError(f"{path} is not a WAV file; --format names another format")
    while True:
        name, size = struct.unpack("<4sI", _read(file, 8))
        if name == b"data":
            return chunks, size
        if not name.strip(b"\0"):
            raise struct.error("a chunk without a name")
        start = _read(file, size + size % 2)
        if name in (b"fmt ", b"ds64", b"auxi"):
            chunks[name] = start[:size]


def _read(file: IO[bytes], count: int) -> bytes:
    """Pass `count` bytes, which a pipe may give a few at a time, and return the first of them."""
    kept = b""
    while count and (more := file.read(min(count, _KEPT_BYTES))):
        kept, count = kept + more[: _KEPT_BYTES - len(kept)], count - len(more)
    return kept


def _only_chunks(file: IO[bytes], at: int, end: int) -> bool:
    while (padded := at + at % 2) < end:
        file.seek(padded)
        header = file.read(8)
        if not re.fullmatch(rb"(?s)[\w ]{4}.{4}", header):
            return False
        at = padded + 8 + int.from_bytes(header[4:], "little")
    return at <= end


def _frequency(auxi: bytes) -> float | None:
    """SDR Console writes XML. SDR# and HDSDR put it after two times, each led by its year."""
    if found := _XML_FREQUENCY.search(auxi.replace(b"\0", b"")):  # It may be UTF-16.
        return float(found[1]) or None
    if len(auxi) < 36:
        return None
    year, frequency = struct.unpack_from("<H30xI", auxi)
    return frequency if frequency and (year == 0 or 1600 < year < 3000) else None
