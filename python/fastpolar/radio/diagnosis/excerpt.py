# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps the samples around the loudest chunk, so that another receiver can try them later."""

from collections import deque

from ..recordings.samples import Samples
from ..runs.resampling import Rates

# On each side. The longest burst of air format 2 has fewer symbols than this.
_SYMBOLS, _MOST_SAMPLES = 150_000, 1 << 21


class Excerpt:
    """`chunks` holds the samples, each chunk with the signal's offset in it."""

    def __init__(self, rates: Rates) -> None:
        self.chunks: list[tuple[Samples, float]] = []
        self._each_side = min(round(_SYMBOLS * rates.ratio), _MOST_SAMPLES)
        self._recent: deque[tuple[Samples, float]] = deque()
        self._recent_samples = self._still_wanted = 0

    def add(self, samples: Samples, offset: float, *, is_loudest: bool) -> None:
        chunk = samples.copy(), offset
        if is_loudest:
            self.chunks, self._still_wanted = [*self._recent, chunk], self._each_side
        elif self._still_wanted > 0:
            self.chunks.append(chunk)
            self._still_wanted -= len(samples)
        self._recent.append(chunk)
        self._recent_samples += len(samples)
        while self._recent_samples - len(self._recent[0][0]) >= self._each_side:
            self._recent_samples -= len(self._recent.popleft()[0])
