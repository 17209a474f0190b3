# SPDX-License-Identifier: GPL-3.0-or-later
"""Python blocks at the ends of the commands' flowgraphs."""

import functools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pmt
from gnuradio import gr

from ..recordings.formats import Writer
from ..recordings.samples import Samples
from .tuner import CHUNK_SAMPLES, Tuner

DONE, _CALLED_PRODUCE = -1, -2
# A call into Python is slow, so each should move many samples.
BUFFER_SAMPLES = 4 * CHUNK_SAMPLES
_FLUSH_SYMBOLS = 256


def keeps_error(work: Callable[..., int]) -> Callable[..., int]:
    """An exception in a block's thread would leave the flowgraph hanging.

    So the block keeps it as `error` and ends the stream, and the command raises it.
    """

    @functools.wraps(work)
    def guarded(block: Any, *buffers: Any) -> int:
        try:
            return work(block, *buffers)
        except Exception as error:
            block.error = error
            return DONE

    return guarded


def _work_in_chunks(block: Any, tuner: Tuner) -> None:
    block.set_output_multiple(CHUNK_SAMPLES)
    for port in range(tuner.outputs):  # The call for all ports logs to standard output.
        block.set_min_output_buffer(port, BUFFER_SAMPLES)


def _produce(block: Any, ports: int, count: int) -> int:
    for port in range(ports):
        block.produce(port, count)
    return _CALLED_PRODUCE


class RecordingSource(gr.sync_block):
    """Tunes chunks of samples, each with its offset, then adds zeros to empty the filters."""

    error: Exception | None = None

    def __init__(self, chunks: Iterator[tuple[Samples, float]], tuner: Tuner) -> None:
        super().__init__("recording_source", None, [np.complex64] * tuner.outputs)
        _work_in_chunks(self, tuner)
        self._chunks, self._tuner = chunks, tuner
        self._padding = round(_FLUSH_SYMBOLS * tuner.rates.ratio)

    @keeps_error
    def work(self, _: list[Any], outputs: list[Any]) -> int:
        for samples, offset in self._chunks:
            wanted = outputs[: self._tuner.outputs]
            self._tuner.tune(samples, offset, wanted)
            return _produce(self, len(wanted), len(samples))
        count = min(len(outputs[0]), self._padding)
        for output in outputs:
            output[:count] = 0
        self._padding -= count
        return count or DONE


class StreamTuner(gr.sync_block):
    """Tunes the samples of a radio."""

    error: Exception | None = None

    def __init__(self, tuner: Tuner) -> None:
        super().__init__("stream_tuner", [np.complex64], [np.complex64] * tuner.outputs)
        _work_in_chunks(self, tuner)
        # A radio's tags give frequencies and rates that no longer hold.
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._tuner = tuner

    @keeps_error
    def work(self, inputs: list[Any], outputs: list[Any]) -> int:
        count, wanted = len(outputs[0]), outputs[: self._tuner.outputs]
        for at in range(0, count, CHUNK_SAMPLES):
            chunk = inputs[0][at : at + CHUNK_SAMPLES]
            self._tuner.tune(chunk, self._tuner.rates.offset, [out[at:] for out in wanted])
        self.consume(0, count)
        return _produce(self, len(wanted), count)


class RecordingSink(gr.sync_block):
    error: Exception | None = None

    def __init__(self, append: Writer) -> None:
        super().__init__("recording_sink", [np.complex64], None)
        self._append = append

    @keeps_error
    def work(self, inputs: list[Any], _: list[Any]) -> int:
        self._append(inputs[0])
        return len(inputs[0])


class Burst(NamedTuple):
    """A PDU of `bpsk_receiver`, or of `packet_receiver`, which adds the last two."""

    payload: bytes
    crc_ok: bool
    snr_db: float
    frequency_offset: float
    sample_position: int
    corrected_bits: int
    mode: tuple[str, float] | None = None
    copies: int = 1


_CRC_OK, *_BURST_NUMBERS = map(pmt.intern, Burst._fields[1:-2])
_MODE_KEYS = [*map(pmt.intern, ("modulation", "code_rate", "copies"))]


def burst_from(pdu: Any) -> Burst:
    metadata = pmt.car(pdu)
    crc_ok = pmt.to_bool(pmt.dict_ref(metadata, _CRC_OK, pmt.PMT_F))
    numbers = [_number(pmt.dict_ref(metadata, key, pmt.PMT_NIL)) for key in _BURST_NUMBERS]
    if pmt.dict_has_key(metadata, _MODE_KEYS[0]):
        name, rate, copies = (pmt.dict_ref(metadata, key, pmt.PMT_NIL) for key in _MODE_KEYS)
        numbers += [(pmt.symbol_to_string(name), pmt.to_double(rate)), pmt.to_long(copies)]
    return Burst(bytes(pmt.u8vector_elements(pmt.cdr(pdu))), crc_ok, *numbers)


class MessageSink(gr.basic_block):
    """Hands each message to a function."""

    def __init__(self, take: Callable[[Any], None]) -> None:
        super().__init__("message_sink", None, None)
        self._take, self._port = take, pmt.intern("in")
        self.message_port_register_in(self._port)
        self.set_msg_handler(self._port, self.handle)

    def handle(self, message: Any) -> None:
        self._take(message)

    def drain(self) -> None:
        """Take the messages that were still queued when the flowgraph stopped."""
        while not self.empty_p(self._port):
            self.handle(self.delete_head_nowait(self._port))


def _number(value: Any) -> Any:
    return pmt.to_uint64(value) if pmt.is_uint64(value) else pmt.to_double(value)
