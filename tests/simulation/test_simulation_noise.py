# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulator's channels, intervals and bound, against theory."""

import hashlib
import math

import numpy as np
import pytest
from gnuradio import fastpolar as fp
from gnuradio.fastpolar import _core
from gnuradio.fastpolar.simulation.bound import fer_bound
from gnuradio.fastpolar.simulation.channel import Channel
from gnuradio.fastpolar.simulation.counts import Counts
from scipy import integrate, optimize, stats

CODE = fp.Code(1024, 512, crc=None, construction="pw")
UNLIKELY = 1e-4


def signed_llrs(channel, first, frames):
    """LLRs, positive where they are right."""
    payload, soft = channel.frames(CODE, 1, first, frames)
    return soft * (2 * CODE.encode(payload).view(np.int8) - 1)


def unit_noise(first, frames):
    # At 0 dB and rate 1/2 an LLR has mean 2 and deviation 2.
    return signed_llrs(Channel("awgn", 0.0), first, frames) / 2 - 1


def fits(counts, edges, cdf):
    expected = np.diff(cdf(edges))
    return stats.chisquare(counts, expected * counts.sum() / expected.sum()).pvalue > UNLIKELY


def test_noise_is_gaussian_in_fine_bins():
    counts, edges = np.histogram(unit_noise(0, 16384), 2000, (-4.0, 4.0))
    assert fits(counts, edges.astype(float), stats.norm.cdf)


def test_both_tails_are_true_in_200_million_values():
    batches = (unit_noise(first, 500) for first in range(0, 200_000, 500))
    far = np.concatenate([noise[np.abs(noise) > 3] for noise in batches])
    for sign in (1, -1):
        for deviations in (3, 3.5, 4, 4.5, 5):
            count = int((sign * far > deviations).sum())
            assert stats.binomtest(count, 204_800_000, stats.norm.sf(deviations)).pvalue > UNLIKELY


def test_the_tail_stays_true_to_one_in_ten_billion():
    tail = _core.gaussian_tail((1, 2, 3, 4), 10_000_000)
    edges = np.append(np.linspace(tail.min(), 6.4, 40), np.inf)
    assert tail.min() < 4.5  # The test above has measured how often it is entered.
    assert stats.norm.sf(edges[-2]) < 1e-10
    assert fits(np.histogram(tail, edges)[0], edges, lambda x: -stats.norm.sf(x))


def test_noise_is_independent_within_and_between_frames():
    noise = unit_noise(0, 4096).astype(float)
    for values in (noise, noise**2 - 1):
        for lag in (1, 2, 3, 1024, 1025, 8192):
            flat = values.ravel() / values.std()
            assert abs(flat[lag:] @ flat[:-lag]) < 4.5 * math.sqrt(flat.size)
    # An error depends on sums over many positions, whose tails must be true too.
    assert stats.kstest(noise.reshape(-1, 16).sum(axis=1) / 4, "norm").pvalue > UNLIKELY


@pytest.mark.parametrize("ebn0_db", [0.0, 30.0])
def test_rayleigh_llrs_have_their_closed_form(ebn0_db):
    root = math.sqrt(1 + 2 / 10 ** (ebn0_db / 10))
    kappa = math.sqrt((root - 1) / (root + 1))
    law = stats.laplace_asymmetric(kappa, scale=2 / math.sqrt(root**2 - 1))
    tails = np.logspace(-6, -2.5, 12)
    edges = law.ppf([0, *tails, *np.linspace(0.01, 0.99, 99), *(1 - tails[::-1]), 1])
    llrs = signed_llrs(Channel("rayleigh", ebn0_db), 0, 10_000)
    with np.errstate(over="ignore"):  # SciPy evaluates both sides of the peak everywhere.
        assert fits(np.histogram(llrs, edges)[0], edges, law.cdf)


@pytest.mark.parametrize("probability", [0, 0.3, 1])
def test_erasures_are_as_frequent_as_asked_and_the_rest_is_right(probability):
    llrs = signed_llrs(Channel("erasure", erasure_probability=probability), 0, 1000)
    assert np.isin(llrs, (0, 1)).all()
    assert stats.binomtest(int((llrs == 0).sum()), llrs.size, probability).pvalue > UNLIKELY


