# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver follows the sliders for the mode, and what the note promises is true."""

import pmt
from flowgraph_tools import wait_for
from gnuradio import blocks
from PyQt5 import Qt


def prepare(graph):
    graph.store = blocks.message_debug()
    graph.msg_connect(graph.receiver, "out", graph.store, "store")


def slide(widget, value):
    widget.findChild(Qt.QDoubleSpinBox).setValue(value)


def check(graph):
    def arrives(*wanted):
        def latest():
            if not (count := graph.store.num_messages()):
                return None
            metadata = pmt.to_python(pmt.car(graph.store.get_message(count - 1)))
            return metadata["modulation"], metadata["code_rate"], metadata["copies"]

        wait_for(lambda: latest() == wanted, f"a packet of {wanted}")

    arrives("qpsk", 0.75, 1)
    assert graph.receiver.crc_failures() == 0
    slide(graph._esn0_db_win, 3)
    wait_for(lambda: graph.failed >= 5 and 2 < graph.snr_db < 4, "failures at 3 dB")
    slide(graph._repeats_win, 1)
    arrives("qpsk", 0.75, 2)
    slide(graph._repeats_win, 0)
    slide(graph._rate_step_win, 2)
    arrives("qpsk", 0.5, 1)
    slide(graph._bits_per_symbol_win, 1)
    arrives("bpsk", 0.5, 1)
    assert graph.mode_label == "BPSK at rate 1/2"
    assert graph.checker.lost() >= 5 and graph.checker.wrong() == 0
