# SPDX-License-Identifier: GPL-3.0-or-later
"""Impairments for the link's measurements, in NumPy. Levels are relative to a burst's power."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from link_flowgraphs import SAMPLES_PER_SYMBOL, SYMBOL_POWER, Link, noise
from numpy.typing import NDArray
from scipy import fft, signal

Array = NDArray[Any]
GAP_SYMBOLS = 128


@dataclass
class Impaired:
    """What arrives is `gain * (wanted + noise)`. The noise gives an Es/N0 of 0 dB as it stands."""

    wanted: Array
    noise: Array
    gain: Array | float = 1.0

    def at(self, esn0_db: float) -> Array:
        return self.gain * (self.wanted + self.noise * 10 ** (-esn0_db / 20))


class Air:
    """The bursts of a link, a row each, with their own delay and phase.

    Times are in symbols, and frequencies in symbol rates. Each method is one channel.
    """

    def __init__(self, link: Link, packets: int, seed: int) -> None:
        self.generator = np.random.default_rng(seed)
        self.payloads = link.random_payloads(packets, self.generator)
        bursts = link.bursts(self.payloads)
        duration = bursts.shape[1] // SAMPLES_PER_SYMBOL
        self.last_symbol, self.slot = duration - 16, fft.next_fast_len(duration + GAP_SYMBOLS)
        self.times = np.arange(self.slot * SAMPLES_PER_SYMBOL) / SAMPLES_PER_SYMBOL
        self.frequencies = fft.fftfreq(len(self.times), 1 / SAMPLES_PER_SYMBOL)
        spectra = fft.fft(bursts, len(self.times))
        self.rows = fft.ifft(spectra * self._delay(self._each(20, 90)) * _turns(self._each(0, 1)))
        self.noise = self._noise()

    def clean(self) -> Impaired:
        return self._with(self.rows)

    def offset(self, most: float) -> Impaired:
        """Each burst has its own."""
        return self._with(self.rows, _turns(self._each(-most, most) * self.times))

    def drift(self, per_symbol: float) -> Impaired:
        """The frequency moves by so much in each symbol, from half a symbol rate off."""
        return self._with(self.rows, _turns(0.5 * self.times + per_symbol / 2 * self.times**2))

    def phase_noise(self, degrees_a_symbol: float) -> Impaired:
        step = degrees_a_symbol / 360 / SAMPLES_PER_SYMBOL**0.5
        return self._with(
            self.rows, _turns(self.generator.normal(0, step, self.rows.shape).cumsum(1))
        )

    def clock_error(self, ppm: float) -> Impaired:
        length = round(self.rows.size * (1 + ppm * 1e-6))
        both = (signal.resample(each.ravel(), length) for each in (self.rows, self.noise))
        return Impaired(next(both), next(both))

    def carrier(self, db: float, frequency: float) -> Impaired:
        return self._with(self.rows + _level(db) * self._tone(frequency))

    def neighbour(self, db: float, frequency: float, width: float = 1.35) -> Impaired:
        """Noise with a flat spectrum."""
        spectrum = fft.fft(self._noise().ravel())
        spectrum[
            abs(fft.fftfreq(len(spectrum), 1 / SAMPLES_PER_SYMBOL) - frequency) > width / 2
        ] = 0
        other = fft.ifft(spectrum).reshape(self.rows.shape)
        return self._with(self.rows + other * (_level(db) / other.std()))

    def impulses(self, db: float, share: float) -> Impaired:
        hit = self.generator.random(self.rows.shape) < share
        return self._with(self.rows + hit * self._noise() * _level(db))

    def collision(self, db: float, symbols: int) -> Impaired:
        """Another burst of this kind, cut short and a little off tune, somewhere in each."""
        start = self._each(100, self.last_symbol - symbols)
        during = (self.times > start) & (self.times < start + symbols)
        other = np.roll(self.rows, (1, 50), (0, 1)) * self._tone(0.11) * 10 ** (db / 20)
        return self._with(self.rows + during * other)

    def gain_step(self, db: float) -> Impaired:
        return self._with(
            self.rows, np.where(self.times > self._each(50, self.last_symbol), 10 ** (db / 20), 1)
        )

    def echo(self, db: float, symbols: float) -> Impaired:
        return self._through(1 + 10 ** (db / 20) * _turns(self._each(0, 1)) * self._delay(symbols))

    def scatter(self, symbols: float) -> Impaired:
        """Many Rayleigh paths, whose delays are exponential with this mean."""
        delays = -symbols * np.log(np.linspace(1, 0, 33)[:-1])
        gains = noise((len(self.rows), len(delays)), 0, self.generator)
        return self._through(gains @ self._delay(delays[:, None]))

    def recording(self, path: Path) -> Impaired:
        """A looped cu8 file as the noise. N0 is the median of its spectrogram in the band."""
        samples = read_cu8(path)
        frequencies, _, densities = signal.spectrogram(
            samples, 1, "hann", 256, 0, detrend=False, return_onesided=False
        )
        n0 = np.median(densities[abs(frequencies) * SAMPLES_PER_SYMBOL < 0.5]) / np.log(2)
        return Impaired(self.rows, np.resize(samples, self.rows.shape) / n0**0.5)

    def _with(self, wanted: Array, gain: Array | float = 1.0) -> Impaired:
        return Impaired(wanted, self.noise, gain)

    def _through(self, response: Array) -> Impaired:
        """Every burst keeps its energy, so this is distortion without fading."""
        rows = fft.ifft(fft.fft(self.rows) * response)
        return self._with(rows * (self.rows.std() / rows.std(axis=1, keepdims=True)))

    def _each(self, low: float, high: float) -> Array:
        return self.generator.uniform(low, high, (len(self.payloads), 1))

    def _noise(self) -> Array:
        return noise(self.rows.shape, 0, self.generator)

    def _delay(self, symbols: Array | float) -> Array:
        return _turns(-self.frequencies * symbols)

    def _tone(self, frequency: float) -> Array:
        return _turns(frequency * (self.slot * np.arange(len(self.rows))[:, None] + self.times))


def read_cu8(path: Path) -> Array:
    values = np.fromfile(path, np.uint8)
    return (values[: len(values) // 2 * 2] - np.float32(127.5)).view(np.complex64)


def _level(db: float) -> float:
    return float(SYMBOL_POWER**0.5 * 10 ** (db / 20))


def _turns(cycles: Array) -> Array:
    return np.asarray(np.exp(2j * np.pi * (cycles % 1).astype(np.float32)))
