# SPDX-License-Identifier: GPL-3.0-or-later
"""The text leaves a radio that holds back a long queue and ignores the ends of bursts."""

import os
import shutil
from pathlib import Path

from flowgraph_tools import wait_for
from radio_tools import rx
from soapy_tools import device, logged, only_the_test_driver

TEXT = b"Hello from gr-fastpolar".ljust(94)


def arguments():
    os.environ.update(only_the_test_driver())
    return ["--device", device("air.cf32", log="radio.log", profile="hackrf", ppm=0)]


def check(graph):
    def has_aired():
        shutil.copy("air.cf32", "copy.cf32")
        flags = "--offset 200e3 --frequency-range 0.01 --raw --allow-truncated"
        return os.path.getsize("copy.cf32") and rx(f"--recording copy.cf32 {flags} -q")["received"]

    wait_for(lambda: graph.sent >= 2, "the displayed count")
    wait_for(has_aired, "a packet on the air")
    rx("--recording copy.cf32 --offset 200e3 --raw --allow-truncated --output text")
    assert Path("text").read_bytes().startswith(TEXT)
    assert logged("radio.log")["antenna"] == ["TX/RX"]
