# SPDX-License-Identifier: GPL-3.0-or-later
"""The packets of `tx` come through the stock source block, from the test driver."""

import os

from receiver_examples import check_packets, prepare, record  # noqa: F401
from soapy_tools import device, logged, only_the_test_driver


def arguments():
    os.environ.update(only_the_test_driver())
    record("air.cf32", offset=200e3)
    return ["--device", device("air.cf32", log="radio.log", profile="lime")]


def check(graph):
    check_packets(graph)
    graph.set_gain(33)
    settings = logged("radio.log")
    assert (settings["frequency"], settings["gain"]) == (["433720000"], ["20", "33"])
    graph.set_antenna("LNAH")
    assert logged("radio.log")["antenna"] == ["LNAW", "LNAH"]
