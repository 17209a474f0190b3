# SPDX-License-Identifier: GPL-3.0-or-later
"""Steps a radio through a list of tunings, and searches each for 5G cells."""

import math
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from gnuradio import gr

from ...nr.cells.scan import Step
from ...nr.cells.search import Search
from ..devices.device import Radio
from .cell_finder import CellFinder, Progress
from .running import raise_first, run

# After tuning, a synthesiser must lock and the driver's queue of older samples must pass.
_SETTLE_SECONDS = 0.2
# A capture starts this far ahead, past the buffer that the driver is filling.
_LEAD_SECONDS = 0.06
_MOST_CAPTURE_SECONDS = 0.2


def scan_radio(
    radio: Radio,
    sample_rate: float,
    steps: list[Step],
    seconds: float,
    finder: CellFinder,
    progress: Progress,
) -> None:
    """Search `seconds` of signal at each step. The radio must be tuned to the first."""
    captures = math.ceil(seconds / _MOST_CAPTURE_SECONDS)
    graph, tap, watchdog = gr.top_block(), Tap(), radio.watchdog()
    graph.connect(radio.block, tap)

    def work() -> Iterator[bool]:
        """Yield False whenever it has to wait for samples."""
        for tuned, windows in steps:
            if tuned != steps[0].tuned:
                radio.tune(tuned)
            # Wait by both clocks: a backlog passes faster than real time, and a late start slower.
            until = time.monotonic() + _SETTLE_SECONDS
            settled = radio.samples_moved() + _SETTLE_SECONDS * sample_rate
            while time.monotonic() < until or radio.samples_moved() < settled:
                yield False
            for _ in range(captures):
                start = radio.samples_moved() + round(_LEAD_SECONDS * sample_rate)
                tap.ask(start, round(seconds / captures * sample_rate))
                while (samples := tap.answer()) is None:
                    yield False
                finder.search(Search(sample_rate, tuned, windows=windows), [samples], start)
                progress(1 / (len(steps) * captures), f"{tuned / 1e6:.2f} MHz")

    done = work()
    run(graph, lambda: finder.should_stop() or watchdog() or next(done, True), None)
    raise_first(watchdog)


class Tap(gr.sync_block):
    """Drains a radio all the time, so that no stale samples queue up, and keeps those asked for."""

    def __init__(self) -> None:
        super().__init__("cell_tap", [np.complex64], None)
        self._request = 0, np.empty(0, np.complex64)
        self._read = 0

    def ask(self, start: int, count: int) -> None:
        """Keep `count` samples from position `start`, which must be yet to come."""
        self._request = start, np.zeros(count, np.complex64)

    def answer(self) -> Any:
        """The samples, or None until all have come."""
        start, samples = self._request
        return samples if self._read >= start + len(samples) else None

    def work(self, inputs: list[Any], _: list[Any]) -> int:
        start, samples = self._request
        first, end = max(start, self._read), min(start + len(samples), self._read + len(inputs[0]))
        if first < end:
            samples[first - start : end - start] = inputs[0][first - self._read : end - self._read]
        self._read += len(inputs[0])
        return len(inputs[0])
