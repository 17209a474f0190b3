# SPDX-License-Identifier: GPL-3.0-or-later
"""Air format 2 is frozen: these tests tie the blocks to its page and to an old recording."""

import hashlib

import numpy as np
import pmt
import pytest
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.blocks.packet_modem import codes
from hypothesis import example, given, settings
from hypothesis import strategies as st
from link_tools import CODE, bursts, channel, listen, page, page_2, payloads, pdu, receive, transmit
from paths import ROOT, TESTS

PAGE = (ROOT / "docs" / "air-format-2.md").read_text()


@settings(max_examples=25)
@given(
    size=st.integers(1, 700),
    mode=st.integers(0, 7),
    number=st.integers(0, 2**20 - 1),
    rate=st.integers(2, 5),
)
@example(size=4096, mode=7, number=2**20 - 1, rate=2)
@example(size=1, mode=7, number=0, rate=2)
@example(size=186, mode=6, number=0, rate=2)  # The most that one codeword holds
@example(size=187, mode=6, number=0, rate=2)
def test_the_transmitter_sends_what_the_page_says(size, mode, number, rate):
    payload = np.random.default_rng(size).bytes(size)
    transmitter = fp.packet_transmitter(
        rate, modulation=("bpsk", "qpsk")[mode // 4], code_rate=page_2.RATES[mode % 4]
    )
    samples, _ = transmit(transmitter, [pdu(payload, pmt.to_pmt({"packet_number": number}))])
    np.testing.assert_allclose(samples, page_2.burst(payload, number, mode, rate), atol=2e-6)
    assert transmitter.burst_samples(size) == len(samples)


def test_no_code_of_the_ladder_has_changed():
    """Never change this digest. Each code encodes every seventh unit vector."""
    rows = (code.encode(np.eye(code.payload_bits, dtype=np.uint8)[::7]) for code in codes())
    digest = hashlib.sha256(b"".join(each.tobytes() for each in rows)).hexdigest()
    assert digest.startswith("0e4b8d5d21253e250ae82606fa7f8d75")
    assert sorted({code.coded_bits for code in codes()[1:]}) == page_2.LADDER


def test_the_figures_on_the_page():
    assert np.packbits(page_2.sequence(128)).tobytes().hex(" ", 4).upper() in PAGE
    assert " ".join(map(str, page_2.LADDER)) in " ".join(PAGE.split())
    preamble, first = 2 * page_2.sequence(128) - 1, 2 * page.sequence(128) - 1
    assert preamble.sum() == 0
    assert abs(np.correlate(preamble, preamble, "full")[128:]).max() == 15
    for other, lags in ((preamble, range(1, 128)), (first, range(-127, 128))):
        products = [preamble * np.roll(np.pad(other, 128), lag)[128:256] for lag in lags]
        assert abs(np.fft.fft(products, 512)).max() <= 30
    strongest = fp.packet_transmitter(2, modulation="bpsk", code_rate=1 / 4)
    assert strongest.burst_samples(4096) == 2 * (425 + 141_504 + 32)
    assert fp.packet_transmitter(2, code_rate=7 / 8).burst_samples(1) == 2 * (425 + 34 + 32)


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
def test_even_a_payload_of_zeros_has_the_stated_power_and_a_flat_spectrum(modulation):
    samples, _ = transmit(fp.packet_transmitter(modulation=modulation), [bytes(500)])
    assert np.mean(abs(samples[32:-96]) ** 2) == pytest.approx(0.25, rel=0.01)
    assert abs(samples).max() < 0.81
    power = abs(np.fft.fft(samples)) ** 2
    assert power.max() < 0.01 * power.sum()


def test_the_recording_decodes():
    """Never make this file again. It holds a burst of each mode at 9 dB, 1.5% off tune."""
    values = np.fromfile(TESTS / "data" / "air_format_2.ci8", np.int8)
    graph = listen(values.astype(np.float32).view(np.complex64), fp.packet_receiver(2))
    texts = [b"air format 2: mode %d" % mode for mode in range(8)]
    assert graph.payloads() == [*texts[:7], texts[7] * 11 + b"!" * 10]
    assert [(each.modulation, each.code_rate) for each in graph.packets()] == [
        (modulation, rate) for modulation in ("bpsk", "qpsk") for rate in page_2.RATES
    ]


def test_neither_receiver_reports_the_other_format_s_bursts():
    first = bursts(CODE, payloads(CODE, 5))
    second = np.concatenate([page_2.burst(bytes(94), number, 2) for number in range(5)])
    assert listen(channel(first, 20), fp.packet_receiver()).receiver.frames() == 0
    assert receive(channel(second, 20)).receiver.frames() == 0
