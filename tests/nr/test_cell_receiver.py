# SPDX-License-Identifier: GPL-3.0-or-later
"""`cell_receiver` in flowgraphs."""

import subprocess
import sys
import threading
from dataclasses import asdict, replace

import numpy as np
import pmt
import pytest
from cell_tools import air
from flowgraph_tools import wait_for
from gnuradio import blocks, gr
from gnuradio.fastpolar.nr import Cell, cell_receiver, find_cells
from gnuradio.fastpolar.nr.cells.search import Search
from pdu_tools import Collector

RATE, TUNED = 2.4e6, 772.95e6
CELL = Cell(pci=77, sfn=0b1011010110, k_ssb=5, coreset0=9, sample_position=900, snr_db=20)


def flowgraph(samples, receiver, *between, repeat=False):
    graph = gr.top_block()
    graph.connect(blocks.vector_source_c(samples, repeat), *between, receiver)
    return graph


def test_a_stream_that_ends_gives_what_find_cells_does():
    sent = [replace(CELL, sample_position=place) for place in (0, 56_000, 71_300)]
    samples, receiver = air(sent, RATE, 0.03), cell_receiver(RATE, TUNED)
    graph = flowgraph(samples, receiver)
    out, symbols = Collector(graph, receiver), Collector(graph, receiver, "symbols")
    graph.run()
    metadata = [pmt.to_python(pmt.car(out.get_message(i))) for i in range(out.num_messages())]
    assert metadata == [asdict(cell) for cell in find_cells(samples, RATE, TUNED)]
    assert out.rows().tolist() == [[0b0_101101_0, 0b0101_0_100, 0b1_0000_1_00]] * 3
    assert np.median(abs(abs(symbols.rows().real) - 0.5**0.5)) < 0.1
    assert (receiver.frames(), receiver.skipped_samples()) == (3, 0)
    assert receiver.table().splitlines()[1].split()[:3] == ["772.950", "15", "77"]


def test_a_search_that_is_stuck_skips_samples_and_lets_the_stream_run(monkeypatch):
    released, searched = threading.Event(), []

    def stuck(_, chunk):
        released.wait(60)
        searched.append(chunk.fresh)
        yield []

    monkeypatch.setattr(Search, "steps", stuck)
    total, receiver = round(3 * RATE), cell_receiver(RATE)
    head = blocks.head(gr.sizeof_gr_complex, total)
    graph = flowgraph(np.ones(999), receiver, head, repeat=True)
    graph.start()
    try:
        wait_for(lambda: receiver.skipped_samples() > 2.4 * RATE, "the stream to pass")
    finally:
        released.set()
        graph.wait()
    assert receiver.skipped_samples() + sum(searched) == total
    assert sum(searched) > 0.45 * RATE


def test_values_that_are_no_signal_do_not_stop_it():
    junk = np.repeat(np.array([np.nan, np.inf, 0, 3e38, complex(0, -np.inf)], np.complex64), 12_000)
    receiver = cell_receiver(RATE, TUNED)
    flowgraph(np.concatenate([junk, np.zeros(60_000), air([CELL], RATE)]), receiver).run()
    assert (receiver.frames(), receiver.skipped_samples()) == (1, 0)


def test_tuning_can_change_while_it_runs():
    receiver = cell_receiver(RATE)
    samples = air([replace(CELL, offset=400e3)], RATE, 0.02)
    throttle = blocks.throttle(gr.sizeof_gr_complex, RATE)
    graph = flowgraph(samples, receiver, throttle, repeat=True)
    graph.start()
    try:
        wait_for(lambda: throttle.nitems_written(0) > 0.1 * RATE, "some of the stream")
        with pytest.raises(ValueError, match="tuned"):
            receiver.set_tuned(773)
        assert not receiver.frames()
        receiver.set_tuned(TUNED - 400e3)
        wait_for(receiver.frames, "the cell")
    finally:
        graph.stop()
        graph.wait()


def test_a_second_run_counts_from_0_and_keeps_its_large_buffer(capfd):
    receiver, source = cell_receiver(RATE, TUNED), blocks.vector_source_c(air([CELL], RATE))
    graph = gr.top_block()
    graph.connect(source, receiver)
    out = Collector(graph, receiver)
    for _ in range(2):
        source.rewind()
        graph.run()
    assert out.metadata("sample_position") == [CELL.sample_position] * 2
    assert "buffer" not in "".join(capfd.readouterr())


def test_a_low_rate_is_refused():
    with pytest.raises(ValueError, match="sample_rate"):
        cell_receiver(1e6)


START = """
import gc, time
from gnuradio import blocks, fastpolar as fp, gr
graph, signal = gr.top_block(), fp.nr.demo_signal()
def connect(*before):
    graph.connect(*before, fp.nr.cell_receiver(5.76e6, 773e6))
    gc.collect()
"""
ENDINGS = {
    "after a run": "connect(blocks.vector_source_c(signal[:9000])); graph.run()",
    "busy": "connect(blocks.vector_source_c(signal, True)); graph.start(); time.sleep(0.1)",
    "with no input": """
from gnuradio import pdu
connect(pdu.pdu_to_tagged_stream(gr.types.complex_t, "length")); graph.start()""",
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_program_that_keeps_no_reference_can_exit(ending):
    done = subprocess.run(
        [sys.executable, "-c", START + ENDINGS[ending]], capture_output=True, timeout=60
    )
    assert (done.returncode, done.stderr) == (0, b"")
