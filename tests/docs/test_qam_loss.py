# SPDX-License-Identifier: GPL-3.0-or-later
"""The table of docs/own-modem.md, against the tool that makes it."""

import re
import runpy

import pytest
from gnuradio import fastpolar as fp
from paths import ROOT

TOOL = runpy.run_path(str(ROOT / "tools/accuracy/qam_loss.py"))
ROWS = re.findall(
    rf"\| ({'|'.join(TOOL['DEMAPPERS'])}) \| (Yes|No) \| (\S+) dB \| (\S+) dB \|",
    (ROOT / "docs" / "own-modem.md").read_text(),
)


def test_half_rate_16qam_loses_a_tenth_at_6_5_db():
    assert ("Soft Demapper", "Yes", "6.5") in [row[:3] for row in ROWS]
    assert (
        0.05 < TOOL["loss"](fp.Code(1024, 496, interleave=True), fp.soft_demapper, 6.5, 2000) < 0.1
    )


@pytest.mark.full
@pytest.mark.parametrize(("name", "interleave", "half_rate", "three_quarters"), ROWS)
def test_each_level_is_right_to_0_3_db(name, interleave, half_rate, three_quarters):
    for payload_bits, level in ((496, half_rate), (752, three_quarters)):
        code = fp.Code(1024, payload_bits, interleave=interleave == "Yes")
        below, above = (
            TOOL["loss"](code, TOOL["DEMAPPERS"][name], float(level) + step, 400)
            for step in (-0.3, 0.3)
        )
        assert above < 0.1 < below
