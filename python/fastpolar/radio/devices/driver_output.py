# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps what GNU Radio and the drivers say from disturbing a command's own output."""

import os
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def logging_to_standard_error() -> Iterator[None]:
    """GNU Radio logs to standard output, which may be carrying samples, payloads or the report."""
    original = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        os.dup2(original, 1)
        os.close(original)


def one_line(error: Exception) -> str:
    return " ".join(str(error).split()) or type(error).__name__
