# SPDX-License-Identifier: GPL-3.0-or-later
"""`packet_source` and `packet_checker`, against hashlib and against the counts of `rx`."""

import hashlib
import itertools
import math

import numpy as np
import pmt
import pytest
from flowgraph_tools import wait_for
from gnuradio import blocks, gr
from gnuradio import fastpolar as fp
from gnuradio import pdu as stock
from gnuradio.fastpolar.packets.tally import Tally
from hypothesis import given, settings
from hypothesis import strategies as st
from pdu_tools import DONE, Collector, pdu

CODE, WORD = fp.Code(256, 128), "0x034776C7272895B0"


def documented(size, count, number):
    header = b"\x10" + (number % 2**24).to_bytes(3, "big") + count.to_bytes(3, "big")
    return header + hashlib.shake_128(header).digest(size - 7)


def counts(checker):
    return checker.received(), checker.lost(), checker.wrong(), checker.duplicates()


def chain(*parts):
    """Join each block to the next, by its stream if it has one."""
    graph = gr.top_block()
    for first, second in itertools.pairwise(parts):
        if first.output_signature().max_streams():
            graph.connect(first, second)
        else:
            graph.msg_connect(first, "out", second, "in")
    return graph


def checked(packets):
    checker, idle = fp.packet_checker(), fp.pdu_encoder(CODE)
    graph = chain(idle, checker)
    for packet in packets:
        checker._post(pmt.intern("in"), pdu(np.frombuffer(packet, np.uint8)))
    idle._post(pmt.intern("system"), DONE)
    graph.run()
    return checker


@pytest.mark.parametrize("size", [8, 94, 174, 175, 176, 4096])
def test_the_source_sends_the_documented_packets_and_ends(size):
    source, graph = fp.packet_source(size, 70), gr.top_block()
    out = Collector(graph, source)
    graph.run()
    assert list(map(bytes, out.rows())) == [documented(size, 70, number) for number in range(70)]
    assert source.sent() == 70


ARRIVALS = st.tuples(st.sampled_from([8, 9, 9, 9]), st.sampled_from([0, 12]), st.integers(0, 14))


@settings(max_examples=15)
@given(st.lists(ARRIVALS.map(lambda each: documented(*each)) | st.binary(max_size=9), max_size=40))
def test_the_checker_counts_as_rx_does(packets):
    checker, tally = checked(packets), Tally(raw=False, expected=None, keep_payloads=False)
    for packet in packets:
        tally.add(packet)
    assert counts(checker) == (tally.received, tally.lost or 0, tally.wrong, tally.duplicates)
    assert checker.unrelated() == tally.unrelated


def test_each_kind_of_fault_has_its_count():
    good = [documented(20, 10, number) for number in range(10)]
    flipped = [good[3][:i] + bytes([good[3][i] ^ 1]) + good[3][i + 1 :] for i in range(20)]
    zeroed = good[3][:-1] + b"\0"
    others = [documented(21, 10, 4), documented(20, 11, 4)]
    checker = checked([b"", b"\x10", good[7], good[0], good[7], *flipped, zeroed, *others])
    assert counts(checker) == (2, 8, 23, 1) and (checker.unrelated(), checker.fer()) == (2, 0.8)


def test_a_frame_that_failed_its_crc_is_lost_and_not_wrong():
    checker, idle = fp.packet_checker(), fp.pdu_encoder(CODE)
    for packet, crc_ok in (documented(8, 2, 0), True), (bytes(8), False), (bytes(8), True):
        checker._post(pmt.intern("in"), pdu(np.frombuffer(packet, np.uint8), crc_ok=crc_ok))
    idle._post(pmt.intern("system"), DONE)
    chain(idle, checker).run()
    assert checker.summary() == "1 received, 1 lost (50.0%), 1 wrong"


def test_an_endless_run_counts_up_to_its_highest_number_and_across_the_wrap():
    numbers = [3, 1, 2**23, 2**24 - 1, 2**24 + 3, 2**24 - 2, 2**24 + 3]
    packets = [documented(8, 0, number) for number in numbers]
    tally = Tally(raw=False, expected=None, keep_payloads=False)
    for packet in packets:
        tally.add(packet)
    expected = (6, 2**24 + 4 - 6, 0, 1)
    assert counts(checked(packets)) == expected
    assert (tally.received, tally.lost, tally.wrong, tally.duplicates) == expected


