# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the header of SDRangel's .sdriq files."""

import struct
import zlib

from .archives import whole_file
from .samples import Capture, Encoding, Recording

_HEADER = struct.Struct("<IQ8xI4xI")  # Rate, frequency, (time,) bits, (filler,) CRC-32
_ENCODINGS = {16: Encoding("i", 2), 24: Encoding("i", 4, bits=24)}


def read_sdriq(path: str) -> Recording:
    whole = whole_file(path)
    with whole.open() as file:
        header = file.read(_HEADER.size)
    if len(header) < _HEADER.size:
        raise ValueError(f"{path} is truncated: its .sdriq header is incomplete")
    rate, frequency, bits, checksum = _HEADER.unpack(header)
    if checksum != zlib.crc32(header[:-4]):
        raise ValueError(
            f"{path} is damaged or not .sdriq: its header fails its CRC; "
            "--format ci16 with --sample-rate reads 16-bit samples anyway"
        )
    if bits not in _ENCODINGS:
        raise ValueError(f"{path} must have samples of 16 or 24 bits, not {bits}")
    size, captures = whole.size - _HEADER.size, (Capture(0, frequency or None),)
    return Recording(
        (path,), whole.open, _ENCODINGS[bits], _HEADER.size, size, rate or None, captures
    )
