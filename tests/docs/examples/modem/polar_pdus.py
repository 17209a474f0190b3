# SPDX-License-Identifier: GPL-3.0-or-later
"""The payloads that were sent come out, at each of the carrier's four phases."""

import pmt
from flowgraph_tools import wait_for
from gnuradio import blocks

received = blocks.message_debug()


def contents(store):
    return [pmt.to_python(store.get_message(index)) for index in range(store.num_messages())]


def prepare(graph):
    graph.msg_connect(graph.decoder, "out", received, "store")


def check(graph):
    def rotations():
        return {metadata["rotation"] for metadata, _ in contents(received)}

    for seen, turns in enumerate((1, 2, 3, 0), 1):
        graph.set_quarter_turns(turns)
        wait_for(lambda seen=seen: len(rotations()) == seen, f"{turns} quarter turns")
    wait_for(lambda: graph.checker.received() >= 20 and "lost" in graph.counts, "the counts")
    assert graph.checker.wrong() == 0