def test_rx_waits_for_more_of_an_endless_run():
    for count, complete in (0, False), (1, True):
        tally = Tally(raw=False, expected=None, keep_payloads=False)
        tally.add(documented(8, count, 0))
        assert tally.lost == 0 and tally.is_complete == complete


def test_a_chain_that_delivers_nothing_has_lost_every_packet():
    checker = fp.packet_checker()
    assert counts(checker) == (0, 0, 0, 0) and math.isnan(checker.fer())
    deaf = fp.frame_sync("0x" + "F0" * 16, 256, threshold=1, soft_type="bits")
    chain(fp.packet_source(16, 30), fp.framer(CODE, WORD), deaf, checker).run()
    assert counts(checker) == (0, 30, 0, 0) and checker.fer() == 1


def through_frame_sync(limit):
    sync = fp.frame_sync(WORD, CODE.coded_bits, threshold=0.95, soft_type="bits")
    return fp.framer(CODE, WORD, **limit), sync, fp.pdu_decoder(CODE, 32, adaptive=False, **limit)


def messages_only(limit):
    coders = fp.pdu_encoder(CODE, **limit), fp.pdu_decoder(CODE, **limit)
    return fp.fragmenter(CODE, **limit), *coders, fp.reassembler(CODE, **limit)


def over_the_link(limit):
    return fp.bpsk_transmitter(CODE, 2, **limit), fp.bpsk_receiver(CODE, 2)


@pytest.mark.parametrize("limit", [{}, {"max_queue_bytes": 1}], ids=["default", "tiny"])
@pytest.mark.parametrize(
    ("middle", "size", "count"),
    [(through_frame_sync, 16, 1000), (messages_only, 500, 60), (over_the_link, 16, 100)],
)
def test_nothing_is_lost_along_a_chain_whatever_its_queues_hold(middle, size, count, limit):
    checker = fp.packet_checker(**limit)
    chain(fp.packet_source(size, count), *middle(limit), checker).run()
    assert counts(checker) == (count, 0, 0, 0)


@pytest.mark.parametrize("payload", [fp.Code(256, 101), 12])
def test_a_payload_may_end_inside_a_byte(payload):
    code, checker = fp.Code(256, 101), fp.packet_checker()
    sync = fp.frame_sync(WORD, 256, soft_type="bits")
    coders = [fp.framer(code, WORD), sync] if payload == 12 else [fp.pdu_encoder(code)]
    chain(fp.packet_source(payload, 300), *coders, fp.pdu_decoder(code), checker).run()
    assert counts(checker) == (300, 0, 0, 0)


def test_an_endless_source_keeps_a_short_backlog_and_ends_with_the_blocks_downstream():
    source, framer = fp.packet_source(16), fp.framer(CODE, None)
    chain(source, framer, blocks.head(1, 1000 * 256), blocks.null_sink(1)).run()
    assert framer.frames() >= 1000 and framer.queued() < 200 and framer.dropped() == 0


def test_the_source_also_waits_for_a_stock_block():
    source, graph = fp.packet_source(16), gr.top_block()
    stream = stock.pdu_to_tagged_stream(gr.types.byte_t)
    graph.msg_connect(source, "out", stream, "pdus")
    graph.connect(stream, blocks.head(1, 100 * 16), blocks.null_sink(1))
    graph.run()
    assert source.sent() < stream.nitems_written(0) / 16 + 40


def test_a_run_goes_on_where_it_was_stopped_or_locked():
    checker = fp.packet_checker()
    graph = chain(fp.packet_source(500), *messages_only({}), checker)
    graph.start()
    for pause, resume in (
        (graph.lock, graph.unlock),
        (graph.stop, lambda: (graph.wait(), graph.start())),
    ):
        later = checker.received() + 100
        wait_for(lambda later=later: checker.received() > later, "more packets")
        pause()
        resume()
    wait_for(lambda: checker.received() > later + 200, "more packets")
    graph.stop()
    graph.wait()
    assert counts(checker)[1:] == (0, 0, 0)


@pytest.mark.parametrize(
    ("arguments", "error", "text"),
    [
        ((7,), ValueError, "payload_bytes.*8.*7"),
        (("94",), TypeError, "payload_bytes"),
        ((fp.Code(128, 63),), ValueError, "at least 64 payload bits"),
        ((94, 0), ValueError, "count"),
        ((94, 2**24), ValueError, "count"),
    ],
)
def test_bad_arguments_are_named(arguments, error, text):
    with pytest.raises(error, match=text):
        fp.packet_source(*arguments)
