# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a file whole or not at all."""

import os
import re
import secrets
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import IO, Any

from .arguments import choice
from .write_errors import naming_errors, with_named_errors

PathName = str | os.PathLike[str]

_STANDARD_STREAMS = {"/dev/stdout": 1, "/dev/stderr": 2}


@contextmanager
def atomic_write(
    path: PathName, mode: str = "w", *, on_partial: Callable[[str], None] | None = None
) -> Iterator[IO[Any]]:
    """Yield a file that replaces `path` if the block ends without an exception.

    `mode` is "w" (UTF-8) or "wb". A symbolic link is followed, and a replaced file keeps its
    permissions. Pipes, devices and /dev/stdout cannot be replaced, so they are written directly.
    With `on_partial`, what a failing block wrote is kept, and `on_partial` is told where.
    An OSError from writing names `path`.
    """
    text: dict[str, Any] = {"encoding": "utf-8", "newline": ""}
    options = text if choice("mode", mode, ("w", "wb")) == "w" else {}
    name = check_writable(path)
    if is_stream(name):
        descriptor = _descriptor(name)
        # Opening /dev/stdout by name would empty a file that the shell opened for appending.
        with naming_errors(name):
            stream = open(name if descriptor is None else os.dup(descriptor), mode, **options)  # noqa: SIM115
        with closing(with_named_errors(stream, name)) as file:
            yield file
        return

    target = os.path.realpath(name)
    folder = os.path.dirname(target)
    draft = os.path.join(folder, f".fastpolar-{secrets.token_hex(8)}.part")
    try:
        with naming_errors(name):
            stream = open(_open_draft(draft), mode, **options)  # noqa: SIM115
        with closing(with_named_errors(stream, name)) as file:
            _copy_permissions(target, file.fileno())
            try:
                yield file
            except BaseException:
                if on_partial and file.seek(0, os.SEEK_END):
                    with naming_errors(partial_name(name)):
                        _publish(file, draft, partial_name(name))
                    on_partial(partial_name(name))
                raise
            with naming_errors(name):
                _publish(file, draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)


def partial_name(path: PathName) -> str:
    """Return where an unfinished `path` is kept: beside the file that it would have replaced."""
    name = file_name(path)
    return (os.path.realpath(name) if os.path.islink(name) else name) + ".partial"


def check_writable(path: PathName) -> str:
    """Raise now what `atomic_write(path)` would raise after a long run. Return the name."""
    name = file_name(path)
    if os.path.isdir(name) or name.endswith(os.sep):
        raise IsADirectoryError(f"cannot write {name}: it is a folder; name a file")
    if is_stream(name):
        return name
    target = os.path.realpath(name)
    folder = os.path.dirname(target)
    if not os.path.isdir(folder):
        missing = folder if os.path.islink(name) else os.path.dirname(name)
        raise FileNotFoundError(f"cannot write {name}: there is no folder {missing}")
    if os.path.exists(target) and not os.access(target, os.W_OK):
        raise PermissionError(f"cannot write {name}: the file is read-only")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise PermissionError(f"cannot write {name}: no permission to add a file to {folder}")
    return name


def refuse_overwriting(inputs: Iterable[str | None], outputs: Iterable[str | None]) -> None:
    """Raise if an output is also an input, or another output, under any name.

    "-" is standard input or output, which the shell may have tied to a file.
    """
    read = {_identity(path, sys.stdin): path for path in inputs if path}
    written: dict[object, str] = {}
    for path in filter(None, outputs):
        identity = _identity(path, sys.stdout)
        name = "standard output" if path == "-" else path
        if identity and (source := read.get(identity)):
            alias = {path: "", "-": ", as standard input"}.get(source, f", as {source}")
            raise ValueError(
                f"{name} is also read{alias}, and would be overwritten; "
                "results need a file of their own"
            )
        other = written.get(identity or path)
        # Writes to a device or an open descriptor follow one another, as with 2>&1.
        if other and (other == path == "-" or is_replaced(other) or is_replaced(path)):
            raise ValueError(
                f"{name} is named twice, and would be overwritten; results need a file of their own"
            )
        written[identity or path] = path


def is_replaced(path: str) -> bool:
    """Return whether a command's output is a file, as opposed to "-" or another stream."""
    return path != "-" and not is_stream(file_name(path))


def _identity(path: str, standard: IO[str]) -> object:
    """What all the names of a file share. It is None for a pipe or a device."""
    try:
        status = os.fstat(standard.fileno()) if path == "-" else os.stat(file_name(path))
    except (OSError, AttributeError):  # A new file, or a stream that is closed or replaced.
        return None if path == "-" else os.path.realpath(file_name(path))
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def file_name(path: PathName) -> str:
    """Return `path` as a string, with ~ expanded."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a file name, not {path!r}")
    if not os.fspath(path):
        raise ValueError("path must be a file name, not ''")
    return os.path.expanduser(os.fsdecode(path))


def is_stream(name: str) -> bool:
    """Return whether `name` is a pipe, a device or an open descriptor rather than a file."""
    return _descriptor(name) is not None or (os.path.exists(name) and not os.path.isfile(name))


def _descriptor(name: str) -> int | None:
    name = os.path.abspath(name)
    numbered = re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,9})", name)
    return int(numbered[1]) if numbered else _STANDARD_STREAMS.get(name)


def _open_draft(draft: str) -> int:
    # A file without a name leaves nothing behind, even if the process is killed.
    if hasattr(os, "O_TMPFILE") and os.path.isdir("/proc/self/fd"):
        with suppress(OSError):
            return os.open(os.path.dirname(draft), os.O_TMPFILE | os.O_WRONLY, 0o666)
    return os.open(draft, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o666)


def _publish(file: IO[Any], draft: str, target: str) -> None:
    file.flush()
    os.fsync(file.fileno())
    if not os.path.exists(draft):
        # Only with a dir_fd does Python ask the system to follow the link.
        os.link(f"/proc/self/fd/{file.fileno()}", draft, src_dir_fd=file.fileno())
    os.replace(draft, target)


def _copy_permissions(target: str, descriptor: int) -> None:
    # The file may be new, or another user's, or on a file system without owners.
    with suppress(OSError):
        old = os.stat(target)
        os.fchmod(descriptor, stat.S_IMODE(old.st_mode))
        os.fchown(descriptor, old.st_uid, old.st_gid)
