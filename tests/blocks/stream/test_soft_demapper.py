# SPDX-License-Identifier: GPL-3.0-or-later
"""The demapper against the definition of max-log, and behind GNU Radio's modulators."""

import numpy as np
import pytest
from flowgraph_tools import tag
from gnuradio import blocks, digital, gr
from gnuradio import fastpolar as fp
from grc_tools import errors, make, place
from hypothesis import given, settings
from hypothesis import strategies as st


def demap(constellation, symbols, tags=(), most_items=10_000):
    graph, sink = gr.top_block(), blocks.vector_sink_f()
    source = blocks.vector_source_c(list(symbols), False, 1, list(tags))
    graph.connect(source, fp.soft_demapper(constellation), sink)
    graph.run(most_items)
    return sink


def max_log(points, symbols):
    distances = (abs(symbols[:, None] - points) ** 2).sum(-1)
    width = len(points).bit_length() - 1
    ones = [np.arange(len(points)) >> shift & 1 == 1 for shift in reversed(range(width))]
    return np.stack([distances[:, ~one].min(1) - distances[:, one].min(1) for one in ones], 1)


def noise(rng, *shape):
    return rng.normal(size=(*shape, 2)).astype("f4").view("c8")[..., 0]


@settings(max_examples=25)
@given(st.integers(1, 8), st.integers(1, 3), st.integers(1, 200), st.sampled_from([9, 10_000]))
def test_it_is_max_log_for_any_points_and_any_chunks(width, dimensions, count, most_items):
    rng = np.random.default_rng(count)
    points = noise(rng, dimensions << width).tolist()
    constellation = digital.constellation_calcdist(points, [], 1, dimensions)
    points = np.reshape(constellation.points(), (-1, dimensions))
    symbols = noise(rng, count, dimensions) * rng.choice([0.5, 50], (count, 1))
    soft = demap(constellation, symbols.ravel(), most_items=most_items).data()
    assert soft == pytest.approx(max_log(points, symbols).ravel(), rel=1e-3, abs=1e-3)


@pytest.mark.parametrize(
    "constellation",
    [
        digital.constellation_bpsk(),
        digital.constellation_qpsk(),
        digital.constellation_dqpsk(),
        digital.constellation_8psk(),
        digital.constellation_16qam(),
        digital.qam_constellation(64, False, "gray"),
        digital.psk_constellation(8, "gray", True),
        digital.constellation_calcdist([1, 1j, -1, -1j], [1, 2, 3, 0], 4, 1).base(),
        digital.constellation_calcdist([1, 1j, -1], [], 1, 1),
    ],
)
def test_it_returns_the_bits_that_the_stock_modulator_was_given(constellation):
    data = np.random.default_rng(1).integers(0, 256, 120, np.uint8)
    modulator = digital.generic_mod(constellation, differential=False)
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    mapping = [modulator.symbol_mapper] if modulator.pre_diff_code else []
    steps = modulator.bytes2chunks, *mapping, modulator.chunks2symbols
    modulator.disconnect_all()
    graph.connect(blocks.vector_source_b(data), *steps, sink)
    graph.run()
    assert ((np.array(demap(constellation, sink.data()).data()) > 0) == np.unpackbits(data)).all()


def test_a_symbol_that_is_not_finite_is_erased_and_harms_no_other():
    soft = demap([-1 - 1j, -1 + 1j, 1 - 1j, 1 + 1j], [np.nan, 1 - 1j, np.inf, 3e38j]).data()
    assert soft == [0, 0, 4, -4, 0, 0, 0, 0]


def test_a_tag_moves_to_the_first_value_of_its_symbol():
    sink = demap(digital.constellation_8psk(), [1] * 5000, [tag(4001, "start", 7)])
    assert [(found.offset, str(found.key)) for found in sink.tags()] == [(12003, "start")]


@pytest.mark.parametrize("bad", [None, "qpsk", 4, [], [1], [1, 2, 3], [[1, 2]], [1, np.nan]])
def test_what_is_no_constellation_is_refused(bad):
    with pytest.raises((TypeError, ValueError), match="constellation must"):
        fp.soft_demapper(bad)


def test_the_descriptor_makes_the_block_or_says_what_is_wrong(platform):
    block = place(platform, "fastpolar_soft_demapper")
    assert errors(block) == [] and make(block).bits_per_symbol() == 2
    (error,) = errors(place(platform, "fastpolar_soft_demapper", constellation=[1, 2, 3]))
    assert "Constellation must be" in error[:40]
