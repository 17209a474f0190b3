# SPDX-License-Identifier: GPL-3.0-or-later
"""What the link's measuring scripts share."""

import tempfile
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr
from gnuradio import fastpolar as fp
from numpy.typing import NDArray

Samples = NDArray[np.complex64]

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


def noise(shape: tuple[int, ...], esn0_db: float, generator: np.random.Generator) -> Samples:
    parts = generator.standard_normal((*shape, 2), np.float32) * (noise_voltage(esn0_db) / 2**0.5)
    return parts.view(np.complex64).reshape(shape)


def bursts(code: fp.Code, payloads: Sequence[bytes], **options: Any) -> Samples:
    """Return the transmitter's samples, a row for each payload."""
    with tempfile.NamedTemporaryFile() as file:
        graph, sink = gr.top_block(), blocks.file_sink(gr.sizeof_gr_complex, file.name)
        transmitter = loaded_transmitter(code, payloads, **options)
        graph.connect(transmitter, sink)
        graph.run()
        sink.close()
        return np.fromfile(file.name, np.complex64).reshape(len(payloads), -1)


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
