# SPDX-License-Identifier: GPL-3.0-or-later
"""Cuts one window out of the sampled band, at a rate that suits its OFDM symbols.

One FFT of all the samples serves every window, and makes any sample rate as easy as another.
"""

import math

import numpy as np
from scipy import fft

from .grid import PREFIX_SHARE, SUBCARRIERS, SYMBOLS, Array
from .raster import Window

SIZE = 384
"""Samples in a symbol without its prefix: a block, with room to shift it across a window."""
PREFIX = round(SIZE * PREFIX_SHARE)
SYMBOL = SIZE + PREFIX

# Reading half a prefix early leaves room for paths on both sides of the strongest.
_EARLY = PREFIX // 2
_BODIES = SYMBOL * np.arange(SYMBOLS)[:, None] + PREFIX + (np.arange(SIZE) + _EARLY) % SIZE - _EARLY
# Carriers are sought in slices of this width, against the median of a group of slices.
_SLICE_HZ, _GROUP, _CARRIER_OVER_MEDIAN = 7500, 64, 16


class Spectrum:
    """Some milliseconds of samples, without the DC spike and any other narrow carrier."""

    def __init__(self, samples: Array, sample_rate: float) -> None:
        # Whole milliseconds hold whole symbols at either spacing, and make for quick FFTs.
        self.milliseconds = fft.next_fast_len(max(4, math.ceil(len(samples) / sample_rate * 1e3)))
        length = round(self.milliseconds * sample_rate / 1e3)
        self.bins = fft.fftshift(fft.fft(_normalised(samples), length))
        self.bin_hz = sample_rate / length
        self._notch_carriers()

    def _notch_carriers(self) -> None:
        width = round(_SLICE_HZ / self.bin_hz)
        starts = np.arange(0, len(self.bins), width)
        slices = np.add.reduceat(power(self.bins), starts)
        groups = np.pad(slices, (_GROUP, _GROUP + -len(slices) % _GROUP), "reflect")
        medians = np.median(groups.reshape(-1, _GROUP), axis=1)
        # A group that holds the edge of a wide signal is judged by its louder neighbour.
        usual = np.max([medians[:-2], medians[1:-1], medians[2:]], axis=0)
        limit = _CARRIER_OVER_MEDIAN * np.repeat(usual, _GROUP)[: len(slices)]
        for index in np.flatnonzero(slices > limit):
            self.bins[starts[index] : starts[index] + width] *= limit[index] / slices[index]


class Baseband:
    """A window, at `SIZE` samples a symbol. Shifts are in subcarriers from its centre."""

    def __init__(self, spectrum: Spectrum, window: Window) -> None:
        per_subcarrier = round(spectrum.milliseconds * window.spacing / 1e3)
        length, whole = SIZE * per_subcarrier, len(spectrum.bins)
        centre = round(window.offset / spectrum.bin_hz)
        first = whole // 2 + centre - length // 2
        low, high = max(first, 0), min(first + length, whole)
        bins = np.zeros(length, np.complex64)
        bins[low - first : high - first] = spectrum.bins[low:high]
        self.samples: Array = fft.ifft(fft.ifftshift(bins), overwrite_x=True)
        self.spacing = window.spacing
        self.half_width = window.half_width / window.spacing
        self.offset = centre * spectrum.bin_hz
        self.input_samples_each = whole / length
        self._edges = (np.array([low, high]) - first - length // 2) / per_subcarrier

    def sampled(self, shift: float) -> Array:
        """Which of a block's subcarriers lie in the sampled band."""
        return (self._edges[0] < SUBCARRIERS + shift) & (SUBCARRIERS + shift < self._edges[1])

    def bodies(self, start: int, shift: float, symbols: slice = slice(None)) -> Array:
        """A block's symbols, centred and without their prefixes."""
        times = _BODIES[symbols]
        return self.samples.take(start + times, mode="wrap") * phasors(-shift / SIZE * times)

    def grid(self, start: int, shift: float) -> Array:
        return to_subcarriers(self.bodies(start, shift)) * self.sampled(shift)

    def subtract(self, start: int, shift: float, waveform: Array, lead: int) -> None:
        """Remove a block, whose `waveform` begins `lead` samples before `start`."""
        times = np.arange(len(waveform)) - lead
        self.samples[(start + times) % len(self.samples)] -= waveform * phasors(
            shift / SIZE * times
        )


def to_subcarriers(bodies: Array) -> Array:
    return fft.fft(bodies)[..., SUBCARRIERS]


def to_time(subcarriers: Array) -> Array:
    """Symbols' bodies from their subcarriers, or a channel's impulse response from its gains."""
    bins = np.zeros((*subcarriers.shape[:-1], SIZE), subcarriers.dtype)
    bins[..., SUBCARRIERS] = subcarriers
    return fft.ifft(bins, overwrite_x=True)


def body_times() -> Array:
    """When each sample of a body was taken, from the middle of them."""
    return _BODIES[0] - _BODIES[0].mean()


def phasors(cycles: Array) -> Array:
    return np.exp(2j * np.pi * cycles)


def power(values: Array) -> Array:
    return values.real**2 + values.imag**2


def _normalised(samples: Array) -> Array:
    """A copy with no mean, nothing that is not finite, and a scale that float32 can square."""
    values = np.array(samples, np.complex64).view(np.float32)
    values[~np.isfinite(values)] = 0
    values /= max(values.max(), -values.min()) or 1
    normalised = values.view(np.complex64)
    normalised -= normalised.mean()
    return normalised
