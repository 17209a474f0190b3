# SPDX-License-Identifier: GPL-3.0-or-later
"""The demodulator gives a decoder block what the receiver gives its own decoder."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio import fastpolar as fp
from link_tools import CODE, bursts, channel, noise, payloads, receive

SENT = payloads(CODE, 4)


def demodulate(samples, code=CODE, *arguments, tags=(), most_items=None, **options):
    """Return a row of soft values for each burst, and the tags by their offsets."""
    graph, sink = gr.top_block(), blocks.vector_sink_f()
    demodulator = fp.bpsk_demodulator(code, *arguments, **options)
    graph.connect(blocks.vector_source_c(samples, False, 1, tags), demodulator, sink)
    graph.run(*[most_items] * bool(most_items))
    found = {}
    for tag in sink.tags():
        found.setdefault(tag.offset, {})[str(tag.key)] = pmt.to_python(tag.value)
    soft = np.array(sink.data(), np.float32).reshape(-1, code.coded_bits)
    assert demodulator.frames() == len(soft)
    return soft, found


def decoded(soft, code=CODE):
    result = fp.ListDecoder(code, adaptive=False).decode(soft)
    return [bytes(row) for row in np.packbits(result.bits[result.crc_ok], axis=1)]


@pytest.mark.parametrize("most_items", [None, 100])
def test_each_burst_gives_one_tagged_frame_up_to_the_end_of_the_stream(most_items):
    tag = gr.tag_utils.python_to_tag((0, pmt.intern("rx_freq"), pmt.from_double(434e6), pmt.PMT_F))
    samples = channel(bursts(CODE, SENT, 4, 100), 5, -0.7)[:-100]
    soft, tags = demodulate(samples, tags=[tag], most_items=most_items)
    assert decoded(soft) == SENT
    assert tags == {
        1024 * index: {
            "packet_len": 1024,
            "rx_freq": 434e6,
            "snr_db": pytest.approx(5, abs=0.5),
            "frequency_offset": pytest.approx(-0.7 / 4, abs=1e-4),
            "sample_position": pytest.approx(100 + 4964 * index, abs=1),
        }
        for index in range(4)
    }


@pytest.mark.parametrize(("payload_bits", "esn0_db"), [(752, 0.9), (240, -5.6)])
def test_near_the_threshold_it_loses_what_the_receiver_loses(payload_bits, esn0_db):
    """A tenth of a decibel would change the count by about 10."""
    code = fp.Code(1024, payload_bits)
    samples = channel(bursts(code, payloads(code, 120), 2), esn0_db, 0.02, rate=2)
    expected = len(receive(samples, code, 2).payloads())
    assert 60 < expected < 115
    assert len(decoded(demodulate(samples, code, 2)[0], code)) >= expected - 3


@pytest.mark.parametrize(
    "copy", [lambda x: 0.05 * x.conj(), lambda x: 0.5 * np.roll(x, 400), lambda x: x.conj()]
)
def test_a_mirror_image_or_a_late_echo_is_not_a_second_frame(copy):
    samples = channel(bursts(CODE, SENT, 4, 500), 99, 0.8)
    soft, _ = demodulate(samples + copy(samples) + 0.01 * noise(len(samples)))
    assert len(soft) == 4 and decoded(soft) == SENT


def test_two_links_that_send_at_the_same_moment_both_give_frames():
    other = payloads(CODE, 4, seed=2)
    samples = channel(bursts(CODE, SENT), 6, -0.7) + channel(bursts(CODE, other), 99, 0.8)
    assert sorted(decoded(demodulate(samples)[0])) == sorted(SENT + other)


def test_noise_another_bpsk_signal_and_a_stub_of_a_burst_give_no_frame():
    code = fp.Code(1024, 100)  # So low a rate has the lowest detection threshold.
    signs = np.random.default_rng(1).choice(np.array([-1, 1], np.complex64), 300_000)
    other = np.repeat(signs, 2) + np.linspace(0, 2, 600_000) * noise(600_000, 2)
    stub = bursts(code, payloads(code, 1), 2)[:400]
    assert len(demodulate(np.r_[noise(1_000_000), other, stub], code, 2)[0]) == 0


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"code": 1024}, TypeError),
        ({"samples_per_symbol": 1}, ValueError),
        ({"preamble_symbols": 100}, ValueError),
        ({"frequency_range": 3}, ValueError),
    ],
)
def test_a_bad_argument_is_named(options, error):
    with pytest.raises(error, match=next(iter(options))):
        fp.bpsk_demodulator(**{"code": CODE, **options})
