# SPDX-License-Identifier: GPL-3.0-or-later
"""What `doctor` knows. Imports are tried in another process, since a bad one can crash."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

from .abi import abi_tag
from .checkout import build_folder, checkout
from .grc import gnuradio_info


class Facts:
    def __init__(self) -> None:
        self.package = Path(__file__).resolve().parents[2]
        if checkout():
            self.package = build_folder() / "python/gnuradio/fastpolar"
        self.pybind11 = gnuradio_info("--pybind")
        self.abi_tag = abi_tag(self.package.glob("_blocks.*.so"))
        self.built_with: dict[str, str] = {}
        if (self.package / "_build.json").is_file():
            self.built_with = json.loads((self.package / "_build.json").read_text())

        probe = Path(__file__).resolve().with_name("probe.py")
        result = subprocess.run([sys.executable, probe], capture_output=True, text=True)
        # By the names of probe.py's functions.
        self.values: dict[str, Any] = {}
        self.errors = defaultdict(lambda: f"Python crashed, with status {result.returncode}")
        for fact in map(json.loads, re.findall(r'^\{"probe".*$', result.stdout, re.MULTILINE)):
            if "value" in fact:
                self.values[fact["probe"]] = fact["value"]
            else:
                self.errors[fact["probe"]] = fact["error"]


def release(version: str, parts: int = 2) -> tuple[int, ...]:
    """Return a version's leading numbers."""
    return tuple(int(number) for number in re.findall(r"\d+", version)[:parts])


def sees_gnuradio(interpreter: str) -> bool:
    try:
        command = [interpreter, "-c", "from gnuradio import gr"]
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False
