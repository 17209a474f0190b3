# SPDX-License-Identifier: GPL-3.0-or-later
"""What the receiver delivers, and when, from bursts built in NumPy."""

import numpy as np
import pytest
from doc_tools import snippets_in
from flowgraph_tools import wait_for
from gnuradio import blocks, channels, gr
from gnuradio import fastpolar as fp
from hypothesis import given, settings
from hypothesis import strategies as st
from link_tools import (
    CODE,
    Listener,
    RateMatched,
    bursts,
    channel,
    page,
    payloads,
    post,
    receive,
    sampled,
)

TINY = fp.Code(2, 1, crc=None)


def report(graph):
    ports = graph.packets("out") + graph.packets("failed") + graph.packets("symbols")
    return [{**vars(packet), "data": packet.data.tobytes()} for packet in ports]


@pytest.mark.parametrize("count", [1, 5])
@pytest.mark.parametrize(("head", "tail"), [(0, 0), (32, 96), (60, 120)])
def test_the_first_and_last_packets_arrive(count, head, tail):
    """The stream is the bursts alone, or lacks their edges, or even a few of their symbols."""
    sent = payloads(CODE, count)
    samples = channel(bursts(CODE, sent), 4, 0.02)
    assert receive(samples[head : len(samples) - tail]).payloads() == sent


@pytest.mark.parametrize("code", [CODE, TINY, fp.Code(16384, 8000)])
@pytest.mark.parametrize("rate", [2, 5])
def test_a_lone_burst_is_decoded_while_the_stream_stands_still(code, rate):
    transmitter = fp.bpsk_transmitter(code, rate)
    model = channels.channel_model(0.2, 0.21 / rate, 1 - 50e-6)
    graph = Listener(transmitter, model, fp.bpsk_receiver(code, rate))
    sent = payloads(code, 8)
    graph.start()
    try:
        for count, payload in enumerate(sent, 1):
            post(transmitter, [payload], done=False)
            wait_for(lambda count=count: graph.stores["out"].num_messages() == count, "a packet")
    finally:
        graph.stop()
        graph.wait()
    assert graph.payloads() == sent


@settings(max_examples=60)
@given(
    code=st.sampled_from([TINY, fp.Code(32, 9, crc="crc6"), fp.Code(64, 64, crc=None)])
    | st.integers(41, 700).map(RateMatched),
    rate=st.integers(2, 9),
    frequency=st.floats(-0.32, 0.32),
    phase=st.floats(0, 6.3),
    delays=st.lists(st.floats(0, 300), min_size=1, max_size=3),
    level_db=st.floats(-160, 160),
)
def test_any_code_rate_offset_and_level(code, rate, frequency, phase, delays, level_db):
    sent = payloads(code, len(delays))
    parts = [sampled(code, each, rate, delay) for each, delay in zip(sent, delays, strict=True)]
    samples = channel(np.concatenate(parts), 13, frequency, phase, rate)
    graph = receive(samples * 10 ** (level_db / 20), code, rate)
    assert graph.payloads() == sent and graph.packets("failed") == []
    starts = np.cumsum([0, *map(len, parts)])[:-1] + delays
    for packet, start in zip(graph.packets(), starts, strict=True):
        assert abs(packet.sample_position - start) < 0.5 + 0.05 * rate
        assert packet.frequency_offset * rate == pytest.approx(frequency, abs=3e-4)


@pytest.mark.parametrize("clock_error", [-2e-4, 5e-5])
def test_the_longest_code_is_followed_through_drifting_clock_and_carrier(clock_error):
    code = fp.Code(65536, 32768)
    sent = payloads(code, 1)
    samples = sampled(code, sent[0], 2, 0.3, clock_error)
    drift = np.pi * 2e-9 * (np.arange(len(samples)) / 2) ** 2  # 4.6 turns by the end
    assert receive(channel(samples, -1.5, 0.02, drift, rate=2), code, 2).payloads() == sent


@pytest.mark.parametrize(
    ("payload_bits", "esn0_db", "preamble"), [(240, -4, 128), (112, -7, 256), (40, -9.5, 1024)]
)
def test_low_rates_work_near_their_own_limit(payload_bits, esn0_db, preamble):
    code = fp.Code(1024, payload_bits)
    sent = payloads(code, 20)
    samples = channel(bursts(code, sent, 2, 33, preamble), esn0_db, -0.02, rate=2)
    assert receive(samples, code, 2, preamble_symbols=preamble).payloads() == sent


