# SPDX-License-Identifier: GPL-3.0-or-later
"""As shipped, with no file, the example plays packets of its own."""

from flowgraph_tools import wait_for
from gnuradio.fastpolar.packets.payloads import NumberedPackets
from receiver_examples import prepare  # noqa: F401


def check(graph):
    wait_for(lambda: graph.packets.num_messages() >= 3, "the packets")
    assert bytes(graph.packets.rows()[2]) == NumberedPackets(94, 50).packet(2)
    wait_for(lambda: graph.frames >= 3 and 5 < graph.snr_db < 7, "the displayed figures")
