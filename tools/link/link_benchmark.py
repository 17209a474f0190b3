# SPDX-License-Identifier: GPL-3.0-or-later
"""Time the BPSK receiver and watch its memory. Exits with 1 on a miss.

Run it as: ./gr-fastpolar python tools/link/link_benchmark.py
The time is that of all cores together, so it includes the source.
"""

import argparse
import resource
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pmt
from gnuradio import blocks, gr, pdu
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.studies.benchmark.measure import machine
from gnuradio.fastpolar.studies.frame_errors import print_heading, print_row
from link_flowgraphs import SAMPLES_PER_SYMBOL, Link, Samples, noise

LEAST_OF_NOISE, LEAST_OF_BURSTS = 15, 10  # Msample/s
MOST_GROWTH_MB = 1
LOOP_BURSTS = 400

# name: (payload_bits, Es/N0 or None for noise alone, offset in symbol rates)
INPUTS = {
    "(1024, 752), noise alone": (752, None, 0),
    "(1024, 752) at 1.7 dB": (752, 1.7, 0.02),
    "(1024, 752) at 1.7 dB, far off tune": (752, 1.7, 0.96),
    "(1024, 496) at -1.3 dB, far off tune": (496, -1.3, 0.96),
    "(1024, 240) at -4.5 dB": (240, -4.5, 0.02),
}


class Run(NamedTuple):
    msamples_per_s: float
    frames: int
    good: int
    growth_mb: float


def looped_input(code: fp.Code, esn0_db: float | None, offset: float) -> Samples:
    """Return back-to-back bursts in noise."""
    generator = np.random.default_rng(1)
    link = Link.format_1(code)
    signal = link.bursts(link.random_payloads(LOOP_BURSTS, generator)).ravel()
    signal *= np.exp(2j * np.pi * offset / SAMPLES_PER_SYMBOL * np.arange(len(signal)))
    samples = noise(signal.shape, esn0_db or 0, generator)
    return samples if esn0_db is None else samples + signal


def resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6


def run(code: fp.Code, loop: Samples, samples: int) -> Run:
    """Receive `samples`. Growth is from the end of their first tenth to the largest seen later."""
    source = blocks.vector_source_c(loop, True)
    head = blocks.head(gr.sizeof_gr_complex, samples)
    receiver = fp.bpsk_receiver(code, SAMPLES_PER_SYMBOL)
    sink = pdu.pdu_filter(pmt.intern("crc_ok"), pmt.PMT_T)  # It reads every PDU, and keeps none.
    graph = gr.top_block()
    graph.connect(source, head, receiver)
    graph.msg_connect(receiver, "out", sink, "pdus")
    sizes = []
    start = time.process_time()
    graph.start()
    while (done := receiver.nitems_read(0)) < samples:
        if done >= samples // 10:
            sizes.append(resident_mb())
        time.sleep(0.01)
    seconds = time.process_time() - start
    graph.wait()
    growth = max(sizes) - sizes[0] if sizes else np.nan
    frames = receiver.frames()
    return Run(samples / seconds / 1e6, frames, frames - receiver.crc_failures(), growth)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=float, default=2e8, help="for each input; default: 2e8")
    options = parser.parse_args()
    if not 1e7 <= options.samples <= 1e15:
        parser.error("--samples must be from 1e7 to 1e15")

    print("{cpu}, {cores} cores".format(**machine()))
    print_heading("Input", "Msample/s", "Good / found", "Memory growth, MB", "Verdict")
    misses = 0
    for name, (payload_bits, esn0_db, offset) in INPUTS.items():
        code = fp.Code(1024, payload_bits)
        loop = looped_input(code, esn0_db, offset)
        result = run(code, loop, int(options.samples))
        sent = options.samples / fp.bpsk_transmitter(code, SAMPLES_PER_SYMBOL).burst_samples()
        received = result.frames == 0 if esn0_db is None else result.good > 0.95 * sent
        fast = result.msamples_per_s >= (LEAST_OF_NOISE if esn0_db is None else LEAST_OF_BURSTS)
        passed = received and fast and result.growth_mb <= MOST_GROWTH_MB
        figures = f"{result.msamples_per_s:.0f}", f"{result.good} / {result.frames}"
        print_row(name, *figures, f"{result.growth_mb:.2f}", "ok" if passed else "MISS")
        misses += not passed
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
