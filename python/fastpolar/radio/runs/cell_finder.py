# SPDX-License-Identifier: GPL-3.0-or-later
"""Gathers the 5G cells in a recording, or in any other samples. It needs no GNU Radio."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby, takewhile
from typing import TYPE_CHECKING

from ...nr.cells.cell_list import CellList
from ...nr.cells.search import Search
from ..recordings.samples import Block, Recording, Samples

if TYPE_CHECKING:
    from ...nr.cells.plot import Plot

Progress = Callable[[float, str], None]
"""Takes the share of the work that has just been done, and a label for where it was."""


class CellFinder:
    """Adds what it finds to `cells`, and the samples' spectrum to `plot`."""

    def __init__(
        self, cells: CellList, plot: "Plot | None", should_stop: Callable[[], bool]
    ) -> None:
        self.cells, self.plot, self.should_stop = cells, plot, should_stop
        self.seconds, self.has_signal = 0.0, False
        self.last_search: Search | None = None

    def search(self, search: Search, pieces: Iterable[Samples], position: int = 0) -> None:
        def counted() -> Iterator[Samples]:
            for piece in takewhile(lambda _: not self.should_stop(), pieces):
                self.seconds += len(piece) / search.sample_rate
                self.has_signal = self.has_signal or bool((piece != piece[:1]).any())
                if self.plot:
                    self.plot.add(piece, search.sample_rate, search.tuned)
                yield piece

        self.last_search = search
        for block in search.blocks(counted(), position, self.should_stop):
            self.cells.add(block, search.tuned)

    def search_recording(
        self,
        recording: Recording,
        limit: float,
        search_at: Callable[[float | None], Search],
        progress: Progress,
    ) -> None:
        """Search the first `limit` samples. `search_at(tuned)` makes the search of each capture."""

        def pieces(blocks: Iterable[Block]) -> Iterator[Samples]:
            for block in blocks:
                yield block.samples[: math.ceil(min(limit - block.position, len(block.samples)))]
                progress(len(block.samples) / max(limit, 1), "")

        wanted = takewhile(
            lambda block: block.position < limit and not self.should_stop(), recording.blocks()
        )
        for index, blocks in groupby(wanted, lambda block: block.capture):
            capture = recording.captures[index]
            # Recorders write 0 for a frequency that they do not know.
            self.search(search_at(capture.frequency or None), pieces(blocks), capture.start)
