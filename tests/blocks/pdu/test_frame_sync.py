# SPDX-License-Identifier: GPL-3.0-or-later
"""The soft frame synchroniser, against a plain NumPy search and on noisy frames."""

import numpy as np
import pmt
import pytest
from flowgraph_tools import tag
from gnuradio import blocks, digital, gr
from gnuradio import fastpolar as fp
from hypothesis import given, settings
from hypothesis import strategies as st
from pdu_tools import Collector

WORD = bytes.fromhex("034776C7272895B0")
WORD_BITS = np.unpackbits(np.frombuffer(WORD, np.uint8))
CODE = fp.Code(256, 64)


def search(values, sync, chunk=8192, decoder=None, tags=()):
    sync.set_max_noutput_items(chunk)
    graph = gr.top_block()
    graph.connect(
        blocks.vector_source_f(np.asarray(values, np.float32).tolist(), False, 1, tags), sync
    )
    if decoder:
        graph.msg_connect(sync, "out", decoder, "in")
    found = Collector(graph, decoder or sync)
    graph.run()
    return found


def frames(count, esn0_db, seed, word=WORD_BITS):
    """Payloads, and their frames back to back with random polarities."""
    rng = np.random.default_rng(seed)
    bits = rng.integers(0, 2, (count, CODE.payload_bits), np.uint8)
    clean = 2.0 * np.hstack([np.tile(word, (count, 1)), CODE.encode(bits)]) - 1
    clean *= rng.choice([-1, 1], (count, 1))
    noise = rng.normal(0, (2 * 10 ** (esn0_db / 10)) ** -0.5, clean.shape)
    return np.packbits(bits, axis=1), clean + noise


@settings(max_examples=30)
@given(
    word=st.lists(st.integers(0, 1), min_size=2, max_size=40),
    frame_bits=st.integers(1, 700),
    chunk=st.sampled_from([1, 7, 600, 8192]),
    allow_inverted=st.booleans(),
    seed=st.integers(0, 1000),
)
def test_it_finds_what_a_plain_search_finds(word, frame_bits, chunk, allow_inverted, seed):
    values = np.random.default_rng(seed).normal(size=1500).astype(np.float32)
    windows = np.lib.stride_tricks.sliding_window_view(values.astype(float), len(word))
    norms = np.linalg.norm(windows, axis=1) * len(word) ** 0.5
    scores = (windows @ (2 * np.array(word) - 1) / norms).astype(np.float32)
    strength = abs(scores) if allow_inverted else scores
    reach = min(len(word) - 1, frame_bits)
    expected = [
        at
        for at in np.flatnonzero(strength[: len(scores) - frame_bits] >= 0.25)
        if strength[at] == strength[max(0, at - reach) : at + reach + 1].max()
    ]
    assert expected

    sync = fp.frame_sync(word, frame_bits, threshold=0.25, allow_inverted=allow_inverted)
    found = search(values, sync, chunk)
    assert found.metadata("symbol_position") == expected
    assert found.metadata("inverted") == (scores[expected] < 0).tolist()
    assert found.metadata("correlation") == pytest.approx(strength[expected])
    after = [np.sign(scores[at]) * values[at + len(word) :][:frame_bits] for at in expected]
    assert np.array_equal(found.rows(), after)
    assert sync.frames() == len(expected)


@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
def test_every_frame_arrives_at_minus_one_db(scale):
    payloads, soft = frames(200, -1, seed=1)
    found = search(scale * soft.ravel(), fp.frame_sync(WORD, 256), decoder=fp.pdu_decoder(CODE))
    assert np.array_equal(found.rows(), payloads)
    assert found.metadata("symbol_position") == list(range(0, soft.size, 320))


def test_false_alarms_cost_no_frames():
    payloads, soft = frames(100, 6, seed=2, word=WORD_BITS[8:24])
    sync = fp.frame_sync(WORD_BITS[8:24], 256, threshold=0.7)
    found = search(soft.ravel(), sync, decoder=fp.pdu_decoder(CODE))
    assert sync.frames() > 130
    assert np.array_equal(found.rows(), payloads)


@pytest.mark.parametrize("value", [np.nan, np.inf, 3e38, 0, 1])
def test_bad_values_cost_only_the_frame_they_touch(value):
    payloads, soft = frames(3, 3, seed=3)
    soft[1] = value
    found = search(soft.ravel(), fp.frame_sync(WORD, 256), decoder=fp.pdu_decoder(CODE))
    assert np.array_equal(found.rows(), payloads[[0, 2]])


