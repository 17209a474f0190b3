# SPDX-License-Identifier: GPL-3.0-or-later
"""Seeded frame-error counts, and the statistics that the error-rate scripts judge them by."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.stats import binom

from ..decoding.list_decoder import ListDecoder
from ..simulation.channel import Channel
from ..simulation.sweep import simulate

Bits = NDArray[np.uint8]
Soft = NDArray[np.float32]
Distortion = Callable[[Soft, Bits, np.random.Generator], Soft]

SIGNIFICANCE = 0.01
VALUES_A_BATCH = 1 << 19


class Count(NamedTuple):
    errors: int
    frames: int

    @property
    def rate(self) -> float:
        return self.errors / self.frames

    def __str__(self) -> str:
        return f"{self.errors} / {self.frames}"


def lost_frames(
    decoder: ListDecoder,
    ebn0_db: float,
    frames: int,
    seed: int,
    distort: Distortion | None = None,
) -> NDArray[np.bool_]:
    """Return which of `simulate`'s frames are lost. `distort` gets the LLRs and coded bits."""
    code, channel = decoder.code, Channel("awgn", ebn0_db)
    batch = max(1, VALUES_A_BATCH // code.coded_bits)
    lost = []
    for start in range(0, frames, batch):
        payload, soft = channel.frames(code, seed, start, min(batch, frames - start))
        if distort:
            soft = distort(soft, code.encode(payload), np.random.default_rng((seed, start, 1)))
        lost.append((decoder.decode(soft).bits != payload).any(axis=1))
    return np.concatenate(lost)


def count_errors(
    decoder: ListDecoder,
    ebn0_db: float,
    frames: int,
    seed: int,
    distort: Distortion | None = None,
) -> Count:
    if distort:
        return Count(int(lost_frames(decoder, ebn0_db, frames, seed, distort).sum()), frames)
    budget: dict[str, Any] = {"max_errors": None, "max_frames": frames}
    (point,) = simulate(decoder, ebn0_db, seed=seed, progress=False, **budget).points
    return Count(point.frame_errors, frames)


def exceeds(count: Count, reference: Count, factor: float) -> bool:
    """Return whether `count`'s rate is above `factor` times `reference`'s, beyond chance.

    Given their sum, two Poisson counts split binomially, so this allows for the error of both.
    """
    share = factor * count.frames / (factor * count.frames + reference.frames)
    return bool(binom.sf(count.errors - 1, count.errors + reference.errors, share) < SIGNIFICANCE)


def print_heading(*columns: str) -> None:
    print()
    print_row(*columns)
    print_row(*["---"] * len(columns))


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
