# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the sources and the build are, for the commands that work on a checkout."""

from __future__ import annotations

import os
from pathlib import Path


def source_folder() -> Path:
    """Return the top of the checkout that this module runs from."""
    root = Path(__file__).resolve().parents[3]
    if not (root / "gr-fastpolar").is_file():
        raise FileNotFoundError("this command needs the sources: run ./gr-fastpolar in a checkout")
    return root


def build_folder() -> Path:
    """Return the folder that ./gr-fastpolar builds in."""
    return Path(os.environ.get("FASTPOLAR_BUILD_DIR") or source_folder() / "build")
