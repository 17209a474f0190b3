# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure what the link loses under each impairment, at 10% packet loss, against a clean channel.

Run it as: ./gr-fastpolar python tools/link/link_impairments.py ['echo*' ...]
It exits with 1 if a loss is over its limit.
"""

import argparse
import fnmatch
import math
import sys
from collections.abc import Callable
from functools import partial
from operator import methodcaller
from pathlib import Path

import numpy as np
from gnuradio import blocks, gr
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.studies.frame_errors import print_heading, print_row
from link_channels import Air, Array, Impaired
from link_flowgraphs import Link, receive

TARGET = 0.1
Receive = Callable[[Array], list[bytes]]

# name: (the most that air format 1 may lose in dB, its channel)
CASES = {
    "offset": (0.15, methodcaller("offset", 1.3)),
    "drift": (0.3, methodcaller("drift", 1e-5)),
    "phase noise": (0.3, methodcaller("phase_noise", 2)),
    "clock error": (0.2, methodcaller("clock_error", 1000)),
    "carrier": (0.2, methodcaller("carrier", 40, 0.12)),
    "neighbour": (0.2, methodcaller("neighbour", 40, 1.4)),
    "narrow signal": (1.4, methodcaller("neighbour", 20, 0.2, 0.1)),
    "impulses": (0.2, methodcaller("impulses", 50, 1e-3)),
    "collision": (1.0, methodcaller("collision", 20, 50)),
    "gain step": (0.5, methodcaller("gain_step", 20)),
    "echo, weak": (1.0, methodcaller("echo", -6, 6)),
    "echo, strong": (1.8, methodcaller("echo", -3, 2)),
    "echo, equal": (2.4, methodcaller("echo", 0, 1)),
    "scatter": (1.5, methodcaller("scatter", 1.25)),
}
# The same for air format 2, in QPSK at rate 3/4. The other cases are measured and not judged.
FORMAT_2_LIMITS = dict.fromkeys(
    ("offset", "clock error", "carrier", "neighbour", "impulses", "gain step"), 1.0
)


def needed_db(air: Air, channel: Impaired, receive_with: Receive, first_db: float) -> float:
    """Return the Es/N0 of the target loss, by bisection and then along a line."""

    def lost(esn0_db: float) -> float:
        arrived = set(receive_with(channel.at(esn0_db)))
        return max(len(set(air.payloads) - arrived), 0.5) / len(air.payloads)

    losses = {first_db: lost(first_db)}
    low = high = first_db
    for step in (0.4, 0.8, 1.6, 3.2, 6.4, 12.8):
        if losses[high] <= TARGET < losses[low]:
            break
        low, high = (high, high + step) if losses[high] > TARGET else (low - step, low)
        losses |= {db: lost(db) for db in (low, high) if db not in losses}
    else:
        return math.inf
    while high - low > 0.5:
        middle = (low + high) / 2
        losses[middle] = lost(middle)
        low, high = (middle, high) if losses[middle] > TARGET else (low, middle)
    return low + (high - low) * math.log(losses[low] / TARGET, losses[low] / losses[high])


def demodulate_and_decode(samples: Array, code: fp.Code) -> list[bytes]:
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    source = blocks.vector_source_c(samples.ravel().astype(np.complex64))
    decoder = fp.stream_decoder(code, packed=True, adaptive=False)
    graph.connect(source, fp.bpsk_demodulator(code), decoder, sink)
    graph.run()
    return [
        bytes(row) for row in np.array(sink.data(), np.uint8).reshape(-1, code.payload_bits // 8)
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", default=["*"], help="of the cases' names")
    parser.add_argument("--packets", type=int, default=1000)
    chain = parser.add_mutually_exclusive_group()
    chain.add_argument("--demodulator", action="store_true", help="and a decoder block behind it")
    chain.add_argument("--packet-bytes", type=int, help="measure air format 2, in QPSK at rate 3/4")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--recordings", type=Path, nargs="+", default=[], help="cu8 files to use as the noise"
    )
    options = parser.parse_args()
    if options.packets < 20 or options.seed < 0:
        parser.error("--packets must be at least 20, and --seed at least 0")
    cases = {
        name: case
        for name, case in CASES.items()
        if any(fnmatch.fnmatch(name, pattern) for pattern in options.patterns)
    }
    for path in options.recordings:
        cases[path.name] = (math.inf, methodcaller("recording", path))
    if not cases:
        parser.error(f"the cases are: {'; '.join(CASES)}")

    gr.logging().set_default_level(gr.log_levels.err)  # Some runs are meant to fail every frame.
    code, size = fp.Code(1024, 752), options.packet_bytes
    link = Link.format_2(size) if size else Link.format_1(code)

    def receive_with(samples: Array) -> list[bytes]:
        if options.demodulator:
            return demodulate_and_decode(samples, code)
        return receive(samples, link.receiver())

    air = Air(link, options.packets, options.seed)
    measure = partial(needed_db, air, receive_with=receive_with, first_db=4.0 if size else 1.0)
    clean_db = measure(air.clean())
    print(f"A clean channel loses {TARGET:.0%} at {clean_db:.2f} dB")
    print_heading("Impairment", "Loss, dB", "Limit, dB", "Verdict")
    misses = 0
    for name, (limit, channel) in cases.items():
        loss = measure(channel(air)) - clean_db
        limit = FORMAT_2_LIMITS.get(name, math.inf) if size else limit
        print_row(name, f"{loss:.2f}", limit, "ok" if loss <= limit else "MISS")
        misses += loss > limit
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
