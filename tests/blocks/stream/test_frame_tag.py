# SPDX-License-Identifier: GPL-3.0-or-later
"""Stream blocks that take their alignment from a tag."""

import numpy as np
import pmt
import pytest
from flowgraph_tools import Chain, run, tag, trickle
from gnuradio import blocks, digital, gr
from gnuradio import fastpolar as fp
from gnuradio import pdu as stock
from gnuradio.fastpolar.studies.workloads import noisy_frames
from hypothesis import given, settings
from hypothesis import strategies as st
from pdu_tools import Collector

CODE = fp.Code(128, 56)


@settings(max_examples=60)
@given(
    lead=st.integers(0, 400),
    # Whole frames, further items, and the frames that the tag promises.
    packets=st.lists(
        st.tuples(st.integers(0, 4), st.integers(0, 127), st.integers(1, 4)), min_size=1, max_size=8
    ),
    chunk=st.sampled_from([7, 50, 100_000]),
    decodes=st.booleans(),
)
def test_frames_lengths_and_drops_do_not_depend_on_chunks(lead, packets, chunk, decodes):
    size_in, size_out = (128, 56) if decodes else (56, 128)
    sizes = [max(1, frames * size_in + more % size_in) for frames, more, _ in packets]
    marks = lead + np.cumsum([0, *sizes[:-1]])
    values = np.random.default_rng(lead).normal(size=lead + sum(sizes)).astype(np.float32)
    values = values if decodes else (values > 0).astype(np.uint8)
    frames, lengths, tags = [], [], []
    for mark, size, (whole, _, promised) in zip(marks.tolist(), sizes, packets, strict=True):
        tags.append(tag(mark, "length", promised * size_in))
        if whole:
            lengths.append((len(frames) * size_out, min(whole, promised) * size_out))
        frames += list(values[mark : mark + size][: whole * size_in].reshape(-1, size_in))

    block = (fp.stream_decoder if decodes else fp.stream_encoder)(CODE, frame_tag="length")
    graph = Chain(values, trickle(values.itemsize, chunk), block, tags=tags)
    graph.run()
    frames = np.array(frames, values.dtype).reshape(-1, size_in)
    expected = fp.ListDecoder(CODE).decode(frames).bits if decodes else CODE.encode(frames)
    np.testing.assert_array_equal(graph.output(size_out), expected)
    assert graph.tags("length") == lengths
    if packets[-1][0]:  # Otherwise the stream may end before the block sees the last parts.
        assert block.dropped() == bool(lead) + sum(size % size_in > 0 for size in sizes[:-1])


def test_a_lost_item_costs_one_frame_between_tagged_stream_blocks():
    payload, soft = noisy_frames(CODE, 6, 30, seed=1)
    values = np.delete(soft.ravel(), 4 * 128 + 127)
    tags = [tag(at - (at > 4 * 128), "length", 5 * 128) for at in range(0, soft.size, 5 * 128)]
    decoder = fp.stream_decoder(CODE, packed=True, frame_tag="length")
    graph, cutter = gr.top_block(), stock.tagged_stream_to_pdu(gr.types.byte_t, "length")
    graph.connect(blocks.vector_source_f(values, False, 1, tags), decoder, cutter)
    out = Collector(graph, cutter, "pdus")
    graph.run()
    packets = [bytes(pmt.to_python(out.get_message(i))[1]) for i in range(out.num_messages())]
    assert [len(packet) for packet in packets] == [28] + [35] * 5
    assert b"".join(packets) == np.packbits(np.delete(payload, 4, axis=0)).tobytes()
    assert decoder.dropped() == 1


def test_it_works_behind_a_correlator():
    word = "0000001101000111011101101100011100100111001010001001010110110000"
    payload, soft = noisy_frames(CODE, 8, 40, seed=2)
    signs = np.tile([2.0 * int(bit) - 1 for bit in word], (40, 1))
    lead = np.random.default_rng(3).normal(size=1000)
    values = np.r_[lead, np.hstack([signs, soft]).ravel()].astype(np.float32)
    decoder = fp.stream_decoder(CODE, frame_tag="sync")
    graph = run(values, digital.correlate_access_code_tag_ff(word, 3, "sync"), decoder)
    np.testing.assert_array_equal(graph.output(56), payload)
    assert graph.tags("sync") == [(56 * index, 0) for index in range(40)]


@pytest.mark.parametrize("value", [True, 0, -128, 130, 128.0, "text", (1, 2)])
def test_a_value_that_is_no_length_of_whole_frames_stays(value):
    _, soft = noisy_frames(CODE, 6, 2, seed=4)
    graph = run(soft, fp.stream_decoder(CODE, frame_tag="at"), tags=[tag(128, "at", value)])
    assert graph.tags("at") == [(0, value)]


def test_a_packet_longer_than_the_buffer_does_not_stall():
    payload, soft = noisy_frames(CODE, 6, 3, seed=5)
    mark = gr.tag_utils.python_to_tag((0, pmt.intern("at"), pmt.from_uint64(128 << 30), pmt.PMT_F))
    decoder = fp.stream_decoder(CODE, frame_tag="at")
    graph = Chain(soft.ravel(), blocks.copy(4), decoder, tags=[mark])
    graph.run()
    np.testing.assert_array_equal(graph.output(56), payload)
    assert graph.tags("at") == [(0, 56 << 30)]


def test_the_latest_tags_of_dropped_items_move_to_the_next_frame():
    _, soft = noisy_frames(CODE, 6, 3, seed=6)
    tags = [tag(0, "rx_freq", 1.0), tag(5, "rx_freq", 2.0), tag(9, "number", 1)]
    tags += [tag(128, "at", True), tag(130, "number", 2)]
    graph = run(soft, fp.stream_decoder(CODE, frame_tag="at"), tags=tags)
    assert (graph.tags("rx_freq"), graph.tags("number")) == ([(0, 2.0)], [(0, 2)])


def test_a_tag_that_never_comes_is_named_once(capfd):
    decoder = fp.stream_decoder(CODE, frame_tag="packet_length")
    assert not run(np.ones(300 * 128, np.float32), decoder).sink.data()
    assert capfd.readouterr().out.count("no tag 'packet_length'") == decoder.dropped() == 1


@pytest.mark.parametrize("block", [fp.stream_encoder, fp.stream_decoder])
def test_a_key_that_is_no_string_is_named(block):
    with pytest.raises(TypeError, match=r"frame_tag.*True"):
        block(CODE, frame_tag=True)
