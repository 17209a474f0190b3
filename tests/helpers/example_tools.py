# SPDX-License-Identifier: GPL-3.0-or-later
"""Compiles a flowgraph with grcc, and runs it as `run_example.py` describes."""

import os
import subprocess
import sys
import tempfile

import yaml
from paths import TESTS

# One home for the whole run, so that GRC builds its cache of blocks once.
HOME = tempfile.TemporaryDirectory()


def succeed(folder, *command):
    homes = dict.fromkeys(("HOME", "XDG_CONFIG_HOME", "XDG_RUNTIME_DIR"), HOME.name)
    environment = {**os.environ, **homes, "QT_QPA_PLATFORM": "offscreen"}
    result = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, timeout=120
    )
    assert result.returncode == 0, result.stdout + result.stderr
    assert "Traceback" not in result.stderr
    return result.stdout


def run_program(program, script="no script"):
    runner = TESTS / "docs" / "run_example.py"
    assert "example ran" in succeed(program.parent, sys.executable, runner, program, script)


def run_flowgraph(flowgraph, folder, script="no script"):
    succeed(folder, "grcc", "-o", folder, flowgraph)
    name = yaml.safe_load(flowgraph.read_text())["options"]["parameters"]["id"]
    run_program(folder / f"{name}.py", script)
