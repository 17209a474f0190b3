# SPDX-License-Identifier: GPL-3.0-or-later
"""Sets the gain of a stock Soapy block: overall, by stage, or automatic."""

from functools import partial
from typing import Any

from .ranges import require_within, spans_of
from .readback import Readback

Gain = float | dict[str, float]
"""In dB: the overall gain, or that of each stage named."""

# Amplifiers have steps of up to this size, which few drivers declare.
_USUAL_STEP_DB = 3


class GainControl:
    """After each change, `readbacks` are what the driver must confirm, and `summary` says it."""

    def __init__(self, block: Any) -> None:
        self._block = block
        self.readbacks: list[Readback] = []
        self.summary = ""

    @property
    def lowest(self) -> float:
        return self._block.get_gain_range(0).minimum()

    @property
    def is_readable(self) -> bool:
        return bool(self._block.list_gains(0) or self._block.get_gain(0))

    def check(self, gain: Gain) -> None:
        # The stock block only logs a gain out of range.
        for stage, value in self._stages(gain):
            span = self._block.get_gain_range(0, *stage)
            require_within(" ".join(["the", *stage, "gain"]), value, spans_of([span]))

    def set(self, gain: Gain) -> None:
        """Stages that `gain` does not name stay as they are."""
        self.check(gain)
        block, self.readbacks, parts = self._block, [], []
        if block.has_gain_mode(0):
            block.set_gain_mode(0, False)
            self.readbacks.append(
                Readback("automatic gain", False, partial(block.get_gain_mode, 0))
            )
        for stage, value in self._stages(gain):
            block.set_gain(0, *stage, value)
            read, name = partial(block.get_gain, 0, *stage), " ".join([*stage, "gain"])
            step = max(_USUAL_STEP_DB, block.get_gain_range(0, *stage).step())
            self.readbacks.append(Readback(name, value, read, step, "dB"))
            parts.append(f"{name} {read() or value:g} dB")
        self.summary = ", ".join(parts)

    def set_receiver_default(self) -> None:
        """Use automatic gain, or else the middle of the range. Some drivers start with neither."""
        block = self._block
        if has_agc := block.has_gain_mode(0):
            block.set_gain_mode(0, True)
            if block.get_gain_mode(0):
                self.summary = "automatic gain (AGC)"
                return
        span = block.get_gain_range(0)
        if span.minimum() < span.maximum():
            self.set((span.minimum() + span.maximum()) / 2)
        self.readbacks = []  # Nobody asked for this gain, so whatever the radio kept will do.
        if has_agc:
            block.set_gain_mode(0, True)
            fallback = f", or else {self.summary}" if self.summary else ""
            self.summary = f"automatic gain (AGC) if the driver obeys{fallback}"
        elif self.summary:
            self.summary += " by default"
        else:
            self.summary = "fixed gain"

    def _stages(self, gain: Gain) -> list[tuple[tuple[str, ...], float]]:
        """Return each value with the arguments that name its stage: none for the overall gain."""
        if not isinstance(gain, dict):
            return [((), gain)]
        known = {name.upper(): name for name in self._block.list_gains(0)}
        for name in gain:
            if name.upper() not in known:
                others = f"it has {', '.join(known.values())}" if known else "give one number"
                raise ValueError(f"it has no gain stage {name}; {others}")
        return [((known[name.upper()],), value) for name, value in gain.items()]
