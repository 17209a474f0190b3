# SPDX-License-Identifier: GPL-3.0-or-later
"""A channel at one noise level, and the seeded frames that cross it."""

import hashlib
import math
import struct
from dataclasses import dataclass
from decimal import Context, Decimal

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..code.layout import BaseCode

# In the order of the C++ ChannelKind.
CHANNELS = ("awgn", "rayleigh", "erasure", "hard")

# Decimal arithmetic gives the same last digit on every machine; a maths library may not.
_EXACT = Context(prec=30)


@dataclass(frozen=True)
class Channel:
    """One of `ebn0_db`, `esn0_db` and, for erasures, `erasure_probability` sets the level."""

    kind: str
    ebn0_db: float | None = None
    erasure_probability: float | None = None
    esn0_db: float | None = None

    def level(self, rate: float) -> float:
        """Return Es/N0 as a ratio or, for the erasure channel, the probability of an erasure."""
        if self.esn0_db is not None:
            esn0 = _ratio(self.esn0_db)
        elif self.ebn0_db is not None:
            esn0 = rate * _ratio(self.ebn0_db)
        else:
            assert self.erasure_probability is not None
            return self.erasure_probability
        # This erasure channel has the Bhattacharyya parameter of AWGN at the same Es/N0.
        return float(_EXACT.exp(Decimal(-esn0))) if self.kind == "erasure" else esn0

    def ebn0_db_at(self, rate: float) -> float | None:
        """Return Eb/N0 for a code of this rate, or None if a probability sets the level."""
        return self.ebn0_db if self.esn0_db is None else self.esn0_db - 10 * math.log10(rate)

    def core(self, code: BaseCode, seed: int) -> _core.Channel:
        """Return the C++ channel. The noise depends on the seed and the level, not on the code."""
        levels = [None if x is None else float(x) for x in (self.ebn0_db, self.erasure_probability)]
        levels += [] if self.esn0_db is None else [float(self.esn0_db)]
        text = f"{seed} {self.kind} {levels}"
        key = struct.unpack("<4Q", hashlib.sha256(text.encode()).digest())
        return _core.Channel(CHANNELS.index(self.kind), self.level(code.rate), key)

    def frames(
        self, code: BaseCode, seed: int, first: int, count: int
    ) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
        """Return the payloads and LLRs of the frames from number `first`. Positive means 1."""
        packed, soft = self.core(code, seed).frames(code.core_encoder, first, count)
        return np.unpackbits(packed, axis=1, count=code.payload_bits), soft

    def __repr__(self) -> str:
        """Checkpoints are keyed by this text, so `esn0_db` appears only where it is set."""
        esn0 = "" if self.esn0_db is None else f", esn0_db={self.esn0_db!r}"
        return (
            f"Channel(kind={self.kind!r}, ebn0_db={self.ebn0_db!r}, "
            f"erasure_probability={self.erasure_probability!r}{esn0})"
        )


def _ratio(decibels: float) -> float:
    return float(_EXACT.power(10, Decimal(decibels / 10)))
