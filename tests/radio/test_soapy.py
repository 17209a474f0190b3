# SPDX-License-Identifier: GPL-3.0-or-later
"""`tx` and `rx` on the stock Soapy blocks, in processes that can see only the test driver."""

import json
import os
import signal
from pathlib import Path

import numpy as np
import pytest
from flowgraph_tools import wait_for
from gnuradio.fastpolar.cli.setup.prefix import conda_prefix
from gnuradio.fastpolar.radio.devices.device import Radio
from radio_tools import burst, channel, rx, transmitted
from soapy_tools import command, device, finish, logged, only_the_test_driver, start

CONTENTS = np.random.default_rng(1).bytes(1000)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("file").write_bytes(CONTENTS)


def test_soapy_looks_for_modules_only_in_the_test_drivers_folder():
    script = """if True:
        import ctypes, ctypes.util
        paths = ctypes.CDLL(ctypes.util.find_library("SoapySDR")).SoapySDR_listSearchPaths
        paths.restype, count = ctypes.POINTER(ctypes.c_char_p), ctypes.c_size_t()
        print(b"\\n".join(paths(ctypes.byref(count))[: count.value]).decode())
    """
    paths = finish(start("-c", script)).splitlines()
    ours = only_the_test_driver()["SOAPY_SDR_PLUGIN_PATH"]
    others = [Path(path) for path in paths if not path.startswith(ours)]
    # conda's own folder is always searched, so there it must be empty.
    allowed = [
        path for path in others if conda_prefix() in path.parents and not any(path.glob("*"))
    ]
    assert ours in paths and others == allowed


@pytest.mark.parametrize("name", ["", "serial=1", "driver=", "driver", "driver=a,driver="])
def test_a_device_string_that_would_search_is_refused(name):
    with pytest.raises(ValueError, match="must name a driver"):
        Radio(name, transmit=False)


def test_a_file_crosses_between_radios_at_the_rate_that_they_settle_on():
    flags = "--frequency 433.92e6 --offset 200e3 --sample-rate 1.3e6"
    radio = device("air.cf32", log="tx.log", rate_step=4e5)
    finish(command(f"tx --device {radio} --file file {flags}"))
    settings = {"sample_rate": ["1200000"], "frequency": ["433720000"]}
    assert logged("tx.log") == {**settings, "tx_gain": ["-10"]}

    channel(np.fromfile("air.cf32", np.complex64, 300_000), 6, 4.8).tofile("air.cf32")
    radio = device("air.cf32", log="rx.log", rate_step=4e5)
    tuning = "--gain 20 --antenna RX --bandwidth 1e6"
    printed = finish(command(f"rx --device {radio} {flags} {tuning} --output copy --max-fer 0"))
    assert "13 of 13" in printed and Path("copy").read_bytes() == CONTENTS
    tuned = {"gain": ["20"], "antenna": ["RX"], "bandwidth": ["1000000"]}
    assert logged("rx.log") == {**settings, **tuned}


def aired(name="air.cf32"):
    """What `rx` makes of a transmitter's file."""
    rate = Path(f"{name}.tuning").read_text().split()[0]
    return rx(f"--recording {name} --sample-rate {rate}")


@pytest.mark.parametrize("profile", ["hackrf", "lime"])
def test_the_last_packet_leaves_a_long_queue(profile):
    radio = device("air.cf32", profile=profile, ppm=0)
    finish(command(f"tx --device {radio} --frequency 1e8 --sample-rate 2e6 --packets 30"))
    assert aired()["received"] == 30
    assert os.path.getsize("air.cf32") < 8 * 2e6 * 3, "and no more silence than is needed"


def test_ppm_moves_the_tuning_and_cancels_the_crystal():
    channel(transmitted("--packets 5"), cycles_a_sample=0).tofile("air.cf32")
    radio = device("air.cf32", log="rx.log", centre=1e9, file_rate=1e6, ppm=40)
    listen = f"rx --device {radio} --frequency 1e9 --duration 20 --max-fer 0"
    assert "-40.0 ppm; --ppm 40.0 corrects it" in finish(command(listen))
    assert "corrects" not in finish(command(f"{listen} --ppm 40 --report report.json"))
    assert abs(json.loads(Path("report.json").read_text())["frequency_offset_hz"]["mean"]) < 30

    radio = device("out.cf32", log="tx.log", stall=0)
    sending = command(f"tx --device {radio} --frequency 1e9 --ppm -25")
    wait_for(lambda: os.path.exists("tx.log") and "frequency" in logged("tx.log"), "the tuning")
    sending.kill()
    sending.communicate()
    assert float(logged("tx.log")["frequency"][0]) == pytest.approx(1e9 + 25e3, abs=1)


