# SPDX-License-Identifier: GPL-3.0-or-later
"""`ListDecoder.candidates`: the whole final list."""

import itertools

import numpy as np
import pytest
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.studies.workloads import noisy_frames

ALGORITHMS = ["auto", "fsl", "fpl", "scl"]


def distances(code, bits, soft):
    against = (1 - 2.0 * code.encode(bits)) * soft[..., None, :]
    return np.maximum(against, 0).sum(-1)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_list_longer_than_the_code_holds_every_word_and_then_empty_places(algorithm):
    code = fp.Code(8, 3, crc=None)
    soft = np.random.default_rng(1).integers(1, 9, (50, 8)) * np.tile([1, -1, -1, 1], 2)
    found = fp.ListDecoder(code, 16, algorithm=algorithm).candidates(soft)
    every = np.array(list(itertools.product((0, 1), repeat=3)))
    assert (found.metric[:, :8] == np.sort(distances(code, every, soft))).all()
    assert (found.metric[:, :8] == distances(code, found.bits[:, :8], soft)).all()
    assert found.crc_ok[:, :8].all() and not found.crc_ok[:, 8:].any()
    assert np.isposinf(found.metric[:, 8:]).all() and not found.bits[:, 8:].any()


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("size", "ebn0_db"), [(1, 2), (4, 2), (32, 2), (128, 2), (8, 12), (64, 30)]
)
def test_words_are_distinct_and_rise_by_their_true_metric(algorithm, size, ebn0_db):
    code = fp.Code(None, 70, coded_bits=120, crc=None, scramble=True)
    soft = noisy_frames(code, ebn0_db, 12, 1)[1]
    decoder = fp.ListDecoder(code, size, algorithm=algorithm)
    found = decoder.candidates(soft)
    assert found.bits.shape == (12, size, 70) and np.isfinite(found.metric).all()
    assert (found.metric[:, 1:] >= found.metric[:, :-1]).all()
    best = decoder.decode(soft)
    assert (found.bits[:, 0] == best.bits).all()
    assert found.metric[:, 0] == pytest.approx(best.metric)
    error = np.abs(found.metric - distances(code, found.bits, soft))
    assert error.max() < 0.1 * np.abs(soft).mean()
    assert all(len(np.unique(words, axis=0)) == size for words in found.bits)


def test_it_never_adapts_and_decode_takes_its_first_word_that_passes():
    code = fp.Code(256, 112)
    soft = noisy_frames(code, 1.5, 400, 1)[1]
    found = fp.ListDecoder(code, adaptive=True, threads=2).candidates(soft)
    fixed = fp.ListDecoder(code, adaptive=False).decode(soft)
    first = found.crc_ok.argmax(1)
    assert first.any() and (found.crc_ok.any(1) == fixed.crc_ok).all()
    assert (found.bits[np.arange(400), first] == fixed.bits).all()
    assert (found.metric[np.arange(400), first] == fixed.metric).all()


def test_two_segments_give_their_best_combinations():
    code = fp.nr.Uci(401, 1101)
    bits, soft = noisy_frames(code, 1.5, 60, 1)
    decoder = fp.ListDecoder(code, adaptive=False)
    found, chosen = decoder.candidates(soft), decoder.decode(soft)
    assert (found.metric[:, 1:] >= found.metric[:, :-1]).all()
    assert (found.metric[:, 0] <= chosen.metric).all()
    right = (found.bits == bits[:, None]).all(2) & found.crc_ok
    assert right.sum(1).max() == 1 and right.any(1).sum() > right[:, 0].sum() > 30


@pytest.mark.parametrize("shape", [(), (0,), (2, 3), (5000,)])
@pytest.mark.parametrize("dtype", ["f4", "f8", "u1"])
def test_it_takes_what_decode_takes(shape, dtype):
    code = fp.Code(64, 20)
    bits = np.random.default_rng(1).integers(0, 2, (*shape, 20))
    soft = code.encode(bits) if dtype == "u1" else (2.0 * code.encode(bits) - 1).astype(dtype)
    found = fp.ListDecoder(code, 4).candidates(soft)
    assert found.metric.shape == found.crc_ok.shape == (*shape, 4)
    assert (found.bits[..., 0, :] == bits).all()
    with pytest.raises(ValueError, match=r"shape \(..., 64\)"):
        fp.ListDecoder(code).candidates(soft[..., 1:])
