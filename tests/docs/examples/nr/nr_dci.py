# SPDX-License-Identifier: GPL-3.0-or-later
"""Only the addressee's CRC passes, and only while the noise allows. The RNTI can change."""

from flowgraph_tools import wait_for


def check(graph):
    own, other = graph.decoder, graph.other_decoder
    wait_for(lambda: min(own.frames(), other.frames()) >= 100, "100 frames")
    assert own.crc_failures() < 0.1 * own.frames()
    wait_for(lambda: other.crc_failures() == other.frames(), "the other RNTI to fail every frame")
    graph.set_other_rnti(0x4601)
    wait_for(lambda: other.frames() - other.crc_failures() > 100, "the new RNTI to pass")
    failures = own.crc_failures()
    graph.set_esn0_db(-10.0)
    wait_for(lambda: own.crc_failures() > failures + 500, "failures at -10 dB")
