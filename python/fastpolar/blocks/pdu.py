# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks for users with their own modem: a soft frame synchroniser, and coders for PDUs."""

import re
import reprlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import _blocks
from ..code.layout import BaseCode
from ..support.arguments import bit_array, flag, integer, real
from .frame import as_soft_type
from .live import DEFAULT_QUEUE_BYTES, Decodes, Encodes, QueuesPdus, core_encoder

_MAX_SYNC_BITS = 4096
_MAX_FRAME_BITS = 1 << 24


class pdu_encoder(Encodes, QueuesPdus, _blocks.pdu_encoder):
    """Encodes each payload PDU at `in` to a PDU of coded bits, one a byte, at `out`.

    Metadata passes through. A message of the wrong size or type is logged and dropped.
    `frames()` and `dropped()` give running totals.

    Args:
        code: The code to encode with.
        packed: Payloads hold eight bits a byte, high bit first.
        sync_word: Bits to put before every codeword, in any form that `frame_sync` takes.
        max_queue_bytes: The memory that waiting PDUs may take. More are dropped.
    """

    def __init__(
        self,
        code: BaseCode,
        *,
        packed: bool = True,
        sync_word: ArrayLike | None = None,
        max_queue_bytes: int = DEFAULT_QUEUE_BYTES,
    ) -> None:
        word = b"" if sync_word is None else _sync_bits(sync_word)
        super().__init__(core_encoder(code), flag("packed", packed), word)
        self.set_max_queue_bytes(max_queue_bytes)


class framer(Encodes, QueuesPdus, _blocks.framer):
    """Turns each payload PDU at `in` into a sync word and the coded bits, on a byte stream.

    The output holds one bit a byte. A frame's first byte has the tag `packet_len`, and the PDU's
    metadata as further tags. The block sends all that it was given before it ends, and a frame
    that `stop()` or `lock()` cuts short is sent again from its start. A message of the wrong size
    or type is logged and dropped. `frames()` and `dropped()` give running totals.

    Args:
        code: The code to encode with.
        sync_word: Bits to put before every codeword, in any form that `frame_sync` takes, or None.
        packed: Payloads hold eight bits a byte, high bit first. If the code's payload ends inside
            a byte, a PDU may leave that byte out, and its bits are then zeros.
        max_queue_bytes: The memory that waiting PDUs may take. More are dropped.
    """

    def __init__(
        self,
        code: BaseCode,
        sync_word: ArrayLike | None,
        *,
        packed: bool = True,
        max_queue_bytes: int = DEFAULT_QUEUE_BYTES,
    ) -> None:
        word = b"" if sync_word is None else _sync_bits(sync_word)
        super().__init__(core_encoder(code), word, flag("packed", packed))
        self.set_max_queue_bytes(max_queue_bytes)


class pdu_decoder(Decodes, QueuesPdus, _blocks.pdu_decoder):
    """Decodes each PDU of `coded_bits` soft values that arrives at `in`.

    Types f32, f64, s16 and s8 are signed. A u8 PDU of only 0 and 1 is hard bits, and in any other
    128 is an erasure.

    The payload leaves `out` if its CRC passes and `failed` if not, with `crc_ok` and `metric`
    added to its metadata. A message of the wrong size or type is logged and dropped.
    `frames()`, `crc_failures()` and `dropped()` give running totals.

    Args:
        code: The code to decode.
        list_size: A power of two from 1 to 128.
        packed: Write eight bits a byte, high bit first.
        max_queue_bytes: The memory that waiting PDUs may take. More are dropped.
        options: As for `ListDecoder`.
    """

    def __init__(
        self,
        code: BaseCode,
        list_size: int = 8,
        *,
        packed: bool = True,
        max_queue_bytes: int = DEFAULT_QUEUE_BYTES,
        **options: Any,
    ) -> None:
        super().__init__(self._first_core(code, list_size, options), flag("packed", packed))
        self.set_max_queue_bytes(max_queue_bytes)


