# SPDX-License-Identifier: GPL-3.0-or-later
"""What the packet receiver delivers, from bursts built by the format's page in NumPy."""

import numpy as np
import pytest
from doc_tools import snippets_in
from flowgraph_tools import wait_for
from gnuradio import channels
from gnuradio import fastpolar as fp
from hypothesis import given, settings
from hypothesis import strategies as st
from link_tools import Listener, channel, listen, noise, page_2, post, transmit
from tool_tables import verdicts


def packets_of(size, count, seed=1):
    generator = np.random.default_rng(seed)
    return [generator.bytes(size) for _ in range(count)]


def bursts_of(sent, mode=6, rate=4):
    """Packets are numbered from 0."""
    return np.concatenate([page_2.burst(each, n, mode, rate) for n, each in enumerate(sent)])


def heard(samples, *arguments, most_items=None):
    return listen(samples, fp.packet_receiver(*arguments), most_items)


@settings(max_examples=25)
@given(
    packets=st.lists(st.tuples(st.integers(1, 300), st.integers(0, 7)), min_size=1, max_size=3),
    rate=st.integers(2, 7),
    offset=st.floats(-1, 1),
    gap=st.integers(0, 900),
    level_db=st.floats(-160, 160),
)
def test_any_size_mode_offset_and_level(packets, rate, offset, gap, level_db):
    sent = [packets_of(size, 1)[0] for size, _ in packets]
    parts = [
        np.pad(page_2.burst(sent[n], n, mode, rate), (gap, 0))
        for n, (_, mode) in enumerate(packets)
    ]
    frequency = offset * (rate / 2 - 0.675)
    graph = heard(
        channel(np.concatenate(parts), 12, frequency, rate=rate) * 10 ** (level_db / 20), rate
    )
    assert graph.payloads() == sent and graph.receiver.frames() == len(sent)
    starts = np.cumsum([gap, *map(len, parts)])
    for packet, start in zip(graph.packets(), starts, strict=False):
        assert abs(packet.sample_position - start) <= 1 and packet.copies == 1
        assert packet.frequency_offset * rate == pytest.approx(frequency, abs=3e-4)
        assert packet.snr_db == pytest.approx(12, abs=1)


@pytest.mark.parametrize(("modulation", "code_rate"), [("bpsk", 1 / 4), ("qpsk", 7 / 8)])
def test_a_lone_burst_is_decoded_while_the_stream_stands_still(modulation, code_rate):
    transmitter = fp.packet_transmitter(2, modulation=modulation, code_rate=code_rate)
    graph = Listener(transmitter, channels.channel_model(0.1, 0.1, 1 - 1e-4), fp.packet_receiver(2))
    sent = [packets_of(size, 1)[0] for size in (1, 1, 2, 1, 4096, 1, 300, 1)]
    graph.start()
    try:
        for count, payload in enumerate(sent, 1):
            post(transmitter, [payload], done=False)
            wait_for(lambda count=count: graph.stores["out"].num_messages() == count, "a packet")
            graph.receiver.set_list_size(2.0 if count == 4 else graph.receiver.list_size())
    finally:
        graph.stop()
        graph.wait()
    assert graph.payloads() == sent and graph.receiver.list_size() == 2


def test_nothing_depends_on_how_the_scheduler_cuts_the_stream():
    def report(graph):
        packets = graph.packets("out") + graph.packets("failed")
        return [{**vars(packet), "data": packet.data.tobytes()} for packet in packets]

    samples = channel(bursts_of(packets_of(60, 12), rate=2), 3.5, 0.2, rate=2)
    whole = report(heard(samples, 2))
    assert {packet["crc_ok"] for packet in whole} == {True, False}
    assert report(heard(samples, 2, most_items=13)) == whole


def test_a_header_that_claims_a_long_burst_hides_nothing():
    sent = packets_of(30, 3)
    stubs = [page_2.burst(bytes(4096), 100 + n, 4)[: 4 * 480] for n in range(20)]
    graph = heard(channel(np.concatenate([*stubs, bursts_of(sent)]), 6, 0.5))
    assert graph.payloads() == sent and graph.receiver.frames() == 3


def test_a_damaged_header_costs_only_its_own_burst():
    sent = packets_of(30, 3)
    rows = bursts_of(sent).reshape(3, -1)
    rows[1, 4 * 140 : 4 * 430] = 0.5 * noise(4 * 290, 2)
    assert heard(channel(rows.ravel(), 10)).payloads() == sent[::2]


def test_a_burst_of_an_unknown_mode_is_counted(capfd):
    unknown = [page_2.burst(b"later", number, 13) for number in (7, 8)]
    graph = heard(channel(np.concatenate([*unknown, page_2.burst(b"now", 9)]), 10))
    assert graph.payloads() == [b"now"]
    assert (graph.receiver.frames(), graph.receiver.unknown_modes()) == (1, 2)
    assert capfd.readouterr().out.count("mode 13") == 1


@pytest.mark.parametrize(("mode", "esn0_db"), [(6, 1.9), (1, -4.0)])
def test_two_copies_decode_nearly_3_db_below_where_one_does(mode, esn0_db):
    """One copy needs 4.3 dB in the first mode, and -1.7 dB in the second, for 10% loss."""
    sent = packets_of(300, 20)
    graph = heard(channel(np.tile(bursts_of(sent, mode, 2), 2), esn0_db, 0.02, rate=2), 2)
    assert len(graph.packets("failed")) >= 19 and len(graph.payloads()) >= 19
    assert set(graph.payloads()) <= set(sent)
    assert {packet.copies for packet in graph.packets()} == {2}


