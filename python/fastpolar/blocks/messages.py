# SPDX-License-Identifier: GPL-3.0-or-later
"""Messages of any length over a code's fixed payloads. docs/messages.md has the format."""

import reprlib

from .. import _blocks
from ..code.layout import BaseCode
from ..support.arguments import integer
from .live import DEFAULT_QUEUE_BYTES, QueuesPdus

_MIN_PAYLOAD_BITS = 40


class fragmenter(QueuesPdus, _blocks.fragmenter):
    """Cuts each PDU of 1 to 65,535 bytes at `in` into packed payloads of `code`, at `out`.

    A PDU's metadata go with its first fragment. Any other message is logged and dropped.
    `messages()`, `frames()` and `dropped()` give running totals.

    Args:
        code: A code of at least 40 payload bits.
        first_serial: Where the count of messages starts, for output that is the same in every run.
            None starts at random. With a fixed start, a reassembler that outlives this block takes
            the same message under the same count for a repeat.
        max_queue_bytes: The memory that waiting PDUs may take. More are dropped.
    """

    def __init__(
        self,
        code: BaseCode,
        *,
        first_serial: int | None = None,
        max_queue_bytes: int = DEFAULT_QUEUE_BYTES,
    ) -> None:
        if first_serial is not None:
            first_serial = integer("first_serial", first_serial, 0, 2**64 - 1)
        super().__init__(_payload_bits(code), first_serial)
        self.set_max_queue_bytes(max_queue_bytes)


class reassembler(QueuesPdus, _blocks.reassembler):
    """Joins a `fragmenter`'s payloads at `in`, in any order, and sends each message from `out`.

    A message leaves once, as soon as it is whole and its CRC-32 passes, with its first fragment's
    metadata. The block remembers the 2,048 messages last heard of, in at most 16 MB. `messages()`,
    `incomplete()`, `foreign()`, `frames()` and `dropped()` give running totals.

    Args:
        code: The fragmenter's code.
        max_queue_bytes: The memory that waiting PDUs may take. More are dropped.
    """

    def __init__(self, code: BaseCode, *, max_queue_bytes: int = DEFAULT_QUEUE_BYTES) -> None:
        super().__init__(_payload_bits(code))
        self.set_max_queue_bytes(max_queue_bytes)


def _payload_bits(code: object) -> int:
    if not isinstance(code, BaseCode):
        raise TypeError(f"code must be a Code, not {reprlib.repr(code)} ({type(code).__name__})")
    if code.payload_bits < _MIN_PAYLOAD_BITS:
        raise ValueError(
            f"code must have payload_bits of at least {_MIN_PAYLOAD_BITS}, for a fragment's "
            f"header and one byte, not {code.payload_bits}"
        )
    return code.payload_bits
