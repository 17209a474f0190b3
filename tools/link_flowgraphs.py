# SPDX-License-Identifier: GPL-3.0-or-later
"""What the link's measuring scripts share."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import pmt
from gnuradio import fastpolar as fp

SAMPLES_PER_SYMBOL = 4
SYMBOL_POWER = 0.25


def noise_voltage(esn0_db: float) -> float:
    """Return the deviation of complex noise that gives the transmitter's output this Es/N0."""
    return float(np.sqrt(SYMBOL_POWER * SAMPLES_PER_SYMBOL / 10 ** (esn0_db / 10)))


def random_payloads(code: fp.Code, count: int, generator: np.random.Generator) -> list[bytes]:
    bits = generator.integers(0, 2, (count, code.payload_bits), dtype=np.uint8)
    return [bytes(row) for row in np.packbits(bits, axis=1)]


def loaded_transmitter(code: fp.Code, payloads: Iterable[bytes], **options: Any) -> Any:
    """Return a transmitter that sends these back to back, and then ends its stream."""
    transmitter = fp.bpsk_transmitter(code, SAMPLES_PER_SYMBOL, **options)
    for payload in payloads:
        data = pmt.init_u8vector(len(payload), list(payload))
        transmitter._post(pmt.intern("in"), pmt.cons(pmt.PMT_NIL, data))
    transmitter._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    return transmitter
