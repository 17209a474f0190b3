# SPDX-License-Identifier: GPL-3.0-or-later
"""Each kind of interference cancellation is held to the loss that the manual gives for it."""

import numpy as np
import pytest
from gnuradio import fastpolar as fp
from link_tools import CODE, bursts, channel, noise, payloads, receive
from tool_tables import verdicts

COUNT, LENGTH = 24, 5064
SENT = payloads(CODE, COUNT)
CLEAN = channel(bursts(CODE, SENT, 4, 200), 99, 0.4)
TIMES = np.arange(len(CLEAN)) / 4  # In symbols
WITHIN = TIMES % (LENGTH / 4) - 58  # From each burst's first symbol
CLEAN_DB = 1.9  # A clean channel loses about one packet in a thousand here.


def tone(db, frequency):
    return 0.5 * 10 ** (db / 20) * np.exp(2j * np.pi * frequency * TIMES)


def band_of_noise(db, frequency, width):
    inside = abs(np.fft.fftfreq(len(CLEAN), 1 / 4)) < width / 2
    narrow = np.fft.ifft(np.fft.fft(noise(len(CLEAN), 7)) * inside)
    return narrow / narrow.std() * tone(db, frequency)


def pulses(db, share):
    hit = np.random.default_rng(3).random(len(CLEAN)) < share
    return hit * noise(len(CLEAN), 8) * tone(db, 0)


def arrived(wanted, loss_db, gain=1):
    samples = gain * (wanted + noise(len(wanted)) * 10 ** (-(CLEAN_DB + loss_db) / 20))
    graph = receive(samples)
    assert set(graph.payloads()) <= set(SENT) and graph.receiver.frames() <= COUNT
    return len(graph.payloads())


# name: (the loss allowed in dB, what is added)
INTERFERENCE = {
    "carrier": (0.1, lambda: tone(0, 0.52)),
    "three carriers": (0.2, lambda: tone(50, 0.13) + tone(20, 0.4) + tone(-3, 0.9)),
    "neighbour": (0.2, lambda: band_of_noise(40, -1, 1.3)),
    "bursty neighbour": (0.3, lambda: band_of_noise(30, -1, 1) * np.sin(TIMES / 170) ** 8),
    "narrow noise": (1.2, lambda: band_of_noise(20, 0.6, 0.1)),
    "keyed carrier": (3, lambda: tone(15, 0.7) * (TIMES // 18 % 3 == 0)),
    "click in the preamble": (0.1, lambda: tone(40, 0) * (WITHIN == 60)),
    "impulses": (0.2, lambda: pulses(50, 2e-3)),
    "dense pulses": (4, lambda: pulses(25, 0.25)),
    "another burst": (1, lambda: band_of_noise(25, 0.4, 1) * (abs(WITHIN - 700) < 20)),
}


@pytest.mark.parametrize("name", INTERFERENCE)
def test_interference_costs_little(name):
    loss_db, added = INTERFERENCE[name]
    assert arrived(CLEAN + added(), loss_db) >= COUNT - 1


@pytest.mark.parametrize("db", [-20, 6, 30])
def test_a_gain_step_costs_little(db):
    steps = np.repeat(np.linspace(20, 1100, COUNT), LENGTH)
    assert arrived(CLEAN, 0.3, np.where(steps < WITHIN, 10 ** (db / 20), 1)) >= COUNT - 1


def test_noise_is_seen_although_a_gain_control_hides_it():
    """The power stays the same, so only the symbols' errors show where the signal is gone."""
    signal = np.where(abs(WITHIN - 500) < 35, band_of_noise(0, 0.4, 1), CLEAN)
    assert arrived(signal, 5) == COUNT


@pytest.mark.parametrize(
    ("db", "samples", "loss_db"), [(-3, 8, 1.5), (-6, 24, 0.8), (-3, -13, 1.2), (-2, 5, 2)]
)
def test_an_echo_is_equalised(db, samples, loss_db):
    phases = np.repeat(np.exp(2j * np.pi * np.arange(COUNT) / COUNT), LENGTH)
    rows = (CLEAN + 10 ** (db / 20) * phases * np.roll(CLEAN, samples)).reshape(COUNT, -1)
    rows *= CLEAN.std() / rows.std(axis=1, keepdims=True)
    assert arrived(rows.ravel(), loss_db) >= COUNT - 1


def test_a_fast_drift_is_followed():
    assert arrived(CLEAN * np.exp(1j * np.pi * 1e-5 * WITHIN**2), 0.1) >= COUNT - 1


def test_a_short_code_is_equalised_too():
    code = fp.Code(128, 64)
    sent = payloads(code, 20)
    direct = bursts(code, sent, 4, 100)
    assert receive(channel(direct - 0.8 * np.roll(direct, 8), 3), code).payloads() == sent


@pytest.mark.full
def test_the_tool_of_the_manual_s_table_runs_and_passes():
    assert (
        verdicts("link/link_impairments.py", "--packets", "200", "echo, strong", "carrier")
        == ["ok"] * 2
    )


@pytest.mark.full
def test_further_attempts_let_no_more_wrong_payloads_pass_than_the_decoder_alone():
    assert (
        verdicts("link/link_false_packets.py", "--samples", "8e6", "--packets", "500") == ["ok"] * 5
    )


def test_real_traffic_makes_no_pdu_and_costs_few_packets(shared_data):
    for name, loss_db in (("rtlamr.cu8", 5), ("dump1090.cu8", 7)):
        values = np.fromfile(shared_data / "noise" / name, np.uint8) - np.float32(127.5)
        traffic = values.view(np.complex64)
        assert receive(traffic, fp.Code(1024, 752, crc=None)).receiver.frames() == 0
        spectra = abs(np.fft.fft(traffic[: 256 * 1000].reshape(-1, 256) * np.hanning(256))) ** 2
        n0 = np.median(spectra[:, 224:]) / 96 / np.log(2)
        signal = bursts(CODE, SENT * 2, 4, 200) * (n0 * 10 ** ((CLEAN_DB + loss_db) / 10)) ** 0.5
        assert len(receive(signal + traffic[: len(signal)]).payloads()) >= 0.9 * 2 * COUNT
