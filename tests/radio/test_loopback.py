# SPDX-License-Identifier: GPL-3.0-or-later
"""`loopback` on its simulated channel, and on a cable between ends of the test driver."""

import json
import signal
from pathlib import Path

import numpy as np
import pytest
from flowgraph_tools import wait_for
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.radio.runs import loopback_report
from soapy_tools import command, device, finish, logged

CODE = "-n 256 -k 112"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved():
    return json.loads(Path("report.json").read_text())


def loopback(arguments, status=0):
    assert main(["loopback", "--report", "report.json", *f"{CODE} {arguments}".split()]) == status
    return saved()


def test_the_simulated_channel_follows_the_simulated_curve(capfd):
    report = loopback("--tx-gain -30 -2:0:1 4 --packets 300 --plot loss.svg --progress")
    assert (report["format"], report["version"]) == ("gr-fastpolar loopback report", 1)
    dead, *slope, clean = report["steps"]
    assert (dead["lost"], dead["snr_db"], clean["lost"]) == (300, None, 0)
    assert clean["fer_high"] == pytest.approx(1 - 0.025 ** (1 / 300))
    levels, rates = ([point[key] for point in report["simulated"]] for key in ("esn0_db", "fer"))
    for step in slope:
        assert step["snr_db"]["mean"] == pytest.approx(step["tx_gain"], abs=0.4)
        assert step["lost"] >= step["crc_failures"] >= 0.8 * step["lost"]
        assert step["fer_high"] > np.interp(step["tx_gain"] + 0.1, levels, rates)
        assert step["fer_low"] < np.interp(step["tx_gain"] - 0.3, levels, rates)
    assert slope[0]["lost"] > 30
    out, err = capfd.readouterr()
    assert out.startswith("Gain, dB") and len(out.splitlines()) == 6 and "300 of 300" in out
    assert "/1500" in err and "Measured, with 95% intervals" in Path("loss.svg").read_text()


def test_the_seed_decides_the_counts_and_max_fer_judges_every_step(capsys):
    flags = "--tx-gain -2 4 --packets 60"
    first = loopback(f"{flags} --max-fer 0.99")
    failed = loopback(f"{flags} --max-fer 0.01", status=1)
    assert first["passed"] and not failed["passed"] and first["steps"] == failed["steps"]
    assert "at a gain of -2 dB" in capsys.readouterr().err
    assert loopback(f"{flags} --seed 1")["steps"] != first["steps"]
    assert "only noise" in loopback("--tx-gain -40 --packets 2 --max-fer 1", status=1)["hint"]


def test_a_plot_that_cannot_be_written_fails_the_report(monkeypatch):
    def full_disk(*_):
        raise OSError("cannot write loss.png")

    monkeypatch.setattr(loopback_report, "draw", full_disk)
    report = loopback("--tx-gain 9 --packets 1 --plot loss.png", status=2)
    assert not report["passed"] and report["steps"][0]["received"] == 1


def cable(profile, **more):
    """At a gain of 30 dB the Es/N0 is 20 dB at 1 Msample/s."""
    return device("air.cf32", live=1, loss=30, noise=0.1, profile=profile, **more)


@pytest.mark.full
def test_each_gain_holds_until_its_packets_have_left_the_queue_and_is_never_passed():
    radio = cable("lime", log="radio.log")
    flags = "--frequency 1e8 --sample-rate 4e6 --packets 20 --report report.json"
    finish(command(f"loopback --device {radio} --tx-gain -10:25:16 {flags}"))
    dead, weak, strong = saved()["steps"]
    assert (dead["received"], weak["received"] + weak["crc_failures"]) == (0, 20)
    assert strong["received"] == 20
    for step, esn0_db in ((weak, 2), (strong, 18)):
        assert esn0_db - 1.5 < step["snr_db"]["min"] < step["snr_db"]["max"] < esn0_db + 1.5
    assert logged("radio.log")["tx_gain"] == ["-12", *["-10", "6", "22", "-12"] * 2], (
        "a trial, then the run"
    )


def test_an_interrupted_sweep_keeps_its_finished_steps():
    ends = f"--tx-device {cable('uhd', log='tx.log')} --rx-device {cable('rtlsdr')}"
    flags = "--frequency 1e8 --offset 200e3 --packets 5 --report report.json"
    process = command(f"loopback {ends} --tx-gain 20:29:1 {flags}")
    wait_for(
        lambda: Path("tx.log").exists() and logged("tx.log").get("tx_gain", []).count("21") == 2,
        "the second step, after the trial of every gain",
    )
    process.send_signal(signal.SIGINT)
    finish(process, status=130)
    report = saved()
    assert report["interrupted"] and not report["passed"] and report["steps"][0]["received"] == 5
    assert report["frequency_offset_ppm"]["mean"] == pytest.approx(2 - 100, abs=0.5)
    assert logged("tx.log")["tx_gain"][-1] == "0"
