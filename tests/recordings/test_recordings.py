# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings written by other tools give the same packets, and ours open in other tools."""

import hashlib
import json
import os
import shutil
import struct
import subprocess
import tarfile
import threading
from pathlib import Path

import numpy as np
import pytest
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.packets.payloads import NumberedPackets
from paths import TESTS
from radio_tools import channel, rx, transmitted, tx
from scipy.io import wavfile

PAYLOADS = b"".join(map(NumberedPackets(94, 3).packet, range(3)))
FROM_SIGMF_PACKAGE = TESTS / "data" / "sigmf"
SOX_INPUT = "-t f32 -c 2 -r 500000 a.cf32"


@pytest.fixture(autouse=True)
def values(tmp_path, monkeypatch):
    """I and Q of three noisy packets, which are also in a.cf32."""
    monkeypatch.chdir(tmp_path)
    samples = channel(transmitted("--packets 3"))
    samples.tofile("a.cf32")
    return samples.view(np.float32)


def check(arguments):
    report = rx(f"--recording {arguments} --output out")
    assert Path("out").read_bytes() == PAYLOADS
    assert report["snr_db"]["mean"] == pytest.approx(8, abs=0.5)
    # Swapping I and Q would change its sign.
    rate = report["settings"]["sample_rate"]
    assert report["frequency_offset_hz"]["mean"] > 0.0003 * rate


def sox(arguments):
    subprocess.run(["sox", "-R", *arguments.split()], check=True)


def write_sigmf(data, captures=({"core:sample_start": 0},), annotations=(), **overall):
    Path("a.sigmf-data").write_bytes(bytes(data))
    overall = {"datatype": "cf32_le", "sample_rate": 1e6, "version": "1.0.0", **overall}
    overall = {f"core:{key}": value for key, value in overall.items()}
    metadata = {"global": overall, "captures": captures, "annotations": annotations}
    Path("a.sigmf-meta").write_text(json.dumps(metadata))


@pytest.mark.parametrize(
    ("name", "dtype", "scale", "zero"),
    [
        ("b.cfile", "<f4", 1e3, 0),
        ("b.ci16", "<i2", 32767, 0),
        ("b.CS8", "i1", 127, 0),
        ("b.cu8", "u1", 127, 127.5),
        ("b.bin --format cu8", "u1", 127, 127.5),
    ],
)
def test_raw_from_numpy(values, name, dtype, scale, zero):
    (values * scale + zero).round().astype(dtype).tofile(name.split()[0])
    check(name)


@pytest.mark.parametrize(
    "encoding",
    [
        "-e unsigned -b 8",
        *(f"-e signed -b {bits}" for bits in (16, 24, 32)),
        "-b 32",
        "-b 64 -e float",
    ],
)
def test_wav_from_sox(encoding):
    sox(f"{SOX_INPUT} {encoding} a.wav")
    check("a.wav --symbol-rate 125e3")


def test_wav_that_sox_resampled_or_could_not_finish():
    sox(f"{SOX_INPUT} -b 16 -r 768000 a.wav")
    check("a.wav --symbol-rate 125e3")
    data = Path("a.wav").read_bytes()
    Path("a.wav").write_bytes(data[:40] + bytes(4) + data[44:])
    check("a.wav --symbol-rate 125e3")


def test_rf64_with_chunks_on_both_sides_of_the_samples(values):
    wavfile.write("a.wav", 10**6, (values * 32767).astype("<i2").reshape(-1, 2))
    plain = Path("a.wav").read_bytes()
    sizes = struct.pack("<4sIQQQI", b"ds64", 28, 0, len(plain) - 44, 0, 0)
    odd = b"auxi\3\0\0\0abc\0"
    parts = b"RF64\xff\xff\xff\xffWAVE", sizes, plain[12:36], odd, b"data\xff\xff\xff\xff"
    Path("a.wav").write_bytes(b"".join(parts) + plain[44:] + b"LIST\2\0\0\0ab")
    check("a.wav")


