# SPDX-License-Identifier: GPL-3.0-or-later
"""A full queue admits or drops whole messages. Nothing here depends on timing."""

import itertools

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio import fastpolar as fp
from pdu_tools import DONE, pdu, through

CODE = fp.Code(256, 128)
IN = pmt.intern("in")
TAKERS = {
    "bpsk_transmitter": lambda: fp.bpsk_transmitter(CODE, 2),
    "pdu_encoder": lambda: fp.pdu_encoder(CODE),
    "framer": lambda: fp.framer(CODE, None),
    "reassembler": lambda: fp.reassembler(CODE),
}


def stored(store):
    return [store.get_message(index) for index in range(store.num_messages())]


def passed(block, pdus):
    return stored(through(block, pdus)[0])


def fragments_of(sizes, seed=0):
    """The fragments of random messages, a list for each."""
    rng = np.random.default_rng(seed)
    messages = [pdu(rng.integers(0, 256, size, np.uint8)) for size in sizes]
    fragments = iter(passed(fp.fragmenter(CODE, first_serial=1000 * seed), messages))
    return [list(itertools.islice(fragments, -(-(size + 6) // 12))) for size in sizes]


def admits(block, fragment):
    before = block.dropped()
    block.post(IN, fragment)
    return block.dropped() == before


def work_off(framer):
    """Let the framer fill one small buffer, and return how many PDUs that took."""
    graph, before = gr.top_block(), framer.queued()
    framer._post(pmt.intern("system"), DONE)
    framer.set_max_output_buffer(0, 64 * CODE.coded_bits)
    graph.connect(framer, blocks.head(1, 1), blocks.null_sink(1))
    graph.run()
    graph.disconnect_all()
    return before - framer.queued()


@pytest.mark.parametrize("name", TAKERS)
@pytest.mark.parametrize("limit", [1, 3000, 10_000])
def test_a_message_that_meets_the_limit_is_admitted_whole_and_the_next_dropped_whole(name, limit):
    block = TAKERS[name]()
    block.set_max_queue_bytes(limit)
    fates = [{admits(block, each) for each in message} for message in fragments_of([200] * 5)]
    kept = fates.count({True})
    assert 0 < kept < 5 and fates == [{True}] * kept + [{False}] * (5 - kept)


@pytest.mark.parametrize("name", TAKERS)
def test_room_that_comes_free_does_not_admit_the_tail_of_a_dropped_message(name):
    block = TAKERS[name]()
    block.set_max_queue_bytes(1)
    first, second, third = fragments_of([100] * 3)
    assert all(admits(block, each) for each in first) and not admits(block, second[0])
    block.set_max_queue_bytes(10**6)
    assert not any(admits(block, each) for each in second[1:])
    assert all(admits(block, each) for each in third)


@pytest.mark.parametrize("name", TAKERS)
def test_two_senders_are_judged_apart(name):
    block = TAKERS[name]()
    block.set_max_queue_bytes(1)
    (ours,), (theirs,) = fragments_of([100], seed=1), fragments_of([100], seed=2)
    fates = {(admits(block, a), admits(block, b)) for a, b in zip(ours, theirs, strict=True)}
    assert fates == {(True, False)}


def test_repeating_an_admitted_fragment_does_not_pass_the_limit():
    block, (message,) = fp.pdu_encoder(CODE, max_queue_bytes=1), fragments_of([100])
    for fragment in message * 50:
        block.post(IN, fragment)
    assert block.queued() == len(message)


def test_the_reassembler_knows_messages_by_their_headers():
    reassembler = fp.reassembler(CODE, max_queue_bytes=5000)
    over_the_air = [
        pdu(pmt.to_python(pmt.cdr(each))) for message in fragments_of([200] * 4) for each in message
    ]
    assert len(passed(reassembler, over_the_air)) == 1
    assert (reassembler.incomplete(), reassembler.dropped()) == (0, 3 * 18)


def test_the_pdu_coders_pass_on_which_fragments_belong_together():
    fragments = itertools.chain(*fragments_of([200] * 4))
    decoder = fp.pdu_decoder(CODE, max_queue_bytes=5000)
    payloads = passed(decoder, passed(fp.pdu_encoder(CODE), fragments))
    encoder = fp.pdu_encoder(CODE, max_queue_bytes=1)
    assert len(payloads) == len(passed(encoder, payloads)) == 18


def test_the_decoder_drops_frames_from_the_air_in_long_runs():
    decoder, frame = fp.pdu_decoder(CODE, max_queue_bytes=10_000), pdu(np.ones(256, "f4"))
    assert {admits(decoder, frame) for _ in range(10)} == {True, False}
    decoder.set_max_queue_bytes(15_000)  # There is room again, but it is over half full.
    assert not admits(decoder, frame)
    decoder.set_max_queue_bytes(20_000)
    assert all(admits(decoder, frame) for _ in range(6))


@pytest.mark.parametrize(("load", "size"), [(1.2, 1400), (2, 100), (3, 5000)])
def test_all_that_an_overloaded_channel_carries_arrives_as_whole_messages(load, size):
    """The channel runs in steps, and is offered `load` times what it took in the step before."""
    framer = fp.framer(CODE, None, max_queue_bytes=40_000)
    messages = fragments_of([size] * (2600 // (size // 12 + 1)))
    admitted, credit = [], 0.0
    for message in messages:
        while credit < len(message):
            credit += load * (work_off(framer) or len(message))
        credit -= len(message)
        admitted += [fragment for fragment in message if admits(framer, fragment)]
    reassembler = fp.reassembler(CODE)
    delivered = len(passed(reassembler, admitted))
    assert delivered * len(messages[0]) == len(admitted) and reassembler.incomplete() == 0
    assert 0 < delivered < len(messages)
