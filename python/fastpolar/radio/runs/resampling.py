# SPDX-License-Identifier: GPL-3.0-or-later
"""Stock blocks that take the link's signal to and from a radio's sample rate."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from gnuradio import blocks, fft, filter

from ... import _blocks

# Widths and rates below are in units of the symbol rate.
_LEAST_RATE = 1.5  # The signal's width, and a filter's transition band.
_MOST_RATE = 100_000
_HALF_SIGNAL = (1 + _blocks.ROLL_OFF) / 2
_LEAST_EDGE = 0.875
_LEAST_TRANSITION = 0.5
_RECEIVER_RATE, _MOST_RECEIVER_RATE = 4, 256
_PHASES = 32

# The cheapest crystals are 100 ppm out. This leaves a little to spare.
CRYSTAL_ERROR = 104e-6
# The default search covers that error at 2.4 GHz, but always from 1 to 5 symbol rates.
_DEFAULT_RANGE_HZ, _DEFAULT_RANGE_LIMITS = CRYSTAL_ERROR * 2.4e9, (1, 5)


@dataclass(frozen=True)
class Rates:
    """All in hertz. `offset` is how far the signal lies above the centre of the sampled band."""

    sample_rate: float
    symbol_rate: float
    offset: float

    def __post_init__(self) -> None:
        least = least_rate(self.symbol_rate, self.offset)
        signal = f"{self.symbol_rate:.10g} symbols a second"
        if self.sample_rate < least:
            place = f", {self.offset:.10g} Hz off centre," if self.offset else ""
            raise ValueError(
                f"the sample rate {self.sample_rate:.10g} is too low: {signal}{place} need at "
                f"least {least:.10g}; check --sample-rate and --symbol-rate"
            )
        if self.ratio > _MOST_RATE:
            raise ValueError(
                f"the sample rate {self.sample_rate:.10g} is too high: {signal} allow at most "
                f"{_MOST_RATE * self.symbol_rate:.10g}"
            )

    @property
    def ratio(self) -> float:
        """Samples a symbol, rounded if within 1 ppm of an integer: clocks err by more."""
        exact = self.sample_rate / self.symbol_rate
        return round(exact) if math.isclose(exact, round(exact), rel_tol=1e-6) else exact

    def bandwidth(self, frequency_range: float) -> float:
        """Return the width about the centre that holds the signal, if it errs by this much."""
        return 2 * (abs(self.offset) + (_HALF_SIGNAL + frequency_range) * self.symbol_rate)


def least_rate(symbol_rate: float, offset: float) -> float:
    return _LEAST_RATE * symbol_rate + 2 * abs(offset)


def default_frequency_range(symbol_rate: float, frequency: float | None) -> float:
    """Return how far to search for a signal by default, in symbol rates."""
    least, most = _DEFAULT_RANGE_LIMITS
    for_the_crystal = CRYSTAL_ERROR * (frequency or 0) / symbol_rate
    return max(least, min(_DEFAULT_RANGE_HZ / symbol_rate, most), for_the_crystal)


def to_receiver(rates: Rates, frequency_range: float) -> tuple[list[Any], int, float]:
    """Return the blocks between tuner and receiver, its samples a symbol, and its range."""
    ratio, chain = rates.ratio, []
    frequency_range = min(
        frequency_range, ratio / 2, (_MOST_RECEIVER_RATE - _LEAST_TRANSITION) / 2 - _HALF_SIGNAL
    )
    edge = max(_HALF_SIGNAL + frequency_range, _LEAST_EDGE)
    wanted = max(_RECEIVER_RATE, math.ceil(min(2 * edge + _LEAST_TRANSITION, ratio)))
    most = min(2 * wanted, _MOST_RECEIVER_RATE)
    if (ratio % 1 or ratio > most) and (decimation := int(ratio // wanted)) > 1:
        taps = _low_pass(1, ratio, ratio / decimation, edge)
        chain.append(filter.fir_filter_ccf(decimation, taps))
        ratio /= decimation
    if ratio % 1 == 0 and ratio <= most:
        wanted = int(ratio)
    return chain + _resample(ratio, wanted, edge), wanted, min(frequency_range, wanted / 2)


def without_image(rates: Rates) -> list[Any]:
    """Return the blocks that take out the copy of a real signal, after the tuner.

    The two would beat, and the receiver could take the peaks for impulses.
    """
    if not rates.offset:
        return []
    ratio, centre = (
        rates.ratio,
        math.copysign(0.25, rates.offset) - rates.offset / rates.sample_rate,
    )
    transition = max(0.2, ratio / 500)
    taps = np.array(filter.firdes.low_pass(1, ratio, ratio / 4, transition))
    return [filter.fir_filter_ccc(1, taps * np.exp(2j * np.pi * centre * np.arange(len(taps))))]


def from_transmitter(rates: Rates) -> tuple[list[Any], int]:
    """Return the blocks to put after the transmitter, and its samples a symbol."""
    samples_per_symbol = min(max(int(rates.ratio), 2), 256)
    chain = _resample(samples_per_symbol, rates.ratio, _LEAST_EDGE)
    if rates.offset:
        chain.append(blocks.rotator_cc(2 * math.pi * rates.offset / rates.sample_rate))
    return chain, samples_per_symbol


def _resample(old: float, new: float, edge: float) -> list[Any]:
    if old == new:
        return []
    taps = _low_pass(_PHASES, _PHASES * old, min(old, new), edge)
    return [filter.pfb_arb_resampler_ccf(new / old, taps, _PHASES)]


def _low_pass(gain: float, filter_rate: float, lower_rate: float, edge: float) -> list[float]:
    """Passes up to `edge`, and takes 60 dB off whatever would fold onto that at `lower_rate`."""
    transition = lower_rate - 2 * min(edge, 0.45 * lower_rate)
    # firdes underestimates a Kaiser window's length, so it is asked for 80 dB.
    return filter.firdes.low_pass_2(
        gain, filter_rate, lower_rate / 2, transition, 80, fft.window.WIN_KAISER, 5.65
    )
