# SPDX-License-Identifier: GPL-3.0-or-later
from flowgraph_tools import wait_for


def check(graph):
    wait_for(lambda: graph.checker.received() >= 5 and "0 lost" in graph.counts, "packets")
    wait_for(lambda: 3 < graph.snr_db < 5, "the measured Es/N0")
    assert graph.failed == 0
    graph.set_offset_hz(-7000)
    graph.set_esn0_db(-1)
    wait_for(lambda: graph.failed >= 5 and graph.snr_db < 0, "failures at -1 dB")
    graph.set_esn0_db(4)
    wait_for(lambda: graph.checker.lost() >= 5, "the failures to count as lost")
