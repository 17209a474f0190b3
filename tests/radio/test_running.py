# SPDX-License-Identifier: GPL-3.0-or-later
"""Nothing is lost, or passed as good, when a flowgraph fails or output goes to a pipe."""

import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.radio.devices.watchdog import Watchdog
from gnuradio.fastpolar.radio.runs import air_formats
from gnuradio.fastpolar.radio.runs.resampling import Rates
from gnuradio.fastpolar.radio.runs.sending import Sender
from gnuradio.fastpolar.radio.runs.tuner import Tuner
from radio_tools import rx, tx


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tx("--recording a.cf32 --packets 2")


def fail(*_):
    raise RuntimeError("no room for a buffer")


@pytest.mark.parametrize(
    "arguments",
    ["tx --recording a.cf32", "rx --recording a.cf32 --report r", "loopback --report r"],
)
def test_a_flowgraph_that_does_not_start_is_an_error(arguments, monkeypatch, capsys):
    before = Path("a.cf32").read_bytes()
    monkeypatch.setattr(gr.top_block, "start", fail)
    assert main(arguments.split()) == 2
    assert "did not start: no room for a buffer" in capsys.readouterr().err
    assert Path("a.cf32").read_bytes() == before and not Path("r").exists()


def test_an_exception_in_a_block_ends_the_run_and_fails_it(monkeypatch):
    monkeypatch.setattr(Tuner, "tune", fail)
    with pytest.raises(RuntimeError, match="no room"):
        rx("--recording a.cf32")
    assert not json.loads(Path("report.json").read_text())["passed"]


def test_a_file_crosses_pipes_with_nothing_else_in_them():
    contents, program = (
        np.random.default_rng(1).bytes(500),
        f"{sys.executable} -m gnuradio.fastpolar",
    )
    both = "--recording - --format ci16 --offset 1e5"
    line = f"{program} tx --file - {both} | {program} rx {both} -o -"
    done = subprocess.run(line, shell=True, input=contents, capture_output=True, timeout=60)
    assert (done.returncode, done.stdout) == (0, contents) and b"7 of 7" in done.stderr
    assert not Path("-").exists()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize(
    "arguments",
    [
        "tx --packets 2 --format cf32 --recording",
        "rx --recording a.cf32 --report r --output",
        "rx --recording a.cf32 --report",
        "loopback --packets 1 --tx-gain 9 -n 128 -k 64 --report",
        "cells --recording a.cf32 --sample-rate 3e6 --json",
    ],
)
def test_a_failed_write_names_its_file_and_no_report_claims_it(arguments, capsys):
    assert main([*arguments.split(), "/dev/full"]) == 2
    assert "cannot write /dev/full" in capsys.readouterr().err
    if "--output" in arguments:
        report = json.loads(Path("r").read_text())
        assert (report["output"], report["passed"], report["received"]) == (None, False, 2)


def test_the_report_can_go_to_standard_output(capfd):
    assert main(["rx", "--recording", "a.cf32", "--report", "-"]) == 0
    assert json.loads(capfd.readouterr().out)["received"] == 2


@pytest.mark.parametrize(("flags", "adaptive"), [("", False), ("--adaptive", True)])
@pytest.mark.parametrize("run", ["rx --recording a.cf32", "loopback --packets 1 --tx-gain 9"])
def test_the_list_is_fixed_unless_asked(run, flags, adaptive, monkeypatch):
    given = []

    def receiver(*arguments, **options):
        given.append(options["adaptive"])
        return fp.bpsk_receiver(*arguments, **options)

    monkeypatch.setattr(air_formats, "bpsk_receiver", receiver)
    assert main(f"{run} {flags}".split()) == 0
    assert given == [adaptive]


def test_the_silence_ends_even_if_the_sink_has_no_clock():
    sender = Sender(air_formats.Format1(fp.Code(256, 128)), Rates(1e6, 250e3, 0), iter(()))
    graph = gr.top_block()
    sender.script = sender.drain()
    sender.connect(graph, blocks.null_sink(8))
    graph.run()
    assert 1 < sender.seconds < 10


@pytest.mark.parametrize(("share", "missed"), [(1, 0), (0.9999, 0), (0.8, 0.2)])
def test_the_watchdog_notices_samples_that_never_came(share, missed, monkeypatch):
    now = 100
    monkeypatch.setattr(time, "monotonic", lambda: now)
    watchdog = Watchdog(lambda: int((now - 100) * share * 1e6), "")
    while now < 160:
        now += 0.25
        assert not watchdog()
    assert watchdog.share_missed(1e6) == pytest.approx(missed, abs=0.01)
