# SPDX-License-Identifier: GPL-3.0-or-later
"""What the scripts of the stock demodulators share."""

import pmt
from flowgraph_tools import wait_for
from pdu_tools import Collector

# Frames that the loops may take to settle, and then the frames that are counted.
SETTLING, COUNTED = 20, 300


def listen(graph, esn0_db):
    graph.set_esn0_db(esn0_db)
    graph.throttle.set_sample_rate(1e9)
    graph.heard = Collector(graph, graph.decoder)


def next_frames(graph):
    """Return the metadata of those of the next COUNTED frames that arrive."""
    first = graph.packets.sent() + SETTLING if graph.checker.received() > COUNTED else SETTLING
    checker = graph.checker
    wait_for(lambda: checker.received() + checker.lost() > first + COUNTED + 1, "frames", 100)
    pdus = (pmt.to_python(graph.heard.get_message(i)) for i in range(graph.heard.num_messages()))
    counted = range(first, first + COUNTED)
    return [metadata for metadata, data in pdus if int.from_bytes(data[1:4], "big") in counted]
