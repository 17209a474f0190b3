# SPDX-License-Identifier: GPL-3.0-or-later
"""Saving Matplotlib figures. Importing this loads Matplotlib, or says how to get it."""

import io
import os

from .atomic_file import PathName, atomic_write, check_writable

try:
    from matplotlib.figure import Figure
except ImportError:
    raise OSError(
        "plots need Matplotlib: apt install python3-matplotlib, or pip or conda install matplotlib"
    ) from None

__all__ = ["Figure", "format_of", "save_picture"]

FORMATS = ("png", "svg", "pdf", "eps", "jpg", "jpeg")


def format_of(path: PathName) -> str:
    """Return the picture format that `path` asks for, having checked that it can be written."""
    name = check_writable(path)
    suffix = os.path.splitext(name)[1][1:].lower()
    if suffix not in FORMATS:
        raise ValueError(f"a plot's name must end in .{', .'.join(FORMATS)}, not {name!r}")
    return suffix


def save_picture(figure: Figure, path: PathName) -> None:
    picture_format = format_of(path)
    figure.savefig(picture := io.BytesIO(), format=picture_format, dpi=110)
    with atomic_write(path, "wb") as file:
        file.write(picture.getvalue())
