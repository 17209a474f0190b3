# SPDX-License-Identifier: GPL-3.0-or-later
"""Levels given as Es/N0, and the channel of hard decisions."""

import json
import math

import numpy as np
import pytest
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.simulation.bound import fer_bound
from gnuradio.fastpolar.simulation.channel import Channel
from scipy.stats import binom, norm


def crossover(esn0_db):
    return norm.sf(math.sqrt(2 * 10 ** (esn0_db / 10)))


def test_esn0_is_the_same_level_at_every_rate():
    """A repetition code of n bits is one bit at n times the energy."""
    codes = [fp.Code(n, 1, crc=None) for n in (2, 8)]
    points = fp.simulate(codes, esn0_db=-6, max_errors=2000, workers=1).points
    for code, point in zip(codes, points, strict=True):
        assert point.esn0_db == -6
        assert point.ebn0_db == pytest.approx(-6 + 10 * math.log10(code.n))
        assert point.fer == pytest.approx(crossover(point.ebn0_db), rel=0.07)


def test_the_command_shows_stores_and_draws_esn0(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    files = f"--json={tmp_path}/r.json", f"--csv={tmp_path}/r.csv"
    assert main(["simulate", "-n64", "-k16", "--esn0", "-3:-2:1", "--channel=hard", *files]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert "hard decisions" in lines[0]
    assert [line.split()[0] for line in lines[1:]] == ["Es/N0", "-3", "-2"]
    points = json.loads((tmp_path / "r.json").read_text())["curves"][0]["points"]
    assert [point["esn0_db"] for point in points] == [-3, -2]
    assert "esn0_db" in (tmp_path / "r.csv").read_text()
    pytest.importorskip("matplotlib")
    axes = fp.simulate(fp.Code(64, 16), esn0_db=[-3, -2], channel="hard").plot().axes[0]
    assert axes.get_xlabel() == "Es/N0, dB" and list(axes.lines[0].get_xdata()) == [-3, -2]


def test_two_kinds_of_level_are_refused():
    with pytest.raises(ValueError, match="either Es/N0 or Eb/N0"):
        fp.simulate(fp.Code(64, 16), 1, esn0_db=1)
    with pytest.raises(ValueError, match="either Es/N0 or the erasure probability"):
        fp.simulate(fp.Code(64, 16), esn0_db=1, channel="erasure", erasure_probability=0.1)


def test_hard_decisions_are_wrong_as_often_as_theory_says():
    code = fp.Code(1024, 496)
    bits, soft = Channel("hard", esn0_db=0).frames(code, 1, 0, 200)
    assert set(np.unique(soft)) == {-1, 1}
    assert ((soft > 0) != code.encode(bits)).mean() == pytest.approx(crossover(0), rel=0.03)


@pytest.mark.parametrize(("n", "k", "corrected"), [(7, 4, 1), (23, 12, 3), (9, 1, 4), (8, 8, 0)])
def test_perfect_codes_meet_the_bound_for_hard_decisions(n, k, corrected):
    assert fer_bound("hard", 1.0, n, k) == pytest.approx(binom.sf(corrected, n, crossover(0)))


def test_the_default_points_for_hard_decisions_lie_on_the_waterfall():
    points = fp.simulate(fp.Code(128, 48), channel="hard", max_frames=2000, workers=1).points
    assert points[0].fer > 0.1 > 0.01 > points[-1].fer
    assert all(point.fer_bound < point.fer_high for point in points)
