# SPDX-License-Identifier: GPL-3.0-or-later
"""Time one core simulating beside one core only decoding, on (1024, 760) at a fixed L=8.

Exits with 1 if simulating is less than half as fast.
Run it as: ./gr-fastpolar python tools/speed/simulation_speed.py
"""

from __future__ import annotations

import statistics
import sys
import time

from gnuradio import fastpolar as fp
from gnuradio.fastpolar.simulation.channel import Channel
from gnuradio.fastpolar.studies.frame_errors import print_heading, print_row
from gnuradio.fastpolar.studies.workloads import benchmark_code

# Each loses a few frames in a thousand.
CHANNELS = (Channel("awgn", 3.0), Channel("rayleigh", 8.0), Channel("erasure", 4.0))
ROUNDS, BATCH, BATCHES = 7, 256, 64


def microseconds_a_frame(decoder: fp.ListDecoder, channel: Channel) -> tuple[float, float]:
    """Return the time to decode, and the time to simulate."""
    _, soft = channel.frames(decoder.code, 0, 0, BATCH)
    frames = BATCH * BATCHES
    start = time.perf_counter()
    for _ in range(BATCHES):
        decoder.decode(soft)
    middle = time.perf_counter()
    fp.simulate(
        decoder,
        channel.ebn0_db,
        channel=channel.kind,
        max_errors=None,
        max_frames=frames,
        workers=1,
        progress=False,
    )
    return (middle - start) / frames * 1e6, (time.perf_counter() - middle) / frames * 1e6


def main() -> int:
    decoder = fp.ListDecoder(benchmark_code("1024_760"), 8, adaptive=False)
    print_heading("Channel", "Eb/N0, dB", "Decoding, us a frame", "Simulating", "Relative speed")
    ratios = []
    for channel in CHANNELS:
        rounds = [microseconds_a_frame(decoder, channel) for _ in range(ROUNDS)]
        decoding, simulating = map(statistics.median, zip(*rounds, strict=True))
        ratios.append(statistics.median(alone / whole for alone, whole in rounds))
        times = f"{decoding:.1f}", f"{simulating:.1f}", f"{ratios[-1]:.2f}"
        print_row(channel.kind, channel.ebn0_db, *times)
    return int(min(ratios) < 0.5)


if __name__ == "__main__":
    sys.exit(main())
