# SPDX-License-Identifier: GPL-3.0-or-later
"""How the blocks get along with GNU Radio's scheduler and buffers."""

import subprocess
import sys

import numpy as np
import pmt
import pytest
from flowgraph_tools import Chain, run, wait_for
from gnuradio import blocks, gr, pdu
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.studies.workloads import noisy_frames
from paths import TESTS

CODE = fp.Code(128, 61, crc="crc16")
decoders = pytest.mark.parametrize("decoder", [fp.decoder, fp.stream_decoder])

ODD_PAYLOAD = """
import numpy as np
from flowgraph_tools import Chain, run
from gnuradio import blocks, fastpolar as fp
from gnuradio.fastpolar.studies.workloads import noisy_frames

code = fp.Code(2048, 1723, crc="crc32")
payload, soft = noisy_frames(code, 6.0, 3, seed=1)
"""


def printed_by(script):
    """GNU Radio's logger keeps its own handle on the terminal, so this needs a process."""
    command = [sys.executable, "-c", ODD_PAYLOAD + script]
    result = subprocess.run(command, cwd=TESTS / "helpers", capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout + result.stderr


def test_an_odd_payload_prints_no_buffer_warning():
    script = """
for encoder, decoder in (fp.encoder, fp.decoder), (fp.stream_encoder, fp.stream_decoder):
    assert (run(payload, encoder(code)).output(2048) == code.encode(payload)).all()
    assert (run(soft, decoder(code)).output(1723) == payload).all()
    assert len(run(soft, decoder(code, packed=True)).output(216)) == 3
    reused = decoder(code)
    assert len(run(soft, reused).output(1723)) == len(run(soft, reused).output(1723)) == 3
"""
    assert printed_by(script) == ""


def test_a_stock_block_does_print_that_warning():
    assert "allocate_buffer" in printed_by("run(payload, blocks.copy(1723))")


@pytest.mark.parametrize("threads", [1, 2])
def test_a_frame_does_not_wait_for_the_next(threads):
    payload, soft = noisy_frames(CODE, 6.0, 3, seed=2)
    source = pdu.pdu_to_tagged_stream(gr.types.float_t, "length")
    decoder, sink = fp.stream_decoder(CODE, threads=threads), blocks.vector_sink_b()
    graph = gr.top_block()
    graph.connect(source, decoder, sink)
    graph.start()
    try:
        for count, frame in enumerate(soft, 1):
            for part in np.split(frame, [100]):
                vector = pmt.init_f32vector(len(part), part.tolist())
                source._post(pmt.intern("pdus"), pmt.cons(pmt.PMT_NIL, vector))
            wait_for(lambda count=count: len(sink.data()) == 61 * count, f"frame {count}")
            assert (decoder.frames(), decoder.crc_failures()) == (count, 0)
    finally:
        graph.stop()
        graph.wait()
    assert sink.data() == payload.ravel().tolist()


@decoders
def test_buffers_hold_batches_and_the_rate_stays_true(decoder):
    code = fp.Code(1024, 760, crc="crc8")
    block = decoder(code, threads=2)
    items_in, items_out = (1024, 760) if decoder is fp.stream_decoder else (1, 1)

    class NotesTheRoom(gr.sync_block):
        def work(self, _, outputs):
            self.room = len(outputs[0])
            return -1

    source = NotesTheRoom("source", None, [(np.float32, (1024 // items_in,))])
    graph = gr.top_block()
    graph.connect(source, block, blocks.null_sink(760 // items_out))
    graph.run()
    assert source.room >= 512 * items_in
    assert block.min_output_buffer(0) >= 512 * items_out
    assert block.relative_rate() == items_out / items_in


@decoders
@pytest.mark.parametrize("limit", ["set_max_noutput_items", "set_max_output_buffer"])
def test_small_chunks_change_nothing(decoder, limit):
    _, soft = noisy_frames(CODE, 1.0, 500, seed=4)
    block = decoder(CODE, packed=True)
    getattr(block, limit)(3 if limit == "set_max_noutput_items" else 512)
    expected = np.packbits(fp.ListDecoder(CODE).decode(soft).bits, axis=1)
    np.testing.assert_array_equal(run(soft, block).output(8), expected)


def test_a_trailing_part_of_a_frame_is_left_and_the_flowgraph_ends():
    payload, soft = noisy_frames(CODE, 6.0, 3, seed=5)
    graph = run(soft.ravel()[:-1], fp.stream_decoder(CODE))
    np.testing.assert_array_equal(graph.output(61), payload[:2])


def test_the_longest_frame_fits():
    code = fp.Code(65536, 40001, construction="pw")
    payload, soft = noisy_frames(code, 6.0, 2, seed=6)
    coded = run(payload, fp.stream_encoder(code)).output(65536)
    np.testing.assert_array_equal(coded, code.encode(payload))
    np.testing.assert_array_equal(run(soft, fp.stream_decoder(code)).output(40001), payload)


def test_decoding_goes_on_after_lock_and_unlock():
    payload, soft = noisy_frames(CODE, 6.0, 7, seed=7)
    block = fp.decoder(CODE, crc_tag=False)
    graph = Chain(soft, block, repeat=True)
    graph.start()
    try:
        for _ in range(2):
            graph.lock()
            graph.unlock()  # GNU Radio empties every buffer here, so some frames are skipped.
            wait_for(lambda: graph.sink.nitems_read(0) > 100, "more frames")
    finally:
        graph.stop()
        graph.wait()
    assert {bytes(frame) for frame in graph.output(61)} == {bytes(frame) for frame in payload}
    assert block.crc_failures() == 0