@pytest.mark.parametrize("name", ["pair.sigmf-meta", "pair.sigmf-data", "pair", "archive.sigmf"])
def test_sigmf_from_the_sigmf_package(name):
    shutil.copytree(FROM_SIGMF_PACKAGE, ".", dirs_exist_ok=True)
    flags = "-n 128 -k 64 --symbol-rate 20e3 --frequency 100.005e6"
    assert rx(f"--recording {name} {flags} --output out")["lost"] == 0
    assert Path("out").read_bytes() == b"".join(map(NumberedPackets(8, 2).packet, range(2)))


@pytest.mark.parametrize(
    ("datatype", "dtype", "scale", "zero"),
    [("cf64_be", ">f8", 1e3, 0), ("ci16_be", ">i2", 32767, 0), ("cu16_le", "<u2", 32767, 32768)],
)
def test_sigmf_types_with_a_header_and_a_trailer(values, datatype, dtype, scale, zero):
    data = b"abc" + (values * scale + zero).astype(dtype).tobytes() + b"de"
    captures = [{"core:sample_start": 0, "core:header_bytes": 3}]
    write_sigmf(data, captures, datatype=datatype, trailing_bytes=2, dataset="other.dat")
    os.rename("a.sigmf-data", "other.dat")
    check("a.sigmf-meta")


