# SPDX-License-Identifier: GPL-3.0-or-later
"""The packets that `tx` puts in each payload. docs/radios.md defines them."""

import zlib
from dataclasses import dataclass

from .. import _blocks

VERSION = 1
MAX_PACKETS = 2**24 - 1
MIN_TEST_BYTES = 8
# The count of a run that never ends. Its packets carry the low 24 bits of their numbers.
ENDLESS = 0

_TEST, _FILE = VERSION << 4, VERSION << 4 | 1
_FILE_HEADER, _FILE_CHECK = 12, 4
MIN_FILE_BYTES = _FILE_HEADER + _FILE_CHECK + 1


@dataclass(frozen=True)
class NumberedPackets:
    """A run of `count` test packets of `size` bytes. Each one's contents follow from its number."""

    size: int
    count: int

    def __post_init__(self) -> None:
        _require_room(self.size, MIN_TEST_BYTES, "test packets")

    def packet(self, number: int) -> bytes:
        return _blocks.test_packet(self.size, self.count, number)


@dataclass(frozen=True)
class FilePackets:
    """A file of `file_bytes` bytes whose CRC-32 is `checksum`, cut into packets of `size` bytes."""

    size: int
    file_bytes: int
    checksum: int

    def __post_init__(self) -> None:
        most = largest_file(self.size)
        if self.file_bytes > most:
            raise ValueError(f"the file is too long: this code can send at most {most} bytes")

    @property
    def part_bytes(self) -> int:
        return self.size - _FILE_HEADER - _FILE_CHECK

    @property
    def count(self) -> int:
        return max(1, -(-self.file_bytes // self.part_bytes))

    def packet(self, number: int, contents: bytes | bytearray) -> bytes:
        fields = (_FILE, 1), (number, 3), (self.file_bytes, 4), (self.checksum, 4)
        part = contents[number * self.part_bytes : (number + 1) * self.part_bytes]
        body = b"".join(value.to_bytes(width, "big") for value, width in fields)
        body += part.ljust(self.part_bytes, b"\0")
        return body + zlib.crc32(body).to_bytes(_FILE_CHECK, "big")


Transmission = NumberedPackets | FilePackets


def largest_file(size: int) -> int:
    """Return the most bytes that a file may have, with packets of `size` bytes."""
    _require_room(size, MIN_FILE_BYTES, "file packets")
    return min(2**32 - 1, MAX_PACKETS * (size - _FILE_HEADER - _FILE_CHECK))


def parse(packet: bytes) -> tuple[Transmission, int, bytes] | None:
    """Return a packet's transmission, number and data, or None if `tx` did not make it."""

    def field(start: int, width: int) -> int:
        return int.from_bytes(packet[start : start + width], "big")

    size, kind, number = len(packet), field(0, 1), field(1, 3)
    try:
        if kind == _TEST:
            run = NumberedPackets(size, field(4, 3))
            if (run.count == ENDLESS or number < run.count) and packet == run.packet(number):
                return run, number, packet
        elif kind == _FILE:
            file = FilePackets(size, field(4, 4), field(8, 4))
            body = packet[:-_FILE_CHECK]
            if number < file.count and zlib.crc32(body) == field(len(body), _FILE_CHECK):
                left = file.file_bytes - number * file.part_bytes
                return file, number, body[_FILE_HEADER:][:left]
    except ValueError:
        pass
    return None


def _require_room(size: int, least: int, what: str) -> None:
    if size < least:
        raise ValueError(f"{what} need a code with at least {8 * least} payload bits")
