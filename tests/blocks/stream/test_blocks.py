# SPDX-License-Identifier: GPL-3.0-or-later
"""What the encoder and decoder blocks put out."""

import json

import numpy as np
import pytest
from flowgraph_tools import run, tag
from gnuradio import digital
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.studies.workloads import noisy_frames
from hypothesis import given, settings
from hypothesis import strategies as st

CODE = fp.Code(128, 61, crc="crc16")
encoders = pytest.mark.parametrize("encoder", [fp.encoder, fp.stream_encoder])
decoders = pytest.mark.parametrize("decoder", [fp.decoder, fp.stream_decoder])


def items_a_frame(block, values):
    return values if block.__name__.startswith("stream_") else 1


def test_radio_frames_decode(shared_data):
    frames = json.loads((shared_data / "radio_frames.json").read_text())
    assert len(frames) == 2
    for frame in frames:
        code = fp.Code(frame["n"], frozen=frame["frozen"], crc=None)
        graph = run(np.float32(frame["llr"]), fp.stream_decoder(code, positive_means=0))
        assert "".join(map(str, graph.sink.data())) == frame["bits"]


@decoders
@pytest.mark.parametrize("frames", [1, 7, 1001])
def test_every_frame_is_decoded(decoder, frames):
    code = fp.Code(1024, 760, crc="crc8")
    payload, soft = noisy_frames(code, 4.5, frames, seed=frames)
    assert ((soft > 0) != code.encode(payload)).any(axis=1).all()
    np.testing.assert_array_equal(run(soft, decoder(code)).output(760), payload)


@encoders
@pytest.mark.parametrize("frames", [1, 7, 1001])
@pytest.mark.parametrize("packed", [False, True])
def test_every_frame_is_encoded(encoder, frames, packed):
    payload, _ = noisy_frames(CODE, 0, frames, seed=1)
    graph = run(np.packbits(payload, axis=1) if packed else payload, encoder(CODE, packed=packed))
    np.testing.assert_array_equal(graph.output(128), CODE.encode(payload))


@encoders
def test_only_the_low_bit_of_an_unpacked_byte_counts(encoder):
    values = np.random.default_rng(2).integers(0, 256, (9, 61), np.uint8)
    np.testing.assert_array_equal(run(values, encoder(CODE)).output(128), CODE.encode(values & 1))


@decoders
@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("soft_type", ["float32", np.int16, np.dtype("int8")])
def test_bits_tags_and_counts_match_the_array_decoder(decoder, packed, soft_type):
    soft = (4 * noisy_frames(CODE, 2.0, 300, seed=3)[1]).clip(-127, 127).astype(soft_type)
    expected = fp.ListDecoder(CODE, 4).decode(soft)
    assert 0 < expected.crc_ok.sum() < 300
    bits = np.packbits(expected.bits, axis=1) if packed else expected.bits

    block = decoder(CODE, 4, packed=packed, soft_type=soft_type)
    graph = run(soft, block)
    np.testing.assert_array_equal(graph.output(bits.shape[1]), bits)
    step = items_a_frame(decoder, bits.shape[1])
    assert graph.tags("crc_ok") == [(at * step, ok) for at, ok in enumerate(expected.crc_ok)]
    assert (block.frames(), block.crc_failures()) == (300, (~expected.crc_ok).sum())


@decoders
@pytest.mark.parametrize(
    "options", [{"list_size": 1}, {"positive_means": 0}, {"algorithm": "fpl", "max_rank_sum": 1}]
)
def test_options_reach_the_core(decoder, options):
    _, soft = noisy_frames(CODE, 1.0, 200, seed=4)
    expected = fp.ListDecoder(CODE, **options).decode(soft).bits
    np.testing.assert_array_equal(run(soft, decoder(CODE, **options)).output(61), expected)


@decoders
def test_without_the_crc_tag_failures_are_still_counted(decoder):
    block = decoder(CODE, crc_tag=False)
    graph = run(np.zeros((5, 128), np.float32), block, tags=[tag(0, "mine", 1)])
    assert [str(found.key) for found in graph.sink.tags()] == ["mine"]
    assert block.crc_failures() == 5


