# SPDX-License-Identifier: GPL-3.0-or-later
"""The frame error rate that no binary code of a given size can beat.

This is the meta-converse of Polyanskiy, Poor and Verdu. For any output distribution Q and
threshold t, with J the sum of log(W / Q) over a frame and M the number of messages,

    FER >= P[J <= t] + exp(t) (Q[J > t] - 1 / M).

It is exact for erasures and for hard decisions. Otherwise both tails are saddle-point
approximations under the tilted distribution W^s Q^(1 - s), with Gallager's Q for that tilt, and
the best s is kept.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln, log_ndtr, logsumexp, xlog1py, xlogy

Floats = NDArray[np.float64]

_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(96)


def fer_bound(kind: str, level: float, coded_bits: int, payload_bits: int) -> float:
    """Return the bound at `level`, which is as `Channel.level` gives it."""
    if kind == "erasure":
        return _erasure_bound(level, coded_bits, payload_bits)
    if kind == "hard":
        return _hard_decision_bound(level, coded_bits, payload_bits)
    llrs, log_weights = _llr_magnitudes(kind, level)
    low, high = 0.005, 3.0
    for _ in range(4):
        tilts = np.linspace(low, high, 33)
        scores, bounds = _tilted(tilts, llrs, log_weights, coded_bits, payload_bits)
        best = int(scores.argmax())
        low, high = tilts[max(best - 1, 0)], tilts[min(best + 1, len(tilts) - 1)]
    return float(min(bounds[best], 1 - 0.5**payload_bits))


def _erasure_bound(probability: float, n: int, k: int) -> float:
    """With fewer than k bits left, the decoder must guess the rest."""
    left = np.arange(k)
    log_ways = gammaln(n + 1) - gammaln(left + 1) - gammaln(n - left + 1)
    chances = np.exp(log_ways + xlog1py(left, -probability) + xlogy(n - left, probability))
    return min(1.0, float(chances @ (1 - np.exp2(left - k))))


def _hard_decision_bound(esn0: float, n: int, k: int) -> float:
    """At best, the decoder corrects the 2^(n - k) likeliest patterns of errors."""
    errors = np.arange(n + 1)
    log_ways = gammaln(n + 1) - gammaln(errors + 1) - gammaln(n - errors + 1)
    margin = math.sqrt(2 * esn0)
    chances = np.exp(log_ways + errors * log_ndtr(-margin) + (n - errors) * log_ndtr(margin))
    log_patterns, log_room = np.logaddexp.accumulate(log_ways), (n - k) * math.log(2)
    # The first weight whose patterns do not all fit, and the share of them that is left over.
    weight = int(np.searchsorted(log_patterns, log_room))
    excess = -math.expm1(log_room - log_patterns[weight])
    share = excess * math.exp(log_patterns[weight] - log_ways[weight])
    return min(1.0, float(share * chances[weight] + chances[weight + 1 :].sum()))


def _llr_magnitudes(kind: str, esn0: float) -> tuple[Floats, Floats]:
    """Return quadrature nodes for |LLR|, and the logarithms of their probabilities."""
    mean = 4 * esn0
    top = mean + 12 * math.sqrt(2 * mean) + (20 * mean if kind == "rayleigh" else 0)
    # Errors come from small magnitudes, so those get a panel of their own.
    split = min(top / 4, 40.0)
    panels = (0.0, split), (split, top)
    llrs = np.concatenate([low + (high - low) * (_NODES + 1) / 2 for low, high in panels])
    widths = np.concatenate([(high - low) * _NODE_WEIGHTS for low, high in panels])
    if kind == "awgn":
        log_density = -((llrs - mean) ** 2) / (4 * mean)
    else:
        log_density = llrs / 2 * (1 - math.sqrt(1 + 1 / esn0))
    log_weights = log_density + np.logaddexp(0, -llrs) + np.log(widths)
    return llrs, log_weights - logsumexp(log_weights)


def _tilted(
    tilts: Floats, llrs: Floats, log_weights: Floats, n: int, k: int
) -> tuple[Floats, Floats]:
    """Return, for each tilt, a score that peaks with the bound, and the bound."""
    s = tilts[:, None, None]
    log_sign = -np.logaddexp(0, np.stack([-llrs, llrs]))  # The sign is right, or wrong.
    log_w = log_weights + log_sign
    log_q = log_weights + (logsumexp(s * log_sign, axis=1, keepdims=True) - math.log(2)) / s
    log_q -= logsumexp(log_q, axis=2, keepdims=True) + math.log(2)
    j = log_w - log_q
    cumulant = logsumexp(log_q + s * j, axis=(1, 2), keepdims=True)
    tilted = np.exp(log_q + s * j - cumulant)
    mean = (tilted * j).sum(axis=(1, 2), keepdims=True)
    spread = np.sqrt(n * (tilted * (j - mean) ** 2).sum(axis=(1, 2)))
    threshold = n * mean.ravel()

    def log_tail(z: Floats) -> Floats:
        return log_ndtr(-z) + z**2 / 2

    scale = n * cumulant.ravel() + (1 - tilts) * threshold
    gain = scale + np.logaddexp(log_tail((1 - tilts) * spread), log_tail(tilts * spread))
    loss = threshold - k * math.log(2)
    positive = loss < gain
    log_bound = gain + np.log(-np.expm1(np.where(positive, loss - gain, -1)))
    # Past its peak the bound turns negative; there the smallest tilt is the nearest to it.
    scores = np.where(positive, log_bound, -1e300 * tilts)
    return scores, np.where(positive, np.exp(np.minimum(log_bound, 0)), 0)
