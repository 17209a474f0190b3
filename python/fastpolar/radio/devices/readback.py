# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads settings back, since a driver may ignore one without a word."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Readback(NamedTuple):
    """A setting that was made. A driver that cannot read it gives 0, False or ""."""

    name: str
    wanted: Any
    read: Callable[[], Any]
    tolerance: float = 0
    unit: str = ""

    def check(self) -> None:
        kept = self.read()
        if not kept or kept == self.wanted:
            return
        if isinstance(kept, str) or abs(kept - self.wanted) > self.tolerance:
            raise ValueError(
                f"it kept its {self.name} at {self._show(kept)}, "
                f"when asked for {self._show(self.wanted)}"
            )

    def _show(self, value: Any) -> str:
        if isinstance(value, bool):
            return "on" if value else "off"
        return value if isinstance(value, str) else f"{value:.10g} {self.unit}"
