# SPDX-License-Identifier: GPL-3.0-or-later
"""Installing the existing build in a temporary prefix, and running programs as its user would."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from paths import ROOT

BUILD = Path(os.environ.get("FASTPOLAR_BUILD_DIR", ROOT / "build"))
MODULES = Path("lib/python{}.{}/site-packages".format(*sys.version_info))
BLOCKS = Path("share/gnuradio/grc/blocks")
needs_no_system_copy = pytest.mark.skipif(
    any(any(Path(top, BLOCKS).glob("fastpolar_*")) for top in ("/usr", "/usr/local", sys.prefix)),
    reason="the copy installed on this machine would be found before the test's own",
)


def run(home, *command, status=0, **variables):
    """Return a command's output, run with nothing of the checkout in its environment."""
    kept = {name: os.environ[name] for name in ("PATH", "LD_LIBRARY_PATH") if name in os.environ}
    environment = {**kept, "HOME": home, **variables}
    result = subprocess.run(
        command,
        cwd=home,
        env={name: str(value) for name, value in environment.items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=120,
    )
    assert status is None or result.returncode == status, result.stdout
    return result.stdout


def install(prefix):
    run(prefix.parent, "cmake", "--install", BUILD, "--prefix", prefix)
    return prefix


def files_under(folder):
    paths = (path for path in folder.rglob("*") if not path.is_dir() or path.is_symlink())
    return {path.relative_to(folder) for path in paths if path.suffix != ".pyc"}
