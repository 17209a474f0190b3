# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks that send and count the test packets of `tx` and `rx`. docs/testing.md shows their use."""

from .. import _blocks
from ..code.layout import BaseCode
from ..packets.payloads import ENDLESS, MAX_PACKETS, MIN_TEST_BYTES, NumberedPackets
from ..support.arguments import integer
from .live import DEFAULT_QUEUE_BYTES, QueuesPdus

_MAX_BYTES = 65535


class packet_source(_blocks.packet_source):
    """Sends numbered test packets from `out`, as fast as the blocks downstream take them.

    It waits while any message queue that its packets can reach has a backlog, so no block of this
    module drops one. After `count` packets it ends, and so do the blocks downstream once they have
    passed on all that they hold. It also ends if one of them does. `sent()` gives the total.

    Args:
        payload_bytes: The size of a packet, from 8 to 65,535. Or a code, whose payloads the packets
            then fill as those of `tx` do: all whole bytes, and zeros in any part of a byte.
        count: From 1 to 16,777,215 packets, or None for no end.
    """

    def __init__(self, payload_bytes: int | BaseCode, count: int | None = None) -> None:
        count = ENDLESS if count is None else integer("count", count, 1, MAX_PACKETS)
        if isinstance(payload_bytes, BaseCode):
            size, spare_bits = divmod(payload_bytes.payload_bits, 8)
        else:
            size = integer("payload_bytes", payload_bytes, MIN_TEST_BYTES, _MAX_BYTES)
            spare_bits = 0
        run = NumberedPackets(size, count)
        super().__init__(run.size, run.count, spare_bits > 0)


class packet_checker(QueuesPdus, _blocks.packet_checker):
    """Counts the test packets that arrive at `in`, from a `packet_source` or from `tx`.

    Each packet states its number and the count of its run, so the block needs no setting. It
    follows the first run that it hears, and counts as `rx` does: `received()`, `lost()`,
    `wrong()`, `duplicates()`, `unrelated()` and `fer()`. Packets still on their way count as lost,
    but in an endless run only those below the highest number received do. A PDU whose metadata has
    a false `crc_ok` is ignored, so it counts as lost and not as wrong.

    Args:
        max_queue_bytes: The memory that waiting PDUs may take. More are dropped.
    """

    def __init__(self, *, max_queue_bytes: int = DEFAULT_QUEUE_BYTES) -> None:
        super().__init__()
        self.set_max_queue_bytes(max_queue_bytes)

    def summary(self) -> str:
        """The counts in one line, for a label or a failed assertion."""
        if not self.received() + self.lost():
            return f"0 received, {self.wrong()} wrong"
        repeats = f", {self.duplicates()} duplicates" if self.duplicates() else ""
        losses = f"{self.lost()} lost ({self.fer():.1%})"
        return f"{self.received()} received, {losses}, {self.wrong()} wrong{repeats}"
