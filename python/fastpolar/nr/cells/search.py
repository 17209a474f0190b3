# SPDX-License-Identifier: GPL-3.0-or-later
"""`find_cells`, and the same search for samples that arrive in pieces."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...support.arguments import choice, flag, real
from . import raster
from .cell import Block, Cell
from .grid import Array

# A chunk holds every beam of a cell that sends each 20 ms. Its overlap with the next is over
# twice the length of a block.
_CHUNK_SECONDS, _OVERLAP_SECONDS = 24e-3, 0.8e-3
_HIGHEST_RATE = 1e9
# A chunk's FFT cannot be interrupted, so at the highest rates a chunk is shorter.
_MOST_CHUNK_SAMPLES = 4e6


def find_cells(
    samples: ArrayLike,
    sample_rate: float,
    tuned: float | None = None,
    spacing: float | None = None,
    *,
    any_frequency: bool = False,
) -> list[Cell]:
    """Return a `Cell` for each SS/PBCH block whose CRC passes, in order of time.

    Args:
        samples: Complex, of any scale and length. A `numpy.memmap` is read a little at a time.
        sample_rate: In Hz, from 2.4e6.
        tuned: The frequency at the centre of the samples. With it, every point of the
            synchronisation raster in the sampled band is searched, as well as the centre.
            Without it, only the centre is: 150 kHz each way, or 210 kHz at the wider spacing.
        spacing: 15e3 or 30e3. By default, what the band allows.
        any_frequency: Search the whole sampled band, on the raster or off it, and by default at
            both spacings. This needs no `tuned`, and takes several times as long.
    """
    search = Search(sample_rate, tuned, spacing, any_frequency=flag("any_frequency", any_frequency))
    array = np.asarray(samples)
    if array.dtype.kind != "c" and array.size:
        raise TypeError(f"samples must be complex, not {array.dtype}; join I and Q as i + 1j * q")
    if array.ndim != 1:
        raise ValueError(f"samples must have one axis, not shape {array.shape}")
    return [block.cell for block in search.blocks([array])]


def chunk_seconds(sample_rate: float) -> float:
    return min(_CHUNK_SECONDS, int(1e3 * _MOST_CHUNK_SAMPLES / sample_rate) / 1e3)


class Chunk(NamedTuple):
    samples: Array
    position: int
    fresh: int
    """How many of the samples the chunk before did not hold."""
    is_last: bool


class Chunker:
    """Cuts a stream into chunks that overlap, however it arrives."""

    def __init__(self, sample_rate: float, position: int = 0) -> None:
        self.overlap = round(_OVERLAP_SECONDS * sample_rate)
        self._samples = np.empty(int(chunk_seconds(sample_rate) * sample_rate), np.complex64)
        self._position, self._filled, self.fresh = position, 0, 0

    def add(self, samples: Array) -> Iterator[Chunk]:
        while len(samples):
            if self._filled == len(self._samples):
                yield self._cut(is_last=False)
            count = min(len(samples), len(self._samples) - self._filled)
            with np.errstate(all="ignore"):
                self._samples[self._filled : self._filled + count] = samples[:count]
            self._filled += count
            self.fresh += count
            samples = samples[count:]

    def flush(self) -> Iterator[Chunk]:
        """Yield what is left. The stream may still go on."""
        if self.fresh:
            yield self._cut(is_last=True)

    def _cut(self, *, is_last: bool) -> Chunk:
        chunk = Chunk(self._samples[: self._filled].copy(), self._position, self.fresh, is_last)
        kept = chunk.samples[-self.overlap :]
        self._samples[: len(kept)] = kept
        self._position += self._filled - len(kept)
        self._filled, self.fresh = len(kept), 0
        return chunk


class Search:
    """The search of one stream. It remembers enough to report no block twice.

    `windows` replace those that the other arguments call for.
    """

    def __init__(
        self,
        sample_rate: float,
        tuned: float | None,
        spacing: float | None = None,
        windows: list[raster.Window] | None = None,
        *,
        any_frequency: bool = False,
    ) -> None:
        self.sample_rate = real("sample_rate", sample_rate, raster.LEAST_RATE, _HIGHEST_RATE)
        self.tuned = None if tuned is None else raster.checked_frequency("tuned", tuned)
        spacing = None if spacing is None else choice("spacing", spacing, raster.SPACINGS)
        if any_frequency and not windows:
            windows = raster.windows_anywhere(self.sample_rate, spacing)
        self.windows = windows or raster.windows(self.sample_rate, self.tuned, spacing)
        self._recent: list[Cell] = []

    def blocks(
        self, pieces: Iterable[Array], position: int = 0, should_stop: Callable[[], bool] = bool
    ) -> Iterator[Block]:
        """Yield the blocks in consecutive pieces of samples, in order of time.

        `should_stop()` is asked several times a second.
        """
        chunker = Chunker(self.sample_rate, position)

        def chunks() -> Iterator[Chunk]:
            for piece in pieces:
                yield from chunker.add(piece)
            yield from chunker.flush()

        for chunk in chunks():
            if should_stop():
                return
            found: list[Block] = []
            for some in self._by_window(chunk):
                found += some
                if should_stop():
                    break
            # Two windows may find one block. Keep the measurement with the least interference.
            new = self._new(sorted(found, key=lambda block: -block.cell.snr_db))
            yield from sorted(new, key=lambda block: block.cell.sample_position)

    def steps(self, chunk: Chunk) -> Iterator[list[Block]]:
        """Yield the new blocks, if any, after each short step of the search."""
        return map(self._new, self._by_window(chunk))

    def _by_window(self, chunk: Chunk) -> Iterator[list[Block]]:
        from .acquisition import search  # SciPy's FFT is slow to load.

        margin = _OVERLAP_SECONDS / 2 * self.sample_rate
        # A block in the second half of the overlap may be cut short, so it is left to the next.
        end = len(chunk.samples) - (0 if chunk.is_last else margin)
        self._recent = [c for c in self._recent if c.sample_position > chunk.position - margin]
        for blocks in search(chunk.samples, self.sample_rate, self.windows):
            yield [
                block._replace(cell=replace(block.cell, sample_position=chunk.position + place))
                for block in blocks
                if (place := block.cell.sample_position) < end
            ]

    def _new(self, blocks: list[Block]) -> list[Block]:
        new = []
        for block in blocks:
            if not any(self._same(block.cell, other) for other in self._recent):
                self._recent.append(block.cell)
                new.append(block)
        return new

    def _same(self, one: Cell, other: Cell) -> bool:
        symbols = (one.sample_position - other.sample_position) / self.sample_rate * one.spacing
        return (
            (one.pci, one.ssb_index) == (other.pci, other.ssb_index)
            and abs(symbols) < 3
            and abs(one.offset - other.offset) < 2 * one.spacing
        )
