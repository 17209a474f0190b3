# SPDX-License-Identifier: GPL-3.0-or-later
"""Short seeded runs of the error-rate scripts in tools/."""

import json

import pytest
from tool_tables import verdicts


@pytest.mark.parametrize(
    ("check", "fraction", "rows"),
    [("rows", 0.1, 11), ("inputs", 0.1, 3), ("constructions", 0.05, 5)],
)
def test_error_rates_match_aff3cts(shared_data, check, fraction, rows):
    arguments = shared_data / "workloads.json", f"--check={check}", f"--fraction={fraction}"
    assert verdicts("accuracy/error_rates.py", *arguments) == ["ok"] * rows


def test_a_list_half_as_long_is_a_miss(shared_data, tmp_path):
    workloads = json.loads((shared_data / "workloads.json").read_text())
    row = next(row for row in workloads["error_rate"] if row["list_size"] == 4)
    workloads["error_rate"] = [{**row, "list_size": 2}]
    path = tmp_path / "workloads.json"
    path.write_text(json.dumps(workloads))
    assert verdicts("accuracy/error_rates.py", path, "--check=rows", "--fraction=0.03") == ["MISS"]


def test_auto_keeps_up_with_plain_scl_on_hard_channels():
    assert set(verdicts("accuracy/compare_with_scl.py", "--fraction=0.1")) == {"ok"}
