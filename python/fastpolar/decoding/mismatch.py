# SPDX-License-Identifier: GPL-3.0-or-later
"""When most frames fail or give a constant word, finds the convention that gives data."""

import math
import warnings
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ..code.layout import BaseCode
from ..support.frames import Array
from ..support.source import MisreadError
from .list_decoder import DecodeResult, ListDecoder

_SAMPLE_FRAMES = 32
_LEAST_OFFSET = 0.4  # A mean below this many standard deviations is not taken for an offset.
_CHANCE_ALLOWED = 1e-3


class Convention(NamedTuple):
    """Another way to read the frames. `change` tells the user how to get it."""

    change: str
    code: BaseCode
    positive_means: int


class _Sample:
    """The latest frames of some kind, and how many there have been."""

    def __init__(self, width: int) -> None:
        self.frames, self.count = np.empty((0, width), np.float32), 0

    def add(self, frames: Array) -> None:
        with np.errstate(all="ignore"):
            frames = frames[((frames > 0) | (frames < 0)).any(axis=1)]  # Drop erased frames.
            latest = frames[-_SAMPLE_FRAMES:].astype(np.float32)
        self.frames = np.concatenate([self.frames, latest])[-_SAMPLE_FRAMES:]
        self.count += len(frames)


class MismatchFinder:
    """Keeps the latest suspect frames of the input `name`, and tries them under `conventions()`.

    Of the conventions that do equally well, it advises the first.
    """

    def __init__(
        self, decoder: ListDecoder, name: str, conventions: Callable[[], Iterable[Convention]]
    ) -> None:
        self._code, self._name, self._conventions = decoder.code, name, conventions
        self._crc_bits = self._code.layout.crc_bits
        # With a long list, noise would often pass a short CRC.
        self._list_size = min(decoder.list_size, 8 if self._crc_bits >= 11 else 2)
        self._failed = _Sample(self._code.coded_bits)
        # The failed frames, and those that passed only as an all-zero or all-one codeword.
        self._without_data = _Sample(self._code.coded_bits)
        words = np.repeat(np.array([[0], [1]], np.uint8), self._code.coded_bits, axis=1)
        payloads = decoder.decode(words).bits
        self._constant = payloads[(self._code.encode(payloads) == words).all(axis=1)]
        self._passed = 0
        self._next_try = _SAMPLE_FRAMES
        self._advised = False

    def watch(self, soft: Array, result: DecodeResult) -> str | None:
        """Return advice once, as soon as enough frames have failed, since a pipe may never end."""
        self._passed += int(result.crc_ok.sum())
        self._failed.add(soft[~result.crc_ok])
        constant = (result.bits[:, None] == self._constant).all(axis=2).any(axis=1)
        self._without_data.add(soft[~result.crc_ok | constant])
        if self._without_data.count < self._next_try:
            return None
        self._next_try = 2 * self._without_data.count
        return self.advice()

    def advice(self) -> str | None:
        """Return what would help, or raise if the values are sure to have an offset."""
        message = None
        with_data = self._passed - (self._without_data.count - self._failed.count)
        if self._without_data.count > with_data:
            message = self._about_an_offset(self._without_data.frames.astype(float))
        if self._advised:
            return None
        if not message and self._failed.count > self._passed:
            trials = (
                (self._passes(self._failed.frames, code, sign), change)
                for change, code, sign in self._conventions()
            )
            passes, flags = max(trials, key=lambda trial: trial[0])
            if self._convincing(passes, tried := len(self._failed.frames)):
                message = f"most CRCs fail, but {passes} of {tried} frames tried pass with {flags}"
        self._advised = bool(message)
        return message

    def _convincing(self, passes: int, tried: int) -> bool:
        by_chance = min(1, self._list_size / 2**self._crc_bits)
        return 2 * passes > tried and math.comb(tried, passes) * by_chance**passes < _CHANCE_ALLOWED

    def _about_an_offset(self, frames: Array) -> str | None:
        """Subtract the mean. Data with an offset then decode, but a noisy constant word fails."""
        finite = frames[np.isfinite(frames)]
        if not finite.size or abs(mean := finite.mean()) < _LEAST_OFFSET * finite.std():
            return None
        name, tried, cure = self._name, len(frames), "soft values need 0 to mean 'unknown'"
        if not self._convincing(tried, tried):  # The CRC is too short to tell.
            warning = f"warning: {name} has two levels around {mean:.3g}, and gives no data; {cure}"
            return warning if _have_two_levels(frames) else None
        passes = max(self._passes(frames - mean, self._code, sign) for sign in (0, 1))
        if self._convincing(passes, tried):
            raise MisreadError(
                f"{name} holds values with an offset: {passes} of {tried} frames tried carry data "
                f"only once their mean, {mean:.3g}, is subtracted; {cure}"
            )
        return None

    def _passes(self, frames: Array, code: BaseCode, sign: int) -> int:
        """Count the CRC passes, but not constant words, which any input of one sign decodes to."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            result = ListDecoder(code, self._list_size, positive_means=sign).decode(frames)
        words = code.encode(result.bits[result.crc_ok])
        return int((words != words[:, :1]).any(axis=1).sum())


def _have_two_levels(frames: Array) -> bool:
    """Two levels have a kurtosis of 1, uniform noise 1.8 and Gaussian noise 3."""
    frames = frames[np.isfinite(frames).all(axis=1)]
    if len(np.unique(frames)) < 8:  # Coarse rounding can give noise two levels as well.
        return False
    squares = (frames - frames.mean(axis=1, keepdims=True)) ** 2
    return bool(frames.shape[1] >= 32 and (squares**2).mean() < 1.6 * squares.mean() ** 2)
