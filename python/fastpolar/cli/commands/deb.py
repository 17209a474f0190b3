# SPDX-License-Identifier: GPL-3.0-or-later
"""Make a Debian package for this system, and print its path."""

import os
import shutil
import tempfile
from pathlib import Path

from ...support.atomic_file import atomic_write
from .. import command_parser
from ..setup.checkout import build_folder
from ..setup.prefix import conda_prefix, run_quietly


def main(arguments: list[str]) -> int:
    parser = command_parser(__name__, __doc__)
    parser.add_argument("--output", metavar="FOLDER", type=Path, default=".", help="default: here")
    folder = parser.parse_args(arguments).output.absolute()
    build = build_folder()
    if not folder.is_dir():
        raise NotADirectoryError(f"--output must be a folder that exists, not {folder}")
    if conda_prefix():
        raise OSError(
            "a .deb needs the system's GNU Radio: run `conda deactivate`, or make a conda package"
            " from packaging/conda"
        )
    if not shutil.which("dpkg-shlibdeps"):
        raise FileNotFoundError("a .deb needs Debian's tools: apt install dpkg-dev file")

    os.umask(0o022)
    # After an installation with sudo it is root's, and CPack could not write it again.
    (build / "install_manifest.txt").unlink(missing_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        run_quietly("cpack", "--config", build / "CPackConfig.cmake", "-B", scratch)
        (package,) = Path(scratch).glob("*.deb")
        with atomic_write(folder / package.name, "wb") as file:
            file.write(package.read_bytes())
    print(folder / package.name)
    return 0
