# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens the one SoapySDR device that the user names, through the stock blocks."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from .driver_output import logging_to_standard_error, one_line
from .gain import Gain, GainControl
from .ranges import listed_value, neighbours, require_within, spans_of
from .readback import Readback
from .watchdog import Watchdog

# A receiver's buffer rides out this long a pause of the blocks behind it.
_BUFFER_SECONDS, _MOST_BUFFER_SAMPLES = 0.25, 1 << 22
# Below this, a HackRF's filters let images through.
_HACKRF_RATE = 8e6
_HACKRF_RATES = [(mega * 1e6, mega * 1e6) for mega in range(1, 21)]
# How far a driver may round each setting: in hertz, or as a share of what was asked for.
_TUNING_HZ, _TUNING_SHARE = 1e3, 2e-6
_RATE_SHARE, _SAME_RATE_SHARE, _BANDWIDTH_SHARE = 0.1, 1e-3, 0.25
# A filter of this share of the sample rate keeps aliases and images out.
_USUAL_BANDWIDTH = 0.75


class Radio:
    """One direction of a device. `block` is its stock source or sink.

    `ppm` is how fast its crystal is known to run, which tuning makes up for. Every setter
    raises ValueError if the driver refuses the value, or reads back another.
    """

    def __init__(self, name: str, *, transmit: bool, ppm: float = 0) -> None:
        # Without a driver, SoapySDR would ask every driver to search, and take the first radio.
        pairs = (pair.partition("=") for pair in name.split(","))
        driver = {key.strip(): value.strip() for key, _, value in pairs}.get("driver")
        if not driver:
            raise ValueError(f"--device must name a driver, as in driver=rtlsdr, not {name!r}")
        from gnuradio import soapy

        self.name, self.transmits, self._ppm = name, transmit, ppm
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
        self._rates = spans_of(self.block.get_sample_rate_range(0))
        self.asked_rate = self.sample_rate = 0.0
        self._gain = GainControl(self.block)
        self._readbacks: dict[str, Readback] = {}
        # Its rates give it away behind another driver, such as a remote one.
        self.is_hackrf = driver == "hackrf" or self._rates == _HACKRF_RATES

    def best_rate(self, least: float, usual: float) -> float:
        """Return the lowest rate that it has from `usual` up, or else its highest."""
        usual = max(usual, least, _HACKRF_RATE if self.is_hackrf else 0)
        below, above = neighbours(usual, self._rates)
        if not above and below[0] < least:
            raise ValueError(
                f"{self.name} reaches {below[0]:.10g} samples a second, and {least:.10g} are needed"
            )
        return (above or below)[0]

    def set_sample_rate(self, rate: float, *, insist: bool) -> None:
        """`sample_rate` becomes what it settles on. With `insist`, that must be near `rate`."""
        with self._setting():
            read = partial(self.block.get_sample_rate, 0)
            # Nobody can type 16e6 / 3 exactly.
            self.asked_rate, before = listed_value("sample rate", rate, self._rates, 1e-6), read()
            self.block.set_sample_rate(0, self.asked_rate)
            self.sample_rate = read() or self.asked_rate
            if insist:
                share = _SAME_RATE_SHARE if self.sample_rate == before else _RATE_SHARE
                Readback("sample rate", rate, read, share * rate, "Hz").check()
            self._expect("sample rate", self.sample_rate, read, 1e-6 * rate, "Hz")
            if not self.transmits:
                buffer = min(_BUFFER_SECONDS * self.sample_rate, _MOST_BUFFER_SAMPLES)
                self.block.set_min_output_buffer(0, round(buffer))

    def set_antenna(self, name: str) -> None:
        with self._setting():
            if not self.block.list_antennas(0):  # The stock block would do nothing.
                raise ValueError("it has no antenna to choose")
            self.block.set_antenna(0, name)
            self._expect("antenna", name, partial(self.block.get_antenna, 0))

    def tune(self, frequency: float) -> None:
        with self._setting():
            # Some drivers take a frequency out of range.
            spans = spans_of(self.block.get_frequency_range(0))
            require_within("the tuned frequency", frequency, spans)
            corrected = frequency / (1 + self._ppm * 1e-6)
            self.block.set_frequency(0, corrected)
            read, tolerance = partial(self.block.get_frequency, 0), _TUNING_SHARE * corrected
            self._expect("frequency", corrected, read, max(tolerance, _TUNING_HZ), "Hz")

    def set_bandwidth(self, bandwidth: float | None, signal_hz: float) -> None:
        """None fits the filter to the sample rate, and to a signal that fills `signal_hz`."""
        with self._setting():
            spans = spans_of(self.block.get_bandwidth_range(0))
            read = partial(self.block.get_bandwidth, 0)
            if bandwidth is not None:
                listed = listed_value("filter bandwidth", bandwidth, spans, _BANDWIDTH_SHARE)
                self.block.set_bandwidth(0, listed)
                self._expect("filter", listed, read, _BANDWIDTH_SHARE * listed, "Hz")
            elif spans:
                needed = min(signal_hz, self.sample_rate)
                below, above = neighbours(max(needed, _USUAL_BANDWIDTH * self.sample_rate), spans)
                aliases = not above or above[0] > self.sample_rate
                narrower = below and aliases and (below[0] >= needed or not above)
                self.block.set_bandwidth(0, listed := (below if narrower else above)[0])
                # Whatever it keeps will do, unless that cuts the signal.
                if read() < (1 - _BANDWIDTH_SHARE) * min(needed, listed):
                    Readback("filter", listed, read, 0, "Hz").check()

    def set_gain(self, gain: Gain | None) -> None:
        """None gives a transmitter its lowest gain, and a receiver AGC or else a middle gain."""
        with self._setting():
            if gain is None and not self.transmits:
                self._gain.set_receiver_default()
            else:
                self._gain.set(self.lowest_gain if gain is None else gain)

    def try_gains(self, gains: list[float]) -> None:
        """Raise now if it would refuse or ignore any of these later. It ends at its lowest."""
        with self._setting():
            for gain in gains:
                self._gain.check(gain)
        if gains and self._gain.is_readable:
            try:
                for gain in gains:
                    self.set_gain(gain)
            finally:
                self.set_gain(None)

    @property
    def lowest_gain(self) -> float:
        return self._gain.lowest

    def check_settings(self) -> None:
        """Raise unless the driver still has every setting. One may disturb another."""
        with self._setting():
            pass

    def summary(self) -> str:
        """Say what the gain and the filter are."""
        width = self.block.get_bandwidth(0)
        filter_ = f"filter {width:.10g} Hz wide" if width else "filter width unknown"
        return f"{self._gain.summary}; {filter_}"

    def samples_moved(self) -> int:
        """In the flowgraph that is running, or that ran last."""
        return self.block.nitems_read(0) if self.transmits else self.block.nitems_written(0)

    def watchdog(self) -> Watchdog:
        verb = "took" if self.transmits else "delivered"
        return Watchdog(self.samples_moved, f"{self.name} {verb} no samples")

    def _expect(
        self, name: str, value: Any, read: Callable[[], Any], tolerance: float = 0, unit: str = ""
    ) -> None:
        self._readbacks[name] = Readback(name, value, read, tolerance, unit)

    @contextmanager
    def _setting(self) -> Iterator[None]:
        """Surround a change. Afterwards, read back all the settings made so far."""
        try:
            with logging_to_standard_error():
                yield
                for readback in (*self._readbacks.values(), *self._gain.readbacks):
                    readback.check()
        except (RuntimeError, ValueError) as error:
            raise ValueError(f"cannot set up {self.name}: {one_line(error)}") from None
