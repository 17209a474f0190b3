# SPDX-License-Identifier: GPL-3.0-or-later
"""`tx` into a recording, through a channel made in NumPy, and into `rx`."""

import hashlib
import zlib
from pathlib import Path

import numpy as np
import pytest
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.code.code_file import save_code
from gnuradio.fastpolar.packets.payloads import FilePackets, NumberedPackets, parse
from gnuradio.fastpolar.packets.tally import Tally
from hypothesis import given
from hypothesis import strategies as st
from radio_tools import burst, channel, rx, transmitted, tx
from scipy import signal

CONTENTS = np.random.default_rng(1).bytes(1000)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("file").write_bytes(CONTENTS)


def test_packets_are_as_version_1_defines_them():
    header = bytes.fromhex("10 000102 010000")
    assert NumberedPackets(12, 65536).packet(258) == header + hashlib.shake_128(header).digest(5)
    body = bytes.fromhex("11 000001 00000006 0a0b0c0d") + b"ef\0\0"
    expected = body + zlib.crc32(body).to_bytes(4, "big")
    assert FilePackets(20, 6, 0x0A0B0C0D).packet(1, b"abcdef") == expected


@given(st.binary(max_size=200), st.integers(17, 60), st.randoms(use_true_random=True))
def test_a_file_survives_any_order_repeats_and_damaged_packets(contents, size, random):
    file = FilePackets(size, len(contents), zlib.crc32(contents))
    packets = [file.packet(number, contents) for number in range(file.count)] * 2
    damaged = bytearray(packets[0])
    damaged[random.randrange(size)] ^= 1 << random.randrange(8)
    packets.append(bytes(damaged))
    random.shuffle(packets)
    tally = Tally(raw=False, expected=None, keep_payloads=True)
    for packet in packets:
        tally.add(packet)
    assert (tally.received, tally.duplicates, tally.wrong) == (file.count, file.count, 1)
    assert b"".join(tally.contents()) == contents and tally.file_summary()["complete"]


def test_a_number_beyond_the_count_and_a_false_checksum_are_caught():
    assert parse(NumberedPackets(20, 5).packet(5)) is None
    tally = Tally(raw=False, expected=None, keep_payloads=True)
    tally.add(FilePackets(20, 2, 0).packet(0, b"ab"))
    assert tally.file_summary() == {"bytes": 2, "complete": False, "missing_bytes": []}


def test_the_report_measures_the_channel_and_names_what_was_lost(capsys):
    samples = transmitted("--packets 20")
    for number in (0, 7, 8, 19):
        samples[burst(number)] = 0
    channel(samples, esn0_db=5).tofile("a.cf32")
    report = rx("--recording a.cf32 --max-fer 0.2")
    counts = [report[key] for key in ("version", "expected", "received", "lost", "wrong", "fer")]
    assert counts == [1, 20, 16, 4, 0, 0.2] and report["passed"]
    assert report["missing_packets"] == [[0, 0], [7, 8], [19, 19]]
    assert report["snr_db"]["mean"] == pytest.approx(5, abs=0.4)
    assert report["frequency_offset_hz"]["mean"] == pytest.approx(2000, abs=20)
    assert "0, 7-8, 19" in capsys.readouterr().out

    assert not rx("--recording a.cf32 --max-fer 0.19", status=1)["passed"]
    assert "lost 4 of 20" in capsys.readouterr().err
    assert rx("--recording a.cf32 --duration 0.02")["received"] == 3


def test_a_gap_is_silence_between_unchanged_bursts():
    tight, spaced = transmitted("--packets 70"), transmitted("--packets 70 --gap 0.001")
    starts = [burst(number).start for number in range(1, 70)]
    assert len(tight) == burst(69).stop + burst(0).start
    assert np.array_equal(spaced, np.insert(tight, np.repeat(starts, 1000), 0))


def test_nothing_arriving_fails_the_gate_and_keeps_an_old_output(capsys):
    channel(np.zeros(50_000)).tofile("a.cf32")
    assert rx("--recording a.cf32")["lost"] is None
    rx("--recording a.cf32 --max-fer 1", status=1)
    assert "nothing arrived" in capsys.readouterr().err
    rx("--recording a.cf32 --output file", status=1)
    assert Path("file").read_bytes() == CONTENTS


