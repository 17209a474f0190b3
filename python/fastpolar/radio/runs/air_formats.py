# SPDX-License-Identifier: GPL-3.0-or-later
"""All that `tx`, `rx` and `loopback` need to know of each air format."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar

import pmt

from ... import _blocks
from ...blocks.link import bpsk_receiver, bpsk_transmitter
from ...blocks.packet_modem import MODULATIONS, codes, packet_receiver, packet_transmitter
from ...code.code_file import code_fields
from ...code.layout import BaseCode
from ...decoding.list_decoder import ListDecoder
from ...packets.payloads import MAX_PACKETS
from .endpoints import Burst

PACKET_NUMBERS = 1 << 20
# A little less than the failed packets, and their soft values, that `packet_receiver` keeps.
_PACKETS_KEPT, _SOFT_VALUES_KEPT = 4000, 32_000_000
_PACKET_CRC_BITS, _CODEWORD_CRC_BITS = 32, 16


@dataclass(frozen=True)
class Format1:
    """BPSK with one code, on which both ends agree. `decoding` is for `ListDecoder`."""

    code: BaseCode
    preamble_symbols: int = _blocks.DEFAULT_PREAMBLE_SYMBOLS
    decoding: dict[str, Any] = field(default_factory=dict)

    number: ClassVar[int] = 1
    bits_per_symbol: ClassVar[int] = 1
    codewords: ClassVar[int] = 1
    # BPSK is its own mirror image, so it decodes with I and Q swapped.
    survives_swapped_iq: ClassVar[bool] = True
    packets_per_round: ClassVar[int] = MAX_PACKETS

    @property
    def packet_bytes(self) -> int:
        return self.code.payload_bits // 8

    @property
    def _decoding(self) -> dict[str, Any]:
        # Each shorter list that is tried is one more chance for a wrong payload to pass the CRC.
        return {"adaptive": False, **self.decoding}

    def decoder(self) -> ListDecoder:
        """Return the decoder that the receiver uses for a packet's codewords."""
        return ListDecoder(self.code, **self._decoding)

    def transmitter(self, samples_per_symbol: int) -> tuple[Any, int]:
        """Return the block, and the samples in each of its bursts."""
        preamble = self.preamble_symbols
        block = bpsk_transmitter(self.code, samples_per_symbol, preamble_symbols=preamble)
        return block, block.burst_samples()

    def pdu(self, _number: int, packet: bytes) -> Any:
        return _pdu(pmt.make_dict(), packet + bytes(self.code.payload_bits % 8 > 0))

    def receiver(self, samples_per_symbol: int, frequency_range: float) -> Any:
        link: dict[str, Any] = {
            "preamble_symbols": self.preamble_symbols,
            "frequency_range": frequency_range,
        }
        return bpsk_receiver(self.code, samples_per_symbol, **link, **self._decoding)

    def packet_in(self, burst: Burst) -> bytes:
        return burst.payload[: self.packet_bytes]

    def burst_symbols(self, _burst: Burst) -> float:
        return self.transmitter(2)[1] / 2

    def held_back(self, _receiver: Any) -> int:
        """Count the good bursts that the receiver did not pass on, since they were repeats."""
        return 0

    def useful_bursts(self, receiver: Any) -> int:
        """Count the bursts that show that it is worth listening on."""
        return int(receiver.frames() - receiver.crc_failures())

    def unknown_modes(self, _receiver: Any) -> int:
        return 0

    def description(self, count: int, symbol_rate: float) -> str:
        return f"{count} BPSK packets at {symbol_rate:.10g} symbols a second, {self.code!r}"

    def recorded(self) -> dict[str, Any]:
        """Return what a recording states."""
        return {"preamble_symbols": self.preamble_symbols, "code": code_fields(self.code)}

    def settings(self, *, sending: bool) -> dict[str, Any]:
        """Return what a report states."""
        return {"air_format": self.number, "code": repr(self.code)}


@dataclass(frozen=True)
class Format2:
    """The packet modem. Its methods mean what `Format1`'s do. A receiver uses only `list_size`."""

    modulation: str = "qpsk"
    code_rate: float = 0.75
    packet_bytes: int = 94
    list_size: int = 8

    number: ClassVar[int] = 2
    preamble_symbols: ClassVar[int] = 128
    survives_swapped_iq: ClassVar[bool] = False

    @property
    def bits_per_symbol(self) -> int:
        return 1 + MODULATIONS.index(self.modulation)

    @property
    def codewords(self) -> int:
        return -(-self._packet_bits // self._ladder()[-1].payload_bits)

    @property
    def code(self) -> BaseCode:
        share = self._packet_bits / self.codewords
        return next(code for code in self._ladder() if code.payload_bits >= share)

    @property
    def packets_per_round(self) -> int:
        """A repeat adds to a failed packet only while the receiver still keeps that."""
        return min(_PACKETS_KEPT, _SOFT_VALUES_KEPT // (self.codewords * self.code.coded_bits))

    @property
    def _packet_bits(self) -> int:
        return 8 * self.packet_bytes + _PACKET_CRC_BITS

    def _ladder(self) -> list[BaseCode]:
        return [
            code
            for code in codes()[1:]
            if code.payload_bits + _CODEWORD_CRC_BITS == code.coded_bits * self.code_rate
        ]

    def decoder(self) -> ListDecoder:
        return ListDecoder(self.code, self.list_size)

    def transmitter(self, samples_per_symbol: int) -> tuple[Any, int]:
        mode: dict[str, Any] = {"modulation": self.modulation, "code_rate": self.code_rate}
        block = packet_transmitter(samples_per_symbol, **mode)
        return block, block.burst_samples(self.packet_bytes)

    def pdu(self, number: int, packet: bytes) -> Any:
        return _pdu(pmt.to_pmt({"packet_number": number % PACKET_NUMBERS}), packet)

    def receiver(self, samples_per_symbol: int, frequency_range: float) -> Any:
        return packet_receiver(samples_per_symbol, self.list_size, frequency_range=frequency_range)

    def packet_in(self, burst: Burst) -> bytes:
        return burst.payload

    def burst_symbols(self, burst: Burst) -> float:
        assert burst.mode
        return Format2(*burst.mode, len(burst.payload)).transmitter(2)[1] / 2

    def held_back(self, receiver: Any) -> int:
        return int(receiver.duplicates())

    def useful_bursts(self, receiver: Any) -> int:
        """A failed burst counts, since a repeat may complete it."""
        return int(receiver.frames() + receiver.duplicates())

    def unknown_modes(self, receiver: Any) -> int:
        return int(receiver.unknown_modes())

    def description(self, count: int, symbol_rate: float) -> str:
        return f"{count} packets at {symbol_rate:.10g} symbols a second, in {self}"

    def recorded(self) -> dict[str, Any]:
        return {"air_format": self.number}

    def settings(self, *, sending: bool) -> dict[str, Any]:
        if not sending:
            return {"air_format": self.number, "code": "air format 2"}
        mode = {name: getattr(self, name) for name in ("modulation", "code_rate", "packet_bytes")}
        return {"air_format": self.number, "code": str(self), **mode}

    def __str__(self) -> str:
        mode = mode_name(self.modulation, self.code_rate)
        return f"air format 2, {mode}, {self.packet_bytes} bytes a packet"


AirFormat = Format1 | Format2


def mode_name(modulation: str, code_rate: float) -> str:
    return f"{modulation.upper()} at rate {Fraction(code_rate)}"


def _pdu(metadata: Any, payload: bytes) -> Any:
    return pmt.cons(metadata, pmt.init_u8vector(len(payload), list(payload)))
