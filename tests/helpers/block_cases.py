# SPDX-License-Identifier: GPL-3.0-or-later
"""How to run each block of the module, for the tests that run over them all."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pmt
from cell_tools import air
from gnuradio import blocks, gr
from gnuradio import fastpolar as fp
from gnuradio import pdu as stock
from gnuradio.gr import gr_python
from link_tools import bursts, page_2
from pdu_tools import DONE, Collector, pdu, through

CODE = fp.Code(4096, 240)
WORD = np.unpackbits(np.frombuffer(bytes.fromhex("034776C7272895B0"), np.uint8))
SLOWEST = {"list_size": 128, "algorithm": "scl", "adaptive": False}
_TYPES = {"uint8": gr.types.byte_t, "float32": gr.types.float_t, "complex64": gr.types.complex_t}
_SOURCES = {1: blocks.vector_source_b, 4: blocks.vector_source_f, 8: blocks.vector_source_c}


def public_blocks():
    bases = (gr_python.basic_block, gr.basic_block, gr.hier_block2)
    found = {name: getattr(package, name) for package in (fp, fp.nr) for name in package.__all__}
    return {
        name for name, kind in found.items() if inspect.isclass(kind) and issubclass(kind, bases)
    }


def bits(number):
    return np.random.default_rng(number).integers(0, 2, CODE.payload_bits, np.uint8)


def payload(number):
    return np.packbits(bits(number))


def soft(number):
    return (2.0 * CODE.encode(bits(number)) - 1).astype(np.float32)


def with_word(number):
    return np.r_[2.0 * WORD - 1, soft(number)].astype(np.float32)


def burst(number):
    return np.pad(bursts(CODE, [bytes(payload(number))]), 10000).astype(np.complex64)


def packet_burst(number):
    return np.pad(page_2.burst(bytes(payload(number)), number), 3000)


def cell(number):
    sent = fp.nr.Cell(pci=7, sfn=16 * number, snr_db=20, sample_position=5650)
    return air([sent], 2.4e6, seconds=0.005).astype(np.complex64)


def fragment(number):
    (out,) = through(fp.fragmenter(CODE, first_serial=number), [pdu(payload(number)[:8])])
    return out.rows()[0]


@dataclass
class Case:
    make: Callable
    # The input that gives one result, another for each number.
    unit: Callable
    # The block finds its own frames, so one that is cut in two must be lost.
    finds_frames: bool = False
    slowest: dict = field(default_factory=dict)
    # Their last digits depend on where the stream began, so only their signs are compared.
    gives_llrs: bool = False
    # What its PDUs must carry for the output to be the same in every run.
    metadata: dict = field(default_factory=dict)


def _coder(block, **options):
    return lambda **more: block(CODE, **options, **more)


CASES = {
    "encoder": Case(_coder(fp.encoder), bits),
    "decoder": Case(_coder(fp.decoder), soft, slowest=SLOWEST),
    "stream_encoder": Case(_coder(fp.stream_encoder, frame_tag="start"), bits, True),
    "stream_decoder": Case(_coder(fp.stream_decoder, frame_tag="start"), soft, True, SLOWEST),
    "pdu_encoder": Case(_coder(fp.pdu_encoder), payload),
    "framer": Case(_coder(fp.framer, sync_word=WORD), payload),
    "pdu_decoder": Case(_coder(fp.pdu_decoder), soft, slowest=SLOWEST),
    "frame_sync": Case(
        lambda: fp.frame_sync(WORD, CODE.coded_bits, threshold=0.9), with_word, True
    ),
    "bpsk_transmitter": Case(_coder(fp.bpsk_transmitter), payload),
    "bpsk_receiver": Case(_coder(fp.bpsk_receiver), burst, True, SLOWEST),
    "bpsk_demodulator": Case(_coder(fp.bpsk_demodulator), burst, True, gives_llrs=True),
    "packet_transmitter": Case(fp.packet_transmitter, payload, metadata={"packet_number": 5}),
    "packet_receiver": Case(fp.packet_receiver, packet_burst, True, {"list_size": 128}),
    "cell_receiver": Case(lambda: fp.nr.cell_receiver(2.4e6, 772.95e6), cell, True),
    "fragmenter": Case(_coder(fp.fragmenter, first_serial=0), lambda number: payload(number)[:8]),
    "reassembler": Case(_coder(fp.reassembler), fragment),
    "soft_demapper": Case(
        lambda: fp.soft_demapper([-1, 1]), lambda number: soft(number) * np.complex64(1)
    ),
}

# A Rig needs a block with both an input and an output. These have tests of their own.
CHAIN_ENDS = {"packet_source", "packet_checker"}


def _item_size(signature):
    return signature.sizeof_stream_item(0) if signature.max_streams() else 0


def takes_pdus(block):
    return not _item_size(block.input_signature())


class Rig(gr.top_block):
    """A block that is fed by hand, or else without end and as fast as can be."""

    def __init__(self, case, flood=False, **options):
        super().__init__()
        self.case = case
        self.block, unit = case.make(**options), case.unit(0)
        kind, size = _TYPES[unit.dtype.name], unit.itemsize
        if flood:
            source = _SOURCES[size](unit.tolist(), True)
            chain = [source, blocks.stream_to_tagged_stream(size, 1, len(unit), "start")]
        else:
            self.feeder = stock.pdu_to_tagged_stream(kind, "length")
            self.room = 16 * max(len(unit), 4096)  # It writes only whole PDUs.
            chain = [self.feeder]

        if not takes_pdus(self.block):
            if (width := _item_size(self.block.input_signature()) // size) > 1:
                chain.append(blocks.stream_to_vector(size, width))
            self.connect(*chain, self.block)
        elif flood:
            chain.append(stock.tagged_stream_to_pdu(kind, "start"))
            self.connect(*chain)
            self.msg_connect(chain[-1], "pdus", self.block, "in")
        self.chain = chain

        if size_out := _item_size(self.block.output_signature()):
            self.sink = (blocks.null_sink if flood else blocks.vector_sink_b)(size_out)
            # Like a radio, this holds back a block that makes a stream from PDUs.
            pace = [blocks.throttle(size_out, 1e6)] if flood and takes_pdus(self.block) else []
            self.connect(self.block, *pace, self.sink)
        elif not flood:
            self.sink = Collector(self, self.block)

    def start(self):
        if hasattr(self, "feeder"):
            # GNU Radio takes the last run's size for a maximum, which would overrule the minimum.
            self.feeder.set_max_output_buffer(0, -1)
            self.feeder.set_min_output_buffer(0, self.room)
        super().start()

    def feed(self, values, **metadata):
        port = "in" if takes_pdus(self.block) else "pdus"
        self._entrance()._post(pmt.intern(port), pdu(values, **metadata, **self.case.metadata))

    def finish(self):
        self._entrance()._post(pmt.intern("system"), DONE)
        self.wait()

    def output(self):
        """All the bytes so far."""
        if isinstance(self.sink, Collector):
            return self.sink.rows().tobytes()
        data = bytes(self.sink.data())
        return (
            np.signbit(np.frombuffer(data, np.float32)).tobytes() if self.case.gives_llrs else data
        )

    def _entrance(self):
        return self.block if takes_pdus(self.block) else self.feeder