@pytest.mark.parametrize("size", [0, 78, 79, 1000])
def test_a_file_comes_back_byte_for_byte(size):
    Path("file").write_bytes(CONTENTS[:size])
    channel(transmitted("--file file --gap 0.001")).tofile("a.cf32")
    assert rx("--recording a.cf32 --output copy")["file"]["complete"]
    assert Path("copy").read_bytes() == CONTENTS[:size]


@pytest.mark.parametrize("damage", [np.nan, np.inf, 0, 0.3])
def test_missing_parts_are_named_and_a_repeat_fills_them(damage, capsys):
    samples = channel(transmitted("--file file --repeat 2"))
    for number in (2, 12):
        samples[burst(number)] = damage
    samples[: burst(13).start].tofile("once.cf32")
    Path("copy").write_text("old")
    report = rx("--recording once.cf32 --output copy", status=1)
    assert report["file"]["missing_bytes"] == [[156, 233], [936, 999]]
    assert "156-233, 936-999" in capsys.readouterr().err
    assert Path("copy").read_text() == "old"
    holed = CONTENTS[:156] + bytes(78) + CONTENTS[234:936] + bytes(64)
    assert Path("copy.partial").read_bytes() == holed

    samples.tofile("twice.cf32")
    assert rx("--recording twice.cf32 --output copy")["duplicates"] == 11
    assert Path("copy").read_bytes() == CONTENTS


def test_a_second_transmission_is_not_mixed_into_the_first():
    first = transmitted("--file file")
    Path("file").write_bytes(CONTENTS[::-1])
    channel(np.concatenate([first[: burst(5).start], transmitted("--file file")])).tofile("a.cf32")
    report = rx("--recording a.cf32")
    assert (report["received"], report["unrelated"]) == (5, 13)


def test_foreign_payloads_are_wrong_unless_raw(capsys):
    # Without a CRC, a receiver with another frozen set accepts other bits than were sent.
    channel(transmitted("--packets 3 -n 256 -k 128 --crc none --systematic")).tofile("a.cf32")
    flags = "--recording a.cf32 -n 256 -k 128 --crc none"
    assert rx(flags)["wrong"] == 3
    assert "--raw" in capsys.readouterr().out
    report = rx(f"{flags} --systematic --raw --expect 4 --max-fer 0.1 --output out", status=1)
    assert (report["received"], report["lost"]) == (3, 1)
    assert Path("out").read_bytes() == b"".join(map(NumberedPackets(16, 3).packet, range(3)))


def test_a_short_code_whose_payload_is_not_whole_bytes():
    save_code(fp.Code(128, 67), "code.json")
    flags = "--code code.json --preamble-symbols 256"
    channel(transmitted(f"--packets 100 {flags}")).tofile("a.cf32")
    assert rx(f"--recording a.cf32 {flags} --max-fer 0")["received"] == 100


RATES = [(3, 8), (1, 2), (441, 250), (3, 1), (1024, 100), (2001, 8)]


@pytest.mark.parametrize(("up", "down"), RATES)
def test_rx_resamples_what_scipy_resampled_with_no_loss_of_snr(up, down):
    samples = signal.resample_poly(transmitted("--packets 2"), up, down, window=("kaiser", 8))
    ratio = 4 * up / down
    offset = 0.2 * (ratio - 1.5)
    channel(samples, 8, ratio, offset / ratio).tofile("a.cf32")
    flags = f"--symbol-rate 1000 --sample-rate {1000 * ratio} --offset {1000 * offset}"
    report = rx(f"--recording a.cf32 {flags} --max-fer 0")
    assert report["snr_db"]["mean"] == pytest.approx(8, abs=0.5)


@pytest.mark.parametrize(("up", "down"), [*RATES[:-1], (601, 8)])
def test_tx_resamples_and_shifts_as_scipy_would(up, down):
    ratio = 4 * up / down
    offset = -0.2 * (ratio - 1.5)
    flags = f"--symbol-rate 1000 --sample-rate {1000 * ratio} --offset={1000 * offset}"
    samples = transmitted(f"--packets 2 {flags}")
    assert abs(samples).max() < 1
    frequencies, power = signal.periodogram(samples, ratio, "hann", return_onesided=False)
    assert power[abs(frequencies - offset) > 0.72].sum() < 1e-4 * power.sum()

    centred = samples * np.exp(-2j * np.pi * offset / ratio * np.arange(len(samples)))
    channel(signal.resample_poly(centred, down, up, window=("kaiser", 8)), 15).tofile("a.cf32")
    assert rx("--recording a.cf32 --max-fer 0")["snr_db"]["mean"] == pytest.approx(15, abs=0.6)


