# SPDX-License-Identifier: GPL-3.0-or-later
"""The listings of the page on radios, with a profile of the test driver for each radio."""

import json
import os
import re
from pathlib import Path

import pytest
from doc_tools import snippets_in
from gnuradio.fastpolar.cli import main
from soapy_tools import command, device, finish, logged, start

PAGE = "docs/radios.md"
LINES = re.sub(r"\\\n", "", "".join(snippets_in(PAGE, "sh"))).replace("./gr-fastpolar ", "")
COMMANDS = re.sub(r"ets \d+", "ets 12", LINES).splitlines()
WITHOUT_A_RADIO = [line for line in COMMANDS if "driver=" not in line]
RX, TX, ONE_RADIO, TWO_RADIOS = (line for line in COMMANDS if "driver=" in line)
DEFAULT_RATES = {"hackrf": 8e6, "airspy": 2.5e6}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def on(line, *radios):
    devices = iter(radios)
    return command(re.sub(r"driver=\w+", lambda _: next(devices), line))


def test_the_commands_that_need_no_radio():
    Path("photo.jpg").write_bytes(bytes(range(50)))
    assert [main(line.split()) for line in WITHOUT_A_RADIO] == [0] * 7
    assert Path("stages/burst-1.png").exists()
    assert Path("copy.jpg").read_bytes() == bytes(range(50))
    assert Path("loss.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "radios",
    [
        "hackrf rtlsdr",
        *(
            pytest.param(radios, marks=pytest.mark.full)
            for radios in (
                "uhd hackrf lime",
                "lime plutosdr",
                "plutosdr airspy uhd",
                "bladerf bladerf sdrplay",
            )
        ),
    ],
)
def test_tx_on_the_first_radio_reaches_rx_on_the_others(radios):
    sender, *receivers = radios.split()
    finish(on(TX, device("air.cf32", profile=sender, log=f"{sender}.log")))
    for name in receivers:
        radio = device("air.cf32", profile=name, noise=0.1, log=f"{name}.log")
        assert "12 of 12" in finish(on(RX, radio))
    for name in radios.split():
        assert float(*logged(f"{name}.log")["sample_rate"]) == DEFAULT_RATES.get(name, 1e6)


@pytest.mark.full
def test_loopback_on_every_radio():
    runs = {}
    for radios in (
        "uhd",
        "lime",
        "plutosdr",
        "bladerf",
        "hackrf rtlsdr",
        "uhd airspy",
        "uhd hackrf",
    ):
        names, stem = radios.split(), radios.replace(" ", "-")
        line = (ONE_RADIO, TWO_RADIOS)[len(names) - 1].replace("--plot loss.png", "")
        ends = [device(f"{stem}.cf32", profile=name, live=1, loss=20, noise=0.05) for name in names]
        runs[stem] = on(f"{line} --report {stem}.json", *ends)
    for stem, process in runs.items():
        finish(process)
        os.unlink(f"{stem}.cf32")
        steps = json.loads(Path(f"{stem}.json").read_text())["steps"]
        assert [step["received"] for step in steps] == [12] * (1 if "-" in stem else 3)


@pytest.mark.full
def test_the_regression_listing_passes_on_the_test_driver(monkeypatch):
    Path("test_link.py").write_text("".join(snippets_in(PAGE)))
    for name, profile in (("TX_DEVICE", "plutosdr"), ("RX_DEVICE", "rtlsdr")):
        monkeypatch.setenv(name, device("air.cf32", profile=profile, live=1, noise=0.1))
    assert "2 passed" in finish(start("-m", "pytest", "-q", "test_link.py"))
