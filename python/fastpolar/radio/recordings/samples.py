# SPDX-License-Identifier: GPL-3.0-or-later
"""How a file stores complex samples, and where in the file they are."""

import io
import math
import select
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .archives import read_errors

Samples = NDArray[np.complex64]
BLOCK_SAMPLES = 1 << 16
_PIPE_WAIT_SECONDS = 0.2


@dataclass(frozen=True)
class Encoding:
    """I then Q, or a real signal in one channel. `kind` is NumPy's: "f", "i" or "u".

    Each number takes `width` bytes, of which an integer may use only the low `bits`. Of
    several interleaved `signals`, as from a radio with two antennas, only the first is decoded.
    """

    kind: str
    width: int
    byte_order: str = "<"
    channels: int = 2
    bits: int | None = None
    signals: int = 1

    @property
    def sample_bytes(self) -> int:
        return self.signals * self.channels * self.width

    def decode(self, data: bytes) -> Samples:
        """Return the samples, with an integer's full scale at 1."""
        if self.width == 3:
            wide = np.zeros((len(data) // 3, 4), np.uint8)
            wide[:, 1:] = np.frombuffer(data, np.uint8).reshape(-1, 3)
            return Encoding("i", 4, channels=self.channels).decode(wide.tobytes())
        with np.errstate(all="ignore"):
            values = np.frombuffer(data, self._dtype).astype(np.float32)
        if self.kind != "f":
            values -= self._zero
            values /= self._full_scale
        samples = values.view(np.complex64) if self.channels == 2 else values.astype(np.complex64)
        return np.ascontiguousarray(samples[:: self.signals])

    def encode(self, samples: Samples) -> bytes:
        values: NDArray[Any] = samples.view(np.float32)
        if self.kind != "f":
            limits = np.iinfo(self._dtype)
            if self.width > 2:  # A float32 cannot hold the largest integer.
                values = values.astype(np.float64)
            values = np.rint(values * self._full_scale + self._zero).clip(limits.min, limits.max)
        return values.astype(self._dtype).tobytes()

    @property
    def _dtype(self) -> str:
        return f"{self.byte_order}{self.kind}{self.width}"

    @property
    def _full_scale(self) -> float:
        return 2.0 ** ((self.bits or 8 * self.width) - 1)

    @property
    def _zero(self) -> float:
        return self._full_scale - 0.5 if self.kind == "u" else 0


RAW_ENCODINGS = {
    "cf32": Encoding("f", 4),
    "ci32": Encoding("i", 4),
    "ci16": Encoding("i", 2),
    "cu16": Encoding("u", 2),
    "ci8": Encoding("i", 1),
    "cu8": Encoding("u", 1),
}


class Capture(NamedTuple):
    """From sample `start` on, the radio was at `frequency`. `header_bytes` precede that sample."""

    start: int = 0
    frequency: float | None = None
    header_bytes: int = 0


class Block(NamedTuple):
    """Samples of one capture, which is given by its index, from sample `position` on."""

    samples: Samples
    position: int
    frequency: float | None
    capture: int


@dataclass(frozen=True)
class Recording:
    """`size` bytes of samples, from `start` in what `open()` returns. A pipe has no size."""

    files: tuple[str, ...]
    open: Callable[[], IO[bytes]]
    encoding: Encoding
    start: int = 0
    size: int | None = None
    sample_rate: float | None = None
    captures: tuple[Capture, ...] = (Capture(),)
    # What `tx` recorded of the signal: see `sigmf.EXTENSION`.
    link: dict[str, Any] = field(default_factory=dict)
    # What shows that the end is missing, if anything does.
    truncation: str | None = None
    # What was inferred, for the user to see.
    notes: tuple[str, ...] = ()

    def blocks(self, length: int = BLOCK_SAMPLES) -> Iterator[Block]:
        """Yield all the samples, `length` at a time.

        A block is shorter where a capture ends. It is shorter, or empty, where a pipe pauses.
        """
        width = self.encoding.sample_bytes
        total = math.inf if self.size is None else self.size // width
        ends = [*(min(capture.start, total) for capture in self.captures[1:]), total]
        position, data = 0, b""
        with read_errors(self.files[0]), self.open() as file:
            if self.start:
                file.seek(self.start)
            for index, (capture, end) in enumerate(zip(self.captures, ends, strict=True)):
                if capture.header_bytes:
                    file.seek(file.tell() + capture.header_bytes)
                while position < end:
                    wanted = int(min(length, end - position)) * width - len(data)
                    more = file.read(wanted) if self.size else _read_pipe(file, wanted)
                    if more is None:
                        return
                    if self.size and not more:
                        raise EOFError("it ends too soon")
                    data += more
                    whole = len(data) // width * width
                    samples, data = self.encoding.decode(data[:whole]), data[whole:]
                    yield Block(samples, position, capture.frequency, index)
                    position += len(samples)


def as_file(blocks: Iterator[bytes]) -> IO[bytes]:
    """Return a file that reads `blocks` in turn, for samples that are not stored in one run."""
    return io.BufferedReader(_Joined(blocks))


class _Joined(io.RawIOBase):
    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks, self._rest = blocks, memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._blocks, b""))
        count = min(len(buffer), len(self._rest))
        buffer[:count], self._rest = self._rest[:count], self._rest[count:]
        return count


def _read_pipe(pipe: IO[bytes], count: int) -> bytes | None:
    """Return None at its end, and less than `count` if it pauses, so that a command can stop."""
    parts: list[bytes] = []
    while count and select.select([pipe], [], [], _PIPE_WAIT_SECONDS)[0]:
        if not (part := pipe.read(count)):
            return b"".join(parts) or None
        parts.append(part)
        count -= len(part)
    return b"".join(parts)