def test_a_strong_neighbour_does_not_fold_onto_the_signal():
    samples = channel(transmitted("--packets 3 --sample-rate 8e6"), 8, 32, 0)
    samples += 10 * np.exp(2j * np.pi * 1.02 / 8 * np.arange(len(samples)))
    samples.tofile("a.cf32")
    assert rx("--recording a.cf32 --sample-rate 8e6 --max-fer 0")["snr_db"]["mean"] > 7


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("rx --recording a.cf32 --sample-rate 3e5", "too low"),
        ("rx --recording a.cf32 --offset 4e5", "at least 1175000"),
        ("rx --recording a.cf32 --symbol-rate 1", "too high"),
        ("rx --recording a.cf32 --symbol-rate nan", "--symbol-rate"),
        ("rx --recording a.cf32 --max-fer 5", "--max-fer"),
        ("rx --recording a.cf32 --raw --max-fer 0", "needs --expect"),
        ("rx --recording a.cf32 --expect 3", "needs --raw"),
        ("rx --recording a.cf32 --gain 0", "needs --device"),
        ("rx --recording a.cf32 --frequency 1e8", "use --offset"),
        ("rx --recording a.cf32 --output a.cf32", "overwritten"),
        ("rx --recording a.cf32 --output x --report x", "overwritten"),
        ("rx --recording a.cf32 --output - --report -", "twice"),
        ("rx --recording a.cf32 --code code.partial --output code", "overwritten"),
        ("rx --recording a.cf32 --code code.partial --report code.partial", "overwritten"),
        ("rx --recording a.cf32 --frozen frozen.cf32 -n 256 --output frozen.cf32", "overwritten"),
        ("tx --recording frozen.cf32 --frozen frozen.cf32 -n 256", "overwritten"),
        ("loopback --code code.partial --report code.partial", "overwritten"),
        ("loopback --tx-gain 3:1:1", "--tx-gain"),
        ("loopback --tx-gain nan", "--tx-gain"),
        ("loopback --packets 0", "--packets"),
        ("loopback --rx-gain 3", "needs a device"),
        ("loopback --tx-device driver=a", "--rx-device"),
        ("loopback --plot a.txt", ".png"),
        ("rx --recording a.cf32 --ppm 3", "needs --frequency"),
        ("rx --recording a.cf32 --frequency-range 2.1", "from 0 to 2,"),
        ("tx --recording b.cf32 --ppm 3", "needs --device"),
        ("rx --recording a.cf32 --report absent/x", "no folder"),
        ("rx --recording a.cf32 -L 3", "list_size"),
        ("rx --recording a.cf32 -n 64 -k 32", "at least 64 payload bits"),
        ("tx --recording b.cf32 --sample-rate 3e5", "too low"),
        ("tx --recording b.cf32 --file absent", "cannot read absent"),
        ("tx --recording b.cf32 --file file -n 256 -k 128", "at least 136 payload bits"),
        ("tx --recording b.cf32 --packets 0", "--packets"),
        ("tx --recording b.cf32 --repeat 2", "needs --file"),
        ("tx --recording a.cf32 --file a.cf32", "overwritten"),
        ("tx --recording - --format sigmf", "is a pipe"),
        ("tx --recording b.xyz", "--format"),
        ("tx --recording b.sigmf", "b.sigmf-meta"),
        ("tx --recording b.wav --sample-rate 1000000.5", "whole sample rate"),
        ("tx --recording /dev/full --format cf32", "No space"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(arguments, cause, capfd):
    tx("--recording a.cf32 --packets 1")
    save_code(fp.Code(256, 128), "code.partial")
    np.savetxt("frozen.cf32", fp.Code(256, 128).frozen, "%d")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    capfd.readouterr()
    assert main([*arguments.split(), "-q"]) == 2
    printed = "".join(capfd.readouterr())
    assert cause in printed and printed.count("\n") == 1
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
