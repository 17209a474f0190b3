# SPDX-License-Identifier: GPL-3.0-or-later
"""Python may exit while daemon threads are in the calls that release the GIL."""

import subprocess
import sys

import pytest
from gnuradio import fastpolar as fp

SCRIPT = """
import threading, time
import numpy as np
import {package} as fp
from {package}.simulation.channel import Channel

class SlowExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.1)  # So that the threads ask for the GIL while the interpreter is finalising.

code = fp.Code(256, 128)
decoder = fp.ListDecoder(code, threads=2)
soft, bits = np.random.randn(64, 256).astype("f4"), np.zeros((4000, 128), "u1")
channel, started = Channel("awgn", 2.0).core(code, 0), threading.Barrier(3)

def loop():
    {call}
    started.wait()
    while True:
        {call}

for _ in range(2):
    threading.Thread(target=loop, daemon=True).start()
started.wait()
np.slow_exit = SlowExit()
"""


@pytest.mark.parametrize(
    "call",
    [
        "decoder.decode(soft)",
        "decoder.candidates(soft)",
        "code.encode(bits)",
        "channel.errors(code.core_encoder, decoder.core, 0, 10, 10)",
    ],
)
def test_exit_while_a_daemon_thread_works(call):
    script = SCRIPT.format(package=fp.__name__, call=call)
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, b"")
