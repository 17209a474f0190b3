# SPDX-License-Identifier: GPL-3.0-or-later
"""Frames that are nearly empty, and frames whose values differ widely in strength."""

import numpy as np
import pytest
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.studies.workloads import noisy_frames

CODES = [
    fp.Code(1024, 752),
    fp.Code(1024, 16),
    fp.Code(256, 100, crc="crc8", systematic=True),
    fp.Code(None, 500, coded_bits=700, interleave=True),
    fp.Code(128, 60, coded_bits=1000),
    fp.Code(64, 32, crc=None),
    fp.nr.Pbch(),
    fp.nr.Uci(14, 60),
    fp.nr.Uci(401, 1101),
]


def keep(soft, kept, blank=0):
    left = np.full_like(soft, blank)
    left[:, kept] = soft[:, kept]
    return left


@pytest.mark.parametrize("code", CODES, ids=repr)
@pytest.mark.parametrize("options", [{}, {"list_size": 1}, {"algorithm": "scl"}], ids=str)
def test_a_frame_with_fewer_values_than_payload_bits_fails(code, options):
    """The word of zeros is what a decoder falls back on, and it passes the CRC."""
    soft = np.tile(np.float32(2.0 * code.encode(np.zeros(code.payload_bits, "u1")) - 1), (2, 1))
    decoder = fp.ListDecoder(code, **options)
    assert decoder.decode(soft).crc_ok.all()
    scattered = np.random.default_rng(1).permutation(code.coded_bits)[: code.payload_bits - 1]
    for kept in (slice(4), slice(-4, None), slice(code.payload_bits - 1), scattered):
        for frames in (keep(soft, kept), keep(soft, kept, np.nan), keep(soft, kept).astype("i1")):
            assert not decoder.decode(frames).crc_ok.any()
    assert not decoder.candidates(keep(soft, slice(4))).crc_ok.any()


def test_repeats_of_one_position_count_once():
    code = fp.Code(128, 60, coded_bits=1024, crc=None)
    soft = noisy_frames(code, 10, 20, 1)[1]
    assert not fp.ListDecoder(code).decode(keep(soft, slice(0, None, 4))).crc_ok.any()
    assert fp.ListDecoder(code).decode(keep(soft, slice(128))).crc_ok.all()


def test_many_values_that_only_repeat_one_another_give_no_wrong_payload():
    code = fp.Code(4096, 40)
    bits, soft = noisy_frames(code, 30, 1000, 1)
    found = fp.ListDecoder(code).decode(keep(soft, slice(48)))
    assert not (found.crc_ok & (found.bits != bits).any(1)).any()


@pytest.mark.parametrize("systematic", [False, True])
def test_a_mostly_erased_word_of_zeros_passes_just_if_no_other_word_fits(systematic):
    code = fp.Code(256, 10, crc="crc8", systematic=systematic)
    others = code.encode(np.arange(1, 1024)[:, None] >> np.arange(10) & 1)
    generator = np.random.default_rng(1)
    received = generator.random((300, 256)) < generator.uniform(0.03, 0.08, (300, 1))
    is_unique = (received.astype(int) @ others.T).all(1)
    assert 50 < is_unique.sum() < 250
    assert (fp.ListDecoder(code).decode(-1.0 * received).crc_ok == is_unique).all()


def test_a_frame_with_just_enough_values_still_passes():
    code = fp.Code(64, 8, systematic=True)
    bits, soft = noisy_frames(code, 30, 50, 1)
    found = fp.ListDecoder(code, 128).decode(keep(soft, list(code.layout.message_positions)))
    assert found.crc_ok.all() and (found.bits == bits).all()


def two_levels(code, strong, gain, spread, *, marked=False):
    """True LLRs of a channel whose first bits are `gain` times as strong in amplitude."""
    generator = np.random.default_rng(1)
    bits = generator.integers(0, 2, (100, code.payload_bits))
    clean = 2.0 * code.encode(bits) - 1
    gains = np.where(np.arange(code.coded_bits) < strong * code.coded_bits, gain, 1)
    noise = generator.normal(0, spread, clean.shape) * (gains == 1 if marked else 1)
    return bits, gains * (gains * clean + noise)


@pytest.mark.parametrize(
    ("code", "strong", "gain", "spread", "marked"),
    [
        (fp.Code(1024, 752, interleave=True), 0.6, 31.6, 0.7, False),
        (fp.Code(1024, 752, interleave=True), 0.6, 1e4, 0.7, False),
        (fp.Code(1024, 752), 0.8, 31.6, 0.4, True),
        (fp.Code(1024, 976), 0.95, 31.6, 0.3, True),
        (fp.Code(1024, 752, crc=None, scramble=True), 0.7, 31.6, 0.5, True),
        (fp.Code(256, 200, crc="crc6", interleave=True), 0.6, 31.6, 0.5, False),
        (fp.Code(None, 300, coded_bits=400, interleave=True), 0.6, 31.6, 0.5, False),
    ],
)
def test_weak_values_survive_among_strong_ones(code, strong, gain, spread, marked):
    bits, soft = two_levels(code, strong, gain, spread, marked=marked)

    def lost(values, **options):
        return (fp.ListDecoder(code, **options).decode(values).bits != bits).any(1).sum()

    plain = lost(soft, algorithm="scl")
    assert lost(np.where(np.abs(soft) > gain**2 / 8, soft, 0)) > plain + 30  # They are needed.
    assert lost(soft) <= plain + 3


@pytest.mark.parametrize("dtype", ["f4", "i2"])
def test_known_zeros_marked_with_a_large_number_do_not_give_the_word_of_zeros(dtype):
    """The user shortens a code by hand."""
    shortened = fp.Code(1024, 200, coded_bits=400)
    bits, soft = noisy_frames(shortened, 5, 100, 1)
    marked = np.hstack([soft * 2, np.full((100, 624), -30_000)]).astype(dtype)
    found = fp.ListDecoder(fp.Code(1024, frozen=shortened.frozen)).decode(marked)
    assert found.crc_ok.all() and (found.bits == bits).all()


@pytest.mark.parametrize("crc", [None, "crc16"])
def test_weak_values_that_are_only_noise_cost_nothing(crc):
    code = fp.Code(1024, 496, crc=crc, interleave=True)
    bits, soft = noisy_frames(code, 2.5, 500, 1)
    soft[:, -150:] = 0
    erased = (fp.ListDecoder(code).decode(soft).bits == bits).all(1)
    soft[:, -150:] = np.random.default_rng(1).normal(0, 1e-5, (500, 150))
    noisy = (fp.ListDecoder(code).decode(soft).bits == bits).all(1)
    assert erased.mean() > 0.5 and noisy.sum() >= erased.sum() - 2


def test_such_frames_do_not_depend_on_their_neighbours():
    code = fp.Code(256, 180, crc="crc8", interleave=True)
    soft = np.vstack([two_levels(code, 0.6, 31.6, 0.7)[1], noisy_frames(code, 3, 100, 1)[1]])
    soft = np.random.default_rng(1).permutation(soft)
    decoder = fp.ListDecoder(code, adaptive=True)
    for method in (decoder.decode, decoder.candidates):
        together, alone = method(soft), [method(frame) for frame in soft]
        for field in ("bits", "crc_ok", "metric"):
            assert (getattr(together, field) == [getattr(each, field) for each in alone]).all()
