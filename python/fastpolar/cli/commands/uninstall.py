# SPDX-License-Identifier: GPL-3.0-or-later
"""Remove what `install` or `cmake --install` put in place.

An installed gr-fastpolar removes itself. In a checkout, the default prefix is that of `install`.
"""

import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from .. import command_parser
from ..setup.grc import gnuradio_info
from ..setup.prefix import (
    GRC_LINKS,
    MANIFEST,
    add_prefix_options,
    chosen_prefix,
    own_prefix,
    refresh_library_cache,
    sudo_for,
)

HEADER = "gr-fastpolar manifest 1"


def main(arguments: list[str]) -> int:
    parser = command_parser(__name__, __doc__)
    add_prefix_options(parser)
    options = parser.parse_args(arguments)
    prefix = chosen_prefix(options, gnuradio_info("--prefix"))
    if not arguments:
        prefix = own_prefix() or prefix
    files = _listed_files(prefix)
    if sudo := sudo_for(prefix):
        start = Path(__file__).parents[1] / "_start.py"
        return subprocess.call(
            [*sudo, sys.executable, "-B", start, "uninstall", "--prefix", prefix]
        )

    _remove_grc_links(prefix)
    # The manifest goes last, so that an interrupted run can be repeated.
    for path in (*files, prefix / MANIFEST):
        path.unlink(missing_ok=True)
        if path.suffix == ".py":
            shutil.rmtree(path.with_name("__pycache__"), ignore_errors=True)
        _remove_empty_folders(path.parent, prefix)
    refresh_library_cache(prefix, sudo)
    print(f"Removed {len(files)} files from {prefix}")
    return 0


def _listed_files(prefix: Path) -> list[Path]:
    manifest = prefix / MANIFEST
    if not manifest.is_file():
        raise FileNotFoundError(
            f"`install` put nothing in {prefix}. Name the place with --prefix or --user, or use"
            " `pip uninstall`, `apt remove` or `conda remove` with the name gr-fastpolar"
        )
    header, *names = manifest.read_text(encoding="utf-8").splitlines() or [""]
    if header != HEADER:
        raise ValueError(f"{manifest} starts with {header!r}, not {HEADER!r}; nothing was removed")
    return [prefix / name for name in names if name]


def _remove_grc_links(prefix: Path) -> None:
    if not (prefix / GRC_LINKS).is_symlink():
        return
    folder = (prefix / GRC_LINKS).resolve()
    for link in folder.glob("*"):
        if link.is_symlink():
            link.unlink()
    with suppress(OSError):
        folder.rmdir()
    (prefix / GRC_LINKS).unlink()


def _remove_empty_folders(deepest: Path, prefix: Path) -> None:
    """Leave folders such as bin and include, which may have been there before."""
    with suppress(OSError):
        for folder in (deepest, *deepest.parents):
            name = str(folder.relative_to(prefix))
            if "fastpolar" not in name and "gnuradio" not in name:
                return
            folder.rmdir()
