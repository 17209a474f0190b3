# SPDX-License-Identifier: GPL-3.0-or-later
"""The claims that the manual makes about CRCs, and the script that measures them."""

import subprocess
import sys

import pytest
from tool_tables import TOOLS


def table(name, fraction):
    command = [sys.executable, "-B", TOOLS / "accuracy/wrong_payloads.py", "--table", name]
    printed = subprocess.check_output([*command, f"--fraction={fraction}"], text=True)
    return [line.strip("| ").split(" | ") for line in printed.splitlines()[3:]]


def test_a_short_crc_gains_most_of_a_db_and_lets_noise_pass():
    rows = {crc: cells for crc, *cells in table("lengths", 0.04)}
    assert 0.55 < float(rows["crc16p"][0]) - float(rows["crc6"][0]) < 1.05
    for crc, width in (("crc6", 6), ("crc8", 8), ("crc11", 11)):
        passed, frames = map(int, rows[crc][-1].split("/"))
        assert passed / frames == pytest.approx(1 - (1 - 2**-width) ** 8, rel=0.2)


@pytest.mark.full
def test_crc16p_and_a_fixed_list_let_the_fewest_wrong_payloads_pass():
    wrong = {}
    for _, crc, kind, _, _, count, *_ in table("passes", 0.03):
        wrong[crc, kind] = wrong.get((crc, kind), 0) + int(count.strip("| "))
    assert wrong["crc16", "adaptive"] > 2 * wrong["crc16p", "fixed"] > 0
