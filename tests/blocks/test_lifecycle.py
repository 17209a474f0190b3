# SPDX-License-Identifier: GPL-3.0-or-later
"""Restart, lock and unlock, overload and a stop under load, for every block."""

import re
import subprocess
import sys
import time
from functools import cache

import numpy as np
import pmt
import pytest
import yaml
from block_cases import CASES, CHAIN_ENDS, CODE, Rig, payload, public_blocks, soft, takes_pdus
from flowgraph_tools import wait_for
from gnuradio import blocks, gr
from gnuradio import fastpolar as fp
from gnuradio import pdu as stock
from paths import ROOT, TESTS
from pdu_tools import DONE, Collector, pdu

QUEUED = [name for name, case in CASES.items() if takes_pdus(case.make())]


def restart(graph):
    graph.stop()
    graph.wait()
    graph.start()


def lock_and_unlock(graph):
    graph.lock()
    graph.unlock()


interruptions = pytest.mark.parametrize("interrupt", [restart, lock_and_unlock])


@cache
def undisturbed(name, count):
    """What a block makes of its first units in one run."""
    rig = Rig(CASES[name])
    rig.start()
    for number in range(count):
        rig.feed(CASES[name].unit(number), start=True)
    rig.finish()
    assert len(rig.output()) >= count
    return rig.output()


def test_every_block_has_a_case():
    descriptors = [yaml.safe_load(path.read_text()) for path in (ROOT / "grc").glob("*.yml")]
    with_ports = [each for each in descriptors if "inputs" in each or "outputs" in each]
    on_canvas = {re.sub("^fastpolar_(nr_)?", "", each["id"]) for each in with_ports}
    assert public_blocks() | on_canvas == set(CASES) | CHAIN_ENDS


@interruptions
@pytest.mark.parametrize("name", CASES)
def test_no_whole_frame_is_lost_and_none_is_glued_from_two_runs(name, interrupt):
    case, before, whole = CASES[name], undisturbed(name, 2), undisturbed(name, 4)
    head, tail = np.array_split(case.unit(9), 2)
    rig = Rig(case)
    rig.start()
    rig.feed(case.unit(0), start=True)
    rig.feed(case.unit(1), start=True)
    if case.finds_frames:
        rig.feed(head, start=True)
        fed = 2 * len(case.unit(0)) + len(head)
        wait_for(lambda: rig.feeder.nitems_written(0) == fed, "the input")
        time.sleep(0.05)  # Lets a block that would keep the head take it.
    wait_for(lambda: rig.output() == before, "the first run's output")
    interrupt(rig)
    if case.finds_frames:
        rig.feed(np.tile(tail, 3))  # More than a frame of items, none of which starts one.
    rig.feed(case.unit(2), start=True)
    rig.feed(case.unit(3), start=True)
    rig.finish()
    assert rig.output() == whole


@pytest.mark.parametrize("name", CASES)
def test_a_block_under_load_stops_within_a_second(name):
    def seconds_of_work(action):
        """Unlike the clock, this does not count the time that other programs take."""
        start = time.process_time()
        action()
        return time.process_time() - start

    rig = Rig(CASES[name], flood=True, **CASES[name].slowest)
    progress = getattr(rig.block, "frames", lambda: rig.block.nitems_read(0))
    progress = getattr(rig.block, "duplicates", progress)  # The flood repeats one packet.
    rig.start()
    for action in (lambda: lock_and_unlock(rig), lambda: (rig.stop(), rig.wait())):
        before = progress()
        wait_for(lambda before=before: progress() > before, "work")
        time.sleep(0.05)
        assert seconds_of_work(action) < 1


@pytest.mark.parametrize("name", QUEUED)
def test_a_full_queue_drops_the_newest_and_the_backlog_is_finished(name, capfd):
    rig = Rig(CASES[name])
    assert rig.block.max_queue_bytes() == 64 * 2**20
    size = CASES[name].unit(0).nbytes
    rig.block.set_max_queue_bytes(limit := 3000 + 3 * size)
    for number in range(50):
        rig.feed(CASES[name].unit(number))
    kept = rig.block.queued()
    assert 1 < kept < limit / size
    assert rig.block.dropped() == 50 - kept > 10
    rig.start()
    rig.finish()
    assert rig.output() == undisturbed(name, kept) and rig.block.queued() == 0
    counts = re.findall(r"dropped (\d+) so far because the queue is full", capfd.readouterr().out)
    assert (counts[0], counts[-1]) == ("1", str(50 - kept)) and len(counts) < 5


