# SPDX-License-Identifier: GPL-3.0-or-later
"""Density evolution that takes every LLR to be Gaussian, with mean m and variance 2m.

A check node squares t(m) = E[tanh(LLR / 2)], so it adds log 2 to the unreliability log(-log t(m)).
The usual curve fits for t break down at low means, which long codes reach, so t is integrated
numerically here. Means are held as logarithms, since they fall far below the smallest float.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Combine = Callable[[Floats, Floats], Floats]

_LOG_2 = math.log(2)
_TABLE_LOG_MEANS = np.linspace(-20, 20, 2561)
# Below this, a check node's output would leave the table; there t(m) = m / 2 within 1e-4.
_SMALL_LOG_MEAN = -9.0


@cache
def _unreliability_table() -> Floats:
    """Integrate 1 - t(m) = exp(-m / 4) E[sech(X / 2)], where X ~ N(0, 2m), by trapezoids."""
    mean = np.exp(_TABLE_LOG_MEANS)
    deviation = np.sqrt(2 * mean)
    step = np.minimum(deviation / 2, 1.0)
    x = step[:, None] * np.arange(1, 49)
    tail = (np.exp(-(x**2) / (4 * mean[:, None])) / np.cosh(x / 2)).sum(axis=1)
    log_miss = np.log((1 + 2 * tail) * step / (deviation * math.sqrt(2 * math.pi))) - mean / 4
    # Once 1 - t is tiny, -log t equals it.
    direct = np.log(-np.log1p(-np.exp(np.maximum(log_miss, -40))))
    return np.where(log_miss > -40, direct, log_miss)


def _check_node(log_mean: Floats) -> Floats:
    table = _unreliability_table()
    unreliability = np.interp(log_mean, _TABLE_LOG_MEANS, table) + _LOG_2
    looked_up = np.interp(unreliability, table[::-1], _TABLE_LOG_MEANS[::-1])
    in_range = np.where(log_mean < _TABLE_LOG_MEANS[-1], looked_up, log_mean)
    return np.where(log_mean < _SMALL_LOG_MEAN, 2 * log_mean - _LOG_2, in_range)


def log_mean_llrs(n: int, esn0: float) -> Floats:
    """Return the log of the mean LLR of each bit of u, for BPSK on AWGN at linear `esn0`."""
    log_mean = np.array([math.log(4 * esn0)])
    while log_mean.size < n:
        log_mean = np.column_stack([_check_node(log_mean), log_mean + _LOG_2]).ravel()
    return log_mean


def uneven_log_mean_llrs(copies: Floats, esn0: float) -> Floats:
    """The same where bit i of x is received `copies[i]` times: 0 if punctured, inf if known."""
    with np.errstate(divide="ignore"):
        log_mean = np.log(4 * esn0 * copies)
    return polarize(log_mean, _uneven_check_node, np.logaddexp)


def polarize(of_x: Floats, worse: Combine, better: Combine) -> Floats:
    """Carry a figure for each bit of x through the transform, to one for each bit of u."""
    nodes = of_x[None, :]
    while nodes.shape[1] > 1:
        left, right = np.hsplit(nodes, 2)
        nodes = np.hstack([worse(left, right), better(left, right)]).reshape(2 * len(nodes), -1)
    return nodes.ravel()


def _uneven_check_node(left: Floats, right: Floats) -> Floats:
    table = _unreliability_table()
    weak, strong = np.minimum(left, right), np.maximum(left, right)
    strong_unreliability = np.interp(strong, _TABLE_LOG_MEANS, table)
    unreliability = np.logaddexp(np.interp(weak, _TABLE_LOG_MEANS, table), strong_unreliability)
    looked_up = np.interp(unreliability, table[::-1], _TABLE_LOG_MEANS[::-1])
    in_range = np.where(weak < _TABLE_LOG_MEANS[-1], looked_up, weak)
    strong_log_t = np.where(
        strong < _SMALL_LOG_MEAN, strong - _LOG_2, -np.exp(strong_unreliability)
    )
    return np.where(weak < _SMALL_LOG_MEAN, weak + strong_log_t, in_range)
