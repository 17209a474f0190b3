# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives the values that `decode` reads a sign, or says why they have none.

Values of one sign decode to a constant word, which may well pass the CRC.
"""

import numpy as np

from ... import _core
from ...decoding.soft_input import as_native, parts
from ...support.frames import Array
from ...support.source import MisreadError
from .frames import as_bits

_HARD, _BYTES, _SIGNED = "hard bits (0 and 1)", "bytes offset by 128", "signed"
_VALUES_AT_ONCE = 4096


class SoftValues:
    """Converts one block of frames after another. `hard` says whether the last was hard bits."""

    def __init__(self, name: str, positive_means: int, *, hard: bool) -> None:
        self.name, self._positive_means = name, positive_means
        self.hard = hard
        self._kind = _HARD if hard else None  # None until some frames show which it is.
        self._frames = 0
        self._silent = True

    def signed(self, values: Array) -> Array:
        if self._kind is None:
            with np.errstate(all="ignore"):
                self._kind = self._classify(values)
                self._silent = self._silent and not values.any()
        if self._kind == _HARD:
            hint = "; soft values need both signs, or --input-format uint8"
            values = as_bits(values, self.name, self._frames, hint)
        if values.dtype.kind in "bu":
            self.hard = bool(values.max() <= 1)
            values = as_native(values, self._positive_means)
        elif self._kind == _BYTES:
            values = as_native(values, self._positive_means) - np.float32(128)
        self._frames += len(values)
        return values

    def _classify(self, values: Array) -> str | None:
        # A constant frame could be of any kind.
        varying = values[(values != values[:, :1]).any(axis=1)]
        if not varying.size:
            return None
        if values.dtype.kind in "bu":
            return self._classify_unsigned(varying)
        for part in parts(varying, _VALUES_AT_ONCE):
            if (part < 0).any():
                return _SIGNED
            kind = _HARD if np.isin(part.reshape(-1, values.shape[1])[0], (0, 1)).all() else ""
            if kind := kind or _kind(part):
                if kind not in (_HARD, _BYTES) or not self._silent:
                    raise self._refusal(kind)
                return kind
        return None

    def _classify_unsigned(self, values: Array) -> str | None:
        """Unsigned values are offset by half their range. Refuse any that all lie below that."""
        middle = 1 << 8 * values.itemsize - 1
        if values.max() >= middle:
            return _SIGNED
        soft = values[values.max(axis=1) > 1]
        kind = _kind(next(parts(soft, _VALUES_AT_ONCE)))
        if kind and (kind, middle) != (_BYTES, 128):
            raise self._refusal(f"{kind}, all below the {middle} that {values.dtype} is offset by")
        return None

    def _refusal(self, kind: str) -> MisreadError:
        cure = "subtract the value that means 'unknown'"
        if kind.startswith("probabilities"):
            cure = "give log(p / (1 - p)), where p is the probability of a 1"
        return MisreadError(f"{self.name} holds no negative value, and looks like {kind}; {cure}")


def _kind(values: Array) -> str:
    finite = values[np.isfinite(values)].astype(np.float32)
    return _core.unsigned_kind(finite[None]) if finite.size else ""
