# SPDX-License-Identifier: GPL-3.0-or-later
"""The design point of a code whose user gave none."""

from __future__ import annotations

import math


def default_design_ebn0_db(construction: str, n: int, payload_bits: int, crc_bits: int) -> float:
    """Return an Eb/N0, per payload bit, near where the code starts to work."""
    rate = (payload_bits + crc_bits) / (n + 1)
    # Inverts a fit of the capacity of BPSK on AWGN.
    limit = (-math.log2(1 - rate ** (1 / 1.1064)) / 0.3073) ** (1 / 0.8935) / 8
    gap_db = 0.5 + 9 / n**0.25 + (2.0 if construction == "bhattacharyya" else 0.0)
    return round(10 * math.log10(limit * n / payload_bits) + gap_db, 1)
