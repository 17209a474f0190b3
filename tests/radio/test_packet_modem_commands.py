# SPDX-License-Identifier: GPL-3.0-or-later
"""`tx`, `rx` and `loopback` with `--air-format 2`, on recordings and on the test driver."""

import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.packets.payloads import ENDLESS, NumberedPackets
from gnuradio.fastpolar.radio.runs.air_formats import Format2
from gnuradio.fastpolar.radio.runs.resampling import Rates
from gnuradio.fastpolar.radio.runs.sending import Sender, bursts, in_rounds
from hypothesis import given, settings
from hypothesis import strategies as st
from radio_tools import LEAD, channel, rx, transmitted, tx
from soapy_tools import Commands, device

TWO = "--air-format 2"
CONTENTS = np.random.default_rng(1).bytes(3000)
RATES = [1 / 4, 1 / 2, 3 / 4, 7 / 8]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("file").write_bytes(CONTENTS)


@pytest.fixture(scope="module")
def commands():
    with Commands() as running:
        yield running


def saved():
    return json.loads(Path("report.json").read_text())


@pytest.mark.parametrize(
    ("flags", "modulation", "code_rate", "size"),
    [
        ("", "qpsk", 0.75, 94),
        ("--modulation bpsk --code-rate 1/4 --packet-bytes 8", "bpsk", 0.25, 8),
        ("--modulation QPSK --code-rate 0.875 --packet-bytes 4096", "qpsk", 0.875, 4096),
    ],
)
def test_rx_is_told_only_the_format(flags, modulation, code_rate, size):
    channel(transmitted(f"{TWO} --packets 3 {flags}"), 12).tofile("a.cf32")
    report = rx(f"--recording a.cf32 {TWO} --max-fer 0 --output out")
    assert Path("out").read_bytes() == b"".join(map(NumberedPackets(size, 3).packet, range(3)))
    assert report["modes"] == [{"modulation": modulation, "code_rate": code_rate, "bursts": 3}]
    assert report["snr_db"]["mean"] == pytest.approx(12, abs=0.6)
    assert report["settings"]["air_format"] == 2 and not report["swapped_iq"]


def test_rx_takes_the_flags_of_tx_and_believes_the_bursts():
    tx(f"--recording a.cf32 {TWO} --packets 2")
    rx(f"--recording a.cf32 {TWO} --modulation bpsk --code-rate 1/2 --packet-bytes 20 --max-fer 0")


def test_a_recording_is_the_same_in_every_run():
    assert np.array_equal(*(transmitted(f"{TWO} --file file") for _ in range(2)))


def test_sigmf_states_the_format_in_a_version_that_older_releases_refuse(capsys):
    def stated(flags):
        tx(f"--recording a.sigmf-meta --file file --symbol-rate 200e3 {flags}")
        rx("--recording a.sigmf-meta --output copy")
        assert Path("copy").read_bytes() == CONTENTS
        fields = json.loads(Path("a.sigmf-meta").read_text())["global"]
        return fields["core:extensions"][0]["version"], fields.get("fastpolar:air_format")

    assert stated("") == ("1.0.0", None)
    assert stated(TWO) == ("2.0.0", 2)
    assert "--air-format 2" in rx("--recording a.sigmf-meta --air-format 1")["hint"]
    assert main(["rx", "--recording", "a.sigmf-meta", "-k", "100"]) == 2
    assert "a.sigmf-meta, of format 2" in capsys.readouterr().err

    metadata = Path("a.sigmf-meta")
    metadata.write_text(metadata.read_text().replace('air_format": 2', 'air_format": 3'))
    assert main(["rx", "--recording", "a.sigmf-meta"]) == 2
    assert "upgrade" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("sent", "esn0_db", "heard"),
    [
        (f"{TWO} --packets 3", 8, 2),
        (f"{TWO} --packets 3", 0, 2),
        (f"{TWO} --packets 1 --modulation bpsk --code-rate 1/4 --packet-bytes 4096", -2, 2),
        ("--packets 120 -n 256 -k 112", 30, 1),
        ("--packets 3 -n 128 -k 64", 3, 1),
        ("--packets 1 -n 4096 -k 3000 --preamble-symbols 512", 8, 1),
    ],
)
def test_rx_names_the_format_that_it_hears(sent, esn0_db, heard, capfd):
    samples = np.pad(transmitted(sent), 100_000)
    channel(samples, esn0_db, cycles_a_sample=0.05).tofile("a.cf32")
    report = rx(f"--recording a.cf32 --air-format {3 - heard}")
    assert report["hint"].endswith(f"give --air-format {heard}")
    assert "warning" not in "".join(capfd.readouterr())


def test_the_other_format_is_not_tried_when_packets_arrive(monkeypatch):
    tx("--recording a.cf32 --packets 1")
    monkeypatch.setattr(Format2, "receiver", None)
    rx("--recording a.cf32 --max-fer 0")


