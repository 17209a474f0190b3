# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the files of `rx --dump`."""

from typing import Any

import numpy as np

from ...support.pictures import Figure
from ..recordings.samples import Samples

_OUTCOMES = {
    "failed": "failed its CRC",
    "rejected": "was rejected as too unlike a burst",
    "passed": "passed its CRC",
}
_BINS = 256


def of_burst(trace: dict[str, Any], /) -> Figure:
    figure = Figure(figsize=(12, 6.5), constrained_layout=True)
    axes = figure.subplot_mosaic(
        [["spectrum", "detection", "symbols"], ["phases", "delays", "amplitudes"]]
    )
    rate, hertz = trace["sample_rate"], trace["detection_frequency"] * trace["symbol_rate"]
    attempts = ", ".join(trace["attempts"]) or "none"
    figure.suptitle(
        f"The burst at {trace['detection_sample'] / rate:.4f} s and {hertz:+.0f} Hz "
        f"{_OUTCOMES[trace['outcome']]}. Attempts: {attempts}"
    )
    _spectrum(axes["spectrum"], trace["input"], rate, "Input")
    _spectrum(axes["spectrum"], trace["front_end"], rate, "After the front end")
    axes["spectrum"].axvline(hertz / 1e3, color="0.3", linestyle=":", label="Detected")
    axes["spectrum"].legend(fontsize=7, loc="lower center")

    detection, statistics = axes["detection"], trace["detection_statistics"]
    detection.plot((np.arange(len(statistics)) - len(statistics) // 2) / 2, statistics, ".-")
    detection.axhline(trace["detection_threshold"], color="0.3", linestyle=":", label="Threshold")
    detection.set(title="Detection", xlabel="Symbols from the peak", ylabel="Statistic, nats")
    detection.legend(fontsize=8)

    symbols = np.asarray(trace["symbols"])
    axes["symbols"].plot(symbols.real, symbols.imag, ".", markersize=2)
    axes["symbols"].set(title="Constellation", xlabel="I", ylabel="Q")
    axes["symbols"].set_aspect("equal", adjustable="datalim")
    for name, title, unit in (
        ("phases", "Phase track", "Radians"),
        ("delays", "Timing track", "Delay, symbols"),
        ("amplitudes", "Symbol weights", "Weight"),
    ):
        track = trace[name]
        axes[name].plot(np.linspace(0, len(trace["amplitudes"]), len(track)), track)
        axes[name].set(title=title, xlabel="Symbol", ylabel=unit)
    return figure


def of_input(fields: dict[str, Any], /) -> Figure:
    figure = Figure(figsize=(12, 4), constrained_layout=True)
    figure.suptitle("No burst was detected. This is the loudest part of the input")
    spectrum, level = figure.subplots(1, 2)
    samples, rate = fields["input"], fields["sample_rate"]
    _spectrum(spectrum, samples, rate, "Input")
    offset, distance = fields["offset"], fields["frequency_range"] * fields["symbol_rate"]
    low, high = np.clip([offset - distance, offset + distance], -rate / 2, rate / 2)
    spectrum.axvspan(
        low / 1e3, high / 1e3, color="C1", alpha=0.15, label="Searched for the signal's centre"
    )
    spectrum.legend(fontsize=8)
    level.plot(np.arange(len(samples)) / rate, abs(samples), linewidth=0.3)
    level.set(title="Level", xlabel="Seconds", ylabel="Magnitude")
    return figure


def _spectrum(axes: Any, samples: Samples, rate: float, label: str) -> None:
    padded = np.pad(np.where(np.isfinite(samples), samples, 0), (0, -len(samples) % _BINS))
    lines = np.fft.fft(padded.reshape(-1, _BINS) * np.hanning(_BINS)) / (_BINS / 2)
    power = np.fft.fftshift((abs(lines) ** 2).sum(axis=0)) / max(len(lines), 1)
    hertz = np.fft.fftshift(np.fft.fftfreq(_BINS, 1 / rate))
    axes.plot(hertz / 1e3, 10 * np.log10(power + 1e-20), linewidth=0.8, label=label)
    axes.set(title="Spectrum", xlabel="kHz from the centre", ylabel="dB")
