# SPDX-License-Identifier: GPL-3.0-or-later
"""The folder that the module is installed under, and the right to change it."""

import argparse
import os
import shutil
import site
import subprocess
import sys
from pathlib import Path

from .checkout import checkout

# Relative to a prefix. cmake/InstallManifest.cmake writes the manifest.
BLOCKS = Path("share/gnuradio/grc/blocks")
MANIFEST = Path("share/gr-fastpolar/manifest.txt")
# A link to the folder of links through which GRC finds an installation in ~/.local.
GRC_LINKS = MANIFEST.with_name("grc-links")


def own_prefix() -> Path | None:
    """Return the prefix that this copy is installed under, or None in a checkout."""
    if checkout():
        return None
    folders = Path(__file__).resolve().parents
    return next((folder for folder in folders if any((folder / BLOCKS).glob("fastpolar_*"))), None)


def conda_prefix() -> Path | None:
    """Return the conda environment that this Python belongs to, if it does."""
    return Path(sys.base_prefix) if Path(sys.base_prefix, "conda-meta").is_dir() else None


def user_prefix() -> Path:
    return Path(site.getuserbase())


def add_prefix_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--prefix", metavar="FOLDER", help="the folder that holds bin, lib, share")
    group.add_argument("--user", action="store_true", help="for this user alone, in ~/.local")


def chosen_prefix(options: argparse.Namespace, gnuradio_prefix: str | None) -> Path:
    if options.user:
        return user_prefix()
    if options.prefix == "":
        raise ValueError("--prefix must name a folder, not ''")
    if options.prefix:
        return Path(options.prefix).expanduser().resolve()
    if environment := conda_prefix():
        return environment
    # /usr belongs to the package manager.
    return Path("/usr/local" if gnuradio_prefix in (None, "/usr") else str(gnuradio_prefix))


def sudo_for(prefix: Path) -> list[str]:
    """Return what must precede a command that writes under `prefix`: sudo, or nothing."""
    existing = next(folder for folder in (prefix, *prefix.parents) if folder.exists())
    if not existing.is_dir():
        raise NotADirectoryError(f"--prefix must be a folder, but {existing} is a file")
    if os.access(existing, os.W_OK):
        return []
    if not shutil.which("sudo"):
        raise PermissionError(f"cannot write to {prefix}: run as root, or use --user or --prefix")
    print(f"gr-fastpolar: using sudo to write to {prefix}", file=sys.stderr)
    return ["sudo"]


def refresh_library_cache(prefix: Path, sudo: list[str]) -> None:
    """Run ldconfig for C++ programs. The Python module finds the library by itself."""
    program = shutil.which("ldconfig", path="/sbin:/usr/sbin")
    if program and prefix in (Path("/usr"), Path("/usr/local")) and (sudo or os.geteuid() == 0):
        subprocess.run([*sudo, program])


def run_quietly(*command: str | Path) -> str:
    """Return a command's output, which is shown only if it fails."""
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if result.returncode:
        print(result.stdout, end="", file=sys.stderr)
        raise OSError(f"{command[0]} failed; its output is above")
    return result.stdout
