# SPDX-License-Identifier: GPL-3.0-or-later
"""Our definitions in gr-fec's blocks, and beside gr-fec's own definitions."""

import numpy as np
import pmt
import pytest
from flowgraph_tools import run, tag, wait_for
from gnuradio import fastpolar as fp
from gnuradio import fec, gr
from gnuradio.fastpolar.studies.workloads import noisy_frames
from pdu_tools import Collector, pdu

CODE = fp.Code(256, 120, crc="crc8")
N, K = 256, 128
FROZEN = list(fp.Code(N, K, crc=None).frozen)
VALUES = np.random.default_rng(1).integers(0, 2, N - K).tolist()


def extended(definition, rows, threading=None):
    if rows.dtype == np.uint8:
        block = fec.extended_encoder(definition, threading, "11")
    else:
        block = fec.extended_decoder(definition, threading)
    return run(rows, block).output(1).reshape(len(rows), -1)


def threaded(definition, rows):
    return extended([definition, definition], rows, "capillary")


def tagged(definition, rows):
    kind = fec.extended_tagged_encoder if rows.dtype == np.uint8 else fec.extended_tagged_decoder
    width = rows.shape[1]
    tags = [tag(at, "length", width) for at in range(0, rows.size, width)]
    graph = run(rows, kind(definition, puncpat="11", lentagname="length"), tags=tags)
    return graph.output(1).reshape(len(rows), -1)


def asynchronous(definition, rows, packed=False):
    if rows.dtype == np.uint8:
        block = fec.async_encoder(definition, packed, False, False)
    else:
        block = fec.async_decoder(definition, packed, False)
    graph = gr.top_block()
    out = Collector(graph, block)
    graph.start()
    for row in rows:
        block._post(pmt.intern("in"), pdu(row))
    wait_for(lambda: out.num_messages() == len(rows), "the PDUs")
    graph.stop()
    graph.wait()
    return out.rows()


def asynchronous_packed(definition, rows):
    rows = np.packbits(rows, axis=1) if rows.dtype == np.uint8 else rows
    return np.unpackbits(asynchronous(definition, rows, packed=True), axis=1)


def with_noise(coded, deviation):
    noise = np.random.default_rng(2).normal(0, deviation, coded.shape)
    return (2.0 * coded - 1 + noise).astype(np.float32)


@pytest.mark.parametrize("deploy", [extended, threaded, tagged, asynchronous, asynchronous_packed])
def test_stock_blocks_give_what_the_arrays_give(deploy):
    bits, soft = noisy_frames(CODE, 1, 40, seed=3)
    assert np.array_equal(deploy(fp.fec_encoder(CODE), bits), CODE.encode(bits))

    expected = fp.ListDecoder(CODE, 4).decode(soft)
    definition = fp.fec_decoder(CODE, 4)
    assert np.array_equal(deploy(definition, soft), expected.bits)
    assert definition.frames() == 40
    assert 0 < definition.crc_failures() == (~expected.crc_ok).sum()


# 24 / 294 * 294 is just under 24 in floating point, which would cost the async block a byte.
@pytest.mark.parametrize(
    "code", [fp.Code(payload_bits=24, coded_bits=294), fp.nr.Uci(400, 1201)], ids=repr
)
@pytest.mark.parametrize("deploy", [extended, tagged, asynchronous_packed])
def test_codes_of_any_length_work(code, deploy):
    bits, soft = noisy_frames(code, 7, 4, seed=8)
    assert np.array_equal(tagged(fp.fec_encoder(code), bits), code.encode(bits))
    assert np.array_equal(deploy(fp.fec_decoder(code), soft), bits)


@pytest.mark.parametrize("values", [VALUES, VALUES[:50], [0] * (N - K)], ids=["all", "few", "zero"])
@pytest.mark.parametrize("is_packed", [False, True])
def test_swapping_a_definition_changes_nothing(values, is_packed):
    arguments = N, K, FROZEN, values
    bits = np.random.default_rng(4).integers(0, 2, (16, K), np.uint8)
    coded = extended(fec.polar_encoder.make(*arguments, is_packed), bits)
    assert np.array_equal(extended(fp.polar_encoder.make(*arguments, is_packed), bits), coded)

    soft = with_noise(coded, 0.5)
    assert ((soft > 0) != coded).any()
    for ours in (
        fp.polar_decoder_sc.make(*arguments),
        fp.polar_decoder_sc_list.make(6, *arguments),
    ):
        assert np.array_equal(extended(ours, soft), bits)


def test_swapping_a_systematic_definition_changes_nothing():
    bits = np.random.default_rng(5).integers(0, 2, (16, K), np.uint8)
    coded = extended(fec.polar_encoder_systematic.make(N, K, FROZEN), bits)
    assert np.array_equal(extended(fp.polar_encoder_systematic.make(N, K, FROZEN), bits), coded)
    ours = fp.polar_decoder_sc_systematic.make(N, K, FROZEN)
    assert np.array_equal(extended(ours, with_noise(coded, 0.5)), bits)


def test_a_list_loses_no_more_frames_than_the_stock_one():
    arguments = N, K, FROZEN, VALUES
    bits = np.random.default_rng(6).integers(0, 2, (200, K), np.uint8)
    soft = with_noise(extended(fec.polar_encoder.make(*arguments), bits), 0.85)
    stock, ours, plain = (
        (extended(definition, soft) != bits).any(axis=1).sum()
        for definition in (
            fec.polar_decoder_sc_list.make(8, *arguments),
            fp.polar_decoder_sc_list.make(8, *arguments),
            fp.polar_decoder_sc.make(*arguments),
        )
    )
    assert 0 < ours <= stock + 2 and ours < 0.7 * plain


def test_the_stock_configurator_is_accepted():
    from gnuradio.fec.polar import load_frozen_bits_info

    config = load_frozen_bits_info(True, "BEC", N, K, 0.0, 16)
    arguments = N, K, config["positions"], config["values"]
    bits = np.random.default_rng(7).integers(0, 2, (4, K), np.uint8)
    soft = with_noise(extended(fec.polar_encoder.make(*arguments), bits), 0.5)
    assert np.array_equal(extended(fp.polar_decoder_sc_list.make(8, *arguments), soft), bits)


def test_a_value_stays_with_its_position():
    bits = np.ones((1, K), np.uint8)
    backwards = fp.polar_encoder.make(N, K, FROZEN[::-1], VALUES[::-1])
    stock = fec.polar_encoder.make(N, K, FROZEN, VALUES)
    assert np.array_equal(extended(backwards, bits), extended(stock, bits))


@pytest.mark.parametrize(
    ("make", "arguments", "cause"),
    [
        (fp.polar_decoder_sc.make, (100, 50, [], []), "block_size"),
        (fp.polar_decoder_sc.make, (8, 9, [], []), "num_info_bits"),
        (fp.polar_decoder_sc.make, (8, 6, [0], []), "2 indices, not 1"),
        (fp.polar_decoder_sc.make, (8, 6, [0, 8], []), "frozen_bit_positions"),
        (fp.polar_decoder_sc.make, (8, 6, [0, 1], [0, 2]), "frozen_bit_values"),
        (fp.polar_decoder_sc_list.make, (200, 8, 6, [0, 1], []), "max_list_size"),
        (fp.polar_encoder.make, (8, 6, [0, 1], [], True), "whole bytes"),
        (fp.fec_encoder, (8,), "code"),
        (fp.fec_decoder, (CODE, 3), "list_size"),
    ],
)
def test_bad_arguments_are_named(make, arguments, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        make(*arguments)