def test_failures_are_blamed_on_the_mode_or_on_the_channel():
    samples = transmitted(f"{TWO} --packets 3 --packet-bytes 500")
    channel(samples, 1).tofile("a.cf32")
    assert "too weak for QPSK at rate 3/4" in rx(f"--recording a.cf32 {TWO}")["hint"]
    np.asarray(samples[LEAD:-LEAD]).reshape(3, -1)[:, 5000:8000] = 0
    channel(samples, 20).tofile("a.cf32")
    assert "lost samples" in rx(f"--recording a.cf32 {TWO}")["hint"]


@pytest.mark.parametrize("offset", [0, 200e3])
def test_qpsk_is_received_with_i_and_q_swapped(offset):
    flags = f"{TWO} --offset {offset}"
    channel(transmitted(f"{flags} --packets 4"), 10).conj().tofile("a.cf32")
    report = rx(f"--recording a.cf32 {flags} --max-fer 0")
    assert report["swapped_iq"] and "I and Q are swapped" in report["notes"][-1]


@pytest.mark.full
def test_bpsk_in_the_centre_is_never_called_swapped():
    tx(f"--recording a.cf32 {TWO} --modulation bpsk --packets 450")
    assert not rx(f"--recording a.cf32 {TWO} --max-fer 0")["swapped_iq"]


def test_rounds_that_each_fail_add_up_to_the_file(capsys):
    samples = channel(transmitted(f"{TWO} --file file --packet-bytes 316 --repeat 3"), 2)
    for one_round in np.split(samples[LEAD:-LEAD], 3):
        np.pad(one_round, LEAD).tofile("a.cf32")
        report = rx(f"--recording a.cf32 {TWO}")
        assert (report["received"], report["crc_failures"]) == (0, 10)
    samples.tofile("a.cf32")
    assert rx(f"--recording a.cf32 {TWO} --output copy")["combined"] == 10
    assert Path("copy").read_bytes() == CONTENTS
    assert "10 of those received took more than one copy" in capsys.readouterr().out


def test_repeats_of_good_packets_are_counted():
    tx(f"--recording a.cf32 {TWO} --file file --packet-bytes 1016 --repeat 3")
    report = rx(f"--recording a.cf32 {TWO}")
    assert (report["received"], report["duplicates"], report["combined"]) == (3, 6, 0)


@settings(max_examples=30)
@given(st.integers(1, 300), st.integers(1, 4), st.integers(1, 100))
def test_a_repeat_follows_before_the_receiver_forgets(count, rounds, most):
    order = np.array(list(in_rounds(count, rounds, most)))
    for number in range(count):
        places = np.flatnonzero(order == number)
        assert len(places) == rounds and (np.diff(places) <= most).all()
    assert count > most or order.tolist() == [*range(count)] * rounds


@pytest.mark.full
def test_a_file_of_more_packets_than_the_receiver_keeps_gains_too():
    Path("file").write_bytes(np.random.default_rng(2).bytes(4200 * 16))
    flags = f"{TWO} --sample-rate 500e3"
    samples = transmitted(f"{flags} --file file --packet-bytes 32 --code-rate 7/8 --repeat 2")
    channel(samples, 4.5, 2).tofile("a.cf32")
    report = rx(f"--recording a.cf32 {flags} --frequency-range 0.1 -L 1")
    assert report["combined"] > 3000 and report["lost"] < 400


@settings(max_examples=40, deadline=None)
@given(st.sampled_from(["bpsk", "qpsk"]), st.sampled_from(RATES), st.integers(1, 4096))
def test_the_codewords_are_those_of_the_transmitter(modulation, code_rate, size):
    mode = Format2(modulation, code_rate, size)
    bits = mode.codewords * mode.code.coded_bits
    samples = fp.packet_transmitter(2, modulation=modulation, code_rate=code_rate).burst_samples
    smallest = Format2(modulation, code_rate, 1).code.coded_bits
    more_symbols = (bits - smallest) * (1 / mode.bits_per_symbol + 1 / 32)
    assert (samples(size) - samples(1)) / 2 == pytest.approx(more_symbols, abs=1)


def test_a_dump_shows_a_failed_qpsk_burst():
    channel(transmitted(f"{TWO} --packets 1 --packet-bytes 300"), 2).tofile("a.cf32")
    assert len(rx(f"--recording a.cf32 {TWO} --dump d")["dump"]) == 2
    dumped = np.load("d/burst-1.npz")
    assert dumped["outcome"] == "failed" and len(dumped["symbols"]) > 1600
    assert Path("d/burst-1.png").read_bytes().startswith(b"\x89PNG")


