# SPDX-License-Identifier: GPL-3.0-or-later
"""The program that test_no_crash.py runs: `unreferenced_and_exit.py SCENARIO`."""

import gc
import sys
import threading
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "helpers"))

import pmt
from block_cases import CASES, CODE, Rig, bits, soft
from flowgraph_tools import wait_for
from gnuradio import blocks, fec, gr
from gnuradio import fastpolar as fp
from pdu_tools import DONE


def unreferenced(name):
    """The flowgraph alone owns the block, as when it is made inside connect()."""
    outputs = []
    for keep in (True, False):
        rig = Rig(CASES[name])
        for number in range(2):
            rig.feed(CASES[name].unit(number), start=True)
        rig._entrance()._post(pmt.intern("system"), DONE)
        if not keep:
            del rig.block
            gc.collect()
        rig.start()
        rig.wait()
        outputs.append(rig.output())
    assert outputs[0] and outputs[1] == outputs[0]


def fec_api(endless):
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(
        blocks.vector_source_b(bits(0).tolist(), endless),
        fec.encoder(fp.fec_encoder(CODE), 1, 1),
        blocks.null_sink(1),
    )
    graph.connect(
        blocks.vector_source_f(soft(0).tolist(), endless),
        fec.decoder(fp.fec_decoder(CODE), 4, 1),
        sink,
    )
    gc.collect()
    graph.start()
    wait_for(sink.data, "a frame")
    assert sink.data()[: CODE.payload_bits] == bits(0).tolist()
    return graph


def chain_ends(endless):
    graph, store = gr.top_block(), blocks.message_debug()
    count = None if endless else 5
    graph.msg_connect(fp.packet_source(8, count), "out", fp.packet_checker(), "in")
    graph.msg_connect(fp.packet_source(8, 5), "out", store, "store")
    gc.collect()
    graph.start()
    wait_for(lambda: store.num_messages() >= 5, "packets")
    return graph


def main(scenario):
    if scenario == "unreferenced":
        for name in CASES:
            print(name, flush=True)  # The last name printed is the one that crashed.
            unreferenced(name)
        fec_api(endless=False).wait()
        chain_ends(endless=False).wait()
        return []
    rigs = [Rig(case, flood=True) for case in CASES.values()]
    graphs = [fec_api(endless=True), chain_ends(endless=True), *rigs]
    for rig in rigs:
        rig.start()
    for rig in rigs:
        wait_for(getattr(rig.block, "frames", lambda rig=rig: rig.block.nitems_read(0)), "work")
    if scenario == "exit_from_under_a_thread":  # Python then never destroys the flowgraphs.
        for graph in graphs:
            threading.Thread(target=graph.wait, daemon=True).start()
    return graphs


still_running = main(sys.argv[1])
print("reached the end")
sys.exit(7)  # The status must survive too.
