# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts a file's name into the errors from writing it. A full disk's error has none of its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, cast


@contextmanager
def naming_errors(name: str) -> Iterator[None]:
    """Reword the system's errors, and keep their type and `errno`."""
    try:
        yield
    except OSError as error:
        if error.strerror is None:  # It is one of ours, with a name already.
            raise
        named = type(error)(f"cannot write {name}: {error.strerror}")
        named.errno = error.errno
        raise named from None


def with_named_errors(file: IO[Any], name: str) -> IO[Any]:
    """Return a stand-in for `file`, each of whose methods names it in an error."""
    return cast(IO[Any], _NamedFile(file, name))


class _NamedFile:
    def __init__(self, file: IO[Any], name: str) -> None:
        self._file, self._name = file, name

    def __getattr__(self, attribute: str) -> Any:
        value = getattr(self._file, attribute)
        return naming_errors(self._name)(value) if callable(value) else value
