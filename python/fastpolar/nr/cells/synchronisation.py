# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds blocks by their PSS, at every time and frequency, and names them by their SSS.

A score is a correlation's power over what noise of the same strength would give on average.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from .baseband import PREFIX, SIZE, Baseband, body_times, power, to_subcarriers, to_time
from .grid import SUBCARRIERS, SYNC, SYNC_LENGTH, Array, primary, secondary

# The correlation is made by FFTs of segments, which are this many symbols long and overlap by one.
_SPAN = 8
HOP = (_SPAN - 1) * SIZE
# Frequencies are tried 3/4 of a subcarrier apart, and 160 times in a symbol. That loses 1.4 dB on
# average, and the search's cost goes with both.
_BIN_STEP, _LAGS_A_SYMBOL = 6, 160
_SYNC_BINS = 128 * _SPAN
_PSS_SCORE = _SSS_SCORE = 12.0

DELAYS = np.arange(-PREFIX - 3, PREFIX + 4)
"""The delays, from the strongest path, at which a channel may have other paths."""


class Candidate(NamedTuple):
    score: float
    start: int
    shift: float
    sector: int


def candidates(baseband: Baseband, segments: Array) -> Iterator[Candidate]:
    """Yield what looks like a PSS in these segments, of which one begins every `HOP` samples."""
    steps = math.ceil(baseband.half_width * _SPAN / _BIN_STEP - 0.5)
    side = _SYNC_BINS // 2 + steps * _BIN_STEP
    length, lags = _SPAN * _LAGS_A_SYMBOL, (_SPAN - 1) * _LAGS_A_SYMBOL
    pieces = baseband.samples.take(HOP * segments[:, None] + np.arange(_SPAN * SIZE), mode="wrap")
    spectra = fft.fft(pieces, overwrite_x=True).take(np.arange(-side, side), axis=1)
    noise = _noise(spectra, length)[:, :lags]
    products = np.empty((3, 2 * steps + 1, length), np.complex64)
    powers = np.empty(products.shape, np.float32)
    views = sliding_window_view(spectra, _SYNC_BINS, axis=1)[:, ::_BIN_STEP]
    for segment, shifted, floor in zip(segments, views, noise, strict=True):
        np.multiply(shifted, _templates(), out=products[..., :_SYNC_BINS])
        products[..., _SYNC_BINS:] = 0
        parts = fft.ifft(products, norm="forward", overwrite_x=True).view(np.float32).ravel()
        np.square(parts, out=parts)
        np.add(parts[::2], parts[1::2], out=powers.ravel())
        scores = powers.max(axis=1)[:, :lags] / floor
        while scores.max() > _PSS_SCORE:
            sector, lag = divmod(int(scores.argmax()), lags)
            shift = (int(powers[sector, :, lag].argmax()) - steps) * _BIN_STEP / _SPAN
            start = int(segment) * HOP + round(lag * SIZE / _LAGS_A_SYMBOL) - PREFIX
            yield Candidate(float(scores[sector, lag]), start, shift, sector)
            spread = PREFIX * _LAGS_A_SYMBOL // SIZE
            scores[sector, max(lag - spread, 0) : lag + spread + 1] = 0


def identify(baseband: Baseband, candidate: Candidate) -> tuple[int, float] | None:
    """Return the cell's identity and a finer shift, if an SSS follows the PSS."""
    _, start, shift, sector = candidate
    pss = np.zeros(len(SUBCARRIERS), np.float32)
    pss[SYNC] = primary()[sector]
    body = baseband.bodies(start, shift, slice(1))[0]
    tone = body * to_time(pss * _strongest_paths(to_subcarriers(body) * pss)).conj()
    late = body_times() > 0
    shift += float(np.angle(tone[late].sum() * tone[~late].sum().conj())) / np.pi

    first, second = to_subcarriers(baseband.bodies(start, shift, slice(0, 3, 2)))
    sss = (second * _strongest_paths(first * pss).conj())[SYNC]
    parts = np.array([sss.real, sss.imag], np.float32)
    scores = (np.einsum("ck,pk->pc", secondary()[sector::3], parts) ** 2).sum(axis=0)
    group = int(scores.argmax())
    return (3 * group + sector, shift) if scores[group] > _SSS_SCORE * (parts**2).sum() else None


def _strongest_paths(gains: Array) -> Array:
    """Smooth a noisy channel, up to a scale, by weighting each tap with its power."""
    taps = to_time(gains)[DELAYS]
    weighted = np.zeros(SIZE, complex)
    weighted[DELAYS] = taps * power(taps) / (power(taps).max() ** 1.5 or 1)
    return to_subcarriers(weighted)


def _noise(spectra: Array, length: int) -> Array:
    """The mean power of a correlation with noise as strong as the symbol at each lag."""
    width = _LAGS_A_SYMBOL
    sums = np.cumsum(power(fft.ifft(spectra, length, norm="forward")), axis=1, dtype=float)
    means = (sums[:, width:] - sums[:, :-width]) / width / spectra.shape[1]
    # Digital silence holds only rounding errors, or nothing at all.
    return (means + 1e-6 * means.max(axis=1, keepdims=True) + 1e-30).astype(np.float32)


@cache
def _templates() -> Array:
    """The conjugate spectrum of each PSS in a segment, with an energy of 1."""
    grids = np.zeros((3, len(SUBCARRIERS)), np.complex64)
    grids[:, SYNC] = primary() * math.sqrt(1 / SYNC_LENGTH / _SPAN)
    spectra = fft.fft(to_time(grids), _SPAN * SIZE).conj()
    return spectra[:, None, np.arange(-_SYNC_BINS // 2, _SYNC_BINS // 2)].copy()
