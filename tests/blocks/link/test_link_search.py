# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver finds each burst at its own frequency, as far as it is told to look."""

import numpy as np
import pytest
from gnuradio import fastpolar as fp
from link_tools import CODE, bursts, channel, noise, page, payloads, receive
from scipy.signal import upfirdn

SENT = payloads(CODE, 3)


def hopping(code, sent, frequencies, esn0_db, rate=4):
    parts = [
        channel(
            bursts(code, [payload], rate, 37 * seed % 500), esn0_db, frequency, seed, rate, seed
        )
        for seed, (payload, frequency) in enumerate(zip(sent, frequencies, strict=True))
    ]
    return np.concatenate(parts)


@pytest.mark.parametrize(
    ("code", "esn0_db", "rate", "reach"),
    [
        (CODE, 2.3, 4, 1.325),
        (CODE, 45, 4, 1.325),
        (CODE, 2.3, 13, 5),
        (CODE, 2.3, 2, 0.325),
        (fp.Code(1024, 240), -3.5, 4, 1.325),
        (fp.Code(128, 64), 2.5, 3, 0.825),
    ],
)
def test_by_default_every_burst_may_have_its_own_offset(code, esn0_db, rate, reach):
    """The offsets include the seams between the search's bands."""
    frequencies = [reach, -reach, *np.clip([0.453, 0.5, -1, 0.032], -reach, reach)]
    frequencies += list(np.random.default_rng(1).uniform(-reach, reach, 14))
    sent = payloads(code, len(frequencies))
    graph = receive(hopping(code, sent, frequencies, esn0_db, rate), code, rate)
    assert graph.receiver.frequency_range() == pytest.approx(reach)
    assert graph.payloads() == sent and graph.receiver.frames() == len(sent)
    found = [packet.frequency_offset * rate for packet in graph.packets()]
    assert found == pytest.approx(frequencies, abs=3e-4)


@pytest.mark.parametrize(
    ("frequency", "frequency_range", "found"),
    [
        (0.09, 0.03, 0),
        (0.09, 0.1, 3),
        (-0.2, 0.2, 3),
        (0, 0, 3),
        (0.6, 0.5, 0),
        (1.4, None, 0),
        (-1.6, 2, 3),
        (2, 2, 3),
    ],
)
def test_the_frequency_range_sets_how_far_the_search_goes(frequency, frequency_range, found):
    graph = receive(channel(bursts(CODE, SENT), 5, frequency), frequency_range=frequency_range)
    assert graph.payloads() == SENT[:found] and graph.receiver.frames() == found


@pytest.mark.parametrize("value", [-0.1, -1, 2.01, np.nan])
def test_a_range_beyond_the_band_is_refused(value):
    with pytest.raises(ValueError, match="frequency_range"):
        fp.bpsk_receiver(CODE, frequency_range=value)


def test_the_matched_filter_follows_the_offset():
    samples = channel(bursts(CODE, SENT), 6, 0)
    turned = samples * np.exp(2j * np.pi * 0.9 / 4 * np.arange(len(samples)))
    centred, far = ([each.snr_db for each in receive(x).packets()] for x in (samples, turned))
    assert len(far) == 3 and far == pytest.approx(centred, abs=0.1)


def test_once_a_packet_has_come_weaker_ones_are_found_there_too():
    """At -9 dB, squaring shows under half of the bursts."""
    code = fp.Code(1024, 40)
    sent = payloads(code, 12)
    signal = bursts(code, sent, 4, 100, 512).reshape(12, -1)
    signal[0] *= 3
    graph = receive(channel(signal.ravel(), -9, 0.7), code, preamble_symbols=512)
    assert graph.payloads() == sent


def test_a_signal_is_found_although_its_echo_cancels_its_square():
    sent = payloads(CODE, 12)
    direct = bursts(CODE, sent, 4, 100)
    assert receive(channel(direct + 1j * np.roll(direct, 16), 6, 0.7)).payloads()[-7:] == sent[-7:]


@pytest.mark.parametrize(("frequency_range", "both"), [(None, True), (0.7, False)])
def test_two_links_share_the_band_unless_the_range_parts_them(frequency_range, both):
    other = payloads(CODE, 3, seed=2)
    ours = channel(np.pad(bursts(CODE, SENT), (0, 900)), 4, -0.5)
    theirs = 30 * channel(bursts(CODE, other, 4, 300), 99, 0.9)
    graph = receive(ours + theirs, frequency_range=frequency_range)
    assert sorted(graph.payloads()) == sorted(SENT + other * both)
    assert graph.receiver.crc_failures() == 0


