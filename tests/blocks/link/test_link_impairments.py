# SPDX-License-Identifier: GPL-3.0-or-later
"""Damage costs only the bursts that it touches, and nothing but a burst makes a PDU."""

import numpy as np
import pytest
from gnuradio import analog, blocks, gr
from gnuradio import fastpolar as fp
from link_tools import CODE, Listener, bursts, channel, listen, noise, page_2, payloads, receive

LENGTH = 4864
SENT = payloads(CODE, 5)
CLEAN = bursts(CODE, SENT)
NOISY = channel(CLEAN, 5, 0.01)


def carrier(count, frequency=0.001):
    return np.exp(2j * np.pi * frequency * np.arange(count))


DAMAGE = {
    "nan": lambda part: np.full(len(part), complex(np.nan, np.nan)),
    "infinity": lambda part: np.full(len(part), complex(np.inf, -np.inf)),
    "huge": lambda part: part * 1e37,
    "loud": lambda part: part + 1e13 * noise(len(part)),
    "tiny": lambda part: part * 1e-21,
    "clipping": lambda part: 3 * (np.sign(part.real + 1) + 1j * np.sign(part.imag)),
    "dc": lambda part: part + 1e3,
    "carrier": lambda part: part + 1e3 * carrier(len(part)),
    "silence": lambda part: 0 * part,
    "missing": lambda part: part[:0],
    "repeated": lambda part: np.tile(part[:100], 3),
}


@pytest.mark.parametrize("kind", DAMAGE)
@pytest.mark.parametrize(
    ("start", "end"), [(0, LENGTH), (200, 201), (1000, 4001), (LENGTH - 301, LENGTH)]
)
def test_damage_costs_at_most_the_burst_that_it_touches(kind, start, end):
    before, part, after = np.split(NOISY, [2 * LENGTH + start, 2 * LENGTH + end])
    graph = receive(np.concatenate([before, DAMAGE[kind](part), after]))
    assert graph.payloads() in (SENT, SENT[:2] + SENT[3:])
    assert graph.receiver.frames() <= 5
    for packet in graph.packets() + graph.packets("failed"):
        assert np.isfinite([packet.snr_db, packet.frequency_offset]).all()


@pytest.mark.parametrize("kind", DAMAGE)
def test_in_air_format_2_damage_costs_at_most_the_burst_that_it_touches(kind):
    """The spans lie in the preamble, the header, the payload, its end, and over all of them."""
    clean = [page_2.burst(SENT[number % 5], number) for number in range(11)]
    rows = list(channel(np.concatenate(clean), 8, 0.01).reshape(11, -1))
    spans = (200, 201), (700, 1400), (2000, 3001), (3900, 4308), (0, 4308)
    for number, span in zip(range(1, 11, 2), spans, strict=True):
        before, part, after = np.split(rows[number], span)
        rows[number] = np.concatenate([before, DAMAGE[kind](part), after])
    graph = listen(np.concatenate(rows), fp.packet_receiver())
    starts = np.cumsum([0, *map(len, rows)])
    arrived = {
        starts.searchsorted(each.sample_position + 10) - 1: bytes(each.data)
        for each in graph.packets()
    }
    assert set(arrived) >= set(range(0, 11, 2)) and graph.receiver.frames() <= 11
    assert all(payload == SENT[number % 5] for number, payload in arrived.items())
    for packet in graph.packets() + graph.packets("failed"):
        assert np.isfinite([packet.snr_db, packet.frequency_offset]).all()


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e30, 1e3])
def test_the_code_repairs_a_few_wild_samples(value):
    samples = NOISY.copy()
    samples[2000::LENGTH] = samples[3000::LENGTH] = value
    assert receive(samples).payloads() == SENT


@pytest.mark.parametrize("dc", [0.5, 1000j])
@pytest.mark.parametrize("frequency", [0, 0.002, 0.02])
def test_a_steady_dc_offset_costs_nothing(dc, frequency):
    samples = channel(np.pad(CLEAN, 200), 2.5, frequency)
    plain, offset = receive(samples).packets(), receive(samples + dc).packets()
    assert [bytes(packet.data) for packet in offset] == SENT
    assert [each.snr_db for each in offset] == pytest.approx(
        [each.snr_db for each in plain], abs=0.02
    )


def test_a_converter_that_keeps_only_signs_still_gives_packets():
    assert receive(np.sign(NOISY.real) + 1j * np.sign(NOISY.imag)).payloads() == SENT


@pytest.mark.parametrize("step", [0.6, 1])
def test_a_converter_that_mostly_gives_zero_still_gives_packets(step):
    assert receive(np.round(channel(CLEAN, 12, 0.7) / step)).payloads() == SENT


