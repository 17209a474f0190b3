# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads files in place, whether they lie by themselves or in a tar or zip archive."""

import gzip
import lzma
import os
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, Any, NamedTuple

_UNPACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"\xfd7": lzma.open}
# Zip raises RuntimeError for a password or for an unknown method.
_DAMAGE = (EOFError, RuntimeError, gzip.BadGzipFile, lzma.LZMAError, zlib.error)


class Member(NamedTuple):
    """`size` bytes from `start` in what `open()` returns."""

    name: str
    open: Callable[[], IO[bytes]]
    start: int
    size: int


def whole_file(path: str) -> Member:
    return Member(path, lambda: open(path, "rb"), 0, os.path.getsize(path))


def members(path: str) -> list[Member]:
    """Return the files in an archive, without the "._" twins that macOS adds."""
    with open(path, "rb") as file:
        signature = file.read(4)
    with read_errors(path):
        found = _in_zip(path) if signature == b"PK\3\4" else _in_tar(path, signature)
    return [member for member in found if not os.path.basename(member.name).startswith("._")]


@contextmanager
def read_errors(path: str) -> Iterator[None]:
    try:
        yield
    except (tarfile.TarError, zipfile.BadZipFile) as error:
        raise ValueError(f"{path} is truncated or not a SigMF archive: {error}") from None
    except _DAMAGE as error:
        raise ValueError(f"{path} is truncated or damaged: {error}") from None


def _in_tar(path: str, signature: bytes) -> list[Member]:
    unpack = partial(_UNPACKERS.get(signature[:2], open), path, "rb")
    with unpack() as file, tarfile.open(fileobj=file, mode="r:") as archive:
        return [Member(f.name, unpack, f.offset_data, f.size) for f in archive if f.isfile()]


def _in_zip(path: str) -> list[Member]:
    def unpack(name: str) -> IO[bytes]:
        with zipfile.ZipFile(path) as archive:  # The member keeps the file open.
            return archive.open(name)

    with zipfile.ZipFile(path) as archive:
        files = archive.infolist()
    return [Member(f.filename, partial(unpack, f.filename), 0, f.file_size) for f in files]
