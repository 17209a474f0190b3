# SPDX-License-Identifier: GPL-3.0-or-later
"""Polar codes with fast CRC-aided list decoding, for GNU Radio and NumPy."""

from ._core import simd_targets
from .code import Code
from .crc import Crc
from .list_decoder import DecodeResult, ListDecoder
from .mcs import mcs_table

__all__ = [
    "Code",
    "Crc",
    "DecodeResult",
    "ListDecoder",
    "mcs_table",
    "simd_targets",
]
