# SPDX-License-Identifier: GPL-3.0-or-later
"""Frames pass both ways between this module and GNU Radio's own polar code."""

import numpy as np
import pytest
from gnuradio import blocks, fec, gr
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.studies.workloads import noisy_frames

FRAMES = 12
EBN0_DB = 7.0


# VOLK before 3.1 makes the stock encoder wrong at n=8 and 16, so those lengths are left out.
@pytest.fixture(params=[(32, 16), (256, 100), (1024, 768)], ids=str)
def size(request):
    return request.param


def stock_arguments(code):
    shape = code.n, code.payload_bits, list(code.frozen)
    return shape if code.systematic else (*shape, [0] * len(code.frozen))


def run(source, block, frames):
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(source, block, sink)
    graph.run()
    return np.array(sink.data(), np.uint8).reshape(frames, -1)


def stock_encode(code, payload):
    kind = fec.polar_encoder_systematic if code.systematic else fec.polar_encoder
    encoder = fec.encoder(kind.make(*stock_arguments(code)), gr.sizeof_char, gr.sizeof_char)
    return run(blocks.vector_source_b(payload.ravel().tolist()), encoder, len(payload))


def stock_decode(definition, soft):
    decoder = fec.decoder(definition, gr.sizeof_float, gr.sizeof_char)
    return run(blocks.vector_source_f(soft.ravel().tolist()), decoder, len(soft))


@pytest.mark.parametrize("systematic", [False, True])
def test_stock_frames_decode_here(size, systematic):
    code = fp.Code(*size, crc=None, systematic=systematic, bit_reversed=True)
    generator = np.random.default_rng(1)
    payload = generator.integers(0, 2, (FRAMES, code.payload_bits), np.uint8)
    coded = stock_encode(code, payload)
    assert np.array_equal(code.encode(payload), coded)
    soft = 2.0 * coded - 1 + generator.normal(0, 0.45, coded.shape)
    assert ((soft > 0) != coded).any()
    assert np.array_equal(fp.ListDecoder(code).decode(soft).bits, payload)


@pytest.mark.parametrize(
    ("systematic", "make"),
    [
        pytest.param(False, lambda *code: fec.polar_decoder_sc.make(*code), id="sc"),
        pytest.param(False, lambda *code: fec.polar_decoder_sc_list.make(8, *code), id="list"),
        pytest.param(True, lambda *code: fec.polar_decoder_sc_systematic.make(*code), id="sys"),
    ],
)
def test_our_frames_decode_in_gr_fec(size, systematic, make):
    code = fp.Code(*size, crc=None, systematic=systematic, bit_reversed=True)
    payload, soft = noisy_frames(code, EBN0_DB, FRAMES, seed=2)
    assert ((soft > 0) != code.encode(payload)).any()
    assert np.array_equal(stock_decode(make(*stock_arguments(code)), soft), payload)


@pytest.mark.parametrize(
    ("systematic", "expected"), [(False, "0101010101100110"), (True, "0110010110100110")]
)
def test_length_16_matches_the_stock_generic_kernel(systematic, expected):
    code = fp.Code(16, crc=None, frozen=[*range(7), 8], systematic=systematic, bit_reversed=True)
    assert "".join(map(str, code.encode([1, 0, 1, 1, 0, 0, 1, 0]))) == expected
