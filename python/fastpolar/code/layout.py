# SPDX-License-Identifier: GPL-3.0-or-later
"""What every kind of code hands to the core: how a payload becomes coded bits."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from ..support.arguments import bit_array
from .code_file import load_code, save_code

MAX_LENGTH = 65536


@dataclass(frozen=True, kw_only=True, repr=False)
class Layout:
    """The core's FrameLayout, field for field; `frame_layout.h` explains each."""

    n: int
    payload_bits: int
    coded_bits: int
    segments: int = 1
    filler_bits: int = 0
    message_positions: tuple[int, ...]
    systematic: bool = False
    parity_bits: tuple[tuple[int, tuple[int, ...]], ...] = ()
    crc_bits: int = 0
    crc_columns: tuple[int, ...] = ()
    crc_offset: int = 0
    crc_address_mask: int = 0
    transmit_order: tuple[int, ...] = ()
    shortened: tuple[int, ...] = ()
    scrambling: tuple[int, ...] = ()

    def to_core(self) -> _core.FrameLayout:
        """Return the same layout as a C++ object."""
        values: dict[str, Any] = {}
        for field in fields(self):
            value = getattr(self, field.name)
            values[field.name] = list(value) if isinstance(value, tuple) else value
        return _core.FrameLayout(**values)


class BaseCode(ABC):
    """Anything that encoders and decoders accept as a code.

    A subclass supplies `layout`. Codes are immutable, so it sets attributes through `vars(self)`.
    """

    @property
    @abstractmethod
    def layout(self) -> Layout:
        """How a frame's payload becomes its coded bits."""

    @property
    def payload_bits(self) -> int:
        """Bits that a frame carries, not counting the CRC."""
        return self.layout.payload_bits

    @property
    def coded_bits(self) -> int:
        """Bits that a frame takes on the channel."""
        return self.layout.coded_bits

    @property
    def rate(self) -> float:
        """Payload bits per coded bit."""
        return self.payload_bits / self.coded_bits

    @cached_property
    def core_encoder(self) -> _core.FrameEncoder:
        """The C++ encoder, built on first use."""
        return _core.FrameEncoder(self.layout.to_core())

    def encode(self, bits: ArrayLike) -> NDArray[np.uint8]:
        """Encode zeros and ones of shape (..., payload_bits) to shape (..., coded_bits)."""
        payload = bit_array("bits", bits, self.payload_bits)
        coded = self.core_encoder.encode(payload.reshape(-1, self.payload_bits))
        return coded.reshape(*payload.shape[:-1], self.coded_bits)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write this code to a file, from which `load` rebuilds it exactly."""
        save_code(self, path)

    @staticmethod
    def load(path: str | os.PathLike[str]) -> BaseCode:
        """Return the code, of whatever kind, that `save` wrote to `path`."""
        return load_code(path)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "core_encoder"}

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"cannot set {name}: a {type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"cannot delete {name}: a {type(self).__name__} is immutable")
