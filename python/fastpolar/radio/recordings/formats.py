# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens a recording of any format, to read or to write."""

import hashlib
import os
import re
import struct
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from io import FileIO
from typing import Any

from ...support.atomic_file import atomic_write, check_writable, file_name, is_stream
from . import file_meta, sigmf
from .archives import whole_file
from .arrays import read_csv, read_mat, read_npy
from .names import format_by_name, stated_for
from .samples import RAW_ENCODINGS, Recording, Samples
from .sdriq import read_sdriq
from .wav import read_wav

_READERS = {
    "sigmf": sigmf.read_sigmf,
    "wav": read_wav,
    "sdriq": read_sdriq,
    "gr-meta": file_meta.read_file_meta,
    "csv": read_csv,
    "npy": read_npy,
    "mat": read_mat,
}
FORMATS = (*_READERS, *RAW_ENCODINGS)
_NEED_A_FILE = ("sigmf", "sdriq", "gr-meta")
_WRITTEN = ("sigmf", "wav", *RAW_ENCODINGS)
_SIGNATURES = {b"RIFF": "wav", b"RF64": "wav", b"\x93NUMPY": "npy", b"MATLAB ": "mat"}
_MAX_WAV_BYTES = 2**32 - 64

Writer = Callable[[Samples], object]


def open_recording(path: str, given_format: str | None, allow_truncated: bool) -> Recording:
    """Check a recording, and return where its samples are."""
    path = file_name(path)
    is_stem = not os.path.exists(path) and os.path.exists(path + sigmf.META)
    if not is_stem and (os.path.isdir(path) or not os.path.exists(path)):
        raise FileNotFoundError(f"cannot read {path}: there is no such file")
    is_pipe = not is_stem and not os.path.isfile(path)
    kind = "sigmf" if is_stem else _format_to_read(path, given_format)
    if is_pipe and kind in _NEED_A_FILE:
        raise ValueError(f"{path} is a pipe, and the format {kind} needs a file")

    if kind in _READERS:
        recording = _READERS[kind](path)
    elif is_pipe:
        recording = Recording((path,), partial(FileIO, path), RAW_ENCODINGS[kind])
    else:
        whole = whole_file(path)
        recording = Recording((path,), whole.open, RAW_ENCODINGS[kind], size=whole.size)
    if recording.size is not None:
        _check_size(path, recording, recording.size, allow_truncated)
    # In one channel, a recorder's name gives the dial's frequency and not that of the samples.
    return _with_its_name(path, recording) if recording.encoding.channels == 2 else recording


def _format_to_read(path: str, given_format: str | None) -> str:
    """A File Meta Sink's file has no ending of its own, and is often named like a raw one."""
    kind = given_format or format_by_name(path)
    if kind in _READERS:
        return str(kind)
    detached = not given_format and file_meta.starts_with_header(path + file_meta.DETACHED)
    if detached or file_meta.starts_with_header(path):
        return "gr-meta"
    if kind is None and os.path.isfile(path):
        with open(path, "rb") as file:
            start = file.read(8)
        kind = next((kind for mark, kind in _SIGNATURES.items() if start.startswith(mark)), None)
    return kind or _format_of(path, FORMATS)


def _check_size(path: str, recording: Recording, size: int, allow_truncated: bool) -> None:
    if not size:
        raise ValueError(f"{path} holds no samples")
    truncation, width = recording.truncation, recording.encoding.sample_bytes
    if size % width:
        truncation = f"{size} bytes are not a whole number of {width}-byte samples"
    if truncation and not allow_truncated:
        raise ValueError(f"{path} is truncated: {truncation}; --allow-truncated reads it anyway")


def _with_its_name(path: str, recording: Recording) -> Recording:
    """Fill in what the header leaves out."""
    stated, captures, notes = stated_for(path), recording.captures, recording.notes
    if stated.frequency and len(captures) == 1 and captures[0].frequency is None:
        captures = (captures[0]._replace(frequency=stated.frequency),)
        notes += (stated.frequency_note,) if stated.frequency_note else ()
    rate, files = recording.sample_rate or stated.rate, recording.files + stated.files
    return replace(recording, files=files, sample_rate=rate, captures=captures, notes=notes)


def files_of(path: str, given_format: str | None) -> tuple[str, ...]:
    """Return the files that make up the recording `path`."""
    path = file_name(path)
    return sigmf.pair_names(path) if (given_format or _format_of(path)) == "sigmf" else (path,)


@contextmanager
def write_recording(
    path: str,
    given_format: str | None,
    sample_rate: float,
    frequency: float | None,
    about: str,
    link: dict[str, Any],
) -> Iterator[Writer]:
    """Yield a function that appends samples. The files appear only if the block ends normally."""
    kind = given_format or _format_of(path)
    if kind not in _WRITTEN or (kind == "sigmf" and sigmf.is_archive(path)):
        pair = re.sub(r"(?i)(\.sigmf)?\.\w+$", "", path) + sigmf.META
        what = "archives" if kind == "sigmf" else f"{kind} files"
        raise ValueError(f"{what} can only be read; name {pair} for a SigMF pair")
    if kind == "sigmf" and is_stream(file_name(path)):
        raise ValueError(f"{path} is a pipe, so it cannot hold SigMF's two files")
    *meta, data = map(check_writable, files_of(path, kind))
    if kind == "wav" and (sample_rate % 1 or sample_rate >= 2**30):
        raise ValueError(f"WAV needs a whole sample rate below 2^30, not {sample_rate:.12g}")
    encoding = RAW_ENCODINGS[{"sigmf": "cf32", "wav": "ci16"}.get(kind, kind)]
    digest, size = hashlib.sha512(), 0

    def append(samples: Samples) -> None:
        nonlocal size
        block = encoding.encode(samples)
        size += file.write(block)
        if kind == "sigmf":
            digest.update(block)
        elif kind == "wav" and size > _MAX_WAV_BYTES:
            raise ValueError(f"{path} would pass WAV's limit of 4 GB; use another format")

    with ExitStack() as stack:
        # Neither file of a SigMF pair appears until both are written.
        descriptions = [stack.enter_context(atomic_write(name)) for name in meta]
        file = stack.enter_context(atomic_write(data, "wb"))
        if kind == "wav":
            file.write(_wav_header(int(sample_rate), None))
        yield append
        if kind == "wav" and file.seekable():
            file.seek(0)
            file.write(_wav_header(int(sample_rate), size))
        for text in descriptions:
            text.write(sigmf.describe(sample_rate, frequency, digest.hexdigest(), about, link))
            text.flush()


def _wav_header(rate: int, size: int | None) -> bytes:
    whole, data = (2**32 - 1, 2**32 - 1) if size is None else (36 + size, size)
    stereo_16_bits = struct.pack("<4sIHHIIHH", b"fmt ", 16, 1, 2, rate, 4 * rate, 4, 16)
    riff = struct.pack("<4sI4s", b"RIFF", whole, b"WAVE")
    return riff + stereo_16_bits + struct.pack("<4sI", b"data", data)


def _format_of(path: str, choices: tuple[str, ...] = _WRITTEN) -> str:
    if (kind := format_by_name(path)) is None:
        raise ValueError(f"the format of {path} is unknown; give --format {'|'.join(choices)}")
    return kind
