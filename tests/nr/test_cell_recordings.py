# SPDX-License-Identifier: GPL-3.0-or-later
"""`find_cells` on recordings from real radios, and how much noise it can take."""

import re
import runpy

import numpy as np
import pytest
from cell_tools import RECORDINGS, content, recording, shifted
from gnuradio.fastpolar.nr import find_cells
from paths import ROOT
from scipy.signal import resample, resample_poly

TOOL = runpy.run_path(str(ROOT / "tools/nr/cell_search.py"))
(SNRS,) = re.findall(r"\*\*(-\d+) dB\*\*.*\*\*(-\d+) dB\*\*", (ROOT / "docs/cells.md").read_text())
CLAIMS = [(False, int(SNRS[0])), (True, int(SNRS[1]))]


def check(found, entry, offset):
    cell = max(found, key=lambda cell: cell.snr_db)
    assert content(cell) == {name: entry[name] for name in content(cell)}
    assert cell.offset == pytest.approx(offset, abs=300)
    # The commercial cell has a neighbour, 25 dB down, that sends the same MIB.
    others = [content(other) for other in found if other is not cell]
    assert others in ([], [{**content(cell), "pci": 395}] * (entry["kind"] == "commercial"))


@pytest.mark.parametrize("ppm", [0, -40, 40])
@pytest.mark.parametrize("name", RECORDINGS)
def test_every_field_from_the_rate_and_tuning_alone(shared_data, name, ppm):
    samples, entry = recording(shared_data, name)
    rate, tuned, fast = entry["sample_rate"], entry["tuned"], 1 + ppm * 1e-6
    # One crystal drives both the mixer and the sample clock.
    samples = resample(shifted(samples, rate, tuned * (1 - fast)), round(len(samples) * fast))
    clock = len(samples) / (rate * 1e-3)
    check(find_cells(samples, rate, tuned), entry, (entry["frequency"] - tuned * fast) / clock)


@pytest.mark.parametrize("ppm", [0, -40, 40])
@pytest.mark.parametrize("name", RECORDINGS[:2])
def test_cut_down_to_an_rtl_sdrs_rate(shared_data, name, ppm):
    samples, entry = recording(shared_data, name)
    rate, tuned = entry["sample_rate"], entry["frequency"]
    error = tuned * ppm * 1e-6
    samples = shifted(samples, rate, entry["tuned"] - tuned - error)
    check(find_cells(resample_poly(samples, 10, round(rate / 24e4)), 2.4e6, tuned), entry, -error)


@pytest.mark.parametrize("trials", [30, pytest.param(200, marks=pytest.mark.full)])
@pytest.mark.parametrize(("narrow", "snr_db"), CLAIMS)
def test_nine_generated_blocks_in_ten_decode_in_noise(narrow, snr_db, trials):
    rng = np.random.default_rng(4)
    decoded = sum(TOOL["decodes"](TOOL["made_up"](rng), snr_db, narrow, rng) for _ in range(trials))
    assert decoded >= 0.9 * trials


@pytest.mark.parametrize(("narrow", "snr_db"), CLAIMS)
def test_nine_recorded_blocks_in_ten_decode_in_noise(shared_data, narrow, snr_db):
    rng = np.random.default_rng(5)
    signals = TOOL["recorded"](shared_data / "cells")
    signals = [each for each in signals if each.cell.spacing == 15e3 or not narrow] * 8
    assert np.mean([TOOL["decodes"](each, snr_db, narrow, rng) for each in signals]) >= 0.9
    assert not TOOL["decodes"](signals[0], -15, narrow, rng)
