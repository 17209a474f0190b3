# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps what the receiver's stages saw of the first few bursts, from its port `trace`."""

from typing import Any

import pmt

MOST_BURSTS = 5
Trace = dict[str, Any]

_OUTCOME = pmt.intern("outcome")


class Traces:
    def __init__(self) -> None:
        self._kept: dict[str, list[Trace]] = {"failed": [], "rejected": [], "passed": []}

    def add(self, message: Any) -> None:
        kept = self._kept[pmt.symbol_to_string(pmt.dict_ref(message, _OUTCOME, pmt.PMT_NIL))]
        if len(kept) < MOST_BURSTS:
            kept.append(pmt.to_python(message))

    def counts(self) -> list[int]:
        return [len(kept) for kept in self._kept.values()]

    def chosen(self) -> list[Trace]:
        """Bursts that failed the CRC come first, then rejected detections, then good bursts."""
        return [trace for kept in self._kept.values() for trace in kept][:MOST_BURSTS]
