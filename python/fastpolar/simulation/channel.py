# SPDX-License-Identifier: GPL-3.0-or-later
"""A channel at one noise level, and the seeded frames that cross it."""

import hashlib
import struct
from dataclasses import dataclass
from decimal import Context, Decimal

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..code.layout import BaseCode

# In the order of the C++ ChannelKind.
CHANNELS = ("awgn", "rayleigh", "erasure")

# Decimal arithmetic gives the same last digit on every machine; a maths library may not.
_EXACT = Context(prec=30)


@dataclass(frozen=True)
class Channel:
    """Either `ebn0_db` or, for the erasure channel, `erasure_probability` sets the level."""

    kind: str
    ebn0_db: float | None = None
    erasure_probability: float | None = None

    def level(self, rate: float) -> float:
        """Return Es/N0 as a ratio or, for the erasure channel, the probability of an erasure."""
        if self.ebn0_db is None:
            assert self.erasure_probability is not None
            return self.erasure_probability
        esn0 = rate * float(_EXACT.power(10, Decimal(self.ebn0_db / 10)))
        # This erasure channel has the Bhattacharyya parameter of AWGN at the same Eb/N0.
        return float(_EXACT.exp(Decimal(-esn0))) if self.kind == "erasure" else esn0

    def core(self, code: BaseCode, seed: int) -> _core.Channel:
        """Return the C++ channel. The noise depends on the seed and the level, not on the code."""
        levels = [None if x is None else float(x) for x in (self.ebn0_db, self.erasure_probability)]
        text = f"{seed} {self.kind} {levels}"
        key = struct.unpack("<4Q", hashlib.sha256(text.encode()).digest())
        return _core.Channel(CHANNELS.index(self.kind), self.level(code.rate), key)

    def frames(
        self, code: BaseCode, seed: int, first: int, count: int
    ) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
        """Return the payloads and LLRs of the frames from number `first`. Positive means 1."""
        packed, soft = self.core(code, seed).frames(code.core_encoder, first, count)
        return np.unpackbits(packed, axis=1, count=code.payload_bits), soft
