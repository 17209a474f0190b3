# SPDX-License-Identifier: GPL-3.0-or-later
"""The sending end of the BPSK packet link."""

import reprlib

from .. import _blocks
from ..code.layout import BaseCode
from ..support.arguments import flag, integer, power_of_two
from .live import DEFAULT_QUEUE_BYTES, Encodes, QueuesPdus, core_encoder


class bpsk_transmitter(Encodes, QueuesPdus, _blocks.bpsk_transmitter):
    """Turns each PDU on the message port `in` into one burst of complex baseband.

    A PDU holds `payload_bytes()` bytes, high bit first: `payload_bits / 8`, rounded up. Any other
    message is logged, counted in `dropped()` and skipped. A burst has `burst_samples()` samples,
    the first tagged `tx_sob` and the last `tx_eob`. The PDU's metadata become tags on the first.
    A burst that `stop()` or `lock()` cuts short is sent again from its start.

    Args:
        code: The code to encode with.
        samples_per_symbol: An integer from 2 to 256.
        preamble_symbols: 128, 256, 512 or 1024. Codes below rate 1/4 gain from more than 128.
        length_tag: The key of the tag that holds the burst's length, or "" for no such tag.
        continuous: Send zeros whenever no burst is waiting, for a radio that cannot start and stop.
            Something downstream must then set the pace. Bursts keep their tags.
        max_queue_bytes: The memory that waiting PDUs may take. More are dropped.
    """

    def __init__(
        self,
        code: BaseCode,
        samples_per_symbol: int = _blocks.DEFAULT_SAMPLES_PER_SYMBOL,
        *,
        preamble_symbols: int = _blocks.DEFAULT_PREAMBLE_SYMBOLS,
        length_tag: str = _blocks.DEFAULT_LENGTH_TAG,
        continuous: bool = False,
        max_queue_bytes: int = DEFAULT_QUEUE_BYTES,
    ) -> None:
        air_format = check_air_format(samples_per_symbol, preamble_symbols)
        output = check_length_tag(length_tag), flag("continuous", continuous)
        super().__init__(core_encoder(code), *air_format, *output)
        self.set_max_queue_bytes(max_queue_bytes)


def check_samples_per_symbol(samples_per_symbol: object) -> int:
    return integer("samples_per_symbol", samples_per_symbol, 2, 256)


def check_air_format(samples_per_symbol: object, preamble_symbols: object) -> tuple[int, int]:
    return (
        check_samples_per_symbol(samples_per_symbol),
        power_of_two("preamble_symbols", preamble_symbols, 128, 1024),
    )


def check_length_tag(key: object) -> str:
    if not isinstance(key, str):
        raise TypeError(f'length_tag must be a string, or "" for none, not {reprlib.repr(key)}')
    if key in ("tx_sob", "tx_eob"):
        raise ValueError(f"length_tag must differ from the burst's own tags, not be {key!r}")
    return key
