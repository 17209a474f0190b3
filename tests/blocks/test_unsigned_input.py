# SPDX-License-Identifier: GPL-3.0-or-later
"""Hard bits, offset bytes and the log's advice, at every block that takes soft values."""

import numpy as np
import pytest
from flowgraph_tools import Chain, run
from gnuradio import blocks, fec, gr
from gnuradio import fastpolar as fp
from pdu_tools import Collector, pdu, through

CODE = fp.Code(256, 104)
WORD = np.unpackbits(np.frombuffer(bytes.fromhex("034776C7272895B0"), np.uint8))
rng = np.random.default_rng(1)
BITS = rng.integers(0, 2, (120, 104), np.uint8)
CODED = CODE.encode(BITS)
SOFT = (2.0 * CODED - 1 + rng.normal(0, 0.5, CODED.shape)).astype(np.float32)
OFFSET = np.clip(128 + 40 * SOFT, 0, 255).astype(np.uint8)
UNSIGNED = {
    "hard bits": CODED,
    "bytes offset by 128": OFFSET,
    "probabilities": 1 / (1 + np.exp(-4 * SOFT)),
}


def on_stream(block):
    def decode(values, chunk=100_000, **options):
        graph = Chain(values, block(CODE, **options))
        graph.source.set_max_noutput_items(chunk)
        graph.run()
        return graph.output(104)

    return decode


def as_pdus(values, soft_type=None, **options):
    block = fp.pdu_decoder(CODE, packed=False, **options)
    return through(block, map(pdu, values))[0].rows()


def in_fec_api(values, **options):
    return run(values, fec.decoder(fp.fec_decoder(CODE, **options), values.itemsize, 1)).output(104)


decoders = pytest.mark.parametrize(
    "decode",
    [on_stream(fp.decoder), on_stream(fp.stream_decoder), as_pdus, in_fec_api],
    ids=["vector", "stream", "pdu", "fec"],
)


@pytest.fixture
def warnings(capfd):
    return lambda: [line for line in capfd.readouterr().out.splitlines() if "warn" in line]


@decoders
@pytest.mark.parametrize("positive_means", [0, 1])
@pytest.mark.parametrize(("soft_type", "hard"), [("bits", True), ("uint8", True), ("uint8", False)])
def test_bytes_decode(decode, soft_type, hard, positive_means, warnings):
    flips = np.random.default_rng(2).random(CODED.shape) < 0.02
    values = CODED ^ flips if hard else OFFSET if positive_means else 255 - OFFSET
    found = decode(values, soft_type=soft_type, positive_means=positive_means)
    np.testing.assert_array_equal(found, BITS)
    assert warnings() == []


def test_the_flag_of_an_access_code_correlator_is_no_bit():
    found = on_stream(fp.stream_decoder)(CODED | 2, soft_type="bits")
    np.testing.assert_array_equal(found, BITS)


@pytest.mark.parametrize(
    ("soft_type", "values"), [("bits", CODED), ("bits", 2.0 * CODED - 1), ("uint8", SOFT)]
)
def test_the_extended_decoder_takes_floats_whatever_the_type(soft_type, values):
    wrapper = fec.extended_decoder(fp.fec_decoder(CODE, soft_type=soft_type), None)
    np.testing.assert_array_equal(run(values.astype(np.float32), wrapper).output(104), BITS)


@decoders
@pytest.mark.parametrize("positive_means", [0, 1])
@pytest.mark.parametrize("kind", UNSIGNED)
def test_unsigned_floats_get_one_warning_that_names_them(decode, kind, positive_means, warnings):
    decode(UNSIGNED[kind].astype(np.float32), positive_means=positive_means)
    (line,) = warnings()
    assert kind in line and "positive_means" not in line


@pytest.mark.parametrize("dtype", ["int8", "float32"])
@pytest.mark.parametrize("idle_frames", [0, 50])
def test_one_frame_of_bits_is_enough_even_after_silence(dtype, idle_frames, warnings):
    values = np.vstack([np.zeros((idle_frames, 256)), CODED[:1]]).astype(dtype)
    on_stream(fp.stream_decoder)(values, chunk=64, soft_type=dtype)
    (line,) = warnings()
    assert "hard bits" in line


@pytest.mark.parametrize(
    ("soft_type", "values", "cause"),
    [("bits", 28 + 200 * CODED, "low bit"), ("uint8", OFFSET >> 5, "never rises above 128")],
)
def test_bytes_that_would_pass_as_zeros_get_one_warning(soft_type, values, cause, warnings):
    assert not on_stream(fp.stream_decoder)(values, soft_type=soft_type).any()
    (line,) = warnings()
    assert cause in line


