# SPDX-License-Identifier: GPL-3.0-or-later
"""What is counted at a point, when to stop, and how sure the rates are."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Interval = tuple[float, float]


class Chunk(NamedTuple):
    """The outcome of consecutive frames. A row of `errors` is (frame, wrong bits, crc_ok)."""

    frames: int
    errors: NDArray[np.int64]
    seconds: float


class Counts(NamedTuple):
    """Totals over frames 0 to `frames` - 1, so they also say where to carry on."""

    frames: int = 0
    frame_errors: int = 0
    bit_errors: int = 0
    squared_bit_errors: int = 0
    undetected_errors: int = 0
    seconds: float = 0.0

    def extended(self, chunk: Chunk, max_errors: int, seconds: float) -> Counts:
        """Add the next chunk, up to the very frame that brings the errors to `max_errors`.

        Stopping at that frame makes the counts independent of how the frames were shared out.
        """
        errors = chunk.errors[: max_errors - self.frame_errors]
        frame_errors = self.frame_errors + len(errors)
        _, wrong_bits, crc_ok = errors.T
        return Counts(
            int(errors[-1, 0]) + 1 if frame_errors == max_errors else self.frames + chunk.frames,
            frame_errors,
            self.bit_errors + int(wrong_bits.sum()),
            self.squared_bit_errors + int(wrong_bits @ wrong_bits),
            self.undetected_errors + int(crc_ok.sum()),
            seconds,
        )

    def fer_interval(self, confidence: float) -> Interval:
        return clopper_pearson(self.frame_errors, self.frames, confidence)

    def ber_interval(self, payload_bits: int, confidence: float) -> Interval:
        """Bit errors come in bursts, so this counts the independent trials that would scatter as
        much as the frames did (Korn and Graubard's effective sample size)."""
        if not self.frames:
            return 0.0, 1.0
        bits = self.frames * payload_bits
        rate = self.bit_errors / bits
        scatter = self.squared_bit_errors * self.frames - self.bit_errors**2
        trials = rate * (1 - rate) * bits**2 * self.frames / scatter if scatter else self.frames
        trials = min(trials, bits)
        return clopper_pearson(rate * trials, trials, confidence)


class Budget(NamedTuple):
    """A point stops at the first of these."""

    max_errors: int
    max_frames: int
    max_seconds: float

    def share_used(self, counts: Counts) -> float:
        """Return 1 or more once the point is finished."""
        timed = counts.seconds / self.max_seconds if counts.frames else 0
        return max(counts.frame_errors / self.max_errors, counts.frames / self.max_frames, timed)


def clopper_pearson(errors: float, trials: float, confidence: float) -> Interval:
    """Return the exact two-sided binomial interval."""
    from scipy.special import betaincinv  # SciPy is slow to load.

    tail = (1 - confidence) / 2
    low = betaincinv(errors, trials - errors + 1, tail) if errors else 0
    high = betaincinv(errors + 1, trials - errors, 1 - tail) if errors < trials else 1
    return float(low), float(high)
