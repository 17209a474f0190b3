# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings as SDR programs leave them, and what their names and headers say."""

import json
import os
import struct
import tarfile
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pytest
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.radio.recordings import open_recording
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from radio_tools import burst, channel, rx, transmitted, tx

TRAILER = b"LIST\4\0\0\0INFO"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def signal(rate=2e6, offset=0, more=""):
    sent = transmitted(f"--packets 4 --sample-rate {rate} {more}")
    return channel(sent, 10, 4, offset / rate)


def integers(samples, dtype="<i2", bits=16):
    return np.rint(samples.view("f4") * 2 ** (bits - 1)).astype(dtype).tobytes()


def wav(data, rate=2_000_000, size=None, channels=2, chunks=b""):
    form = struct.pack("<IHHIIHH", 16, 1, channels, rate, 2 * channels * rate, 2 * channels, 16)
    size = struct.pack("<I", len(data) if size is None else size)
    return b"RIFF" + size + b"WAVEfmt " + form + chunks + b"data" + size + data


def console_xml(frequency):
    definition = f'<Definition Folder="{"x" * 500}" RadioCenterFreq="{frequency}"/>'
    text = f'<?xml version="1.0"?><SDR-XML-Root>{definition}</SDR-XML-Root>'.encode("utf-16le")
    return b"auxi" + struct.pack("<I", len(text)) + text


def sdriq(data, bits):
    header = struct.pack("<IQQII", 2_000_000, 5_800_000_000, 1, bits, 0)
    return header + struct.pack("<I", zlib.crc32(header)) + data


@pytest.mark.parametrize("stated", [0, 4, 70_000, 2**32 - 1])
def test_a_wav_with_a_stale_size_is_read_whole(stated):
    Path("a.wav").write_bytes(wav(integers(signal()) + b"\1", size=stated))
    report = rx("--recording a.wav --max-fer 0")
    assert any("all are read" in note for note in report["notes"]) == (0 < stated < 10**6)


@pytest.mark.parametrize("trailer", [b"", TRAILER])
@pytest.mark.parametrize("wraps", [0, 1, 2])
def test_a_wav_size_may_wrap_past_4_gib(wraps, trailer):
    size = wraps * 2**32 + 4000
    with open("a.wav", "wb") as file:  # It is sparse.
        file.write(wav(b"", size=4000))
        file.seek(44 + size - 4)
        file.write(b"\0\x40\0\xc0" + trailer)
    recording = open_recording("a.wav", None, False)
    assert (recording.start, recording.size, recording.truncation) == (44, size, None)


@pytest.mark.parametrize(
    ("name", "tuned", "contents"),
    [
        ("gqrx_20250607_080910_145825000_2000000_fc.raw", 145.825e6, bytes),
        ("g001_868.3M_2000k.cs16", 868.3e6, integers),
        ("baseband_137100000Hz_10-20-30_01-02-2025.wav", 137.1e6, lambda x: wav(integers(x))),
        ("HDSDR_20250102_030405Z_7100kHz_RF.wav", 7.1e6, lambda x: wav(integers(x))),
        (
            "header_5Hz.wav",
            2.4e9,
            lambda x: wav(
                integers(x), chunks=b"auxi" + struct.pack("<IH30xI32x", 68, 2025, 2_400_000_000)
            ),
        ),
        ("2026-01-02_03-04-05_2000000SPS_433920000Hz.cs16", 433.92e6, integers),
        ("2026-01-02_03-04-05-678_2000000SPS_1694100000Hz.f32", 1694.1e6, bytes),
        ("HackRF-20250411_183354-433_92MHz-2MSps-2MHz.complex", 433.92e6, bytes),
        ("USRP-20250411_183354-868MHz-2MSps.complex32s", 868e6, integers),
        ("HackRF_20260102_030405Z_433720kHz_IQ.wav", 433.72e6, lambda x: wav(integers(x))),
        ("a.wav", 433_720_500, lambda x: wav(integers(x), chunks=console_xml(433_720_500))),
        ("a.sdriq", 5.8e9, lambda x: sdriq(integers(x), 16)),
        ("a.sdriq", 5.8e9, lambda x: sdriq(integers(x, "<i4", 24), 24)),
    ],
)
def test_the_rate_and_frequency_come_from_the_name_or_header(name, tuned, contents):
    samples = signal(offset=500e3)
    Path(name).write_bytes(contents(samples))
    report = rx(f"--recording {name} --frequency {tuned + 500e3} --max-fer 0")
    assert abs(report["frequency_offset_hz"]["mean"]) < 30 and not report["notes"]
    read = np.concatenate([block.samples for block in open_recording(name, None, False).blocks()])
    assert abs(read - samples).max() < 1e-4


