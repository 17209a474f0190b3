# SPDX-License-Identifier: GPL-3.0-or-later
"""What the link's measuring scripts share."""

import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, filter, gr
from gnuradio import fastpolar as fp
from gnuradio.fastpolar import _blocks
from numpy.typing import NDArray
from scipy.signal import upfirdn

Samples = NDArray[np.complex64]

SAMPLES_PER_SYMBOL = 4
SYMBOL_POWER = 0.25


def noise_voltage(esn0_db: float) -> float:
    """Return the deviation of complex noise that gives the transmitter's output this Es/N0."""
    return float(np.sqrt(SYMBOL_POWER * SAMPLES_PER_SYMBOL / 10 ** (esn0_db / 10)))


@dataclass(frozen=True)
class Link:
    """The two ends of a link, in either air format."""

    payload_bits: int
    transmitter: Callable[[], Any]
    receiver: Callable[[], Any]

    @classmethod
    def format_1(cls, code: fp.Code, **options: Any) -> "Link":
        return cls(
            code.payload_bits,
            partial(fp.bpsk_transmitter, code, SAMPLES_PER_SYMBOL, **options),
            partial(fp.bpsk_receiver, code, SAMPLES_PER_SYMBOL, **options),
        )

    @classmethod
    def format_2(cls, payload_bytes: int, **mode: Any) -> "Link":
        return cls(
            8 * payload_bytes,
            partial(fp.packet_transmitter, SAMPLES_PER_SYMBOL, **mode),
            partial(fp.packet_receiver, SAMPLES_PER_SYMBOL),
        )

    def random_payloads(self, count: int, generator: np.random.Generator) -> list[bytes]:
        bits = generator.integers(0, 2, (count, self.payload_bits), dtype=np.uint8)
        return [bytes(row) for row in np.packbits(bits, axis=1)]

    def loaded_transmitter(self, payloads: Iterable[bytes]) -> Any:
        """Return a transmitter that sends these back to back, and then ends its stream."""
        transmitter = self.transmitter()
        for number, payload in enumerate(payloads):
            data = pmt.init_u8vector(len(payload), list(payload))
            # A fixed number gives air format 2 the same samples in every run.
            metadata = pmt.to_pmt({"packet_number": number})
            transmitter._post(pmt.intern("in"), pmt.cons(metadata, data))
        transmitter._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
        return transmitter

    def bursts(self, payloads: Sequence[bytes]) -> Samples:
        """Return the transmitter's samples, a row for each payload."""
        with tempfile.NamedTemporaryFile() as file:
            graph, sink = gr.top_block(), blocks.file_sink(gr.sizeof_gr_complex, file.name)
            transmitter = self.loaded_transmitter(payloads)
            graph.connect(transmitter, sink)
            graph.run()
            sink.close()
            return np.fromfile(file.name, np.complex64).reshape(len(payloads), -1)


def noise(shape: tuple[int, ...], esn0_db: float, generator: np.random.Generator) -> Samples:
    parts = generator.standard_normal((*shape, 2), np.float32) * (noise_voltage(esn0_db) / 2**0.5)
    return parts.view(np.complex64).reshape(shape)


def receive(samples: NDArray[Any], *chain: Any) -> list[bytes]:
    """Return the payloads from a chain of blocks that ends in a receiver."""
    with tempfile.NamedTemporaryFile() as file:
        samples.astype(np.complex64, copy=False).tofile(file.name)
        graph, store = gr.top_block(), blocks.message_debug()
        graph.connect(blocks.file_source(gr.sizeof_gr_complex, file.name), *chain)
        graph.msg_connect(chain[-1], "out", store, "store")
        graph.run()
    messages = [store.get_message(index) for index in range(store.num_messages())]
    # A block that has been told to end may leave its last message unread.
    while (message := store.delete_head_nowait(pmt.intern("store"))) is not None:
        messages.append(message)
    return [bytes(pmt.u8vector_elements(pmt.cdr(each))) for each in messages]


def matched_filter_output(rows: NDArray[Any]) -> NDArray[Any]:
    """Return the symbols of bursts that each start with their row."""
    rate = SAMPLES_PER_SYMBOL
    taps = np.float32(filter.firdes.root_raised_cosine(1, rate, 1, _blocks.ROLL_OFF, 16 * rate + 1))
    return np.asarray(upfirdn(taps, rows, down=rate)[:, 16:])
