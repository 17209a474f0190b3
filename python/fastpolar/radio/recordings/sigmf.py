# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads and describes SigMF recordings.

The `sigmf` package is not in Debian, and installing it with pip can replace the NumPy that GNU
Radio was built with.
"""

import hashlib
import json
import math
import os
import re
import reprlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...support.source import encoding_of
from .archives import Member, members, read_errors, whole_file
from .samples import Capture, Encoding, Recording

META, DATA = ".sigmf-meta", ".sigmf-data"
ARCHIVES = (".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip")
# docs/recordings.md lists its fields. Version 2 adds `air_format`, and is written only with that
# field, so that older releases read air format 1 and ask for an upgrade for any other.
EXTENSION = {"name": "fastpolar", "version": "1.0.0", "optional": True}
_EXTENSION_2 = {**EXTENSION, "version": "2.0.0"}
AIR_FORMATS = (1, 2)
MAX_META_BYTES = 32 << 20
_MAX_CHANNELS = 64
_DATATYPE = re.compile(r"([cr])(f32|f64|[iu](?:8|16|32))(_le|_be)?")
_LINK_NUMBERS = {"symbol_rate": 1, "preamble_symbols": 1, "offset": -1e11, "air_format": 1}


def is_archive(path: str) -> bool:
    return path.lower().endswith(ARCHIVES)


def pair_names(path: str) -> tuple[str, str]:
    """Return the names of the metadata and the samples, given either or their common stem."""
    stem = path.removesuffix(META).removesuffix(DATA)
    return stem + META, stem + DATA


def describe(
    sample_rate: float, frequency: float | None, sha512: str, about: str, link: dict[str, Any]
) -> str:
    """Return the metadata of a cf32 recording."""
    overall = {
        "core:version": "1.0.0",
        "core:datatype": "cf32_le",
        "core:sample_rate": sample_rate,
        "core:sha512": sha512,
        "core:recorder": "gr-fastpolar",
        "core:description": about,
        "core:extensions": [_EXTENSION_2 if "air_format" in link else EXTENSION],
        **{f"fastpolar:{name}": value for name, value in link.items()},
    }
    capture = {"core:sample_start": 0, **({"core:frequency": frequency} if frequency else {})}
    text = json.dumps({"global": overall, "captures": [capture], "annotations": []}, indent=2)
    # The frozen set would take a line for each index.
    return re.sub(r"(?m)^( +\d+,)(?:\n +\d+,?)+", lambda run: _one_line(run[0]), text) + "\n"


def _one_line(lines: str) -> str:
    return re.sub(r"\n +", " ", lines)


def read_sigmf(path: str) -> Recording:
    """Read a pair of files, or an archive of one pair."""
    name = path if is_archive(path) else pair_names(path)[0]
    try:
        metadata, data = (_open_archive if is_archive(path) else _open_pair)(name)
        files = (name,) if is_archive(path) else (data.name, name)
        return _interpret(name, metadata, files, data)
    except KeyError as error:
        raise ValueError(f"{name} is not valid SigMF: it lacks {error}") from None
    except (TypeError, AttributeError, json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"{name} is truncated or not valid SigMF: {error}") from None


def _open_pair(name: str) -> tuple[Any, Member]:
    if not os.path.isfile(name):
        raise FileNotFoundError(f"the metadata are missing: there is no file {name}")
    metadata = _load(name, whole_file(name))
    dataset = metadata["global"].get("core:dataset")
    data = os.path.join(os.path.dirname(name), dataset) if dataset else pair_names(name)[1]
    if not os.path.isfile(data):
        raise FileNotFoundError(f"{name} has no samples: there is no file {data}")
    return metadata, whole_file(data)


def _open_archive(name: str) -> tuple[Any, Member]:
    files = members(name)
    metas, datas = ([f for f in files if f.name.endswith(end)] for end in (META, DATA))
    if len(metas) != 1 or len(datas) != 1:
        raise ValueError(
            f"{name} must hold one recording, not {len(metas)} {META} and {len(datas)} "
            f"{DATA} files; unpack it and name one"
        )
    return _load(name, metas[0]), datas[0]


def _load(name: str, meta: Member) -> Any:
    if meta.size > MAX_META_BYTES:
        raise ValueError(f"{name} has more metadata than the limit of {MAX_META_BYTES >> 20} MiB")
    text = b"".join(_contents(name, meta))
    # A legacy code page can garble only descriptions.
    return json.loads(text.decode(encoding_of(text[:4]), "replace"))


def _contents(name: str, member: Member) -> Iterator[bytes]:
    with read_errors(name), member.open() as file:
        file.seek(member.start)
        left = member.size
        while block := file.read(min(left, 1 << 20)):
            yield block
            left -= len(block)


def _interpret(name: str, metadata: Any, files: tuple[str, ...], data: Member) -> Recording:
    overall, segments = metadata["global"], metadata.get("captures") or [{}]
    encoding, notes = _encoding(name, overall)
    first = _count(name, overall, "core:offset")
    captures = _captures(name, segments, first)
    others = sum(c.header_bytes for c in captures) + _count(name, overall, "core:trailing_bytes")
    size = max(0, data.size - others)
    rate = _number(name, overall, "core:sample_rate") or None
    link = _link(name, overall)
    recording = Recording(files, data.open, encoding, data.start, size, rate, captures, link)
    recording = replace(recording, notes=notes)

    present = size // encoding.sample_bytes
    described = -first + max(
        _count(name, part, "core:sample_start") + _count(name, part, "core:sample_count")
        for part in [*segments, *metadata.get("annotations", [])]
    )
    if described > present:
        return replace(recording, truncation=f"it holds {present} of {described} samples")
    if "core:sha512" in overall:
        digest = hashlib.sha512()
        for block in _contents(name, data):
            digest.update(block)
        if digest.hexdigest() != overall["core:sha512"].lower():
            return replace(recording, truncation="its samples do not match core:sha512")
    return recording


def _encoding(name: str, overall: Any) -> tuple[Encoding, tuple[str, ...]]:
    """Return it with notes on how the channels are read."""
    datatype = _DATATYPE.fullmatch(overall["core:datatype"])
    if not datatype:
        raise ValueError(
            f"{name} must have a datatype such as cf32_le, ri16_le or cu8, "
            f"not {reprlib.repr(overall['core:datatype'])}"
        )
    channels = overall.get("core:num_channels", 1)
    if channels not in range(1, _MAX_CHANNELS + 1):
        raise ValueError(
            f"{name} must have 1 to {_MAX_CHANNELS} channels, not {reprlib.repr(channels)}"
        )
    field, number, order = datatype.groups()
    encoding = Encoding(number[0], int(number[1:]) // 8, ">" if order == "_be" else "<")
    if field == "r" and channels == 2:  # This is what `sigmf_convert` makes of an I/Q WAV file.
        return encoding, ("its two real channels were read as I and Q",)
    encoding = replace(encoding, channels=2 if field == "c" else 1, signals=int(channels))
    return encoding, (f"only the first of its {channels} channels was read",) * (channels > 1)


def _captures(name: str, segments: Any, first: int) -> tuple[Capture, ...]:
    captures: list[Capture] = []
    for segment in sorted(segments, key=lambda part: _count(name, part, "core:sample_start")):
        frequency = _number(name, segment, "core:frequency", least=-1e18)
        if frequency is None and captures:  # Recorders also start a capture only to note a time.
            frequency = captures[-1].frequency
        start = max(0, _count(name, segment, "core:sample_start") - first) if captures else 0
        captures.append(Capture(start, frequency, _count(name, segment, "core:header_bytes")))
    return tuple(captures)


def _link(name: str, overall: Any) -> dict[str, Any]:
    for extension in overall.get("core:extensions") or ():
        ours = isinstance(extension, dict) and extension.get("name") == EXTENSION["name"]
        if ours and not str(extension.get("version")).startswith(("1.", "2.")):
            raise ValueError(
                f"{name} has version {reprlib.repr(extension.get('version'))} of the fastpolar "
                "extension, and this release reads versions 1 and 2; upgrade gr-fastpolar"
            )
    link = {
        key: _number(name, overall, f"fastpolar:{key}", low) for key, low in _LINK_NUMBERS.items()
    }
    if link["air_format"] not in (None, *AIR_FORMATS):
        raise ValueError(
            f"{name} holds air format {link['air_format']}, and this release has formats 1 and 2; "
            "upgrade gr-fastpolar"
        )
    link["code"] = overall.get("fastpolar:code")
    return {key: value for key, value in link.items() if value is not None}


def _count(name: str, fields: Any, key: str) -> int:
    return math.floor(_number(name, fields, key) or 0)


def _number(name: str, fields: Any, key: str, least: float = 0) -> float | None:
    value = fields.get(key)
    if value is not None and not (type(value) in (int, float) and least <= value < 1e18):
        raise ValueError(f"{name} is not valid SigMF: {key} is {reprlib.repr(value)}")
    return value
