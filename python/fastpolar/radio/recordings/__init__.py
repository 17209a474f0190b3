# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads and writes recordings of complex samples."""

from .formats import FORMATS, files_of, open_recording, write_recording

__all__ = ["FORMATS", "files_of", "open_recording", "write_recording"]