@pytest.mark.parametrize("level_db", [0, 20])
def test_other_bpsk_signals_in_the_band_do_not_crowd_a_burst_out(level_db):
    ours = bursts(CODE, SENT, 12, 500)
    times, generator = np.arange(len(ours)) / 12, np.random.default_rng(1)
    band = channel(ours, 3, 0.4, rate=12)
    for frequency in (1.9, -1.1, 3.3, -2.5, 4.7, -3.9):
        signs = generator.choice([-0.5, 0.5], len(ours) // 12) * 10 ** (level_db / 20)
        other = upfirdn(page.pulse(np.arange(-96, 97) / 12), signs, 12)[: len(ours)]
        band += other * np.exp(2j * np.pi * frequency * times)
    assert receive(band, CODE, 12).payloads() == SENT


@pytest.mark.parametrize(("drift", "esn0_db"), [(3e-5, 2), (-1e-4, 3), (2e-4, 6), (-1.2e-4, 30)])
def test_a_drifting_burst_is_received_although_none_came_before(drift, esn0_db):
    code = fp.Code(1024, 496)
    sent, starts = payloads(code, 6), np.linspace(-1, 1, 6)[:, None]
    times = np.arange(1216 * 4) / 4
    phase = 2 * np.pi * (starts + drift * times / 2) * times
    graph = receive(channel(bursts(code, sent), esn0_db, 0, phase.ravel()), code)
    assert graph.payloads() == sent
    found = [packet.frequency_offset * 4 for packet in graph.packets()]
    assert found == pytest.approx(starts.ravel() + drift * 600, abs=1e-3)


def test_after_one_packet_a_drifting_carrier_is_followed_down_to_the_code_s_limit():
    code = fp.Code(1024, 496)
    sent = payloads(code, 8)
    signal = bursts(code, sent, 4, 2000).reshape(8, -1)
    signal[0] *= 3
    times = np.arange(signal.size) / 4 - signal.size / 8
    samples = channel(signal.ravel(), 0, 0, np.pi * 1.2e-4 * times**2)
    assert receive(samples, code).payloads() == sent


@pytest.mark.parametrize("frequency", [0.3, 0.9])
def test_the_mirror_image_of_a_strong_signal_is_not_a_second_packet(frequency):
    samples = channel(bursts(CODE, SENT, 4, 200), 99, frequency)
    graph = receive(samples + 0.05 * samples.conj() + 0.003 * noise(len(samples)))
    assert graph.payloads() == SENT and graph.receiver.frames() == 3
    assert [each.frequency_offset * 4 for each in graph.packets()] == pytest.approx(
        [frequency] * 3, abs=1e-3
    )


@pytest.mark.parametrize(
    ("code", "rate", "frequency"),
    [(CODE, 4, -0.82), (CODE, 13, -2.66), (fp.Code(32, 9, crc="crc6"), 24, 2.79)],
)
@pytest.mark.parametrize("esn0_db", [60, 200])
def test_with_no_noise_the_side_lobes_are_not_taken_for_bursts(code, rate, frequency, esn0_db):
    sent = payloads(code, 3)
    samples = channel(bursts(code, sent, rate, 349 * rate), esn0_db, frequency, rate=rate)
    graph = receive(samples, code, rate)
    assert graph.payloads() == sent and graph.receiver.frames() == 3


@pytest.mark.parametrize(("shift", "esn0_db"), [(-1.25, 32), (-1.25, 6), (0, 32)])
def test_a_real_signal_with_its_equal_image_gives_each_packet_once(shift, esn0_db):
    """A sound card's, at a quarter of its rate. Every other sample is nearly zero."""
    sent = payloads(CODE, 10)
    mono = channel(bursts(CODE, sent, 5, 300), esn0_db, 1.25, 0, 5).real
    graph = receive(mono * np.exp(2j * np.pi * shift / 5 * np.arange(len(mono))), CODE, 5)
    assert graph.payloads() == sent and graph.receiver.frames() == 10


@pytest.mark.parametrize("frequency", [1.5, 2])
def test_the_side_lobes_of_a_link_outside_the_range_make_no_pdu(frequency):
    samples = channel(bursts(CODE, SENT), 200, frequency)
    assert receive(samples, frequency_range=0.03).receiver.frames() == 0
