# SPDX-License-Identifier: GPL-3.0-or-later
"""For run_example.py: data crosses each chain of the second release's every_block flowgraph."""

from flowgraph_tools import wait_for


def check(graph):
    graph.set_list_size(16)
    graph.set_rnti(78)
    assert graph.decoder.list_size() == graph.receiver.list_size() == 16
    assert graph.dci.rnti == 78
    wait_for(lambda: len(graph.decoded.data()) >= 39, "a frame of the stream")
    assert graph.decoded.data()[:39] == [1, 0, 0] * 13
    wait_for(graph.reassembler.messages, "a message over the link")
    wait_for(lambda: graph.pdu_decoder.frames() > graph.pdu_decoder.crc_failures(), "a good PDU")
