# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures how fast a BPSK signal's frequency moves, without decoding it.

Squaring BPSK leaves a tone at twice its frequency. The drift is the chirp that makes it sharpest.
"""

import heapq
from itertools import count, takewhile

import numpy as np

from ..recordings.samples import Samples
from ..runs.resampling import Rates

_SEGMENT_SYMBOLS, _SEGMENTS = 256, 5
# The chirps tried, in symbol rates a symbol. Half a step turns a segment's ends by 45 degrees.
_STEP, _MOST = 1 / _SEGMENT_SYMBOLS**2, 4e-3
# In noise, the tallest of all the lines tried is about 16 times the mean.
_TONE_OVER_MEAN = 25
_MOST_SAMPLES_A_SYMBOL = 16


class DriftMeter:
    """Keeps the loudest few segments of a stream that has the signal near its centre."""

    def __init__(self, rates: Rates, *, real: bool) -> None:
        self._symbol_rate = rates.symbol_rate
        self._decimation = int(np.ceil(rates.ratio / _MOST_SAMPLES_A_SYMBOL))
        self._samples_a_symbol = rates.ratio / self._decimation
        self._length = round(_SEGMENT_SYMBOLS * self._samples_a_symbol)
        # A real signal times its own image is a steady tone, at this many cycles a symbol.
        self._image_tone = -2 * rates.offset / rates.symbol_rate if real else None
        self._unsummed = self._uncut = np.zeros(0, np.complex64)
        self._loudest: list[tuple[float, int, Samples]] = []
        self._numbers = count()

    def add(self, samples: Samples) -> None:
        if self._decimation > 1:
            rows, self._unsummed = _rows(self._unsummed, samples, self._decimation)
            samples = np.einsum("ij->i", rows)
        rows, self._uncut = _rows(self._uncut, samples, self._length)
        values = rows.view(np.float32)
        energies = np.nan_to_num(np.einsum("ij,ij->i", values, values), posinf=0)
        for index in np.argsort(energies)[-_SEGMENTS:]:
            keep = heapq.heappush if len(self._loudest) < _SEGMENTS else heapq.heappushpop
            keep(self._loudest, (float(energies[index]), next(self._numbers), rows[index].copy()))

    def hertz_a_second(self) -> float | None:
        """Return the drift's size, or None unless most segments agree on one."""
        segments = (segment for energy, _, segment in sorted(self._loudest)[::-1] if energy > 0)
        found = takewhile(lambda drift: drift is not None, map(self._chirp, segments))
        drifts = np.array(list(found))
        if len(drifts) < 2:
            return None
        median = float(np.median(drifts))
        agreeing = abs(drifts - median) <= 2 * _STEP + 0.1 * median
        return median * self._symbol_rate**2 if agreeing.mean() > 0.5 else None

    def _chirp(self, segment: Samples) -> float | None:
        from scipy import fft  # Slow to load, and needed only when packets are lost.

        centred = segment - segment.mean()
        squared = (centred / (abs(centred).max() or 1)) ** 2
        symbols = (np.arange(self._length) - self._length / 2) / self._samples_a_symbol
        if self._image_tone is not None:
            tone = np.exp(2j * np.pi * self._image_tone * symbols).astype(np.complex64)
            squared -= np.mean(squared * tone.conj()) * tone
        step = np.exp(-2j * np.pi * _STEP * symbols**2).astype(np.complex64)
        steps = round(_MOST / _STEP)
        dechirped = squared * np.exp(2j * np.pi * steps * _STEP * symbols**2).astype(np.complex64)
        length, peaks = fft.next_fast_len(self._length), []
        for _ in range(2 * steps + 1):
            peaks.append(abs(fft.fft(dechirped, length)).max() ** 2)
            dechirped *= step
        if not max(peaks) > _TONE_OVER_MEAN * np.sum(abs(squared) ** 2):
            return None
        return abs(int(np.argmax(peaks)) - steps) * _STEP


def _rows(left: Samples, samples: Samples, length: int) -> tuple[Samples, Samples]:
    """Return the whole rows of `length` in the two together, and what is left over."""
    joined = np.concatenate([left, samples])
    whole = len(joined) // length * length
    return joined[:whole].reshape(-1, length), joined[whole:]
