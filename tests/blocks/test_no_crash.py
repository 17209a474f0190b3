# SPDX-License-Identifier: GPL-3.0-or-later
"""Every block survives having no Python reference, and Python's exit while it runs."""

import subprocess
import sys

import pytest
from paths import TESTS

PROGRAM = TESTS / "blocks" / "unreferenced_and_exit.py"


@pytest.mark.parametrize(
    "scenario",
    ["unreferenced", pytest.param("exit", marks=pytest.mark.full), "exit_from_under_a_thread"],
)
def test_every_block_survives(scenario):
    command = [sys.executable, "-X", "faulthandler", PROGRAM, scenario]
    result = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert result.returncode == 7 and "reached the end" in result.stdout, (
        result.stdout[-500:] + result.stderr
    )