@pytest.mark.parametrize("block", [fp.encoder, fp.stream_encoder, fp.decoder, fp.stream_decoder])
def test_input_tags_land_on_their_frame(block):
    payload, soft = noisy_frames(CODE, 5.0, 5000, seed=5)
    values, width = (payload, 128) if "encoder" in block.__name__ else (soft, 61)
    step_in, step_out = items_a_frame(block, values.shape[1]), items_a_frame(block, width)
    places = [0, step_in // 2, step_in - 1, step_in, 2500 * step_in + 1, 5000 * step_in - 1]
    graph = run(values, block(CODE), tags=[tag(place, "place", place) for place in places])
    assert sorted(graph.tags("place")) == sorted((at // step_in * step_out, at) for at in places)


@decoders
def test_hostile_values_cost_only_their_own_frames(decoder):
    payload, soft = noisy_frames(CODE, 6.0, 200, seed=6)
    generator = np.random.default_rng(6)
    extremes = np.float32([np.nan, np.inf, -np.inf, 3.4e38, -3.4e38, 1e-45, 0.0, -0.0])
    soft[1::2] = generator.integers(0, 2**32, (100, 128), np.uint32).view(np.float32)
    soft[1:100:2] = generator.choice(extremes, (50, 128))
    soft[1:16:2] = extremes[:, None]
    soft[2] = np.where(CODE.encode(payload[2]), np.inf, -np.inf)
    soft[4, ::16] = np.nan

    graph = run(soft, decoder(CODE))
    bits, crc_ok = graph.output(61), [ok for _, ok in graph.tags("crc_ok")]
    assert bits.shape == payload.shape and bits.max() == 1
    np.testing.assert_array_equal(bits[::2], payload[::2])
    assert all(crc_ok[::2])
    assert not any(crc_ok[frame] for frame in (1, 13, 15)), "NaN and silence hold no information"


@pytest.mark.parametrize("soft_type", [np.int8, np.int16])
def test_full_scale_integers_decode(soft_type):
    payload, _ = noisy_frames(CODE, 0, 20, seed=7)
    limits = np.iinfo(soft_type)
    soft = np.where(CODE.encode(payload), limits.min, limits.max).astype(soft_type)
    block = fp.stream_decoder(CODE, soft_type=soft_type, positive_means=0)
    np.testing.assert_array_equal(run(soft, block).output(61), payload)


@settings(max_examples=40)
@given(data=st.data(), stages=st.integers(1, 13), frames=st.integers(1, 40), packed=st.booleans())
def test_any_size_of_frame_round_trips(data, stages, frames, packed):
    code = fp.Code(2**stages, data.draw(st.integers(1, 2**stages)), crc=None, construction="pw")
    payload, _ = noisy_frames(code, 0, frames, seed=stages)
    sent = np.packbits(payload, axis=1) if packed else payload
    graph = run(
        sent,
        fp.stream_encoder(code, packed=packed),
        digital.chunks_to_symbols_bf([-1.0, 1.0]),
        fp.stream_decoder(code, 2, packed=packed),
    )
    np.testing.assert_array_equal(graph.output(sent.shape[1]), sent)


@decoders
@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"code": 1024}, TypeError, "code must be.*1024"),
        ({"list_size": 3}, ValueError, "list_size.*power of two.*3"),
        ({"soft_type": "float64"}, ValueError, "soft_type.*'int8'.*float64"),
        ({"soft_type": np.uint16}, ValueError, "soft_type.*uint16"),
        ({"packed": "no"}, TypeError, "packed.*'no'"),
        ({"crc_tag": None}, TypeError, "crc_tag.*None"),
        ({"thread": 2}, TypeError, "thread"),
    ],
)
def test_a_bad_decoder_argument_is_named(decoder, arguments, error, message):
    with pytest.raises(error, match=message):
        decoder(**{"code": CODE, **arguments})


@encoders
def test_a_bad_encoder_argument_is_named(encoder):
    with pytest.raises(TypeError, match=r"code must be.*None"):
        encoder(None)
    with pytest.raises(ValueError, match=r"packed.*8"):
        encoder(CODE, packed=8)
