# SPDX-License-Identifier: GPL-3.0-or-later
"""The payloads that were sent come out, from symbols too noisy for hard decisions."""

import numpy as np
from flowgraph_tools import wait_for
from gnuradio import blocks

decoded, soft = blocks.vector_sink_b(), blocks.vector_sink_f()


def prepare(graph):
    graph.connect(graph.decoder, decoded)
    graph.connect(graph.demapper, soft)


def check(graph):
    size, coded_bits = graph.code.payload_bits // 8, graph.code.coded_bits
    wait_for(lambda: len(decoded.data()) >= 52 * size, "50 packets")
    rows = np.array(decoded.data()[: 50 * size], np.uint8).reshape(50, size)
    wait_for(lambda: graph.checker.received() >= 100 and "lost" in graph.counts, "the counts")
    assert graph.decoder.crc_failures() < 0.1 * graph.decoder.frames()
    assert graph.checker.fer() < 0.2 and graph.checker.wrong() == 0  # With the lost headers
    hard = np.reshape(soft.data()[: 50 * (coded_bits + 32)], (50, -1))[:, :coded_bits] > 0
    words = graph.code.encode(np.unpackbits(rows, axis=1))
    assert ((hard != words).sum(1) > 0).mean() > 0.3, "the stock receiver would lose these"
    assert len(set(soft.data()[:coded_bits])) > 1000, "the equaliser must not decide"
