# SPDX-License-Identifier: GPL-3.0-or-later
"""What the receiver examples' scripts share: a noisy signal, and the packets that it holds."""

import numpy as np
from flowgraph_tools import wait_for
from gnuradio.fastpolar.packets.payloads import NumberedPackets
from pdu_tools import Collector
from radio_tools import channel, tx

PACKETS = [NumberedPackets(94, 10).packet(number) for number in range(10)]


def record(name, offset):
    tx(f"--recording {name} --packets 10 --offset {offset}")
    channel(np.fromfile(name, np.complex64), esn0_db=6).tofile(name)


def prepare(graph):
    graph.packets = Collector(graph, graph.receiver)


def check_packets(graph):
    wait_for(lambda: graph.packets.num_messages() >= 10, "the packets")
    assert [bytes(row) for row in graph.packets.rows()[:10]] == PACKETS
    wait_for(lambda: graph.frames >= 10 and 5 < graph.snr_db < 7, "the displayed figures")
