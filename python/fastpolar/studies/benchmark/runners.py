# SPDX-License-Identifier: GPL-3.0-or-later
"""Ways to push frames through the core and time them, without a flowgraph."""

import time
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ...decoding.list_decoder import ListDecoder
from .setting import Setting

Bits = NDArray[np.uint8]


class Runner(ABC):
    """Works through a setting's frames a chunk at a time, and counts each frame's error once."""

    name: ClassVar[str]

    def __init__(self, setting: Setting, round_seconds: float) -> None:
        self.setting = setting
        self.round_seconds = round_seconds
        self.payload, self.soft = setting.frames()
        self.checked = np.zeros(len(self.soft), bool)
        self.wrong = np.zeros(len(self.soft), bool)
        with setting.instruction_set():
            self.prepare()
        self.chunk = self._chunk_for_a_round()
        self._next = 0

    @abstractmethod
    def prepare(self) -> None:
        """Build whatever is not to be timed."""

    @abstractmethod
    def run(self, frames: slice) -> tuple[float, Bits | None]:
        """Return the seconds that these frames took, and their payloads if there are any."""

    def time_round(self) -> float:
        """Run for about `round_seconds`, and return the seconds a frame."""
        total, count = 0.0, 0
        while total < 0.6 * self.round_seconds:
            if self._next + self.chunk > len(self.soft):
                self._next = 0
            total += self.run_and_check(slice(self._next, self._next + self.chunk))
            self._next += self.chunk
            count += self.chunk
        return total / count

    def latencies(self) -> NDArray[np.float64] | None:
        """Return the seconds that single frames take, where that can be measured."""
        return None

    def run_and_check(self, frames: slice) -> float:
        seconds, bits = self.run(frames)
        if bits is not None and not self.checked[frames].all():
            self.checked[frames] = True
            self.wrong[frames] = (bits != self.payload[frames]).any(axis=1)
        return seconds

    def _chunk_for_a_round(self) -> int:
        """Double the chunk until it fills most of a round, which also warms everything up."""
        chunk = 1
        self.run(slice(chunk))
        while chunk < len(self.soft) and self.run(slice(chunk))[0] < 0.35 * self.round_seconds:
            chunk *= 2
        return min(2 * chunk, len(self.soft))


class Batches(Runner):
    """`ListDecoder.decode` on many frames a call, from floats to payload bits."""

    name = "ListDecoder"

    def prepare(self) -> None:
        setting = self.setting
        self.decoder = ListDecoder(setting.code, setting.list_size, **setting.decoder_options)

    def run(self, frames: slice) -> tuple[float, Bits | None]:
        start = time.perf_counter()
        bits = self.decoder.decode(self.soft[frames]).bits
        return time.perf_counter() - start, bits

    def latencies(self) -> NDArray[np.float64] | None:
        if self.soft.dtype != np.float32:
            return None
        return _core.time_single_calls(self.decoder.core, self.soft[: min(self.chunk, 2048)])


class SingleCalls(Batches):
    """One frame a call, timed in C++."""

    name = "ListDecoder, one frame a call"

    def run(self, frames: slice) -> tuple[float, Bits | None]:
        seconds = float(_core.time_single_calls(self.decoder.core, self.soft[frames]).sum())
        # The timer keeps no output, but a frame's result does not depend on its batch.
        return seconds, None if self.checked[frames].all() else super().run(frames)[1]


class PythonCalls(Batches):
    """One frame a call, with the cost of calling from Python."""

    name = "ListDecoder, one frame a Python call"

    def run(self, frames: slice) -> tuple[float, Bits | None]:
        decode, singles = self.decoder.decode, list(self.soft[frames])
        start = time.perf_counter()
        for soft in singles:
            decode(soft)
        seconds = time.perf_counter() - start
        return seconds, None if self.checked[frames].all() else super().run(frames)[1]


class Encoding(Runner):
    """`Code.encode` on many frames a call, one bit a byte, with the CRC."""

    name = "Code.encode"

    def prepare(self) -> None:
        self.encode = self.setting.code.encode

    def run(self, frames: slice) -> tuple[float, Bits | None]:
        start = time.perf_counter()
        self.encode(self.payload[frames])
        return time.perf_counter() - start, None