def test_neighbours_may_differ_by_60_db_and_in_frequency():
    settings = zip(SENT, (63, 3, 63, 3, 23), (0.02, -0.02, 0, 0.01, -0.03), strict=True)
    parts = [
        channel(bursts(CODE, [each]), db, f, seed=db) * 10 ** (db / 20) for each, db, f in settings
    ]
    assert receive(np.concatenate(parts)).payloads() == SENT


@pytest.mark.parametrize("gain", [0.3, 4])
def test_the_gain_may_step_inside_a_burst(gain):
    samples = channel(CLEAN, 12, 0.01).reshape(5, -1)
    samples[:, 1500:] *= gain
    assert receive(samples.ravel()).payloads() == SENT


@pytest.mark.parametrize(("esn0_db", "degrees_a_symbol"), [(3, 1), (10, 3)])
def test_phase_noise_is_followed(esn0_db, degrees_a_symbol):
    steps = np.random.default_rng(1).normal(0, np.radians(degrees_a_symbol) / 2, len(CLEAN))
    assert receive(channel(CLEAN, esn0_db, 0.01, np.cumsum(steps))).payloads() == SENT


def test_the_pilots_undo_a_slip_of_half_a_turn():
    code = fp.Code(1024, 496)
    sent = payloads(code, 5)
    phase = np.pi * (np.arange(LENGTH) > np.array([[900], [1700], [2500], [3300], [4100]]))
    assert receive(channel(bursts(code, sent), 6, 0.01, phase.ravel()), code).payloads() == sent


@pytest.mark.parametrize("delay", [3, 6, 10, 41, 400])
@pytest.mark.parametrize("gains", [(1, 0.8j), (0.8j, 1), (1, 0.4)])
def test_an_echo_is_not_a_second_packet(delay, gains):
    code = fp.Code(1024, 240)
    sent = payloads(code, 4)
    direct = bursts(code, sent, 4, 500)
    samples = gains[0] * np.pad(direct, (0, delay)) + gains[1] * np.pad(direct, (delay, 0))
    assert receive(channel(samples, 15), code).payloads() == sent


def test_equal_packets_back_to_back_all_arrive():
    assert receive(channel(bursts(CODE, [bytes(94)] * 4), 5)).payloads() == [bytes(94)] * 4


@pytest.mark.parametrize("kept", [300, 700, 3000])
def test_a_burst_that_the_stream_cuts_short_is_not_delivered_even_without_a_crc(kept):
    code = fp.Code(1024, 752, crc=None)
    sent = payloads(code, 2)
    graph = receive(channel(bursts(code, sent), 8)[: LENGTH + kept], code)
    assert graph.payloads() == sent[:1] and graph.receiver.frames() == 1


def test_another_code_goes_to_failed():
    graph = receive(NOISY, fp.Code(1024, 496))
    assert (len(graph.packets("out")), len(graph.packets("failed"))) == (0, 5)


@pytest.mark.parametrize(
    ("code", "samples"),
    [
        (fp.Code(1024, 496, crc=None), 10_000_000),
        pytest.param(fp.Code(1024, 496, crc=None), 100_000_000, marks=pytest.mark.full),
        (fp.Code(1024, 40, crc=None), 4_000_000),
        (fp.Code(8, 1, crc=None), 2_000_000),
    ],
)
def test_noise_silence_and_carriers_make_no_pdu(code, samples):
    """With no CRC, only detection stands between noise and `out`."""
    size = gr.sizeof_gr_complex
    silence = np.zeros(3000)
    others = [silence, carrier(4000), silence, carrier(4000, 0), 1e3 * carrier(4001, -0.005)]
    noisy_carrier = carrier(10000, 0.004) + noise(10000)
    other = blocks.vector_source_c(np.concatenate([*others, noisy_carrier]), True)
    fresh_noise = analog.fastnoise_source_c(analog.GR_GAUSSIAN, 1, 1, 1 << 16)
    mux = blocks.stream_mux(size, [400_000, 100_000])
    graph = Listener(fresh_noise, mux, blocks.head(size, samples), fp.bpsk_receiver(code))
    graph.connect(other, (mux, 1))
    graph.run()
    assert graph.receiver.nitems_read(0) == samples
    assert graph.receiver.frames() == 0 and graph.packets() == []


def test_other_bpsk_signals_make_no_pdu():
    """A real signal matches a preamble far more often than complex noise does."""
    signs = np.random.default_rng(1).choice(np.array([-1, 1], np.complex64), 2_000_000)
    assert receive(np.repeat(signs, 2), fp.Code(64, 16, crc=None), 2).receiver.frames() == 0
