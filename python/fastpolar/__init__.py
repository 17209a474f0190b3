# SPDX-License-Identifier: GPL-3.0-or-later
"""Polar codes with fast CRC-aided list decoding, for GNU Radio and NumPy."""

from .code import Code
from .crc import Crc
from .mcs import mcs_table

__all__ = [
    "Code",
    "Crc",
    "mcs_table",
]
