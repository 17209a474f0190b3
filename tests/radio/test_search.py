# SPDX-License-Identifier: GPL-3.0-or-later
"""`rx` finds a signal that is not where it should be, or says what it saw."""

import re
from pathlib import Path

import numpy as np
import pytest
from gnuradio.fastpolar.radio.runs import reception
from gnuradio.fastpolar.radio.runs.tuner import Tuner
from radio_tools import channel, rx, transmitted
from scipy.io import wavfile


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def received(samples, flags=""):
    samples.astype(np.complex64).tofile("a.cf32")
    return rx(f"--recording a.cf32 {flags}")


def shifted(samples, cycles_a_sample):
    return samples * np.exp(2j * np.pi * cycles_a_sample * np.arange(len(samples)))


@pytest.mark.parametrize(
    ("rate", "symbol_rate", "frequency", "ppm"),
    [
        (1e6, 250e3, 2.4e9, 100),
        (2.048e6, 250e3, 2.4e9, -100),
        (8e6, 250e3, 2.4e9, 100),
        (250e3, 9600, 434e6, -100),
        (250e3, 9600, 915e6, 100),
    ],
)
def test_100_ppm_is_found_reported_and_corrected(rate, symbol_rate, frequency, ppm):
    flags, hertz = f"--sample-rate {rate} --symbol-rate {symbol_rate}", ppm * 1e-6 * frequency
    samples = channel(transmitted(f"--packets 3 {flags}"), 4, rate / symbol_rate, hertz / rate)
    if frequency != 915e6:
        assert received(samples, flags)["received"] == 3
    flags += f" --frequency {frequency} --offset 0"
    report = received(samples, flags)
    assert report["received"] == 3 and report["snr_db"]["mean"] == pytest.approx(4, abs=0.5)
    assert report["frequency_offset_ppm"]["mean"] == pytest.approx(ppm, abs=0.1)
    assert not received(samples, f"{flags} --frequency-range 0.1")["received"]
    assert received(samples, f"{flags} --frequency-range 0.1 --ppm {-ppm}")["received"] == 3


@pytest.mark.parametrize(("rate", "offset"), [(1e6, 200e3), (1e6, -60e3), (8e6, 2e6)])
@pytest.mark.parametrize("swap", [False, True])
def test_swapped_i_and_q_are_received_and_mentioned(rate, offset, swap, capsys):
    sent = transmitted(f"--packets 4 --sample-rate {rate}")
    samples = channel(sent, 30, rate / 250e3, (offset + 3e3) / rate)
    samples += 0.05 * samples.conj() + 40  # The radio's own image, and its spike at DC.
    flags = f"--sample-rate {rate} --offset {offset} --raw"
    report = received(1j * samples.conj() if swap else samples, flags)
    assert (report["received"], report["swapped_iq"]) == (4, swap)
    assert report["frequency_offset_hz"]["mean"] == pytest.approx(3e3, abs=30)
    assert ("I and Q are swapped" in capsys.readouterr().out) == swap


@pytest.mark.parametrize("swap", [False, True])
def test_the_mirror_is_given_up_only_once_it_has_lost(swap, monkeypatch):
    seen, tune = set(), Tuner.tune

    def watched(tuner, samples, offset, outputs):
        seen.add(len(outputs))
        tune(tuner, samples, offset, outputs)

    monkeypatch.setattr(Tuner, "tune", watched)
    monkeypatch.setattr(reception, "_SETTLED_SAMPLES", 1 << 19)
    samples = channel(transmitted("--packets 12 --gap 0.1"), 30, 4, 0.3)
    samples += 0.1 * samples.conj()
    report = received(samples.conj() if swap else samples, "--offset 300e3")
    assert (report["received"], report["swapped_iq"]) == (12, swap)
    assert seen == ({2} if swap else {1, 2})


def test_a_stronger_transmitter_at_the_mirror_is_not_preferred():
    ours = shifted(np.r_[np.zeros(9000), transmitted("--packets 3")], 0.3)
    other = shifted(5 * transmitted("--packets 9"), -0.3)
    other[: len(ours)] += ours
    report = received(channel(other, 10), "--offset 300e3 --frequency-range 0.1")
    assert (report["received"], report["expected"], report["swapped_iq"]) == (3, 3, False)


def test_a_spike_at_dc_and_wild_samples_cost_no_other_packet():
    samples = channel(transmitted("--packets 6 --gap 0.001"), 4, 4, 0.15) + 200
    samples[[5500, 11400, 17300]] = np.nan, 1e20, np.inf
    report = received(samples, "--offset 150e3")
    assert report["received"] == 6 and report["snr_db"]["mean"] == pytest.approx(4, abs=0.4)


def hinted(samples, flags=""):
    report = received(samples, flags)
    assert not report["received"]
    return report["hint"]


@pytest.mark.parametrize("gap", [0, 0.2])
@pytest.mark.parametrize("esn0_db", [4, 40])
@pytest.mark.parametrize(("symbol_rate", "offset"), [(250e3, -700e3), (100e3, 0), (40e3, 600e3)])
def test_following_the_hint_finds_a_signal_of_another_offset_or_width(
    symbol_rate, offset, esn0_db, gap
):
    flags = "--sample-rate 2e6"
    sent = transmitted(f"--packets 3 --gap {gap} --symbol-rate {symbol_rate} {flags}")
    hint = hinted(channel(sent, esn0_db, 2e6 / symbol_rate, offset / 2e6), flags)
    advice = dict(re.findall(r"try (--[\w-]+)[ =](-?\d+)", hint))
    assert ("--offset" in advice, "--symbol-rate" in advice) == (offset != 0, symbol_rate != 250e3)
    assert float(advice.get("--offset", 0)) == pytest.approx(offset, abs=0.1 * symbol_rate)
    assert float(advice.get("--symbol-rate", 250e3)) == pytest.approx(symbol_rate, rel=0.12)


