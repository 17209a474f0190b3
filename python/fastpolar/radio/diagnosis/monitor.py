# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the samples that hold no packet, so that `rx` can say what they hold instead."""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..recordings.samples import Samples
from ..runs.resampling import Rates

Spectrum = NDArray[np.float64]

_LEAST_BINS, _MOST_BINS, _BINS_A_SYMBOL_RATE = 1 << 10, 1 << 15, 32
# A median over this many bins takes a carrier out of the spectrum.
_SMOOTHING_BINS = 9
# A real noise floor has a ripple of a decibel or two.
_BAND_EDGE, _WEAK, _STRONG, _CARRIER = 1.35, 1.7, 10, 30  # Times the noise floor
# A mean of this many spectral values fluctuates far less than that ripple.
_AVERAGES = 300
_DYNAMIC_RANGE, _EMPTY_SHARE = 1e-4, 1e-5
_SAMPLES_A_SECOND = 500e3
_CLIPPED_SHARE = 0.05
_LARGEST_VALID_SAMPLE = 1e15


class Signal(NamedTuple):
    """In hertz. `width` is at half power, where BPSK's is its symbol rate. A carrier's is 0."""

    offset: float
    width: float
    db_over_noise: float


class SampleMonitor:
    """Keeps the mean spectrum and the loudest chunk, which has a burst if bursts are rare."""

    def __init__(self, rates: Rates) -> None:
        self.wanted = True
        self.chunks = self.invalid_chunks = 0
        self._rate = rates.sample_rate
        bins = 2 ** math.ceil(math.log2(_BINS_A_SYMBOL_RATE * rates.ratio))
        self._bins = min(max(bins, _LEAST_BINS), _MOST_BINS)
        self._window = np.hanning(self._bins).astype(np.float32)
        self._total, self._rows = np.zeros(self._bins), 0
        self.loudest, self._most_energy = np.zeros(0, np.complex64), 0.0
        # At high rates, spectra of everything would cost more than receiving does.
        self._stride = math.ceil(rates.sample_rate / _SAMPLES_A_SECOND)

    def add(self, samples: Samples) -> bool:
        """Return whether this chunk is the loudest so far."""
        if not self.wanted or not len(samples):
            return False
        self.chunks += 1
        values = (samples - samples.mean()).view(np.float32)
        energy = float(np.einsum("i,i", values, values))
        if not energy < _LARGEST_VALID_SAMPLE**2:
            self.invalid_chunks += 1
            return False
        if is_loudest := energy > self._most_energy and bool((samples != samples[0]).any()):
            self.loudest, self._most_energy = samples.copy(), energy
        if (self.chunks - 1) % self._stride == 0:
            spectrum, rows = self._spectrum(samples)
            self._total += spectrum
            self._rows += rows
        return is_loudest

    @property
    def constant(self) -> bool:
        return not len(self.loudest)

    def clipped_share(self) -> float:
        """Return the share of the loudest values that lie at the ends of their range, if many."""
        values = self.loudest.view(np.float32)
        low, high = values.min(), values.max()
        margin = (high - low) / 1000
        share = float(np.mean((values <= low + margin) | (values >= high - margin)))
        # Faint noise takes only a few of a converter's levels, so it is often at its ends too.
        coarse = high - low < 1.8 and len(np.unique(values)) < 32
        return share if share > _CLIPPED_SHARE and not coarse else 0

    def has_wrong_signedness(self) -> bool:
        """Return whether integers look misread: what should be near zero is near full scale."""
        values = self.loudest.view(np.float32)
        fewer, more = sorted([np.mean(values < -0.99), np.mean(values > 0.99)])
        inside = abs(values[abs(values) < 0.99])
        # Clipping fills both ends alike, and leaves most other values in the middle.
        one_sided = more > 0.2 and fewer < more / 5
        return bool(one_sided or np.sum(inside > 0.5) > 2.2 * np.sum(inside <= 0.5))

    def signals(self) -> list[Signal]:
        """Return what stands out of the noise, the strongest first, or else a carrier that does."""
        quarters = map(np.concatenate, pairwise(np.array_split(self.loudest, 8)))
        burst = max(quarters, key=lambda samples: samples.var() if len(samples) else 0)
        spectra = [(self._total, self._rows), *map(self._spectrum, (self.loudest, burst))]
        spectra = [(spectrum, rows) for spectrum, rows in spectra if rows]
        # Smoothing widens a narrow signal, so it comes second.
        for least in (_STRONG, _WEAK):
            for spectrum, rows in spectra:
                smoothing = math.ceil(_AVERAGES / rows) if least == _WEAK else 1
                if found := self._bands(spectrum, smoothing, least):
                    return sorted(found, key=lambda signal: -signal.db_over_noise)
        for spectrum, rows in spectra:
            # Over few rows, noise itself has tall lines.
            if (height := spectrum.max() / _floor(spectrum)) > _CARRIER * (1 + 2 / rows):
                return [Signal(self._hertz(int(spectrum.argmax())), 0, 10 * math.log10(height))]
        return []

    def is_empty_at(self, offset: float) -> bool:
        """Return whether there is next to nothing at `offset`, beside the strongest signal."""
        smooth = _without_carriers(self._spectrum(self.loudest)[0])
        at = round((offset / self._rate + 0.5) * self._bins) % self._bins
        return bool(smooth[at] < _EMPTY_SHARE * smooth.max())

    def _spectrum(self, samples: Samples) -> tuple[Spectrum, int]:
        rows = samples[: len(samples) // self._bins * self._bins].reshape(-1, self._bins)
        if not len(rows):
            return np.zeros(self._bins), 0
        lines = np.fft.fft((rows - rows.mean()) * self._window)
        return np.fft.fftshift((lines.real**2 + lines.imag**2).sum(axis=0)), len(rows)

    def _bands(self, spectrum: Spectrum, smoothing: int, least: float) -> list[Signal]:
        smooth = _around(_without_carriers(spectrum), smoothing).mean(axis=1)
        floor = max(_floor(smooth), _DYNAMIC_RANGE * smooth.max())
        above = _around(smooth > max(_BAND_EDGE, least / 4) * floor, _SMOOTHING_BINS).any(axis=1)
        edges, found = np.flatnonzero(np.diff(above, prepend=False, append=False)), []
        for first, end in edges.reshape(-1, 2):
            excess = smooth[first:end] - floor
            upper_half = np.flatnonzero(excess >= min(np.percentile(excess, 90) / 2, excess.max()))
            top = np.median(excess[upper_half])
            # A strong carrier's leakage survives the median filter, and smoothing widens it.
            has_carrier = spectrum[first:end].max() > _CARRIER * top
            if (
                len(upper_half) > _SMOOTHING_BINS + 2 * smoothing * has_carrier
                and top > (least - 1) * floor
            ):
                width = excess.sum() / top * self._rate / self._bins
                centre = self._hertz(first + upper_half.mean())
                found.append(Signal(centre, width, 10 * math.log10(top / floor)))
        return found

    def _hertz(self, index: float) -> float:
        return (index / self._bins - 0.5) * self._rate


def _around(values: NDArray[Any], count: int) -> NDArray[Any]:
    """Return a row of about `count` neighbours for each value."""
    return sliding_window_view(np.pad(values, count // 2, "wrap"), count | 1)


def _without_carriers(spectrum: Spectrum) -> Spectrum:
    return np.median(_around(spectrum, _SMOOTHING_BINS), axis=1)


def _floor(spectrum: Spectrum) -> float:
    """The noise floor: a percentile below a wide signal, but above a filter's roll-off."""
    return max(float(np.percentile(spectrum, 30)), 1e-300)
