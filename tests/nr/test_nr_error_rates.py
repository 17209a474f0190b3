# SPDX-License-Identifier: GPL-3.0-or-later
"""Short seeded runs of tools/nr/nr_error_rates.py."""

import json

from tool_tables import verdicts

SCRIPT = "nr/nr_error_rates.py"


def test_pbch_matches_the_published_curves(shared_data):
    curves = shared_data / "nr" / "bler_maunder.json"
    assert verdicts(SCRIPT, "--curves", curves, "--channels=PBCH", "--fraction=0.3") == ["ok"] * 2


def test_control_channels_match_the_published_curves(shared_data):
    arguments = "--curves", shared_data / "nr" / "bler_maunder.json", "--fraction=0.05"
    assert verdicts(SCRIPT, *arguments, "--channels", "PDCCH", "PUCCH") == ["ok"] * 7


def test_a_better_curve_is_a_miss(shared_data, tmp_path):
    curves = json.loads((shared_data / "nr" / "bler_maunder.json").read_text())
    for curve in curves:
        curve["esn0_db"] = [value - 0.4 for value in curve["esn0_db"]]
    path = tmp_path / "curves.json"
    path.write_text(json.dumps(curves))
    assert verdicts(SCRIPT, "--curves", path, "--channels=PBCH", "--fraction=0.05") == ["MISS"] * 2


def test_false_alarms_keep_to_the_formula():
    assert verdicts(SCRIPT, "--false-alarms", "--fraction=0.1") == ["ok"] * 4
