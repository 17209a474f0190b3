# SPDX-License-Identifier: GPL-3.0-or-later
"""The BPSK packet link. Python checks the arguments; all the work is done in C++."""

from typing import Any

from .. import _blocks
from ..code.layout import BaseCode
from ..support.arguments import real
from .live import Decodes, checked_code
from .transmitter import bpsk_transmitter, check_air_format

__all__ = ["bpsk_demodulator", "bpsk_receiver", "bpsk_transmitter"]


class bpsk_receiver(Decodes, _blocks.bpsk_receiver):
    """Finds and decodes a `bpsk_transmitter`'s bursts in complex baseband of any level.

    Payloads leave the message port `out`, or `failed` if their CRC does. Their metadata are
    `crc_ok`, `snr_db` (Es/N0), `frequency_offset` (cycles a sample), `sample_position` and
    `corrected_bits`. The source's `rx_freq` and `rx_time` tags add those keys, with the time of the
    burst's first sample. With no `rx_rate` tag, the time is the tag's own, and `rx_time_position`
    says where that was. Positions count from the flowgraph's latest start or `unlock()`.

    The port `symbols` feeds a constellation display, and `trace` shows what each stage saw of each
    burst. Only the list size and the code can change while the flowgraph runs.

    Args:
        code: The transmitter's code.
        samples_per_symbol: An integer from 2 to 256.
        list_size: A power of two from 1 to 128.
        preamble_symbols: The transmitter's.
        frequency_range: The largest offset to search for, in symbol rates, up to
            `samples_per_symbol / 2`. None goes as far as a whole signal fits in the band, up to 5.
        options: As for `ListDecoder`, but the list is fixed unless `adaptive` is True.
    """

    def __init__(
        self,
        code: BaseCode,
        samples_per_symbol: int = _blocks.DEFAULT_SAMPLES_PER_SYMBOL,
        list_size: int = 8,
        *,
        preamble_symbols: int = _blocks.DEFAULT_PREAMBLE_SYMBOLS,
        frequency_range: float | None = None,
        **options: Any,
    ) -> None:
        air_format = check_air_format(samples_per_symbol, preamble_symbols)
        frequency_range = check_frequency_range(frequency_range, air_format[0])
        if options.get("adaptive") is None:
            options["adaptive"] = False  # Each short list would be one more try at the CRC.
        super().__init__(self._first_core(code, list_size, options), *air_format, frequency_range)


class bpsk_demodulator(_blocks.bpsk_demodulator):
    """A `bpsk_receiver` without the decoder: complex samples in, soft values out.

    Each burst gives exactly `code.coded_bits` floats, which are log-likelihood ratios, positive
    for 1. Nothing comes out between bursts. The first float carries the tags `packet_len`,
    `snr_db`, `frequency_offset` and `sample_position`, and `rx_freq` and `rx_time` if the source
    tags those. The message ports `symbols` and `trace` are the receiver's.

    Args:
        code: The transmitter's code. Only its lengths matter.
        samples_per_symbol: An integer from 2 to 256.
        preamble_symbols: The transmitter's.
        frequency_range: As for `bpsk_receiver`.
    """

    def __init__(
        self,
        code: BaseCode,
        samples_per_symbol: int = _blocks.DEFAULT_SAMPLES_PER_SYMBOL,
        *,
        preamble_symbols: int = _blocks.DEFAULT_PREAMBLE_SYMBOLS,
        frequency_range: float | None = None,
    ) -> None:
        air_format = check_air_format(samples_per_symbol, preamble_symbols)
        frequency_range = check_frequency_range(frequency_range, air_format[0])
        super().__init__(checked_code(code).layout.to_core(), *air_format, frequency_range)


def check_frequency_range(frequency_range: object, samples_per_symbol: int) -> float | None:
    if frequency_range is None:
        return None
    return real("frequency_range", frequency_range, 0, samples_per_symbol / 2)