def test_loopback_follows_the_curve_of_its_codewords_and_its_seed():
    flags = f"loopback {TWO} --code-rate 1/2 --packet-bytes 300 --packets 60 --tx-gain 1.25 4"
    assert main(f"{flags} --report report.json".split()) == 0
    report = saved()
    slope, clean = report["steps"]
    levels, rates = ([point[key] for point in report["simulated"]] for key in ("esn0_db", "fer"))
    assert slope["fer_high"] > np.interp(1.25, levels, rates) > 0.1
    assert slope["fer_low"] < np.interp(1.25 - 0.4, levels, rates)
    assert clean["lost"] == 0 and clean["snr_db"]["mean"] == pytest.approx(4, abs=0.3)
    assert report["settings"]["code"] == "air format 2, QPSK at rate 1/2, 300 bytes a packet"
    assert main(f"{flags} --report report.json".split()) == 0
    assert saved()["steps"] == report["steps"]


def test_a_file_that_a_radio_sends_again_is_delivered_again(commands):
    for name in ("first.cf32", "second.cf32"):
        commands.run(f"tx --device {device(name)} --frequency 1e8 --gain 0 {TWO} --file file")
    runs = [np.fromfile(name, np.complex64) for name in ("first.cf32", "second.cf32")]
    np.concatenate(runs).tofile("a.cf32")
    assert rx(f"--recording a.cf32 {TWO} --raw")["received"] == 2 * 39


@pytest.mark.parametrize("heard", [1, 2])
def test_a_radio_names_the_format_that_it_hears(commands, heard):
    tx(f"--recording air.cf32 --air-format {heard} --packets 20")
    radio = f"rx --device {device('air.cf32', noise=0.1)} --frequency 1e8"
    assert f"give --air-format {heard}" in commands.run(
        f"{radio} --air-format {3 - heard} --duration 0.6"
    )
    assert "20 of 20" in commands.run(f"{radio} --air-format {heard}")


def test_a_radio_is_not_idle_during_a_round_of_repeats(commands):
    samples = transmitted(f"{TWO} --file file --repeat 2 --gap 0.04")
    last = len(samples) // 2 - 20_000
    samples[last - 10_000 : last] = 0
    samples.tofile("air.cf32")
    radio = f"--device {device('air.cf32', noise=0.05)} --frequency 1e8"
    commands.run(f"rx {radio} {TWO} --idle 1 --output copy --report report.json")
    assert saved()["duplicates"] == 38 and Path("copy").read_bytes() == CONTENTS


def test_a_radio_keeps_listening_to_an_endless_run(commands):
    packets = enumerate(map(NumberedPackets(400, ENDLESS).packet, range(60)))
    sender = Sender(Format2(packet_bytes=400), Rates(1e6, 250e3, 0), packets)
    sender.script, graph = bursts(60, 0), gr.top_block()
    sender.connect(graph, sink := blocks.file_sink(8, "air.cf32"))
    graph.run()
    sink.close()
    radio = f"--device {device('air.cf32', noise=0.05)} --frequency 1e8"
    assert "60 of 60" in commands.run(f"rx {radio} {TWO} --idle 1")


@pytest.mark.full
def test_loopback_on_a_radio(commands):
    radio = device("air.cf32", live=1, loss=30, noise=0.1, profile="uhd")
    flags = "--frequency 1e8 --tx-gain 25 --packets 20 --packet-bytes 1400 --max-fer 0"
    assert "20 of 20" in commands.run(f"loopback --device {radio} {TWO} {flags}")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("tx --modulation bpsk", "--modulation needs --air-format 2"),
        ("rx --air-format 1 --code-rate 1/2", "--code-rate needs --air-format 2"),
        ("loopback --packet-bytes 0", "--packet-bytes needs --air-format 2"),
        (f"tx {TWO} -n 256", "--n is for air format 1"),
        (f"tx {TWO} --no-scramble", "--no-scramble is for air format 1"),
        (f"rx {TWO} --preamble-symbols 128", "--preamble-symbols is for air format 1"),
        (f"loopback {TWO} --threads 2", "--threads is for air format 1"),
        (f"rx {TWO} -L 3", "list_size"),
        *((f"tx {TWO} --code-rate {rate}", "7/8") for rate in ("2/3", "3/0", "nan", "3/", "x")),
        (f"tx {TWO} --packet-bytes 4097", "8 to 4096"),
        (f"tx {TWO} --packet-bytes 16 --file file", "17 to 4096"),
    ],
)
def test_bad_flags_get_one_line(arguments, cause, capfd):
    Path("a.cf32").write_bytes(bytes(80))
    where = "" if arguments.startswith("loopback") else "--recording a.cf32"
    assert main(f"{arguments} {where}".split()) == 2
    printed = "".join(capfd.readouterr())
    assert cause in printed and printed.count("\n") == 1
    assert Path("a.cf32").read_bytes() == bytes(80)
