# SPDX-License-Identifier: GPL-3.0-or-later
"""The values that a driver lists for a setting: spans, of which some may be single points."""

import math
from collections.abc import Iterable
from typing import Any

Spans = list[tuple[float, float]]


def spans_of(ranges: Iterable[Any]) -> Spans:
    return sorted((span.minimum(), span.maximum()) for span in ranges)


def neighbours(value: float, spans: Spans) -> tuple[list[float], list[float]]:
    """Return the nearest allowed value at or below `value`, and at or above it, where any is.

    With no spans, everything is allowed.
    """
    spans = spans or [(-math.inf, math.inf)]
    below = sorted(min(high, value) for low, high in spans if low <= value)
    above = sorted(max(low, value) for low, high in spans if high >= value)
    return below[-1:], above[:1]


def listed_value(name: str, value: float, spans: Spans, tolerance: float) -> float:
    """Return the nearest allowed value, or raise if it differs by more than this share."""
    below, above = neighbours(value, spans)
    nearest = min(below + above, key=lambda near: abs(near - value))
    if abs(nearest - value) <= tolerance * value:
        return nearest
    choices = " and ".join(f"{near:.10g}" for near in below + above)
    raise ValueError(
        f"it has no {name} of {value:.10g}; nearest: {choices}, "
        f"in a range from {spans[0][0]:.10g} to {max(high for _, high in spans):.10g}"
    )


def require_within(name: str, value: float, spans: Spans) -> None:
    if spans and not any(low <= value <= high for low, high in spans):
        allowed = " or ".join(f"from {low:.10g} to {high:.10g}" for low, high in spans)
        raise ValueError(f"{name} must be {allowed}, not {value:.10g}")