def test_a_radio_that_stalls_gives_status_2_and_what_came_is_kept():
    channel(transmitted("--file file")[: burst(6).start]).tofile("in.cf32")
    listen = "rx --frequency 1e8 --duration 3 --idle 2 --device"
    cases = {
        f"tx --frequency 1e8 --packets 9 --device {device('a', profile='lime', stall=0.1)}": "took",
        f"{listen} {device('in.cf32', stall=0.3)} -o copy --report report.json": "delivered",
        f"{listen} {device('in.cf32', stall=0)}": "no samples came",
        f"loopback --frequency 1e8 --device {device('b', live=1, stall=0.1)}": "no samples for",
    }
    for process, words in [(command(line), words) for line, words in cases.items()]:
        printed = finish(process, status=2)
        assert words in printed and "no samples for 4 seconds" in printed
    assert Path("copy.partial").read_bytes()[:468] == CONTENTS[:468]
    assert not json.loads(Path("report.json").read_text())["passed"]


@pytest.mark.full
def test_a_radio_that_will_not_stream_gives_status_2():
    printed = finish(command(f"rx --device {device('absent')} --frequency 1e8"), status=2)
    assert "cannot stream" in printed and "did not start" in printed


def test_rx_stops_when_the_packets_do_or_its_time_is_up():
    channel(transmitted("--packets 9")[: burst(6).start]).tofile("air.cf32")
    listen = f"rx --device {device('air.cf32')} --frequency 1e8 --max-fer 0.1"
    assert "lost 3 of 9" in finish(command(f"{listen} --idle 1"), status=1)
    os.truncate("air.cf32", 0)
    assert "nothing arrived" in finish(command(f"{listen} --duration 0.1"), status=1)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_rx_keeps_what_it_received(number):
    channel(transmitted("--file file")[: burst(6).start]).tofile("air.cf32")
    outputs = "--output copy --report report.json"
    process = command(
        f"rx --device {device('air.cf32')} --frequency 1e8 --idle 0 --duration 50 {outputs}"
    )
    assert any("received 6 of 13" in line for line in process.stderr)
    process.send_signal(number)
    assert "lacks bytes 468-999" in finish(process, status=128 + number)
    assert Path("copy.partial").read_bytes() == CONTENTS[:468] + bytes(532)
    report = json.loads(Path("report.json").read_text())
    assert report["interrupted"] and report["received"] == 6 and not report["passed"]


def test_an_interrupted_tx_leaves_the_old_recording():
    transmitted("--packets 2")
    slow = "--sample-rate 376e3 --format cu8"
    process = command(f"tx --recording sent.cf32 --packets 16000000 {slow}")
    assert "sent" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    finish(process, status=130)
    assert rx("--recording sent.cf32")["expected"] == 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("rx --device driver=fastpolar_absent --frequency 1e8", "no such device"),
        ("tx --device driver=fastpolar_file --frequency 1e8", "needs path=FILE"),
        (f"rx --device {device('file')}", "needs --frequency"),
        (f"rx --device {device('file')} --frequency 433.92", "from 1000000 to 6000000000"),
        (f"rx --device {device('file')} --frequency 1e8 --sample-rate 3e7", "to 20000000"),
        (f"rx --device {device('file')} --frequency 1e8 --gain 60", "from -10 to 50"),
        (f"rx --device {device('file')} --frequency 1e8 --antenna B", "[RX]"),
        (f"tx --device {device('a', profile='rtlsdr')} --frequency 1e8", "cannot transmit"),
        (
            f"tx --device {device('a', profile='uhd')} --frequency 1e8 --sample-rate 3e6",
            "nearest: 2666666.667 and 3200000",
        ),
        (f"loopback --device {device('a', profile='hackrf')} --frequency 1e8", "at once"),
        (f"loopback --device {device('a')} --frequency 1e8 --tx-gain 0:60:30", "to 50, not 60"),
    ],
)
def test_a_device_that_cannot_do_it_gets_one_line(arguments, cause):
    printed = finish(command(arguments), status=2)
    assert cause in printed and printed.count("\n") == 1 and len(printed) < 250
