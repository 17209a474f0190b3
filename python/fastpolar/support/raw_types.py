# SPDX-License-Identifier: GPL-3.0-or-later
"""What the first bytes of a file with no header tell of its numbers' type."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_INFINITY, _NAN = 0x7F800000, 0x7FC00000
_FEWEST_WORDS = 16
_BINARY_ORDERS_APART = 30


def _values(start: bytes, kind: str) -> NDArray[Any]:
    dtype = np.dtype(kind).newbyteorder("<")
    return np.frombuffer(start, dtype, len(start) // dtype.itemsize)


def type_of_bits(start: bytes) -> str | None:
    """Return the widest type in which `start` is a mix of zeros and ones, if there is one."""
    for kind in ("float64", "float32", "int64", "int32", "int16", "uint8"):
        values = _values(start, kind)
        if len(values) >= 8 and set(values.tolist()) == {0, 1}:
            return kind
    return None


def why_not_float32(start: bytes) -> str | None:
    """Return the rest of a sentence on why `start` is not float32 soft values, if it is not."""
    words = _values(start, "uint32")
    if len(words) < _FEWEST_WORDS:
        return None
    even, odd = words[::2], words[1::2]
    if _are_halves_of_float64(even, odd):
        return "looks like float64; set --input-format float64"
    if _are_wild(words):
        return (
            "does not look like little-endian float32; set --input-format, such as int8, uint8, "
            "int16 or packed"
        )
    if even.all() and not odd.any():
        return "looks like complex64, as every second value is 0; keep the real parts"
    return None


def _are_halves_of_float64(low: NDArray[np.uint32], high: NDArray[np.uint32]) -> bool:
    spare = (1 << 29) - 1  # A value that fits a float32 leaves these bits of its low half zero.
    if _are_wild(high) or not (high & spare).any():
        return False
    if low.any():
        return _are_wild(low) or not (low & spare).any()
    return not (high & 0xFF).any()  # Round numbers, as opposed to noise between erasures.


def _are_wild(words: NDArray[np.uint32]) -> bool:
    """Other types, read as float32, have exponents from all over its range.

    Each magnitude counts once, so that a huge constant may mark any number of known bits.
    """
    exponents = (np.setdiff1d(words & 0x7FFFFFFF, (0, _INFINITY, _NAN)) >> 23).astype(int)
    wild = (exponents == 0) | (exponents == 255)
    if len(exponents) >= 8:
        wild |= abs(exponents - np.median(exponents)) > _BINARY_ORDERS_APART
    return 4 * int(wild.sum()) > len(wild)
