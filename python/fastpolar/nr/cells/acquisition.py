# SPDX-License-Identifier: GPL-3.0-or-later
"""Searches a few milliseconds of samples, one window at a time."""

import heapq
import math
from collections.abc import Iterator

import numpy as np

from .baseband import PREFIX, SYMBOL, Baseband, Spectrum
from .cell import Block
from .demodulation import DecodedBlock, decode
from .grid import SYMBOLS, Array
from .raster import Window
from .synchronisation import HOP, Candidate, candidates, identify

# These bound the work on any input. A round uncovers the next weaker of the blocks that overlap.
_ROUNDS, _CANDIDATES, _CANDIDATES_A_SEGMENT = 8, 24, 1
_REMEASUREMENTS = 2
_BATCH_SEGMENTS = 24


def search(samples: Array, sample_rate: float, windows: list[Window]) -> Iterator[list[Block]]:
    """Yield the blocks of each window. One with a strong, late echo may come twice.

    Empty lists come in between, so that the caller can stop within a fraction of a second.
    """
    spectrum = Spectrum(samples, sample_rate)
    for window in windows:
        yield []
        yield from _blocks_in(Baseband(spectrum, window), len(samples))


def _blocks_in(baseband: Baseband, input_samples: int) -> Iterator[list[Block]]:
    blocks: list[DecodedBlock] = []
    # A block that lacks more than its last symbol is not worth a try.
    last_start = input_samples / baseband.input_samples_each - (SYMBOLS - 1) * SYMBOL
    every = range(math.floor((last_start + PREFIX) / HOP) + 1)
    segments = set(every)
    for _ in range(_ROUNDS):
        if not segments:
            break
        most = _CANDIDATES + _CANDIDATES_A_SEGMENT * len(segments)
        # The last segment wraps round to the first samples.
        found: list[Candidate] = []
        for batch in np.array_split(sorted(segments), math.ceil(len(segments) / _BATCH_SEGMENTS)):
            found += candidates(baseband, batch)
            yield []
        best = heapq.nlargest(most, (each for each in found if each.start <= last_start))
        segments = set()
        for candidate in best:
            yield []
            if not (named := identify(baseband, candidate)):
                continue
            pci, shift = named
            if block := decode(baseband, candidate.start, shift, pci):
                blocks.append(block)
                near = candidate.start + PREFIX + SYMBOL * np.arange(-SYMBOLS, SYMBOLS + 1)
                segments.update(int(index) for index in near // HOP if index in every)
    # A block was first measured with the weaker ones beneath it, which counted as noise.
    overlapping = [
        block
        for block in blocks
        if any(o is not block and abs(o.start - block.start) < SYMBOLS * SYMBOL for o in blocks)
    ]
    for block in overlapping * _REMEASUREMENTS:
        block.measure_again()
    yield [each.block for each in blocks]
