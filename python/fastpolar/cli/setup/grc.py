# SPDX-License-Identifier: GPL-3.0-or-later
"""Where this copy's GRC blocks are, and how to make GRC use them."""

import os
import re
import subprocess
from functools import cache
from pathlib import Path

from .checkout import checkout
from .prefix import BLOCKS, GRC_LINKS, own_prefix

DESCRIPTORS = "fastpolar_*.block.yml"
# GNU Radio lets a variable of this form override a preference.
GLOBAL_PATH = "GR_CONF_GRC_GLOBAL_BLOCKS_PATH"


def blocks_folder() -> Path | None:
    if root := checkout():
        return root / "grc"
    prefix = own_prefix()
    return prefix and prefix / BLOCKS


def expose_blocks() -> None:
    """Set the environment so that a GRC started from here uses this copy's blocks."""
    ours = blocks_folder()
    if ours is None:
        return
    local, system = _preferred_paths()
    extra = _folders(os.environ.get("GRC_BLOCKS_PATH", ""))
    # GRC reads these in order, and the last description of a block wins.
    copies = [folder for folder in (*extra, *local, *system) if any(folder.glob(DESCRIPTORS))]
    prefix = own_prefix()
    linked = prefix is not None and (prefix / GRC_LINKS).exists()
    if copies[-1].samefile(ours) if copies else linked:
        return
    extra = [folder for folder in extra if folder.resolve() != ours.resolve()]
    if copies and copies[-1] not in extra:
        if _has_global_preference():
            os.environ[GLOBAL_PATH] = os.pathsep.join(map(str, [*system, ours]))
        else:
            # Such a GRC reads a folder only where it is first named, so ours becomes the last.
            extra += [*local, *system, ours]
    else:
        extra.append(ours)
    os.environ["GRC_BLOCKS_PATH"] = os.pathsep.join(map(str, extra))


def _preferred_paths() -> tuple[list[Path], list[Path]]:
    """Return GRC's local and global folders. Importing GNU Radio to ask would be much slower."""
    local = _folders(_preferences().get("local", ""))
    if _has_global_preference():
        return local, _folders(os.environ.get(GLOBAL_PATH, _preferences()["global"]))
    prefix = gnuradio_info("--prefix")
    prefixes = [prefix, "/usr/local"] if prefix == "/usr" else [prefix]
    return local, [Path(name, BLOCKS) for name in prefixes if name]


def _has_global_preference() -> bool:
    """Later versions of GRC, and conda-forge's, look under GNU Radio's prefix instead."""
    return "global" in _preferences()


@cache
def _preferences() -> dict[str, str]:
    text = gnuradio_info("--prefs") or ""
    return dict(re.findall(r"^(local|global)_blocks_path *= *(.*)$", text, re.MULTILINE))


def _folders(search_path: str) -> list[Path]:
    return [Path(name) for name in search_path.split(os.pathsep) if name]


def gnuradio_info(flag: str) -> str | None:
    """Return what gnuradio-config-info prints, or None if it is missing or fails."""
    try:
        result = subprocess.run(["gnuradio-config-info", flag], capture_output=True, text=True)
    except OSError:
        return None
    return result.stdout.strip() if result.returncode == 0 else None
