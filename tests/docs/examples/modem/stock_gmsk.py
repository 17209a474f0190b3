# SPDX-License-Identifier: GPL-3.0-or-later
"""At its shipped settings, the chain loses at most 10% of frames at 4.5 dB."""

from flowgraph_tools import wait_for
from stock_examples import COUNTED, listen, next_frames


def prepare(graph):
    listen(graph, 4.5)


def check(graph):
    assert len(next_frames(graph)) >= 0.9 * COUNTED and graph.checker.wrong() == 0
    graph.set_esn0_db(2.5)  # The noise is really there.
    failures = graph.decoder.crc_failures()
    wait_for(lambda: graph.decoder.crc_failures() > failures + 50, "failures at 2.5 dB")