@pytest.mark.parametrize("offset", [0, 1e5])
def test_a_noiseless_signal_elsewhere_is_named_even_if_it_leaks_through(offset):
    flags = "--sample-rate 4e6 --offset"
    report = received(transmitted(f"--packets 3 {flags} 1.2e6"), f"{flags} {offset}")
    (said,) = [report["hint"]] if report["hint"] else report["notes"]
    assert float(re.search(r"try --offset=(\d+)", said)[1]) == pytest.approx(1.2e6, abs=1e4)


def test_noise_silence_a_carrier_clipping_and_failures_are_told_apart():
    noise = channel(np.zeros(200_000))
    assert "only noise" in hinted(noise)
    assert "only noise" in hinted(noise, "--symbol-rate 300")
    assert "only noise" in hinted(noise[:3000] + 5)
    assert "only noise" in hinted(np.round(noise * 8) / 128), "few levels are no clipping"
    assert "constant" in hinted(0 * noise + 0.3)
    assert "carrier or a narrow signal, +123000 Hz" in hinted(noise + shifted(0 * noise + 1, 0.123))
    assert re.match("clipping.*--gain", hinted((20 * noise).view("f4").clip(-1, 1).view("c8")))
    assert "--format" in hinted((noise.view("f4") * 9000).astype("i2").view("c8"))
    assert "weak" in hinted(channel(transmitted("--packets 3"), -1))
    assert ": the codes differ" in hinted(channel(transmitted("--packets 3 -k 700"), 15))
    assert "no samples" in rx("--recording /dev/null --format cu8")["hint"]


def drifting(flags, rate, hertz_a_second):
    sent = transmitted(f"--packets 2 -n 512 -k 240 {flags}")
    seconds = (np.arange(len(sent)) - len(sent) / 2) / rate
    return sent * np.exp(1j * np.pi * hertz_a_second * seconds**2)


@pytest.mark.parametrize(
    ("symbol_rate", "rate", "drift", "esn0_db"),
    [(1200, 19200, -1000, 8), (1200, 250e3, 2500, 8), (9600, 48e3, 60e3, 5)],
)
def test_a_drift_beyond_the_limit_is_named(symbol_rate, rate, drift, esn0_db):
    flags = f"--symbol-rate {symbol_rate} --sample-rate {rate}"
    samples = channel(drifting(flags, rate, drift), esn0_db, rate / symbol_rate, 0)
    hint = hinted(samples, f"{flags} -n 512 -k 240")
    assert float(re.search(r"drifts by about (\S+) Hz/s", hint)[1]) == pytest.approx(
        abs(drift), rel=0.1
    )
    assert "--code" not in hint


def test_a_longer_preamble_follows_less_drift():
    flags = "--symbol-rate 1200 --sample-rate 19200 --preamble-symbols 1024"
    hint = hinted(channel(drifting(flags, 19200, 200), 12, 16, 0), f"{flags} -n 512 -k 240")
    assert "the receiver follows 4.5;" in hint and "lower --preamble-symbols" in hint


def test_a_drift_is_named_in_a_real_signal_too():
    flags = "--symbol-rate 1200 --offset 4000"
    samples = channel(drifting(f"{flags} --sample-rate 19200", 19200, 1500), 15, 16, 0)
    wavfile.write("a.wav", 19200, samples.real.copy())
    assert "drifts by about 1500 Hz/s" in rx(f"--recording a.wav {flags} -n 512 -k 240")["hint"]


def test_a_drift_within_the_limit_is_received_and_does_not_hide_another_code():
    flags = "--symbol-rate 1200 --sample-rate 19200"
    samples = channel(drifting(flags, 19200, 200), 12, 16, 0)
    assert received(samples, f"{flags} -n 512 -k 240")["received"] == 2
    assert "the codes differ" in hinted(samples, f"{flags} -n 512 -k 200")


@pytest.mark.parametrize("level", [0.05, 1, 2])
@pytest.mark.parametrize(("written", "read"), [("ci8", "cu8"), ("cu8", "ci8")])
def test_bytes_of_the_other_sign_are_named(written, read, level):
    values = level * 128 * channel(transmitted("--packets 3"), 3).view("f4")
    data = np.rint(values).clip(-128, 127).astype("i1").view("u1") ^ (128 * (written == "cu8"))
    Path("a.bin").write_bytes(data.astype("u1").tobytes())
    report = rx(f"--recording a.bin --format {read} --sample-rate 1e6")
    assert f"try --format {written}" in (report["hint"] or report["notes"][0])
    assert "bytes" not in rx(f"--recording a.bin --format {written} --symbol-rate 9e4")["hint"]


def test_clipped_bytes_are_not_taken_for_the_other_sign():
    values = 3000 * channel(np.zeros(50_000)).view("f4")
    values.clip(-128, 127).astype("i1").tofile("a.ci8")
    assert "clipping" in rx("--recording a.ci8")["hint"]