@pytest.mark.parametrize(("rate", "frequency"), [(3, 0.01), (4, -0.8)])
def test_nothing_depends_on_how_the_scheduler_cuts_the_stream(rate, frequency):
    samples = channel(bursts(CODE, payloads(CODE, 8), rate, 501), 0.9, frequency, rate=rate)
    whole = report(receive(samples, CODE, rate))
    assert {packet["crc_ok"] for packet in whole} == {True, False}
    for most_items in (1, 13, 1000):
        assert report(receive(samples, CODE, rate, most_items=most_items)) == whole


@pytest.mark.parametrize("target", fp.simd_targets())
def test_each_instruction_set_finds_every_burst(monkeypatch, target):
    monkeypatch.setenv("FASTPOLAR_SIMD", target)
    sent = payloads(CODE, 20)
    frequencies = np.linspace(-0.03, 0.03, 20)
    parts = [channel(bursts(CODE, [sent[i]], 4, i), 3, frequencies[i], seed=i) for i in range(20)]
    assert receive(np.concatenate(parts)).payloads() == sent


@pytest.mark.parametrize("esn0_db", [-2, 2.5, 10, 20])
def test_the_metadata_and_counters_describe_the_channel(esn0_db):
    sent = payloads(CODE, 20)
    graph = receive(channel(bursts(CODE, sent, 4, 100), esn0_db, -0.013))
    good = esn0_db > 0
    packets = graph.packets("out" if good else "failed")
    assert [packet.crc_ok for packet in packets] == [good] * 20
    assert (graph.receiver.frames(), graph.receiver.crc_failures()) == (20, 0 if good else 20)
    assert graph.receiver.snr_db() == packets[-1].snr_db
    assert np.mean([packet.snr_db for packet in packets]) == pytest.approx(esn0_db, abs=0.3)
    for index, packet in enumerate(packets):
        assert packet.frequency_offset == pytest.approx(-0.013 / 4, abs=2e-5)
        assert abs(packet.sample_position - (100 + index * 4964)) <= 1


def test_corrected_bits_and_symbols_show_the_symbols_that_were_inverted():
    (payload,) = payloads(CODE, 1)
    values = page.symbols(CODE, payload)
    values[[200, 500, 900]] *= -1
    impulses = np.kron(np.pad(values, (0, 16)), [1, 0, 0, 0])
    samples = np.convolve(impulses, 0.5 * page.pulse(np.arange(-32, 33) / 4))
    graph = receive(channel(samples, 25, 0.02) * 30)
    assert [(bytes(each.data), each.corrected_bits) for each in graph.packets()] == [(payload, 3)]
    np.testing.assert_allclose(graph.packets("symbols")[0].data, values, atol=0.25)


def test_the_decoder_options_reach_the_decoder():
    samples = channel(bursts(CODE, payloads(CODE, 40)), 1.4)
    default = receive(samples).payloads()
    assert len(receive(samples, CODE, 4, 1).payloads()) < len(default)
    assert receive(samples, positive_means=0, threads=2).payloads() == default


def test_a_flowgraph_can_run_again_and_be_locked():
    sent = payloads(CODE, 2)
    samples = channel(bursts(CODE, sent, 4, 50), 6)
    source = blocks.vector_source_c(samples)
    graph = Listener(source, fp.bpsk_receiver(CODE))
    for _ in range(2):
        source.rewind()
        graph.run()
    assert graph.payloads() == 2 * sent

    transmitter = fp.bpsk_transmitter(CODE)
    graph = Listener(transmitter, blocks.copy(gr.sizeof_gr_complex), fp.bpsk_receiver(CODE))
    graph.start()
    try:
        for count, payload in enumerate(sent, 1):
            post(transmitter, [payload], done=False)
            wait_for(lambda count=count: graph.stores["out"].num_messages() == count, "a packet")
            graph.lock()
            graph.unlock()
    finally:
        graph.stop()
        graph.wait()
    assert graph.payloads() == sent


@pytest.mark.parametrize("snippet", snippets_in("docs/link.md"), ids=["receiver", "demodulator"])
def test_the_manual_s_snippets_run(snippet):
    assert "assert" in snippet
    exec(snippet, {})