def test_the_bound_counts_metadata_and_holds_for_a_block_that_has_ended():
    transmitter, graph = fp.bpsk_transmitter(CODE, max_queue_bytes=10**6), gr.top_block()
    graph.connect(transmitter, blocks.head(8, 1), blocks.null_sink(8))
    transmitter._post(pmt.intern("system"), DONE)
    graph.run()
    heavy = pdu(payload(0), symbols=(1, np.zeros(30_000, np.float32)))
    for post in (transmitter.post, transmitter.to_basic_block()._post) * 10:
        post(pmt.intern("in"), heavy)
    assert (transmitter.queued(), transmitter.dropped()) == (8, 12)


@interruptions
def test_a_backlog_outlasts_an_interruption(interrupt):
    decoder, graph = fp.pdu_decoder(CODE, 8, algorithm="scl", adaptive=False), gr.top_block()
    out = Collector(graph, decoder)
    for number in range(30):
        decoder._post(pmt.intern("in"), pdu(soft(number)))
    graph.start()
    wait_for(decoder.frames, "a frame")
    interrupt(graph)
    decoder._post(pmt.intern("system"), DONE)
    graph.wait()
    assert np.array_equal(out.rows(), [payload(number) for number in range(30)])


def test_the_end_of_one_run_does_not_end_the_next():
    decoder, graph = fp.pdu_decoder(CODE, 128, algorithm="scl", adaptive=False), gr.top_block()
    out = Collector(graph, decoder)
    for _ in range(50):
        decoder._post(pmt.intern("in"), pdu(soft(0)))
    graph.start()
    wait_for(decoder.frames, "a frame")
    decoder._post(pmt.intern("system"), DONE)
    graph.stop()
    graph.wait()
    assert decoder.queued() > 0
    decoder.set_list_size(1)
    graph.start()
    try:
        wait_for(lambda: out.num_messages() == 50, "the backlog")
        time.sleep(0.05)
        decoder._post(pmt.intern("in"), pdu(soft(0)))
        wait_for(lambda: out.num_messages() == 51, "a later frame", 10)
    finally:
        graph.stop()
        graph.wait()


@interruptions
def test_a_tagged_stream_block_survives_behind_the_transmitter(interrupt):
    transmitter, graph = fp.bpsk_transmitter(fp.Code(512, 240)), gr.top_block()
    cutter = stock.tagged_stream_to_pdu(gr.types.complex_t, "packet_len")
    graph.connect(transmitter, blocks.throttle(8, 1e6), cutter)
    out = Collector(graph, cutter, "pdus")
    message = pdu(payload(0))
    for _ in range(20000):
        transmitter._post(pmt.intern("in"), message)
    graph.start()
    try:
        for _ in range(4):
            later = out.num_messages() + 2
            wait_for(lambda later=later: out.num_messages() > later, "more bursts", 10)
            interrupt(graph)
    finally:
        graph.stop()
        graph.wait()
    assert out.rows().shape[1] == transmitter.burst_samples()
    assert (out.rows() == out.rows()[0]).all()


FLOOD = """
import resource, sys
from block_cases import CASES, Rig
from flowgraph_tools import wait_for

case = CASES[sys.argv[1]]
rig = Rig(case, flood=True, max_queue_bytes=12 << 20, **case.slowest)
peaks = [resource.getrusage(resource.RUSAGE_SELF).ru_maxrss]
rig.start()
wait_for(rig.block.dropped, "an overflow")
held = rig.block.queued()
for queues in (1, 4):
    wait_for(lambda: rig.block.dropped() > queues * held, "more overflow", 300)
    peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
rig.stop()
rig.wait()
print(*(peak / 1024 for peak in peaks), file=sys.stderr)
"""


@pytest.mark.full
@pytest.mark.parametrize("name", ["bpsk_transmitter", "pdu_decoder"])
def test_memory_levels_off_behind_an_unpaced_source(name):
    command = [sys.executable, "-c", FLOOD, name]
    result = subprocess.run(command, cwd=TESTS / "helpers", capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    idle, full, later = map(float, result.stderr.split()[-3:])
    assert full - idle < 20 and later - full < 3
