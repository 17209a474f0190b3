# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads what GNU Radio's File Meta Sink writes: segments of samples, each with a header.

The headers lie among the samples, or in a detached file whose name adds ".hdr".
"""

import io
import math
import os
from collections.abc import Iterator
from contextlib import redirect_stderr
from typing import IO, Any, NamedTuple

from .samples import Capture, Encoding, Recording, as_file

DETACHED = ".hdr"
_HEADER_BYTES = 149
_MAX_EXTRA_BYTES = 1 << 20
_BLOCK_BYTES = 1 << 20
_NUMBERS = {
    "bytes": ("i", 1),
    "short": ("i", 2),
    "int": ("i", 4),
    "long long": ("i", 8),
    "float": ("f", 4),
    "double": ("f", 8),
}


class Segment(NamedTuple):
    """`size` bytes of samples, from `start` in the file."""

    start: int
    size: int
    encoding: Encoding
    rate: float
    frequency: float | None


def starts_with_header(path: str) -> bool:
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return _is_header(file.read(_HEADER_BYTES))


def _is_header(data: bytes) -> bool:
    return all(key in data for key in (b"rx_rate", b"strt", b"cplx"))


def read_file_meta(path: str) -> Recording:
    """`path` names the samples, or their detached headers."""
    path = path.removesuffix(DETACHED)
    if not os.path.isfile(path):
        raise FileNotFoundError(f"{path}{DETACHED} has no samples: there is no file {path}")
    headers = path if starts_with_header(path) else path + DETACHED
    if not starts_with_header(headers):
        raise ValueError(f"{path} has no header of a File Meta Sink, nor has {headers}")
    with open(headers, "rb") as file:
        segments, truncation = _segments(file, headers, os.path.getsize(path), headers == path)
    segments = [segment for segment in segments if segment.size]
    if not segments:
        raise ValueError(f"{path} holds no samples")
    first = segments[0]
    for segment in segments:
        if (segment.rate, segment.encoding) != (first.rate, first.encoding):
            raise ValueError(
                f"{path} changes its sample rate or type on the way, from a rate of "
                f"{first.rate:.10g} to {segment.rate:.10g}; record each part by itself"
            )

    # Only a retuning starts a capture, so that a signal may lie across segments.
    captures, size = [Capture(0, first.frequency)], 0
    for segment in segments:
        if segment.frequency != captures[-1].frequency:
            captures.append(Capture(size // first.encoding.sample_bytes, segment.frequency))
        size += segment.size
    return Recording(
        tuple(dict.fromkeys((path, headers))),
        lambda: as_file(_contents(path, segments)),
        first.encoding,
        size=size,
        sample_rate=first.rate if 0 < first.rate < math.inf else None,
        captures=tuple(captures),
        truncation=truncation,
    )


def _segments(
    file: IO[bytes], name: str, end: int, inline: bool
) -> tuple[list[Segment], str | None]:
    """Return the segments, and what shows that the end is missing, if anything does."""
    segments: list[Segment] = []
    at = 0
    while header := file.read(_HEADER_BYTES):
        if segments and inline and not segments[-1].size and not _is_header(header):
            break
        if (segment := _parse(header, file, name)) is None:
            return segments, "its last header is incomplete"
        start = file.tell() if inline else at
        at = start + segment.size
        segments.append(segment._replace(start=start, size=min(segment.size, end - start)))
        if at > end:
            return segments, f"its last segment lacks {at - end} bytes"
        if inline:
            file.seek(at)
    # A flowgraph that was killed has not written the size of its last segment.
    last = segments[-1]
    size = end - last.start
    segments[-1] = last._replace(size=size - size % last.encoding.sample_bytes)
    return segments, None


def _parse(header: bytes, file: IO[bytes], name: str) -> Segment | None:
    """Read the rest of a header, or return None if the file ends in it."""
    try:
        import pmt
        from gnuradio.blocks import parse_file_metadata
    except ImportError:
        cure = "; --format cf32 reads its floats without them" if name.endswith(DETACHED) else ""
        raise OSError(f"{name} has File Meta Sink headers, which need GNU Radio{cure}") from None
    if len(header) < _HEADER_BYTES:
        return None
    damaged = ValueError(f"{name} is damaged: no header at byte {file.tell() - _HEADER_BYTES}")
    if not _is_header(header):
        raise damaged
    try:
        # On a fault, GNU Radio's parser prints a line and exits.
        with redirect_stderr(io.StringIO()):
            fields = parse_file_metadata.parse_header(pmt.deserialize_str(header))
        if not 0 <= fields["extra_len"] <= _MAX_EXTRA_BYTES:
            raise damaged
        extra = file.read(fields["extra_len"])
        if len(extra) < fields["extra_len"]:
            return None
        frequency = None
        if b"rx_freq" in extra:  # A radio's source block tags each tuning.
            value = pmt.dict_ref(pmt.deserialize_str(extra), pmt.intern("rx_freq"), pmt.PMT_NIL)
            frequency = None if pmt.is_null(value) else float(pmt.to_python(value))
        if not math.isfinite(frequency or 0):
            raise damaged
        return Segment(0, fields["nbytes"], _encoding(fields), fields["rx_rate"], frequency)
    except (Exception, SystemExit):
        raise damaged from None


def _encoding(fields: dict[str, Any]) -> Encoding:
    """Items of two numbers are I and Q, since GRC marks only floats as complex."""
    kind, width = _NUMBERS[fields["type"]]
    numbers = fields["size"] // width
    paired = numbers == 2 or (fields["cplx"] and numbers % 2 == 0)
    return Encoding(kind, width, channels=2 if paired else 1)


def _contents(path: str, segments: list[Segment]) -> Iterator[bytes]:
    with open(path, "rb") as file:
        for segment in segments:
            file.seek(segment.start)
            for done in range(0, segment.size, _BLOCK_BYTES):
                yield file.read(min(_BLOCK_BYTES, segment.size - done))