def test_payloads_are_fair_and_distinct():
    payload, _ = Channel("awgn", 0.0).frames(fp.Code(128, 77, crc=None), 1, 0, 20_000)
    assert np.abs(payload.mean(axis=0) - 0.5).max() < 4.5 * 0.5 / math.sqrt(len(payload))
    assert len(np.unique(payload, axis=0)) == len(payload)


@pytest.mark.parametrize(
    ("kind", "digest"),
    [
        ("awgn", "b0151c4d06bdc4d1"),
        ("rayleigh", "47de5b68e5beddfd"),
        ("erasure", "51c4fa04248d2362"),
    ],
)
def test_a_seed_gives_the_same_frames_on_every_machine(kind, digest):
    _, soft = Channel(kind, 2.5).frames(CODE, 7, 2**40, 1000)
    assert hashlib.sha256(soft.tobytes()).hexdigest()[:16] == digest


def test_intervals_cover_the_truth_though_bit_errors_come_in_bursts():
    generator = np.random.default_rng(1)
    frames, fer, burst, payload_bits = 20_000, 0.003, 30, 500
    covered = np.zeros(2)
    for _ in range(1000):
        wrong = generator.geometric(1 / burst, generator.binomial(frames, fer))
        counts = Counts(frames, len(wrong), int(wrong.sum()), int(wrong @ wrong))
        low, high = np.transpose(
            [counts.fer_interval(0.95), counts.ber_interval(payload_bits, 0.95)]
        )
        truth = np.array([fer, fer * burst / payload_bits])
        covered += (low <= truth) & (truth <= high)
    assert (covered > 925).all()
    assert (covered < 985).all()


def test_no_errors_give_an_upper_limit():
    limit = pytest.approx((0, 1 - 0.025 ** (1 / 1000)))
    assert Counts(1000).fer_interval(0.95) == limit
    assert Counts(1000).ber_interval(64, 0.95) == limit


def normal_approximation(kind, esn0, n, k):
    def density(llr):
        if kind == "awgn":
            return stats.norm.pdf(llr, 4 * esn0, math.sqrt(8 * esn0))
        root = math.sqrt(1 + 1 / esn0)
        return np.exp((llr - abs(llr) * root) / 2) / (4 * esn0 * root)

    llrs = np.linspace(-60, 400, 46001)
    information = 1 - np.logaddexp(0, -llrs) / math.log(2)
    mean, square = (integrate.simpson(density(llrs) * information**p, x=llrs) for p in (1, 2))
    return stats.norm.sf((n * mean - k + math.log2(n) / 2) / math.sqrt(n * (square - mean**2)))


@pytest.mark.parametrize("kind", ["awgn", "rayleigh"])
@pytest.mark.parametrize(("n", "k"), [(1024, 512), (1024, 760), (65536, 16384)])
@pytest.mark.parametrize("fer", [0.7, 1e-3])
def test_the_bound_is_near_the_normal_approximation(kind, n, k, fer):
    def needed_db(rate_at):
        return optimize.brentq(
            lambda db: rate_at(kind, 10 ** (db / 10), n, k) - fer, -9, 9, xtol=1e-3
        )

    assert needed_db(fer_bound) == pytest.approx(needed_db(normal_approximation), abs=0.06)


@pytest.mark.parametrize("kind", ["awgn", "rayleigh", "erasure"])
@pytest.mark.parametrize(("n", "k"), [(2, 1), (2, 2), (128, 64), (864, 32), (65536, 60000)])
def test_the_bound_is_a_falling_probability(kind, n, k):
    levels = [Channel(kind, db).level(k / n) for db in (-50, -10, 0, 2, 4, 8, 20, 60)]
    bounds = np.array([fer_bound(kind, level, n, k) for level in levels])
    assert 0.4 < bounds[0] <= 1
    assert 0 <= bounds[-1] < 1e-5
    assert (np.diff(bounds) <= 1e-9).all()


def test_the_best_code_of_two_words_respects_the_bound():
    assert fer_bound("erasure", 0.3, 8, 1) == pytest.approx(0.3**8 / 2)
    for ebn0 in (1, 4, 16):
        assert 0 < fer_bound("awgn", ebn0 / 64, 64, 1) < stats.norm.sf(math.sqrt(2 * ebn0))
