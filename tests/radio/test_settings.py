# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands set on a radio, and what they do when its driver ignores a setting."""

import json
from pathlib import Path

import pytest
from gnuradio.fastpolar.cli.options.source import gain_from
from radio_tools import channel, transmitted
from soapy_tools import Commands, device, logged

LISTEN = "rx --frequency 433.92e6 --duration 0.01"
VERBS = {
    "tx": "tx --frequency 773e6 --packets 1",
    "rx": "rx --frequency 773e6 --duration 0.01",
    "loopback": "loopback --frequency 773e6 --packets 1",
    "cells": "cells --frequency 773e6 --duration 0.001",
}


@pytest.fixture(scope="module")
def commands():
    with Commands() as process:
        yield process


@pytest.fixture
def run(commands, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("air.cf32").touch()

    def on_a_radio(line, status=0, **settings):
        return commands.run(f"{line} --device {device('air.cf32', log='log', **settings)}", status)

    return on_a_radio


@pytest.mark.parametrize("verb", VERBS)
@pytest.mark.parametrize(
    ("ignored", "flags", "kept"),
    [
        ("frequency", "", "frequency at 2450000000 Hz"),
        ("sample_rate", "--sample-rate 4e6", "sample rate at 1000000 Hz"),
        ("gain", "--{}gain 5", "gain at 30 dB"),
        ("antenna", "--{}antenna LNAH", "antenna at LNAW"),
        ("bandwidth", "--bandwidth 6e6", "filter at 18000000 Hz"),
    ],
)
def test_an_ignored_setting_is_status_2_with_what_was_kept(run, verb, ignored, flags, kept):
    flags = flags.format("rx-" * (verb == "loopback"))
    if verb == "tx":
        flags, kept = flags.replace("LNAH", "BAND1"), kept.replace("LNAW", "BAND2")
    profile = "lime" if ignored == "antenna" else "bladerf"
    first = {"first_gain": 30} if ignored == "gain" else {}
    printed = run(f"{VERBS[verb]} {flags}", 2, profile=profile, ignore=ignored, **first)
    assert f"kept its {kept}" in printed and printed.count("\n") == 1
    assert not Path("air.cf32.tuning").exists(), "no stream was opened"


@pytest.mark.parametrize(
    "line",
    [
        "tx --frequency 145e6 --gain 60",
        "rx --frequency 5.8e9",
        "cells --band n79",
        "cells --range 3.7e9 3.9e9",
    ],
)
def test_a_pluto_outside_its_true_range_is_refused_before_it_is_turned_up(run, line):
    assert "kept its frequency at 2450000000" in run(line, 2, profile="plutosdr")
    assert logged("log").get("tx_gain", ["0"]) == ["0"]


def test_a_sweep_tries_every_gain_before_it_sends(run):
    assert "at 20 dB" in run(f"{VERBS['loopback']} --tx-gain 0:40:20", 2, most_gain=20)
    assert logged("log")["tx_gain"][-1] == "-10" and not Path("air.cf32.tuning").exists()


def test_rounding_and_a_driver_that_reports_nothing_are_no_faults(run):
    run(f"{LISTEN} --ppm 1.3 --gain 21", tuning_step=500, most_gain=19)
    flags = "--gain 30 --antenna LNAH --bandwidth 2e6 --sample-rate 2e6"
    assert "filter width unknown" in run(f"{LISTEN} {flags}", profile="lime", mute=1)
    run(LISTEN, profile="airspy", ignore="sample_rate")  # It stays at 1e6, which nobody ruled out.


@pytest.mark.parametrize(
    ("settings", "said", "agc", "gain"),
    [
        ({"profile": "plutosdr"}, "automatic gain (AGC);", "1", None),
        ({"profile": "hackrf"}, "gain 58 dB by default", None, "58"),
        ({"profile": "lime"}, "gain 24.5 dB by default", None, "24.5"),
        ({"profile": "plutosdr", "ignore": "agc"}, "or else gain 36.5 dB", None, "36.5"),
    ],
)
def test_with_no_gain_a_receiver_uses_agc_or_the_middle_and_says_so(run, settings, said, agc, gain):
    assert said in run(LISTEN, **settings)
    assert [logged("log").get(name, [None])[-1] for name in ("agc", "gain")] == [agc, gain]


def test_a_gain_turns_agc_off(run):
    assert "gain 20 dB" in run(f"{LISTEN} --gain 20", profile="rtlsdr", agc=1)
    assert (logged("log")["agc"], logged("log")["gain"]) == (["0"], ["20"])
    printed = run(f"{LISTEN} --gain 20", 2, profile="rtlsdr", agc=1, ignore="agc")
    assert "kept its automatic gain at on" in printed


def test_stages_are_set_by_name(run):
    printed = run(f"{LISTEN} --gain lna=24,VGA=10 --report report.json", profile="hackrf")
    assert "LNA gain 24 dB, VGA gain 10 dB" in printed
    assert (logged("log")["LNA"], logged("log")["VGA"]) == (["24"], ["10"])
    assert json.loads(Path("report.json").read_text())["settings"]["gain"] == {"lna": 24, "VGA": 10}
    assert "it has LNA, AMP, VGA" in run(f"{LISTEN} --gain IF=3", 2, profile="hackrf")
    assert "IFGR gain must be from 20 to 59" in run(f"{LISTEN} --gain IFGR=5", 2, profile="sdrplay")
    ignoring = {"profile": "sdrplay", "ignore": "gain"}
    assert "kept its IFGR gain at 20 dB" in run(f"{LISTEN} --gain IFGR=40", 2, **ignoring)


def test_a_transmitters_other_stages_are_at_their_lowest(run):
    run(f"{VERBS['tx']} --gain VGA=20", profile="hackrf", first_gain=61)
    assert (logged("log")["tx_gain"], logged("log")["VGA"]) == (["0"], ["20"])


@pytest.mark.parametrize(
    "text", ["A=20,B=-1.5", " A = 20, B = -1.5 ", "A=+2e1 B=-1.5", "A=20;B=-1.5,"]
)
def test_stages_may_be_typed_loosely(text):
    assert gain_from("--gain", text) == {"A": 20, "B": -1.5}


@pytest.mark.parametrize(
    "text", ["", "high", "20,5", "A=1,5", "A=", "=3", "A=1,a=2", "nan", "A=inf"]
)
def test_a_gain_that_could_be_misread_is_refused(text):
    with pytest.raises(ValueError, match="--gain"):
        gain_from("--gain", text)


@pytest.mark.parametrize(
    ("profile", "line", "width"),
    [
        ("bladerf", f"{LISTEN} --sample-rate 4e6", 3e6),
        ("bladerf", f"{LISTEN} --sample-rate 4e6 --offset 1.7e6", 4e6),
        ("bladerf", VERBS["tx"], 750e3),
        ("hackrf", LISTEN, 6e6),
        ("sdrplay", f"{LISTEN} --sample-rate 3e6", 1536e3),
        ("sdrplay", f"{LISTEN} --bandwidth 1.5e6", 1536e3),
        ("plutosdr", VERBS["cells"], 0.85 * 7.68e6),
    ],
)
def test_the_filter_fits_the_signal_and_the_rate(run, profile, line, width):
    printed = run(line, int(line.startswith("cells")), profile=profile)
    assert float(*logged("log")["bandwidth"]) == width and f"filter {width:.0f} Hz" in printed


def test_a_filter_that_stays_too_narrow_is_refused(run):
    printed = run(f"{LISTEN} --offset 300e3", 2, profile="sdrplay", ignore="bandwidth")
    assert "kept its filter at 600000 Hz" in printed


@pytest.mark.parametrize(
    ("profile", "offset", "spoiler"),
    [
        ("sdrplay", 310e3, "--bandwidth 600e3"),
        ("bladerf", 0, "--bandwidth 18e6"),
        ("lime", 0, "--gain 0"),
    ],
)
def test_the_defaults_receive_what_the_radios_own_settings_lose(run, profile, offset, spoiler):
    channel(transmitted(f"--packets 3 --offset {offset}"), 30).tofile("air.cf32")
    line = f"rx --frequency 1e8 --offset {offset} --sample-rate 1e6 --duration 0.2 --max-fer 0"
    settings = {"profile": profile, "noise": 0.17, "best_gain": 24}
    run(line, **settings)
    run(f"{line} {spoiler}", 1, **settings)


def test_the_device_string_can_switch_a_bias_tee_on(run):
    run(LISTEN, profile="rtlsdr", biastee="true")
    assert logged("log")["biastee"] == ["true"]