@pytest.mark.parametrize(
    ("name", "frequency", "rate"),
    [
        ("19-Jan-2020 175024.012 162.550MHz.cs16", 162.55e6, None),
        ("04-Jan-2023 210307.838 500,512MHz 000.cs16", 500.512e6, None),
        ("RTL-SDR-20250411_183354-433_920MHz-250KSps-1MHz.complex16s", 433.92e6, 250e3),
        ("HackRF-20250411_183354-2_475GHz-2_5MSps.complex16u", 2475e6, 2.5e6),
        ("take 2 at 5MHz.cs16", None, None),
    ],
)
def test_more_names(name, frequency, rate):
    Path(name).write_bytes(bytes(8))
    recording = open_recording(name, None, False)
    assert (recording.captures[0].frequency, recording.sample_rate) == (frequency, rate)
    assert bool(recording.notes) == ("GHz" in name)


@pytest.mark.parametrize(
    ("endings", "dtype"),
    [
        (".complex16s .C8 _1SPS_1Hz.s8", "i1"),
        (".complex16u _1SPS_1Hz.u8", "u1"),
        (".complex32s .C16 _1SPS_1Hz.s16", "<i2"),
        (".complex32u .cu16", "<u2"),
        (".cs32", "<i4"),
    ],
)
def test_each_ending_has_its_type(endings, dtype):
    low, high = np.iinfo(dtype).min, np.iinfo(dtype).max
    for ending in endings.split():
        np.array([low, high, high, low + (high - low) // 4], dtype).tofile(f"a{ending}")
        (block,) = open_recording(f"a{ending}", None, False).blocks()
        assert block.samples == pytest.approx([-1 + 1j, 1 - 0.5j], abs=0.02), ending


def test_a_portapack_states_its_settings_in_a_file_beside_the_samples(capsys):
    Path("BBD_0001.C16").write_bytes(integers(signal(offset=500e3)))
    Path("BBD_0001.TXT").write_bytes(b"center_frequency=433420000\r\nsample_rate=2000000\r\n")
    assert not rx("--recording BBD_0001.C16 --frequency 433.92e6 --max-fer 0")["notes"]
    assert main(["rx", "--recording", "BBD_0001.C16", "-o", "BBD_0001.TXT"]) == 2
    assert "would be overwritten" in capsys.readouterr().err


def test_flags_override_a_name_and_a_default_rate_is_mentioned(capsys):
    signal(offset=500e3).tofile("g001_868.3M_250k.cf32")
    flags = "--sample-rate 2e6 --frequency 1e8 --offset 500e3 --max-fer 0"
    assert "overrides" in rx(f"--recording g001_868.3M_250k.cf32 {flags}")["notes"][0]
    signal(1e6).tofile("a.cf32")
    rx("--recording a.cf32 --max-fer 0")
    assert "1000000 is only the default" in capsys.readouterr().out
    assert not rx("--recording a.cf32 --sample-rate 1e6")["notes"]


@pytest.mark.parametrize("esn0_db", [8, 33])
@pytest.mark.parametrize(
    ("offset", "flags"), [(12e3, "--offset 12e3"), (12e3, ""), (7e3, ""), (16e3, "--offset -16e3")]
)
def test_a_mono_wav_gives_each_packet_once(offset, flags, esn0_db):
    sent = transmitted("--packets 12 --sample-rate 48e3 --symbol-rate 9600")
    # At a quarter of the rate and this phase, every other sample is nearly zero.
    audio = channel(sent * np.exp(-1j), esn0_db, 5, offset / 48e3).real.copy()
    Path("a.wav").write_bytes(wav(integers(audio), 48000, channels=1))
    report = rx(f"--recording a.wav --symbol-rate 9600 {flags} --max-fer 0")
    assert report["duplicates"] == 0 and not report["swapped_iq"]
    assert report["snr_db"]["mean"] > min(esn0_db - 3.5, 24)


def test_every_capture_has_its_own_frequency_and_header():
    sent, data, captures = transmitted("--packets 8 --sample-rate 2e6"), b"", []
    edges = [0, *(2 * burst(number).start for number in (2, 4, 6)), len(sent)]
    for start, end, offset in zip(edges, edges[1:], (3e6, 6e5, -5e5, 0), strict=False):
        # The first cannot hold the signal, though it would fold to where these packets are.
        part = channel(sent[start:end], 10, 8, offset / 2e6) + 30 * bool(offset)
        data += b"abc" + part.tobytes()
        fields = {"sample_start": start, "frequency": 1e9 - offset, "header_bytes": 3}
        captures.append({f"core:{key}": value for key, value in fields.items()})
    Path("a.sigmf-data").write_bytes(data)
    overall = {"core:datatype": "cf32_le", "core:sample_rate": 2e6}
    Path("a.sigmf-meta").write_text(json.dumps({"global": overall, "captures": captures}))
    report = rx("--recording a.sigmf-meta --frequency 1e9")
    assert report["missing_packets"] == [[0, 1]] and "1 of its 4 captures" in report["notes"][0]
    assert "retuned" in rx("--recording a.sigmf-meta")["notes"][0]


def archive(ending):
    name = f"b.sigmf{ending}"
    opened = (
        zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED)
        if ending == ".zip"
        else tarfile.open(name, f"w:{ending[1:]}")  # noqa: SIM115
    )
    with opened:
        for part in ("a.sigmf-data", "a.sigmf-meta"):
            (opened.write if ending == ".zip" else opened.add)(part, f"b/{part}")
    return Path(name)


@pytest.mark.parametrize("ending", [".gz", ".xz", ".zip"])
def test_compressed_archives(ending, capsys):
    tx("--recording a.sigmf-meta --packets 2")
    path = archive(ending)
    assert rx(f"--recording {path}")["received"] == 2
    path.write_bytes(path.read_bytes()[:3000])
    assert main(["rx", "--recording", str(path)]) == 2
    assert "truncated" in capsys.readouterr().err


def test_rx_uses_what_tx_recorded_unless_a_flag_says_otherwise(capsys):
    link = "--symbol-rate 50e3 --preamble-symbols 256 --offset -400e3"
    tx(f"--recording a.sigmf-meta --packets 3 -n 256 -k 100 --systematic {link}")
    assert rx("--recording a.sigmf-meta")["received"] == 3
    assert rx("--recording a.sigmf-meta -n 256 -k 100 --crc crc32")["received"] == 0
    assert rx("--recording a.sigmf-meta --symbol-rate 60e3")["received"] == 0

    text = Path("a.sigmf-meta").read_text()
    declared = {"name": "fastpolar", "version": "1.0.0", "optional": True}
    assert json.loads(text)["global"]["core:extensions"] == [declared]
    for old, new, cause in (
        ('"1.0.0",\n        "optional', '"3.0.0", "optional', "upgrade"),
        ('"systematic": true', '"systematic": false', "damaged"),
        ('symbols": 256', 'symbols": 7', "preamble_symbols"),
    ):
        Path("a.sigmf-meta").write_text(text.replace(old, new))
        assert main(["rx", "--recording", "a.sigmf-meta"]) == 2
        assert cause in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "limit"),
    [
        ("rx --recording huge.sigmf-meta", "32 MiB"),
        ("tx --recording a.cf32 --file huge.sigmf-meta", "256 MiB"),
    ],
)
def test_a_huge_file_is_refused_unread(arguments, limit, capsys):
    Path("huge.sigmf-meta").touch()
    os.truncate("huge.sigmf-meta", 1 << 38)
    assert main(arguments.split()) == 2
    assert limit in capsys.readouterr().err


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(["a.wav", "a.sdriq"]), st.integers(0, 60), st.binary(max_size=4), st.data())
def test_a_damaged_header_is_refused_or_read_within_the_file(name, at, damage, data):
    whole = wav(bytes(40)) + TRAILER if name == "a.wav" else sdriq(bytes(40), 16)
    damaged = whole[:at] + damage + whole[at + len(damage) :]
    Path(name).write_bytes(damaged[: data.draw(st.integers(0, 2 * len(whole)))])
    try:
        recording = open_recording(name, None, True)
    except ValueError as error:
        assert name in str(error)
    else:
        count = sum(len(block.samples) for block in recording.blocks(7))
        assert count == recording.size // recording.encoding.sample_bytes
