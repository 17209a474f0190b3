# SPDX-License-Identifier: GPL-3.0-or-later
"""Messages of many lengths through noise: over the link, and around the PDU coders."""

import socket

import numpy as np
import pmt
import pytest
from flowgraph_tools import wait_for
from gnuradio import analog, blocks, channels, digital, gr, network
from gnuradio import fastpolar as fp
from gnuradio import pdu as pdus
from pdu_tools import Collector, pdu

LOOPBACK = "127.0.0.1"


def udp_socket():
    opened = socket.socket(type=socket.SOCK_DGRAM)
    opened.bind((LOOPBACK, 0))
    opened.settimeout(60)
    return opened


@pytest.mark.parametrize(
    "sizes",
    [(1, 19, 84, 85, 94, 200, 1400), pytest.param(range(1, 1401), marks=pytest.mark.full)],
    ids=["some", "all"],
)
def test_datagrams_cross_the_link_between_two_socket_pdu_blocks(sizes):
    code, rng = fp.Code(1024, 752), np.random.default_rng(1)
    with udp_socket() as application:
        with udp_socket() as probe:
            entry = probe.getsockname()
        source = network.socket_pdu("UDP_SERVER", LOOPBACK, str(entry[1]))
        sink = network.socket_pdu("UDP_CLIENT", LOOPBACK, str(application.getsockname()[1]))
        fragmenter, reassembler = fp.fragmenter(code), fp.reassembler(code)
        transmitter, receiver = fp.bpsk_transmitter(code, 2), fp.bpsk_receiver(code, 2)
        graph = gr.top_block()
        graph.msg_connect(source, "pdus", fragmenter, "in")
        graph.msg_connect(fragmenter, "out", transmitter, "in")
        graph.connect(transmitter, channels.channel_model(0.3, 0.002, noise_seed=1), receiver)
        graph.msg_connect(receiver, "out", reassembler, "in")
        graph.msg_connect(reassembler, "out", sink, "pdus")
        graph.start()
        try:
            for size in sizes:
                datagram = rng.bytes(size)
                application.sendto(datagram, entry)
                assert application.recv(2000) == datagram
        finally:
            graph.stop()
            graph.wait()
    assert reassembler.incomplete() == 0


@pytest.mark.parametrize("code", [fp.Code(256, 101), fp.nr.Dci(45, 216, 7)], ids=["polar", "dci"])
def test_messages_cross_the_pdu_coders_with_a_payload_that_ends_inside_a_byte(code):
    messages = [np.random.default_rng(size).bytes(size) for size in (1, 2, 8, 9, 500)]
    fragmenter, reassembler = fp.fragmenter(code), fp.reassembler(code)
    encoder, decoder = fp.pdu_encoder(code), fp.pdu_decoder(code)
    to_stream = pdus.pdu_to_tagged_stream(gr.types.byte_t)
    to_pdu, channel = pdus.tagged_stream_to_pdu(gr.types.float_t), blocks.add_ff()
    graph = gr.top_block()
    graph.msg_connect(fragmenter, "out", encoder, "in")
    graph.msg_connect(encoder, "out", to_stream, "pdus")
    graph.connect(to_stream, digital.chunks_to_symbols_bf([-1, 1]), channel, to_pdu)
    graph.connect(analog.noise_source_f(analog.GR_GAUSSIAN, 0.5, 1), (channel, 1))
    graph.msg_connect(to_pdu, "pdus", decoder, "in")
    graph.msg_connect(decoder, "out", reassembler, "in")
    out = Collector(graph, reassembler)
    for message in messages:
        fragmenter._post(pmt.intern("in"), pdu(np.frombuffer(message, np.uint8)))
    graph.start()
    try:
        wait_for(lambda: out.num_messages() == len(messages), "the messages")
    finally:
        graph.stop()
        graph.wait()
    assert [bytes(pmt.to_python(out.get_message(i))[1]) for i in range(5)] == messages