class frame_sync(_blocks.frame_sync):
    """Finds a sync word in a stream of soft values, and sends what follows it as a PDU from `out`.

    The metadata holds `symbol_position` (of the word's first bit), `correlation` and `inverted`.
    The stream's `rx_freq` and `rx_time` tags add those keys, with the time of the word's first bit.
    With no known rate, the time is the tag's own, and `rx_time_position` says where that was.
    Positions count from the flowgraph's latest start or `unlock()`.

    Args:
        sync_word: Hexadecimal ("0x1ACFFC1D") or binary ("1110010") text, bytes, or a list of bits.
        frame_bits: Soft values in a PDU, normally `code.coded_bits`.
        threshold: The least normalised correlation, where 1 is a noiseless match. None chooses
            it from the word's length: 0.69 for 32 bits, 0.55 for 64 and 0.44 for 128.
        allow_inverted: Also accept the inverted word, and invert its frame back.
        soft_type: As for `decoder`, but "uint8" is always offset. PDUs hold signed floats.
        qpsk: Values come in pairs, one for each axis of a Gray-coded QPSK symbol. The word is
            found at any of the four rotations, and its frame is turned back. The word must start
            a symbol and have an even length. The metadata gains `rotation`, in degrees
            anticlockwise if a pair's first value is the real part.
        rate: Values a second, for `rx_time`. None takes the `rx_rate` tag, which still holds the
            radio's rate behind most blocks that decimate.
    """

    def __init__(
        self,
        sync_word: ArrayLike,
        frame_bits: int,
        *,
        threshold: float | None = None,
        allow_inverted: bool = True,
        soft_type: DTypeLike = "float32",
        qpsk: bool = False,
        rate: float | None = None,
    ) -> None:
        word = _sync_bits(sync_word)
        self._word_bits = len(word)
        super().__init__(
            word,
            integer("frame_bits", frame_bits, 1, _MAX_FRAME_BITS),
            self._checked(threshold),
            flag("allow_inverted", allow_inverted),
            as_soft_type(soft_type),
            flag("qpsk", qpsk),
            0 if rate is None else real("rate", rate, 1e-3, 1e12),
        )

    def set_threshold(self, threshold: float | None) -> None:
        """Use this threshold from the next value on. Any thread may call this."""
        self._set_threshold(self._checked(threshold))

    def _checked(self, threshold: float | None) -> float:
        if threshold is None:
            # Noise correlates as length^(-1/2). Falling more slowly than that lets a longer
            # word cut both the misses and the false alarms.
            return min(0.9, 2.2 / self._word_bits ** (1 / 3))
        return real("threshold", threshold, 0.01, 1)


def _sync_bits(word: object) -> bytes:
    """Return a sync word as one bit a byte."""
    forms = "text such as '0x1ACFFC1D' or '1110010', bytes, or a list of bits"
    bits: Any = word
    if isinstance(word, str):
        text = re.sub(r"[\s_]", "", word).lower()
        if re.fullmatch("0x[0-9a-f]+", text):
            text = f"{int(text, 16):0{4 * (len(text) - 2)}b}"
        elif not re.fullmatch("(0b)?[01]*", text):
            raise ValueError(f"sync_word must be {forms}, not {reprlib.repr(word)}")
        bits = [int(digit) for digit in text.removeprefix("0b")]
    elif isinstance(word, bytes | bytearray):
        bits = np.unpackbits(np.frombuffer(word, np.uint8))
    elif not isinstance(word, list | tuple | np.ndarray):
        # An integer would not say how many zeros lead it.
        raise TypeError(f"sync_word must be {forms}, not {reprlib.repr(word)}")
    array = bit_array("sync_word", bits)
    if array.ndim != 1 or not 1 <= array.size <= _MAX_SYNC_BITS:
        raise ValueError(
            f"sync_word must be a row of 1 to {_MAX_SYNC_BITS} bits, not of shape {array.shape}"
        )
    return array.tobytes()
