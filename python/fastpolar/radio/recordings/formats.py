# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens a recording of any format, to read or to write."""

import hashlib
import os
import re
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from io import FileIO
from typing import Any

from ...support.atomic_file import atomic_write, check_writable, file_name, is_stream
from . import sigmf
from .archives import whole_file
from .samples import RAW_ENCODINGS, Capture, Recording, Samples
from .sdriq import read_sdriq
from .wav import read_wav

_READERS = {"sigmf": sigmf.read_sigmf, "wav": read_wav, "sdriq": read_sdriq}
FORMATS = (*_READERS, *RAW_ENCODINGS)
_BY_ENDING = {
    **{f".{name}": name for name in FORMATS},
    **dict.fromkeys((sigmf.META, sigmf.DATA, *sigmf.ARCHIVES), "sigmf"),
    **dict.fromkeys((".fc32", ".cfile", "_fc.raw"), "cf32"),
    **dict.fromkeys((".cs16", ".sc16"), "ci16"),
    **dict.fromkeys((".cs8", ".sc8"), "ci8"),
}
_NUMBER = r"\d{1,12}(?:\.\d{1,9})?"
_NAMES = (
    rf"gqrx_\d+_\d+_(?P<frequency>{_NUMBER})_(?P<rate>{_NUMBER})_fc",
    rf"_(?P<frequency>{_NUMBER}M)_(?P<rate>{_NUMBER}k)\.",  # rtl_433
    rf"^(?:baseband|SDRSharp|HDSDR)(?:_.*)?_(?P<frequency>{_NUMBER}k?)Hz[_.]",  # SDR++ first
)
_MAX_WAV_BYTES = 2**32 - 64

Writer = Callable[[Samples], object]


def open_recording(path: str, given_format: str | None, allow_truncated: bool) -> Recording:
    """Check a recording, and return where its samples are."""
    path = file_name(path)
    is_stem = not os.path.exists(path) and os.path.exists(path + sigmf.META)
    if not is_stem and (os.path.isdir(path) or not os.path.exists(path)):
        raise FileNotFoundError(f"cannot read {path}: there is no such file")
    kind = "sigmf" if is_stem else given_format or _format_of(path)
    if not is_stem and not os.path.isfile(path):
        if kind not in RAW_ENCODINGS:
            raise ValueError(f"{path} is a pipe, so its format must be raw, not {kind}")
        return _with_its_name(path, Recording((path,), partial(FileIO, path), RAW_ENCODINGS[kind]))

    if kind in RAW_ENCODINGS:
        whole = whole_file(path)
        recording = Recording((path,), whole.open, RAW_ENCODINGS[kind], size=whole.size)
    else:
        recording = _READERS[kind](path)
    if not recording.size:
        raise ValueError(f"{path} holds no samples")
    truncation, width = recording.truncation, recording.encoding.sample_bytes
    if recording.size % width:
        truncation = f"{recording.size} bytes are not a whole number of {width}-byte samples"
    if truncation and not allow_truncated:
        raise ValueError(f"{path} is truncated: {truncation}; --allow-truncated reads it anyway")
    # In one channel, a recorder's name gives the dial's frequency and not that of the samples.
    return _with_its_name(path, recording) if recording.encoding.channels == 2 else recording


def stated_in_name(path: str) -> dict[str, float]:
    """Return the "frequency" and "rate" that a known recorder put in a file's name."""
    for pattern in _NAMES:
        if match := re.search(pattern, os.path.basename(path)):
            return {
                key: float(text.replace("k", "e3").replace("M", "e6"))
                for key, text in match.groupdict().items()
            }
    return {}


def _with_its_name(path: str, recording: Recording) -> Recording:
    stated, captures = stated_in_name(path), recording.captures
    if stated.get("frequency") and len(captures) == 1 and captures[0].frequency is None:
        captures = (Capture(0, stated["frequency"], captures[0].header_bytes),)
    rate = recording.sample_rate or stated.get("rate") or None
    return replace(recording, sample_rate=rate, captures=captures)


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
    if kind == "sdriq" or (kind == "sigmf" and sigmf.is_archive(path)):
        pair = re.sub(r"(?i)\.(sdriq|sigmf(\.\w+)?)$", "", path) + sigmf.META
        raise ValueError(f"archives and .sdriq can only be read; name {pair} for a SigMF pair")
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

    with atomic_write(data, "wb") as file:
        if kind == "wav":
            file.write(_wav_header(int(sample_rate), None))
        yield append
        if kind == "wav" and file.seekable():
            file.seek(0)
            file.write(_wav_header(int(sample_rate), size))
    for name in meta:
        with atomic_write(name) as file:
            file.write(sigmf.describe(sample_rate, frequency, digest.hexdigest(), about, link))


def _wav_header(rate: int, size: int | None) -> bytes:
    whole, data = (2**32 - 1, 2**32 - 1) if size is None else (36 + size, size)
    stereo_16_bits = struct.pack("<4sIHHIIHH", b"fmt ", 16, 1, 2, rate, 4 * rate, 4, 16)
    riff = struct.pack("<4sI4s", b"RIFF", whole, b"WAVE")
    return riff + stereo_16_bits + struct.pack("<4sI", b"data", data)


def _format_of(path: str) -> str:
    kind = next((kind for end, kind in _BY_ENDING.items() if path.lower().endswith(end)), None)
    if kind is None:
        raise ValueError(f"the format of {path} is unknown; give --format {'|'.join(FORMATS)}")
    return kind
