# SPDX-License-Identifier: GPL-3.0-or-later
"""The sequence that `Code(scramble=True)` XORs into its coded bits.

Both ends of a link must arrive at the same sequence, whatever their release: never change this.
"""

import numpy as np
from numpy.typing import NDArray

# The register of x^23 + x^18 + 1, whose period exceeds the longest frame.
_DEGREE, _TAP = 23, 18
# Chosen so that 47 to 53% of the bits are ones in every frame of 32 bits or more.
_FIRST_BITS = 0x51AA1B


def scrambling_sequence(length: int) -> NDArray[np.uint8]:
    """Return s[0] to s[length - 1], where s[i] = s[i - 18] XOR s[i - 23]."""
    bits = np.zeros(length + _DEGREE, np.uint8)
    bits[:_DEGREE] = _FIRST_BITS >> np.arange(_DEGREE)[::-1] & 1
    for i in range(_DEGREE, length, _TAP):
        bits[i : i + _TAP] = bits[i - _TAP : i] ^ bits[i - _DEGREE : i - _DEGREE + _TAP]
    return bits[:length]
