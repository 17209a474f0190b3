# SPDX-License-Identifier: GPL-3.0-or-later
"""Works out where the signal lies in each capture of a recording, and plays the samples."""

import math
from collections.abc import Iterator

import numpy as np

from ..recordings.samples import Recording, Samples
from .resampling import Rates, least_rate
from .tuner import CHUNK_SAMPLES


class Playback:
    """`frequency` or else `offset` places the signal. With neither, the recording does.

    The recording's frequencies must already be corrected by `ppm`, the error of its crystal.
    """

    def __init__(
        self,
        recording: Recording,
        sample_rate: float,
        symbol_rate: float,
        *,
        frequency: float | None,
        offset: float | None,
        ppm: float,
    ) -> None:
        self.recording, self.notes = recording, list(recording.notes)
        self.is_real = recording.encoding.channels == 1
        if frequency is None:
            offsets = self._offsets_from(offset, sample_rate, ppm)
            tuned = recording.captures[0].frequency
            frequency = tuned + offsets[0] if tuned else None
        else:
            offsets = self._offsets_of(frequency)
        self.frequency = frequency
        inside = [least_rate(symbol_rate, each) <= sample_rate for each in offsets]
        self._offsets = [at if fits else None for at, fits in zip(offsets, inside, strict=True)]
        self.rates = Rates(sample_rate, symbol_rate, offsets[np.argmax(inside)])
        if not all(inside):
            self.notes.append(
                f"{inside.count(False)} of its {len(inside)} captures were tuned too far from "
                "--frequency to hold the signal"
            )
        self.is_off_centre = any(self._offsets)
        # A real signal has a copy below 0 Hz, which the search must stop short of.
        self.widest_frequency_range = abs(offsets[0]) / symbol_rate if self.is_real else math.inf

    def chunks(self, seconds: float | None) -> Iterator[tuple[Samples, float]]:
        """Yield the first `seconds` of samples, or all, with the signal's offset in each chunk."""
        left = math.ceil(seconds * self.rates.sample_rate) if seconds else 2**63
        for block in self.recording.blocks(CHUNK_SAMPLES):
            samples, offset = block.samples[:left], self._offsets[block.capture]
            yield (np.zeros_like(samples), 0) if offset is None else (samples, offset)
            if not (left := left - len(samples)):
                return

    def _offsets_of(self, frequency: float) -> list[float]:
        tunings = [capture.frequency for capture in self.recording.captures]
        first = next(tuned for tuned in tunings if tuned is not None)
        return [frequency - (first if tuned is None else tuned) for tuned in tunings]

    def _offsets_from(self, offset: float | None, sample_rate: float, ppm: float) -> list[float]:
        tunings = [capture.frequency for capture in self.recording.captures]
        if len(set(tunings)) > 1:
            self.notes.append(
                "the recording was retuned; --frequency follows one signal through it"
            )
        if offset is None and self.is_real:
            offset = sample_rate / 4
            self.notes.append(
                f"without --offset, all was searched, and errors count from {offset:.10g} Hz"
            )
        elif offset is None:
            offset = self.recording.link.get("offset", 0)
        # The offset counts from the nominal tuning, so the correction comes off it.
        excess = 1 - 1 / (1 + ppm * 1e-6)
        return [offset - excess * (tuned or 0) for tuned in tunings]
