# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps count of the packets that `rx` has received, and puts their contents back in order."""

import math
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .payloads import ENDLESS, MAX_PACKETS, FilePackets, Transmission, parse


@dataclass
class Spread:
    """The least, mean and greatest of a series, in constant memory."""

    count: int = 0
    total: float = 0
    least: float = math.inf
    greatest: float = -math.inf

    def add(self, value: float) -> None:
        if math.isfinite(value):
            self.total += value
            self.least, self.greatest = min(self.least, value), max(self.greatest, value)
            self.count += 1

    @property
    def mean(self) -> float:
        return self.total / self.count if self.count else math.nan

    def summary(self, scale: float = 1) -> dict[str, float] | None:
        if not self.count:
            return None
        values = {"min": self.least, "mean": self.mean, "max": self.greatest}
        return {name: round(value * scale, 2) for name, value in values.items()}


class Tally:
    """Follows the first transmission that it sees. With `raw`, every payload counts as it is."""

    def __init__(self, *, raw: bool, expected: int | None, keep_payloads: bool) -> None:
        self.raw, self.expected = raw, expected
        self.transmission: Transmission | None = None
        self.received = self.wrong = self.duplicates = self.unrelated = 0
        self.highest_number = -1
        self._keep_payloads = keep_payloads
        self._seen = bytearray()
        self._parts: dict[int, bytes] = {}

    def add(self, payload: bytes) -> None:
        """Count a payload that passed the code's CRC."""
        if self.raw:
            self._accept(self.received, payload)
            return
        parsed = parse(payload)
        if parsed is None:
            self.wrong += 1
            return
        transmission, number, data = parsed
        if self.transmission is None:
            self.follow(transmission)
        if transmission != self.transmission:
            self.unrelated += 1
            return
        if transmission.count == ENDLESS:
            number = self._extend_to(number)
        if self._seen[number]:
            self.duplicates += 1
        else:
            self._seen[number] = 1
            self._accept(number, data)

    def follow(self, transmission: Transmission) -> None:
        self.transmission, self.expected = transmission, transmission.count
        self._seen = bytearray(transmission.count)

    def _extend_to(self, low_bits: int) -> int:
        """Return the whole number of an endless run's packet, and expect all packets up to it."""
        numbers, known = MAX_PACKETS + 1, len(self._seen)
        ahead = (low_bits - known) % numbers
        if ahead >= numbers // 2 and known + ahead >= numbers:
            return known + ahead - numbers
        self._seen += bytes(ahead + 1)
        self.expected = len(self._seen)
        return known + ahead

    def received_among(self, first: int, count: int) -> int:
        return self._seen.count(1, first, first + count)

    def _accept(self, number: int, data: bytes) -> None:
        if self._keep_payloads or self.file:
            self._parts[number] = data
        self.highest_number = max(self.highest_number, number)
        self.received += 1

    @property
    def file(self) -> FilePackets | None:
        return self.transmission if isinstance(self.transmission, FilePackets) else None

    @property
    def lost(self) -> int | None:
        """None until something says how many packets there should be."""
        return None if self.expected is None else max(0, self.expected - self.received)

    @property
    def is_complete(self) -> bool:
        """Whether no more packets are to come."""
        return self.lost == 0 and not (self.transmission and self.transmission.count == ENDLESS)

    def missing_packets(self) -> list[list[int]]:
        """Return the first and last number of each run of packets that did not arrive."""
        edges = np.flatnonzero(np.diff(np.frombuffer(b"\1" + self._seen + b"\1", np.int8)))
        return (edges.reshape(-1, 2) - [0, 1]).tolist()

    def contents(self) -> Iterator[bytes]:
        """Yield the file, with zeros for what is missing, or else the payloads in order."""
        file = self.file
        if file is None:
            yield from (self._parts[number] for number in sorted(self._parts))
            return
        for number in range(file.count):
            length = min(file.part_bytes, file.file_bytes - number * file.part_bytes)
            yield self._parts.get(number) or bytes(length)

    def file_summary(self) -> dict[str, Any] | None:
        file = self.file
        if file is None:
            return None
        checksum = 0
        for part in () if self.lost else self.contents():
            checksum = zlib.crc32(part, checksum)
        return {
            "bytes": file.file_bytes,
            "complete": not self.lost and checksum == file.checksum,
            "missing_bytes": [
                [first * file.part_bytes, min((last + 1) * file.part_bytes, file.file_bytes) - 1]
                for first, last in self.missing_packets()
            ],
        }
