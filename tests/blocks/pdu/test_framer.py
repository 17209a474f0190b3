# SPDX-License-Identifier: GPL-3.0-or-later
"""The framer, against `Code.encode`."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio import fastpolar as fp
from gnuradio import pdu as stock
from pdu_tools import DONE, Collector, pdu

CODE = fp.Code(256, 101)


def queue(framer, messages):
    for message in messages:
        framer._post(pmt.intern("in"), message)
    framer._post(pmt.intern("system"), DONE)


def framed(framer, messages, chunk=10**6):
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(framer, sink)
    queue(framer, messages)
    graph.run(chunk)
    return sink


@pytest.mark.parametrize(("packed", "word", "chunk"), [(True, [1, 1, 0], 7), (False, None, 10**6)])
def test_it_sends_every_frame_before_it_ends(packed, word, chunk):
    bits = np.random.default_rng(1).integers(0, 2, (600, 101), np.uint8)[: 600 if chunk > 7 else 9]
    framer = fp.framer(CODE, word, packed=packed)
    rows = np.packbits(bits, axis=1) if packed else bits
    sink = framed(framer, (pdu(row, number=i, packet_len=1) for i, row in enumerate(rows)), chunk)
    expected = np.hstack([np.tile(word or [], (len(bits), 1)), CODE.encode(bits)])
    assert sink.data() == expected.ravel().tolist() and framer.frames() == len(bits)
    length = expected.shape[1]
    assert sorted((tag.offset, str(tag.key), pmt.to_long(tag.value)) for tag in sink.tags()) == [
        (i * length, *tag)
        for i in range(len(bits))
        for tag in (("number", i), ("packet_len", length))
    ]


def test_a_part_of_a_byte_may_be_left_out_and_other_messages_are_dropped():
    ones = np.full(14, 255, np.uint8)
    junk = [pmt.PMT_NIL, pmt.intern("a"), pdu(ones), pdu(ones[:11]), pdu(np.ones(13, "f4"))]
    odd_metadata = pmt.cons(pmt.from_long(3), pmt.cdr(pdu(ones[:12])))
    framer = fp.framer(CODE, None)
    sink = framed(framer, [pdu(ones[:13]), *junk, odd_metadata])
    expected = CODE.encode([[1] * 101, [1] * 96 + [0] * 5])
    assert sink.data() == expected.ravel().tolist() and framer.dropped() == len(junk)


def test_a_tagged_stream_block_can_follow_the_longest_code():
    framer, graph = fp.framer(fp.Code(65536, 64, construction="pw"), "0xAB"), gr.top_block()
    cutter = stock.tagged_stream_to_pdu(gr.types.byte_t, "packet_len")
    graph.connect(framer, cutter)
    out = Collector(graph, cutter, "pdus")
    queue(framer, [pdu(np.ones(8, np.uint8))] * 3)
    graph.run()
    assert out.rows().shape == (3, 65536 + 8)


def test_the_code_can_change_to_one_of_the_same_lengths():
    framer, other = fp.framer(CODE, None), fp.Code(256, 101, systematic=True)
    with pytest.raises(ValueError, match="must keep"):
        framer.set_code(fp.Code(256, 100))
    framer.set_code(other)
    sink = framed(framer, [pdu(np.full(13, 255, np.uint8))])
    assert sink.data() == other.encode([1] * 101).tolist()
