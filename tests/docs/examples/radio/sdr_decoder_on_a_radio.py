# SPDX-License-Identifier: GPL-3.0-or-later
import os

import numpy as np
from flowgraph_tools import wait_for
from radio_tools import channel, tx
from soapy_tools import device, logged, only_the_test_driver


def arguments():
    os.environ.update(only_the_test_driver())
    tx("--recording air.cf32 --packets 10 --offset 200e3 --crc crc16p")
    channel(np.fromfile("air.cf32", np.complex64), esn0_db=6).tofile("air.cf32")
    return ["--device", device("air.cf32", log="radio.log", profile="lime")]


def prepare(graph):
    del graph.throttle, graph.channel  # They are out of the flowgraph, and will get no input.


def check(graph):
    wait_for(lambda: graph.checker.received() == 10, "the packets")
    assert (graph.checker.lost(), graph.packets.sent()) == (0, 0)
    graph._gain_win.d_widget.counter.setValue(33)
    settings = logged("radio.log")
    assert (settings["frequency"], settings["gain"]) == (["433720000"], ["20", "33"])