def test_sigmf_with_two_real_or_complex_channels(values):
    write_sigmf((values * 32767).astype("<i2"), datatype="ri16_le", num_channels=2)
    check("a.sigmf-meta")
    both = np.c_[values.view(np.complex64), np.ones(len(values) // 2, np.complex64)]
    write_sigmf(both, num_channels=2)
    check("a.sigmf-meta")
    assert "first of its 2 channels" in rx("--recording a.sigmf-meta")["notes"][0]


def test_real_sigmf():
    audio = channel(transmitted("--packets 3 --sample-rate 2e6"), 12, 8, 0.25).real
    write_sigmf(audio.tobytes(), datatype="rf32_le", sample_rate=2e6)
    assert rx("--recording a.sigmf-meta --offset 500e3")["received"] == 3


@pytest.mark.parametrize("kind", ["cf32", "wav", "npy"])
def test_a_pipe_that_cuts_samples_in_two(values, kind):
    # On a pipe, sox cannot go back to write the size.
    command = ["sox", *f"{SOX_INPUT} -b 24 -t wav -".split()]
    np.save("a.npy", values.view(np.complex64))
    if kind == "wav":
        data = subprocess.run(command, capture_output=True, check=True).stdout
    else:
        data = Path(f"a.{kind}").read_bytes()
    os.mkfifo("pipe")

    def feed():
        with open("pipe", "wb", buffering=0) as pipe:
            for start in range(0, len(data), 1001):
                pipe.write(data[start : start + 1001])

    threading.Thread(target=feed, daemon=True).start()
    check(f"pipe --format {kind}" + " --symbol-rate 125e3" * (kind == "wav"))


def test_what_tx_writes_opens_in_other_tools():
    flags = "--packets 3"
    expected = transmitted(flags).view(np.float32)
    for name in ("b.ci16", "b.ci8", "b.cu8", "b.wav", "b.sigmf-meta"):
        tx(f"--recording {name} {flags}")
    assert abs(np.fromfile("b.ci16", "<i2") - 32768 * expected).max() <= 0.501
    assert abs(np.fromfile("b.ci8", "i1") - 128 * expected).max() <= 0.501
    assert abs(np.fromfile("b.cu8", "u1") - 127.5 - 128 * expected).max() <= 0.501
    rate, frames = wavfile.read("b.wav")
    assert rate == 10**6 and np.array_equal(frames.ravel(), np.fromfile("b.ci16", "<i2"))

    data, metadata = Path("b.sigmf-data").read_bytes(), json.loads(Path("b.sigmf-meta").read_text())
    assert data == expected.tobytes()
    assert metadata["global"]["core:sha512"] == hashlib.sha512(data).hexdigest()


@pytest.mark.parametrize("name", ["b.ci32", "b.cu16"])
def test_wide_integers_are_written_too(name):
    tx(f"--recording {name} --packets 3")
    assert rx(f"--recording {name}")["received"] == 3


@pytest.mark.parametrize("name", ["b.csv", "b.npy", "b.mat", "b.sdriq", "b.sigmf.gz"])
def test_other_formats_are_only_read(name, capsys):
    assert main(["tx", "--recording", name, "--packets", "1"]) == 2
    assert "can only be read; name b.sigmf-meta " in capsys.readouterr().err


def test_sigmf_from_tx_says_where_the_signal_is():
    tx("--recording b.sigmf-meta --packets 3 --offset 1e5 --frequency 1e8")
    metadata = json.loads(Path("b.sigmf-meta").read_text())
    assert metadata["captures"] == [{"core:sample_start": 0, "core:frequency": 99.9e6}]
    assert rx("--recording b.sigmf-meta --frequency 1e8")["lost"] == 0


def refused(name, capsys):
    assert main(["rx", "--recording", name]) == 2
    printed = capsys.readouterr().err
    assert printed.count("\n") == 1
    return printed


@pytest.mark.parametrize(
    ("name", "cut"), [("b.cf32", 3), ("b.cu8", 1), ("b.wav", 400), ("b.sigmf-data", 800)]
)
def test_a_truncated_recording_is_refused_unless_allowed(name, cut, capsys):
    tx(f"--recording {name} --packets 3")
    os.truncate(name, os.path.getsize(name) - cut)
    assert f"{name} is truncated" in refused(name, capsys)
    assert rx(f"--recording {name} --allow-truncated")["received"] == 3


@pytest.mark.parametrize(
    ("name", "contents", "cause"),
    [
        ("b.cf32", None, "no such file"),
        ("b.cf32", b"", "no samples"),
        ("b.iq", b"12345678", "format of b.iq is unknown"),
        ("b.ziq", b"ZIQ_1234", "record as cs16"),
        ("b.wav", b"not a wave at all", "not a WAV file"),
        ("b.wav", b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\1\0", "header is incomplete"),
        ("b.sigmf-meta", b'{"global": {', "not valid SigMF"),
        ("b.sigmf-meta", b"[]", "not valid SigMF"),
        ("b.sigmf-meta", b'{"global": {}}', "no file b.sigmf-data"),
        ("b.sigmf-data", b"12345678", "b.sigmf-meta"),
        ("b.sigmf", b"12345678", "not a SigMF archive"),
    ],
)
def test_a_damaged_file_gets_one_line(name, contents, cause, capsys):
    if contents is not None:
        Path(name).write_bytes(contents)
    assert cause in refused(name, capsys)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"datatype": "xf32_le"}, "a datatype such as"),
        ({"num_channels": 0}, "1 to 64 channels"),
        ({"sample_rate": "fast"}, "core:sample_rate"),
        ({"sample_rate": 48000}, "48000 is too low"),
        ({"annotations": [{"core:sample_start": 5, "core:sample_count": 10}]}, "10 of 15 samples"),
    ],
)
def test_unusable_sigmf_gets_one_line(fields, cause, capsys):
    write_sigmf(80, **fields)
    assert cause in refused("a.sigmf-meta", capsys)


def test_unusable_wav_and_archives_get_one_line(capsys):
    sox(f"{SOX_INPUT} -c 3 three.wav")
    assert "two channels" in refused("three.wav", capsys)
    sox(f"{SOX_INPUT} -e a-law law.wav")
    assert "PCM or floats" in refused("law.wav", capsys)
    with tarfile.open("b.sigmf", "w") as archive:
        archive.add("a.cf32")
    assert "one recording" in refused("b.sigmf", capsys)
    Path("b.sigmf").write_bytes((FROM_SIGMF_PACKAGE / "archive.sigmf").read_bytes()[:4000])
    assert "truncated" in refused("b.sigmf", capsys)
