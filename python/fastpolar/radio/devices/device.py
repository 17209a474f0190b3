# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens the one SoapySDR device that the user names, through the stock blocks."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from .driver_output import logging_to_standard_error, one_line
from .watchdog import Watchdog

# A receiver's buffer rides out this long a pause of the blocks behind it.
_BUFFER_SECONDS, _MOST_BUFFER_SAMPLES = 0.25, 1 << 22
# Below this, a HackRF's filters let images through.
_HACKRF_RATE = 8e6
_HACKRF_RATES = [(mega * 1e6, mega * 1e6) for mega in range(1, 21)]

Spans = list[tuple[float, float]]


class Radio:
    """One direction of a device. `block` is its stock source or sink.

    `ppm` is how fast its crystal is known to run, which tuning makes up for.
    """

    def __init__(self, name: str, *, transmit: bool, ppm: float = 0) -> None:
        # Without a driver, SoapySDR would ask every driver to search, and take the first radio.
        pairs = (pair.partition("=") for pair in name.split(","))
        driver = {key.strip(): value.strip() for key, _, value in pairs}.get("driver")
        if not driver:
            raise ValueError(f"--device must name a driver, as in driver=rtlsdr, not {name!r}")
        from gnuradio import soapy

        self.name, self._transmit, self._ppm = name, transmit, ppm
        try:
            with logging_to_standard_error():
                make = soapy.sink if transmit else soapy.source
                self.block = make(name, "fc32", 1, "", "", [""], [""])
        except (RuntimeError, ValueError) as error:
            cause = one_line(error)
            if "no match" in cause:
                cause = "no such device, or its SoapySDR module is not installed"
            elif "number of channels" in cause:
                cause = f"it cannot {'transmit' if transmit else 'receive'}"
            raise OSError(f"cannot open {name}: {cause}") from None
        self._rates = _spans(self.block.get_sample_rate_range(0))
        self.asked_rate = self.sample_rate = 0.0
        # Its rates give it away behind another driver, such as a remote one.
        self.is_hackrf = driver == "hackrf" or self._rates == _HACKRF_RATES

    def best_rate(self, least: float, usual: float) -> float:
        """Return the lowest rate that it has from `usual` up, or else its highest."""
        usual = max(usual, least, _HACKRF_RATE if self.is_hackrf else 0)
        below, above = _neighbours(usual, self._rates or [(0, math.inf)])
        if not above and below[0] < least:
            raise ValueError(
                f"{self.name} reaches {below[0]:.10g} samples a second, and {least:.10g} are needed"
            )
        return (above or below)[0]

    def set_up(self, sample_rate: float, antenna: str | None, bandwidth: float | None) -> None:
        """None leaves a setting as it is. `sample_rate` becomes the one that it settles on."""
        with self._refusals():
            self.asked_rate = _listed_rate(sample_rate, self._rates)
            self.block.set_sample_rate(0, self.asked_rate)
            self.sample_rate = self.block.get_sample_rate(0) or self.asked_rate
            if not self._transmit:
                buffer = min(_BUFFER_SECONDS * self.sample_rate, _MOST_BUFFER_SAMPLES)
                self.block.set_min_output_buffer(0, round(buffer))
            if antenna is not None:
                self.block.set_antenna(0, antenna)
            if bandwidth is not None:
                self.block.set_bandwidth(0, bandwidth)

    def tune(self, frequency: float) -> None:
        with self._refusals():
            # Some drivers take a frequency out of range.
            _require_within("the tuned frequency", frequency, self.block.get_frequency_range(0))
            self.block.set_frequency(0, frequency / (1 + self._ppm * 1e-6))

    def check_gain(self, gain: float) -> None:
        # The stock block only logs a gain out of range.
        with self._refusals():
            _require_within("the gain", gain, [self.block.get_gain_range(0)])

    def set_gain(self, gain: float | None) -> None:
        """None gives a transmitter its lowest gain, and leaves a receiver as the driver has it."""
        if gain is None and not self._transmit:
            return
        gain = self.lowest_gain if gain is None else gain
        self.check_gain(gain)
        with self._refusals():
            if self.block.has_gain_mode(0):
                self.block.set_gain_mode(0, False)
            self.block.set_gain(0, gain)

    @property
    def lowest_gain(self) -> float:
        return self.block.get_gain_range(0).minimum()

    def samples_moved(self) -> int:
        """In the flowgraph that is running, or that ran last."""
        return self.block.nitems_read(0) if self._transmit else self.block.nitems_written(0)

    def watchdog(self) -> Watchdog:
        verb = "took" if self._transmit else "delivered"
        return Watchdog(self.samples_moved, f"{self.name} {verb} no samples")

    @contextmanager
    def _refusals(self) -> Iterator[None]:
        try:
            with logging_to_standard_error():
                yield
        except (RuntimeError, ValueError) as error:
            raise ValueError(f"cannot set up {self.name}: {one_line(error)}") from None


def _spans(ranges: Iterable[Any]) -> Spans:
    return sorted((span.minimum(), span.maximum()) for span in ranges)


def _neighbours(value: float, spans: Spans) -> tuple[list[float], list[float]]:
    """Return the nearest allowed value at or below `value`, and at or above it, where any is."""
    below = sorted(min(high, value) for low, high in spans if low <= value)
    above = sorted(max(low, value) for low, high in spans if high >= value)
    return below[-1:], above[:1]


def _listed_rate(rate: float, spans: Spans) -> float:
    below, above = _neighbours(rate, spans or [(0, math.inf)])
    for near in below + above:
        if math.isclose(near, rate, rel_tol=1e-6):  # Nobody can type 16e6 / 3 exactly.
            return near
    nearest = " and ".join(f"{near:.10g}" for near in below + above)
    raise ValueError(
        f"it has no sample rate of {rate:.10g}; nearest: {nearest}, "
        f"in a range from {spans[0][0]:.10g} to {max(high for _, high in spans):.10g}"
    )


def _require_within(name: str, value: float, ranges: Iterable[Any]) -> None:
    spans = _spans(ranges)
    if spans and not any(low <= value <= high for low, high in spans):
        allowed = " or ".join(f"from {low:.10g} to {high:.10g}" for low, high in spans)
        raise ValueError(f"{name} must be {allowed}, not {value:.10g}")