@pytest.mark.parametrize("level", [3, 60])
def test_an_honest_all_zero_word_in_offset_bytes_gets_none(level, warnings):
    values = 128 - level * np.random.default_rng(4).normal(1, 0.15, CODED.shape)
    on_stream(fp.stream_decoder)(np.rint(values).astype(np.uint8), soft_type="uint8")
    assert warnings() == []


def test_frozen_values_do_not_hide_the_cause(warnings):
    definition = fp.polar_decoder_sc.make(256, 128, range(128), [1, 0, 0] * 43)
    run(CODED.astype(np.float32), fec.decoder(definition, 4, 1))
    (line,) = warnings()
    assert "hard bits" in line


@decoders
@pytest.mark.parametrize("positive_means", [0, 1])
@pytest.mark.parametrize("noise", [0, 0.1, 1.1])
def test_an_honest_all_zero_word_gets_no_warning(decode, positive_means, noise, warnings):
    values = 1 - 2 * positive_means + np.random.default_rng(3).normal(0, noise, (300, 256))
    found = decode(values.astype(np.float32), positive_means=positive_means)
    assert (~found.any(axis=1)).sum() > 50
    assert warnings() == []


@decoders
@pytest.mark.parametrize(
    ("first", "failures", "advised"),
    [(SOFT[:0], 99, 0), (SOFT[:0], 250, 1), (SOFT[:1], 250, 0), (-np.ones((3, 256)), 100, 1)],
    ids=["too few", "all fail", "one passes", "zeros pass"],
)
def test_a_hundred_failures_at_the_start_get_advice_once(
    decode, first, failures, advised, warnings
):
    decode(np.vstack([first, -np.resize(SOFT, (failures, 256))]).astype(np.float32))
    lines = warnings()
    assert len(lines) == advised
    assert all("positive_means" in line and "bit_reversed" in line for line in lines)


@pytest.mark.parametrize(
    ("soft_type", "values", "cure"),
    [("int8", OFFSET, "'uint8'"), ("uint8", OFFSET ^ 128, "'int8'"), ("bits", 1 - CODED, "invert")],
)
def test_the_advice_fits_the_type(soft_type, values, cure, warnings):
    on_stream(fp.stream_decoder)(values, soft_type=soft_type)
    (line,) = warnings()
    assert cure in line and "frame_tag" in line


def test_a_later_run_that_is_misaligned_gets_advice_too(warnings):
    graph = run(SOFT, fp.stream_decoder(CODE))
    graph.source.set_data(SOFT.ravel()[5:].tolist())
    for advised in (1, 0):
        graph.source.rewind()
        graph.run()
        assert len(warnings()) == advised


def synchronised(values, soft_type):
    sources = {1: blocks.vector_source_b, 2: blocks.vector_source_s, 4: blocks.vector_source_f}
    items = values.view(np.uint8) if values.itemsize == 1 else values
    sync, graph = fp.frame_sync(WORD, 256, soft_type=soft_type), gr.top_block()
    decoder = fp.pdu_decoder(CODE, packed=False)
    graph.connect(sources[values.itemsize](items.ravel().tolist()), sync)
    graph.msg_connect(sync, "out", decoder, "in")
    out = Collector(graph, decoder)
    graph.run()
    return out.rows()


FRAMED = np.hstack([np.tile(2.0 * WORD - 1, (120, 1)), SOFT.clip(-3, 3)])
HARD = np.hstack([np.tile(WORD, (120, 1)), CODED])


@pytest.mark.parametrize(
    ("soft_type", "values"),
    [
        ("bits", HARD),
        ("bits", 1 - HARD),
        ("uint8", (128 + 40 * FRAMED).astype(np.uint8)),
        ("int8", (40 * FRAMED).astype(np.int8)),
        ("int16", (1000 * FRAMED).astype(np.int16)),
    ],
)
def test_frame_sync_takes_every_type(soft_type, values, warnings):
    np.testing.assert_array_equal(synchronised(values, soft_type), BITS)
    assert warnings() == []


def test_a_filter_that_is_still_filling_is_not_taken_for_unsigned_input(warnings):
    values = np.r_[np.linspace(0, 0.9, 5000), FRAMED.ravel()].astype(np.float32)
    np.testing.assert_array_equal(synchronised(values, "float32"), BITS)
    assert warnings() == []


@pytest.mark.parametrize(
    ("soft_type", "values", "kind"),
    [
        ("float32", HARD.astype(np.float32), "hard bits"),
        ("float32", (128 + 40 * FRAMED).astype(np.float32), "offset by 128"),
        ("uint8", HARD, "hard bits"),
    ],
)
def test_frame_sync_names_unsigned_input_once(soft_type, values, kind, warnings):
    synchronised(values, soft_type)
    (line,) = [line for line in warnings() if "frame_sync" in line]
    assert kind in line
