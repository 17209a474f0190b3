# SPDX-License-Identifier: GPL-3.0-or-later
from flowgraph_tools import wait_for


def check(graph):
    wait_for(lambda: graph.checker.received() >= 20 and "0 lost" in graph.counts, "packets")
    graph.set_esn0_db(-1)
    wait_for(lambda: graph.failed >= 5, "failures at -1 dB")
    assert graph.checker.wrong() == 0
