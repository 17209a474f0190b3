# SPDX-License-Identifier: GPL-3.0-or-later
"""The packet modem of air format 2. Python plans its codes; all the work is done in C++."""

import threading
from functools import cache, lru_cache

from .. import _blocks, _core
from ..code import Code
from ..decoding.list_decoder import ListDecoder
from ..support.arguments import choice, flag, integer, power_of_two, real
from .link import check_frequency_range
from .live import DEFAULT_QUEUE_BYTES, QueuesPdus, from_slider
from .transmitter import check_length_tag, check_samples_per_symbol

MODULATIONS = ("bpsk", "qpsk")
CODE_RATES = (1 / 4, 1 / 2, 3 / 4, 7 / 8)
LARGEST_PACKET_BYTES = 4096
# The header must outlast the strongest payload, and it is short, so its list is always long.
_HEADER_LIST_SIZE = 32


class packet_transmitter(QueuesPdus, _blocks.packet_transmitter):
    """Turns each PDU of 1 to 4,096 bytes on the message port `in` into a burst of air format 2.

    The burst's header gives its length and mode, so a `packet_receiver` needs no set-up. Its tags
    are those of a `bpsk_transmitter`'s burst. Any other message is logged, counted in `dropped()`
    and skipped.

    The metadata `modulation` and `code_rate` set the mode of their own PDU. Packets are numbered
    from a random start, unless they have the metadata `packet_number`. Give a packet its earlier
    number to send it again later as a repeat, or to get the same samples in every run.

    Args:
        samples_per_symbol: An integer from 2 to 256.
        modulation: "bpsk" or "qpsk".
        code_rate: 1/4, 1/2, 3/4 or 7/8.
        repeats: Further bursts for each packet, up to 255. The receiver adds them up.
        length_tag: The key of the tag that holds the burst's length, or "" for no such tag.
        continuous: Send zeros whenever no burst is waiting, for a radio that cannot start and stop.
        max_queue_bytes: The memory that waiting PDUs may take. More are dropped.
    """

    def __init__(
        self,
        samples_per_symbol: int = _blocks.DEFAULT_SAMPLES_PER_SYMBOL,
        *,
        modulation: str = "qpsk",
        code_rate: float = 0.75,
        repeats: int = 0,
        length_tag: str = _blocks.DEFAULT_LENGTH_TAG,
        continuous: bool = False,
        max_queue_bytes: int = DEFAULT_QUEUE_BYTES,
    ) -> None:
        samples_per_symbol = check_samples_per_symbol(samples_per_symbol)
        output = check_length_tag(length_tag), flag("continuous", continuous)
        super().__init__([code.core_encoder for code in codes()], samples_per_symbol, *output)
        self.set_modulation(modulation)
        self.set_code_rate(code_rate)
        self.set_repeats(repeats)
        self.set_max_queue_bytes(max_queue_bytes)

    def set_modulation(self, modulation: str) -> None:
        """Use "bpsk" or "qpsk" from the next packet on. Any thread may call this."""
        self._set_modulation(choice("modulation", modulation, MODULATIONS))

    def set_code_rate(self, code_rate: float) -> None:
        """Use this code rate from the next packet on. Any thread may call this."""
        if (rate := real("code_rate", code_rate, 0, 1)) not in CODE_RATES:
            raise ValueError(f"code_rate must be 1/4, 1/2, 3/4 or 7/8, not {code_rate!r}")
        self._set_code_rate(rate)

    def set_repeats(self, repeats: int) -> None:
        """Send so many further bursts for each packet from now on. Any thread may call this."""
        self._set_repeats(integer("repeats", from_slider(repeats), 0, 255))

    def burst_samples(self, payload_bytes: int) -> int:
        """Samples in one burst for a packet of this size, in the present mode, with its guard."""
        return self._burst_samples(integer("payload_bytes", payload_bytes, 1, LARGEST_PACKET_BYTES))


class packet_receiver(_blocks.packet_receiver):
    """Finds and decodes a `packet_transmitter`'s bursts, of any length and mode.

    Its ports and metadata are those of `bpsk_receiver`, with `modulation`, `code_rate` and `copies`
    added. A burst that fails leaves `failed`, and its soft values are kept. A repeat's are added to
    them, and `copies` says how many bursts went into a result. Each packet leaves `out` once.

    Args:
        samples_per_symbol: An integer from 2 to 256.
        list_size: A power of two from 1 to 128. Shorter lists are tried first.
        frequency_range: As for `bpsk_receiver`.
    """

    def __init__(
        self,
        samples_per_symbol: int = _blocks.DEFAULT_SAMPLES_PER_SYMBOL,
        list_size: int = 8,
        *,
        frequency_range: float | None = None,
    ) -> None:
        samples_per_symbol = check_samples_per_symbol(samples_per_symbol)
        frequency_range = check_frequency_range(frequency_range, samples_per_symbol)
        self._list_size = _check_list_size(list_size)
        self._changing = threading.Lock()
        super().__init__(_decoders(self._list_size), samples_per_symbol, frequency_range)

    def list_size(self) -> int:
        """The list size in use."""
        return self._list_size

    def set_list_size(self, list_size: int) -> None:
        """Decode with this list size from the next burst on. Any thread may call this."""
        list_size = _check_list_size(from_slider(list_size))
        with self._changing:
            self._set_cores(_decoders(list_size))
            self._list_size = list_size


@cache
def codes() -> tuple[Code, ...]:
    """The format's codes, the header's first. They may never change."""
    (header_bits, header_coded_bits), *ladder = _blocks.packet_code_sizes()
    header = Code(256, header_bits, coded_bits=header_coded_bits, crc="crc16p", interleave=True)
    return header, *(
        Code(payload_bits=payload_bits, coded_bits=coded_bits, crc="crc16p", interleave=True)
        for payload_bits, coded_bits in ladder
    )


@lru_cache(maxsize=1)
def _decoders(list_size: int) -> list[_core.ListDecoder]:
    """Blocks may share these, since a decoder serves any number of threads."""
    header, *ladder = codes()
    decoders = [
        ListDecoder(header, _HEADER_LIST_SIZE),
        *(ListDecoder(code, list_size) for code in ladder),
    ]
    return [decoder.core for decoder in decoders]


def _check_list_size(list_size: object) -> int:
    return power_of_two("list_size", list_size, 1, _core.MAX_LIST_SIZE)
