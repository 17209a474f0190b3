# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks `simulate`'s arguments, and turns them into decoders and channels."""

import reprlib
from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np

from ..code.layout import BaseCode
from ..decoding.list_decoder import ListDecoder
from ..support.arguments import choice, real
from .channel import CHANNELS, Channel
from .job import decoder_settings

MAX_VALUES = 1000
EBN0_RANGE_DB = (-50.0, 60.0)
_DEFAULT_POINTS = 9


def decoders_for(codes: Any, list_size: Any, options: dict[str, Any]) -> list[ListDecoder]:
    """Return a decoder for each curve, without repeats."""
    items = several("codes", codes)
    sizes = several("list_size", 8 if list_size is None else list_size)
    decoders = []
    for item in items:
        if isinstance(item, ListDecoder):
            decoders.append(item)
        elif isinstance(item, BaseCode):
            decoders += [ListDecoder(item, size, **options) for size in sizes]
        else:
            raise TypeError(f"codes must hold codes or ListDecoders, not {reprlib.repr(item)}")
    given = [*options, *([] if list_size is None else ["list_size"])]
    if given and not any(isinstance(item, BaseCode) for item in items):
        raise TypeError(f"{given[0]} applies to codes, and cannot change a ListDecoder")
    return list({(each.code, repr(decoder_settings(each))): each for each in decoders}.values())


def channels_for(
    code: BaseCode, kind: str, ebn0_db: Any, erasures: Any, esn0_db: Any = None
) -> list[Channel]:
    """Return the channel at each point of a curve, without repeats."""
    kind = choice("channel", kind, CHANNELS)
    if esn0_db is not None:
        if ebn0_db is not None or erasures is not None:
            other = "Eb/N0" if erasures is None else "the erasure probability"
            raise ValueError(f"give either Es/N0 or {other}, not both")
        levels = _levels("esn0_db", esn0_db, *EBN0_RANGE_DB)
        return [Channel(kind, esn0_db=level) for level in levels]
    if erasures is not None:
        if kind != "erasure":
            raise ValueError(f"an erasure probability needs the erasure channel, not {kind!r}")
        if ebn0_db is not None:
            raise ValueError("give either Eb/N0 or the erasure probability, not both")
        levels = _levels("erasure_probability", erasures, 0, 1)
        return [Channel(kind, erasure_probability=level) for level in levels]
    if ebn0_db is None:
        ebn0_db = _waterfall(code, kind)
    return [Channel(kind, level) for level in _levels("ebn0_db", ebn0_db, *EBN0_RANGE_DB)]


def _levels(name: str, values: Any, low: float, high: float) -> list[float]:
    # The level seeds the noise, so 0.1 + 0.2 must be 0.3, and -0.0 must be 0.0.
    levels = [float(f"{real(name, value, low, high):.12g}") + 0 for value in several(name, values)]
    return list(dict.fromkeys(levels))


def several(name: str, values: Any) -> list[Any]:
    if isinstance(values, np.ndarray):
        values = values.tolist()
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        return [values]
    items = list(islice(values, MAX_VALUES + 1))
    if not 1 <= len(items) <= MAX_VALUES:
        found = "more" if items else "none"
        raise ValueError(f"{name} must hold from 1 to {MAX_VALUES} values, not {found}")
    return items


def _waterfall(code: BaseCode, kind: str) -> list[float]:
    """Return Eb/N0s from about where the best code of this size starts to work."""
    from .bound import fer_bound  # SciPy is slow to load.

    step = 0.5 if code.payload_bits < 200 else 0.25 if code.payload_bits < 4000 else 0.125
    step *= 2 if kind == "rayleigh" else 1
    low, high = round(-2 / step), round(40 / step)
    while high - low > 1:
        middle = (low + high) // 2
        level = Channel(kind, middle * step).level(code.rate)
        works = fer_bound(kind, level, code.coded_bits, code.payload_bits) < 0.1
        low, high = (low, middle) if works else (middle, high)
    return [(high + point) * step for point in range(_DEFAULT_POINTS)]