def test_the_header_outlasts_the_strongest_payload():
    """That payload loses a tenth at -5.4 dB. Here it takes two copies, and so two headers."""
    sent = packets_of(94, 20)
    graph = heard(channel(np.tile(bursts_of(sent, 0, 2), 2), -6.4, 0.02, rate=2), 2)
    assert len(graph.payloads()) >= 16


def test_a_weak_copy_counts_for_less_than_a_strong_one():
    sent = packets_of(94, 10)
    samples = bursts_of(sent, 2)
    weak, strong = channel(samples, -4.5, seed=2) * 30, channel(samples, 0.7, seed=3)
    assert len(heard(strong).payloads()) < 7
    assert sorted(heard(np.r_[weak, strong]).payloads()) == sorted(sent)


def test_a_packet_is_delivered_once_even_if_its_repeat_has_another_mode():
    samples = np.concatenate([page_2.burst(b"once", 5, mode) for mode in (6, 6, 1)])
    graph = heard(channel(samples, 10))
    assert graph.payloads() == [b"once"]
    assert (graph.receiver.frames(), graph.receiver.duplicates()) == (1, 2)


def test_a_restarted_sender_s_packets_are_not_taken_for_repeats():
    """Two random starts lie within 3 of each other once in 200,000 runs."""
    runs = [transmit(fp.packet_transmitter(), [b"beacon"] * 3)[0] for _ in range(2)]
    assert heard(channel(np.concatenate(runs), 10)).payloads() == [b"beacon"] * 6
    same_numbers = np.r_[bursts_of([b"old"] * 3), bursts_of([b"new"] * 3)]
    assert heard(channel(same_numbers, 10)).payloads() == [b"old"] * 3 + [b"new"] * 3


def test_stale_values_under_the_same_number_spoil_neither_one_copy_nor_two():
    old = packets_of(500, 8)
    new = [each[:-1] + bytes([each[-1] ^ 1]) for each in old]  # Only the last codeword differs.
    stale = channel(bursts_of(old, rate=2), 3, rate=2, seed=2)
    for copies, esn0_db in ((1, 4.9), (2, 2)):
        fresh = channel(np.tile(bursts_of(new, rate=2), copies), esn0_db, rate=2)
        assert heard(np.r_[stale, fresh], 2).payloads() == new


@pytest.mark.parametrize(("esn0_db", "passed"), [(25, 3), (1, 0)])
def test_a_mirror_image_is_neither_a_second_packet_nor_a_repeat(esn0_db, passed):
    samples = channel(bursts_of(packets_of(50, 3), 2 if passed else 3), esn0_db, 0.9)
    graph = heard(samples + samples.conj() if passed else samples.real)
    assert (len(graph.payloads()), graph.receiver.frames(), graph.receiver.duplicates()) == (
        passed,
        3,
        0,
    )


SENT = packets_of(200, 12)
CLEAN = channel(bursts_of(SENT), 99, 0.4)
TIMES = np.arange(len(CLEAN)) / 4
WITHIN = TIMES % (len(CLEAN) / 48)
PHASES = np.exp(2j * np.pi * (TIMES // (len(CLEAN) / 48)) / 12)
STEPS = np.repeat(np.linspace(50, 1600, 12), len(CLEAN) // 12)
# name: (the loss allowed in dB, what arrives, the gain of the front end)
FAULTS = {
    "clean": (0, lambda: CLEAN, 1),
    "carrier": (0.3, lambda: CLEAN + 5 * np.exp(2j * np.pi * 0.52 * TIMES), 1),
    "impulses": (0.2, lambda: CLEAN + 150 * noise(len(CLEAN), 2) * (TIMES % 211 == 7), 1),
    "gain up": (0.3, lambda: CLEAN, np.where(WITHIN > STEPS, 10, 1)),
    "gain down": (0.3, lambda: CLEAN, np.where(WITHIN > STEPS, 0.3, 1)),
    "collision": (1.5, lambda: CLEAN + 8 * noise(len(CLEAN), 2) * (abs(WITHIN - 900) < 25), 1),
    "drift": (0.2, lambda: CLEAN * np.exp(1j * np.pi * 1e-5 * WITHIN**2), 1),
    "fast drift": (0.5, lambda: CLEAN * np.exp(-1j * np.pi * 6e-5 * WITHIN**2), 1),
    "echo": (2, lambda: (CLEAN + 0.7 * PHASES * np.roll(CLEAN, 8)) / 1.22, 1),
}


@pytest.mark.parametrize("name", FAULTS)
def test_qpsk_survives_what_format_1_does(name):
    """A clean channel loses about one packet in a hundred at 4.8 dB."""
    loss_db, wanted, gain = FAULTS[name]
    graph = heard(gain * (wanted() + noise(len(CLEAN)) * 10 ** (-(4.8 + loss_db) / 20)))
    assert set(graph.payloads()) <= set(SENT) and len(graph.payloads()) >= 11


def test_the_modem_loses_little_against_perfect_synchronisation():
    arguments = "--bytes 94 --modulation qpsk --code-rate 0.25 0.75 --packets 50 --target 0.25"
    assert verdicts("link/packet_sensitivity.py", *arguments.split()) == ["ok"] * 2


@pytest.mark.full
def test_noise_and_carriers_give_no_pdu_and_weak_packets_no_wrong_one():
    arguments = "--air-format", "2", "--samples", "8e6", "--packets", "1000"
    assert verdicts("link/link_false_packets.py", *arguments) == ["ok"] * 2


def test_the_manual_s_listing_runs():
    (snippet,) = snippets_in("docs/packet-modem.md")
    assert "assert" in snippet
    exec(snippet, {})
