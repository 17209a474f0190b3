# SPDX-License-Identifier: GPL-3.0-or-later
"""A short seeded run of tools/link/link_loss.py."""

from tool_tables import verdicts


def test_the_link_loses_under_a_tenth_of_a_decibel_against_perfect_synchronisation():
    arguments = "--packets", "400", "--target", "0.25"
    assert verdicts("link/link_loss.py", *arguments) == ["ok", "ok"]
