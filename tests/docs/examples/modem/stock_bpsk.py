# SPDX-License-Identifier: GPL-3.0-or-later
"""At its shipped settings, the chain is within 0.5 dB of perfect synchronisation."""

import numpy as np
from gnuradio import fastpolar as fp
from stock_examples import COUNTED, listen, next_frames

PERFECT_DB = 1.1


def prepare(graph):
    listen(graph, PERFECT_DB + 0.5)


def check(graph):
    polarities = []
    for half_turns in (0, 1):
        graph.set_half_turns(half_turns)
        frames = next_frames(graph)
        assert len(frames) >= 0.9 * COUNTED
        polarities += {metadata["inverted"] for metadata in frames}
    assert sorted(polarities) == [False, True] and graph.checker.wrong() == 0
    graph.stop()

    # Perfect synchronisation loses more than that 10% at PERFECT_DB.
    rng = np.random.default_rng(1)
    coded = graph.code.encode(rng.integers(0, 2, (2000, graph.code.payload_bits), np.uint8))
    soft = rng.normal(2.0 * coded - 1, (0.5 / 10 ** (PERFECT_DB / 10)) ** 0.5)
    assert fp.ListDecoder(graph.code).decode(soft).crc_ok.mean() < 0.9
