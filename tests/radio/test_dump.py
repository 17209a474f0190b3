# SPDX-License-Identifier: GPL-3.0-or-later
"""`rx --dump`."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.radio.diagnosis import dump, traces
from radio_tools import burst, channel, rx, transmitted


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_drawing(monkeypatch):
    """A picture takes about a second."""
    monkeypatch.setattr(dump.pictures, "of_burst", lambda _: None)
    monkeypatch.setattr(dump, "save_picture", lambda _, path: Path(path).write_bytes(b""))


def test_a_burst_is_saved_with_what_each_stage_saw(capsys):
    channel(transmitted("--packets 1"), 15, cycles_a_sample=0.01).tofile("a.cf32")
    assert rx("--recording a.cf32 --dump new/d")["dump"] == [
        "new/d/burst-1.npz",
        "new/d/burst-1.png",
    ]
    assert "1 burst, from new/d/burst-1.png" in capsys.readouterr().out
    assert Path("new/d/burst-1.png").read_bytes().startswith(b"\x89PNG")
    saved = np.load("new/d/burst-1.npz")
    assert (saved["format"], saved["version"], saved["outcome"]) == (dump.FORMAT, 1, "passed")
    assert json.loads(str(saved["settings"]))["recording"] == "a.cf32"
    assert saved["detection_frequency"] * saved["symbol_rate"] == pytest.approx(10e3, abs=500)
    assert saved["detection_statistics"].max() > saved["detection_threshold"]
    assert abs(saved["symbols"].real).mean() > 5 * abs(saved["symbols"].imag).mean()
    assert all(saved[name].dtype != object for name in saved)


@pytest.mark.parametrize("swapped", [False, True])
def test_failed_bursts_come_first_and_only_a_few_are_kept(no_drawing, swapped):
    sent = transmitted("--packets 9")
    sent[burst(7)] = transmitted("--packets 9 -k 700")[burst(7)]
    channel(sent, 15, cycles_a_sample=-0.3 if swapped else 0.3).tofile("a.cf32")
    rx("--recording a.cf32 --offset 300e3 --dump d")
    saved = [np.load(path) for path in sorted(Path("d").glob("*.npz"))]
    assert [each["outcome"] for each in saved] == ["failed"] + ["passed"] * 4
    seconds = saved[0]["detection_sample"] / saved[0]["sample_rate"]
    assert seconds == pytest.approx(burst(7).start / 1e6, abs=2e-4)
    assert saved[0]["swapped_iq"] == swapped


def test_with_no_detection_the_input_is_saved_in_place_of_an_earlier_dump(capsys):
    Path("d").mkdir()
    Path("d/notes").write_text("mine")
    np.savez("d/burst-2.npz", format=dump.FORMAT)
    (noise := channel(np.zeros(9000))).tofile("a.cf32")
    rx("--recording a.cf32 --dump d")
    assert sorted(os.listdir("d")) == ["input.npz", "input.png", "notes"]
    assert np.array_equal(np.load("d/input.npz")["input"], noise)
    assert "no burst was detected" in capsys.readouterr().out


def test_a_rejected_detection_can_be_drawn():
    nothing = dict.fromkeys(["attempts", "phases", "delays", "amplitudes", "symbols"], ())
    numbers = ["detection_sample", "detection_frequency", "detection_threshold", "symbol_rate"]
    signals = dict.fromkeys(["input", "front_end", "detection_statistics"], np.ones(65))
    trace = {**nothing, **dict.fromkeys(numbers, 1), **signals}
    figure = dump.pictures.of_burst({**trace, "outcome": "rejected", "sample_rate": 4})
    assert "rejected" in figure.texts[0].get_text()


@pytest.mark.parametrize(
    ("mine", "flags", "cause"),
    [
        ("d/burst-3.png", "--dump d", "would overwrite d/burst-3.png"),
        ("d/input.npz", "--dump d", "would overwrite d/input.npz"),
        ("d/a", "--dump d/a", "cannot make the folder d/a"),
        ("d/a", "--dump d --report d/burst-1.npz", "named twice"),
    ],
)
def test_the_users_files_are_safe_and_no_radio_is_opened(mine, flags, cause, capsys):
    Path("d").mkdir()
    Path(mine).write_text("mine")
    assert main(f"rx --device serial=unopened --frequency 1e8 {flags}".split()) == 2
    assert cause in capsys.readouterr().err and Path(mine).read_text() == "mine"


def test_without_the_flag_nothing_is_traced(monkeypatch):
    seen = []
    monkeypatch.setattr(traces.Traces, "add", lambda _, message: seen.append(message))
    channel(transmitted("--packets 2")).tofile("a.cf32")
    assert rx("--recording a.cf32")["dump"] is None and not seen
