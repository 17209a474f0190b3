# SPDX-License-Identifier: GPL-3.0-or-later
"""Brings the signal to the centre of the band, as it came and with I and Q swapped."""

from statistics import median

import numpy as np

from ..diagnosis.drift import DriftMeter
from ..diagnosis.excerpt import Excerpt
from ..diagnosis.monitor import SampleMonitor
from ..recordings.samples import Samples
from .resampling import Rates

CHUNK_SAMPLES = 1 << 15
_DC_PIECES = 8
# A piece must span this many symbols, or cycles of the offset, for the signal to average out.
_DC_LEAST_PERIODS = 16


class Tuner:
    """With `mirror`, a second output has the signal of a source that swaps I and Q.

    `outputs` may be lowered to 1 while it runs. `real` says that the samples have no Q.
    """

    def __init__(self, rates: Rates, *, mirror: bool, real: bool = False) -> None:
        self.rates, self.outputs, self.real = rates, 1 + mirror, real
        self.monitor, self.drift = SampleMonitor(rates), DriftMeter(rates, real=real)
        self.excerpt = Excerpt(rates)
        self.position = 0
        self._dc = np.complex64(0)
        self._table_offset, self._table = 0.0, np.zeros(0, np.complex64)

    @property
    def seconds(self) -> float:
        return self.position / self.rates.sample_rate

    def tune(self, samples: Samples, offset: float, outputs: list[Samples]) -> None:
        """Fill the start of each output with at most `CHUNK_SAMPLES` samples."""
        direct, *mirrored = (output[: len(samples)] for output in outputs)
        with np.errstate(all="ignore"):
            is_loudest = self.monitor.add(samples)
            # After the shift, a radio's spike at DC would be a carrier beside the signal.
            np.subtract(samples, self._dc_of(samples, offset) if offset else 0, out=direct)
            for output in mirrored:
                np.conjugate(direct, out=output)
            if offset:
                phasors = self._phasors(offset, len(samples))
                for output in (direct, *mirrored):
                    output *= phasors
            if self.monitor.wanted:
                self.drift.add(direct)
                self.excerpt.add(samples, offset, is_loudest=is_loudest)
        self.position += len(samples)

    def _dc_of(self, samples: Samples, offset: float) -> np.complex64:
        piece, rates = len(samples) // _DC_PIECES, self.rates
        if piece * max(abs(offset), rates.symbol_rate) >= _DC_LEAST_PERIODS * rates.sample_rate:
            means = samples[: piece * _DC_PIECES].reshape(_DC_PIECES, piece).mean(axis=1)
            # The median keeps a wild sample from spoiling its neighbours.
            if len(means := means[np.isfinite(means)]):
                self._dc = np.complex64(
                    median(means.real.tolist()) + 1j * median(means.imag.tolist())
                )
        return self._dc

    def _phasors(self, offset: float, count: int) -> Samples:
        step = -offset / self.rates.sample_rate
        if offset != self._table_offset or count > len(self._table):
            self._table_offset = offset
            self._table = np.exp(2j * np.pi * step * np.arange(count)).astype(np.complex64)
        return self._table[:count] * np.complex64(np.exp(2j * np.pi * (step * self.position % 1)))