@pytest.mark.parametrize(("lead", "chunk"), [(0, 8192), (33, 7)])
def test_qpsk_frames_arrive_at_every_rotation(lead, chunk):
    rng = np.random.default_rng(4)
    bits = rng.integers(0, 2, (80, CODE.payload_bits), np.uint8)
    sent = np.hstack([np.tile(WORD_BITS, (80, 1)), CODE.encode(bits)])
    points = np.array(digital.constellation_qpsk().points())
    turns = rng.integers(0, 4, 80)
    symbols = points[sent.reshape(80, -1, 2) @ [2, 1]] / abs(points[0].real) * 1j ** turns[:, None]
    # This constellation's high bit is on the imaginary axis.
    soft = np.stack([symbols.imag, symbols.real], axis=-1).ravel()
    soft = np.r_[np.zeros(lead), soft] + rng.normal(0, 0.7, lead + soft.size)

    found = search(soft, fp.frame_sync(WORD, 256, qpsk=True), chunk, fp.pdu_decoder(CODE))
    assert np.array_equal(found.rows(), np.packbits(bits, axis=1))
    assert found.metadata("rotation") == (-90 * turns % 360).tolist()
    assert found.metadata("inverted") == (turns == 2).tolist()
    plain = search(soft, fp.frame_sync(WORD, 256), decoder=fp.pdu_decoder(CODE))
    assert np.array_equal(plain.rows(), np.packbits(bits[turns % 2 == 0], axis=1))


@pytest.mark.parametrize("turns", range(4))
def test_a_qpsk_frame_may_end_inside_a_symbol(turns):
    values = (np.r_[2.0 * WORD_BITS - 1, 0.1, 0.2, 0.3, 0].view(complex) * 1j**turns).view(float)
    found = search(values, fp.frame_sync(WORD, 3, qpsk=True), chunk=1)
    np.testing.assert_allclose(found.rows(), [[0.1, 0.2, 0.3]], 1e-6)
    assert found.metadata("rotation") == [90 * turns]


def test_a_new_threshold_holds():
    soft = frames(40, 0, seed=5)[1].ravel()
    sync = fp.frame_sync(WORD, 256)
    default = sync.threshold()
    sync.set_threshold(0.82)
    with pytest.raises(ValueError, match="threshold"):
        sync.set_threshold(2)
    found = search(soft, sync).metadata("correlation")
    assert 5 < len(found) < 35 and min(found) >= 0.82
    sync.set_threshold(None)
    assert sync.threshold() == default == pytest.approx(0.55)


def with_radio_tags(tags, chunk=8192, **options):
    """The decoded PDUs of frames at 0, 320, 640 and 960."""
    sync, tags = fp.frame_sync(WORD, 256, **options), [tag(*each) for each in tags]
    return search(frames(4, 6, seed=6)[1].ravel(), sync, chunk, fp.pdu_decoder(CODE), tags)


@pytest.mark.parametrize("chunk", [1, 8192])
def test_the_radios_time_and_frequency_pass_through_the_decoder(chunk):
    tags = [(0, "rx_time", (1_800_000_000, 0.75)), (0, "rx_rate", 1280.0), (0, "rx_freq", 433e6)]
    tags += [(321, "rx_freq", 868e6), (480, "rx_rate", 160.0), (900, "rx_time", (7, 0.0))]
    found = with_radio_tags(tags, chunk)
    assert found.metadata("rx_freq") == [433e6, 433e6, 868e6, 868e6]
    times = [(1_800_000_000, 0.75), (1_800_000_001, 0), (1_800_000_002, 0.125), (7, 0.375)]
    assert found.metadata("rx_time") == times


def test_a_given_rate_overrules_the_tag_and_without_one_the_time_says_where_it_holds():
    tags = [(0, "rx_time", 3.5), (0, "rx_rate", 1e6)]
    assert with_radio_tags(tags, rate=640).metadata("rx_time")[:3] == [(3, 0.5), (4, 0), (4, 0.5)]
    last = pmt.to_python(with_radio_tags([(5, "rx_time", (3, 0.5))]).get_message(3))[0]
    assert (last["rx_time"], last["rx_time_position"]) == ((3, 0.5), 5)


@pytest.mark.parametrize("value", ["text", True, np.nan, -np.inf, (1, "a"), (1, 2, 3), (1e300, 0)])
def test_radio_tags_that_make_no_sense_are_ignored(value):
    found = with_radio_tags([(0, key, value) for key in ("rx_time", "rx_rate", "rx_freq")])
    assert found.num_messages() == 4 and "rx_" not in str(pmt.car(found.get_message(3)))


@pytest.mark.parametrize(
    "word", ["0x0A_f3", "0000 1010 1111 0011", "0b0000101011110011", b"\n\xf3"]
)
def test_the_forms_of_a_word_agree(word):
    values = [*(2 * int(bit) - 1 for bit in "0000101011110011"), 5]
    found = search(values, fp.frame_sync(word, 1, threshold=1, allow_inverted=False))
    assert found.rows().tolist() == [[5]]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"sync_word": 0x1ACF}, "sync_word must be text"),
        ({"sync_word": "1ACF"}, "sync_word must be text"),
        ({"sync_word": ""}, "1 to 4096 bits"),
        ({"sync_word": [1, -1]}, "only 0 and 1"),
        ({"frame_bits": 0}, "frame_bits"),
        ({"threshold": 4}, "threshold"),
        ({"qpsk": True, "sync_word": "101"}, "even number of bits, not 3"),
        ({"qpsk": True, "allow_inverted": False}, "allow_inverted"),
        ({"soft_type": "complex64"}, "soft_type"),
        ({"rate": 0}, "rate"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        fp.frame_sync(**{"sync_word": WORD, "frame_bits": 8, **arguments})
