# SPDX-License-Identifier: GPL-3.0-or-later
"""Flowgraphs around the link's blocks, and a channel in NumPy that shares nothing with them."""

import tempfile
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pmt
from doc_tools import snippets_in
from gnuradio import blocks, gr
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.code.layout import BaseCode
from paths import ROOT

AIR_FORMAT_PAGE = (ROOT / "docs" / "air-format.md").read_text()
_listing = {}
exec(snippets_in("docs/air-format.md")[0], _listing)
_listing["sequence"] = cache(_listing["sequence"])
page = SimpleNamespace(**_listing)
exec(snippets_in("docs/air-format-2.md")[0], _listing := {"pulse": page.pulse})
_listing["sequence"], _listing["code_for"] = (
    cache(_listing["sequence"]),
    cache(_listing["code_for"]),
)
page_2 = SimpleNamespace(**_listing)

CODE = fp.Code(1024, 752)


def payloads(code, count, seed=1):
    bits = np.random.default_rng(seed).integers(0, 2, (count, code.payload_bits))
    return [bytes(row) for row in np.packbits(bits, axis=1)]


def pdu(payload, metadata=pmt.PMT_NIL):
    return pmt.cons(metadata, pmt.init_u8vector(len(payload), list(payload)))


def post(block, messages, done=True):
    for message in messages:
        block._post(pmt.intern("in"), pdu(message) if isinstance(message, bytes) else message)
    if done:
        block._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))


def transmit(transmitter, messages, most_items=None):
    """Return the samples, and the tags as (offset, key, value)."""
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(transmitter, sink)
    post(transmitter, messages)
    graph.run(*[most_items] * bool(most_items))
    tags = [(tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sink.tags()]
    return np.array(sink.data(), np.complex64), tags


class Listener(gr.top_block):
    """A chain of blocks that ends in a receiver, whose PDUs are kept."""

    def __init__(self, *chain):
        super().__init__()
        self.chain, self.receiver = chain, chain[-1]
        self.connect(*chain)
        self.stores = {port: blocks.message_debug() for port in ("out", "failed", "symbols")}
        for port, store in self.stores.items():
            self.msg_connect(self.receiver, port, store, "store")

    def packets(self, port="out"):
        store = self.stores[port]
        messages = [store.get_message(index) for index in range(store.num_messages())]
        # A block that has been told to end may leave its last message unread.
        while (message := store.delete_head_nowait(pmt.intern("store"))) is not None:
            messages.append(message)
        return [
            SimpleNamespace(data=pmt.to_python(pmt.cdr(each)), **pmt.to_python(pmt.car(each)))
            for each in messages
        ]

    def payloads(self):
        return [bytes(packet.data) for packet in self.packets()]


def receive(samples, code=CODE, *arguments, most_items=None, **options):
    return listen(samples, fp.bpsk_receiver(code, *arguments, **options), most_items)


def listen(samples, receiver, most_items=None):
    with tempfile.NamedTemporaryFile() as file:
        np.asarray(samples, np.complex64).tofile(file.name)
        source = blocks.file_source(gr.sizeof_gr_complex, file.name)
        if most_items:
            source.set_max_noutput_items(most_items)
            source.set_max_output_buffer(most_items)
        graph = Listener(source, receiver)
        graph.run()
    return graph


def bursts(code, sent, rate=4, gaps=0, preamble_symbols=128):
    """Return the page's bursts, each after its gap."""
    parts = []
    for payload, gap in zip(sent, np.broadcast_to(gaps, len(sent)), strict=True):
        parts += [np.zeros(gap, np.complex64), page.burst(code, payload, rate, preamble_symbols)]
    return np.concatenate(parts)


def sampled(code, payload, rate, delay, clock_error=0.0):
    """Return a burst that starts `delay` samples late, from a clock that runs fast."""
    values = page.symbols(code, payload)
    count = round((len(values) + 32) * rate / (1 + clock_error) + delay)
    times = (np.arange(count) - delay) * (1 + clock_error) / rate - 8
    padded, samples = np.pad(values, (0, 1)), np.zeros(count)
    for step in range(-8, 9):
        k = np.floor(times).astype(int) + step
        samples += padded[np.where((k >= 0) & (k < len(values)), k, -1)] * page.pulse(times - k)
    return 0.5 * samples


def noise(count, seed=1):
    values = np.random.default_rng(seed).standard_normal(2 * count, np.float32)
    return values.view(np.complex64) * np.float32(0.5**0.5)


def channel(samples, esn0_db, frequency=0.0, phase=1.0, rate=4, seed=1):
    """`frequency` is a share of the symbol rate. `phase` may be an array."""
    turn = np.exp(1j * (2 * np.pi * frequency / rate * np.arange(len(samples)) + phase))
    return samples * turn + (0.25 * rate / 10 ** (esn0_db / 10)) ** 0.5 * noise(len(samples), seed)


class RateMatched(BaseCode):
    """A (64, 13 + crc8) code, punctured or repeated to any length."""

    def __init__(self, coded_bits):
        order = tuple((64 - coded_bits + i) % 64 for i in range(coded_bits))
        layout = fp.Code(64, 13, crc="crc8").layout
        vars(self)["_layout"] = replace(layout, coded_bits=coded_bits, transmit_order=order)

    @property
    def layout(self):
        return self._layout
