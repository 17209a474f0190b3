# SPDX-License-Identifier: GPL-3.0-or-later
"""The walk of docs/first-flowgraph.md ends as the page says."""

import pmt
from flowgraph_tools import wait_for


def prepare(graph):
    graph.msg_connect(graph.receiver, "out", graph.printer, "store")
    graph.strobe.set_period(10)


def check(graph):
    wait_for(lambda: graph.printer.num_messages() >= 10, "packets")
    metadata, payload = pmt.to_python(graph.printer.get_message(0))
    assert metadata["crc_ok"] and metadata["corrected_bits"] > 0 and len(payload) == 94
    assert graph.receiver.crc_failures() == 0
    assert "print" in str(graph.receiver.message_subscribers(pmt.intern("failed")))
    graph.channel.set_noise_voltage(1.2)
    wait_for(lambda: graph.receiver.crc_failures() >= 10, "failures in more noise")
