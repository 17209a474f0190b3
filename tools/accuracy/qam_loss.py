# SPDX-License-Identifier: GPL-3.0-or-later
"""Print the Es/N0 at which a list of 8 loses 10% of frames on Gray 16-QAM, by demapper.

It makes the table in docs/own-modem.md.
Run it as: ./gr-fastpolar python tools/accuracy/qam_loss.py
"""

import argparse
from collections.abc import Callable
from typing import Any

import numpy as np
from gnuradio import blocks, digital, gr
from gnuradio import fastpolar as fp

LEVELS = np.array([-3, -1, 3, 1])
GRAY_16QAM = digital.constellation_calcdist(
    (LEVELS[:, None] + 1j * LEVELS).ravel().tolist(), [], 4, 1
).base()
DEMAPPERS = {
    "Stock Constellation Soft Decoder": digital.constellation_soft_decoder_cf,
    "Soft Demapper": fp.soft_demapper,
}
Demapper = Callable[[Any], Any]


def loss(code: fp.Code, demapper: Demapper, esn0_db: float, frames: int) -> float:
    """Return the share of frames lost. Every call has the same payloads and noise."""
    rng = np.random.default_rng(1)
    points = np.array(GRAY_16QAM.points())
    bits = rng.integers(0, 2, (frames, code.payload_bits), np.uint8)
    symbols = points[code.encode(bits).reshape(-1, 4) @ [8, 4, 2, 1]]
    deviation = np.sqrt(np.mean(abs(points) ** 2) / 10 ** (esn0_db / 10) / 2)
    symbols += rng.normal(0, deviation, 2 * symbols.size).view(complex)
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    source = blocks.vector_source_c(symbols.tolist())
    graph.connect(source, demapper(GRAY_16QAM), fp.stream_decoder(code), sink)
    graph.run()
    return float((np.reshape(sink.data(), bits.shape) != bits).any(1).mean())


def threshold(code: fp.Code, demapper: Demapper, frames: int) -> str:
    low, high = 4.0, 30.0
    if loss(code, demapper, high, frames) > 0.1:
        return "Never"
    while high - low > 0.06:
        middle = (low + high) / 2
        low, high = (middle, high) if loss(code, demapper, middle, frames) > 0.1 else (low, middle)
    return f"{(low + high) / 2:.1f} dB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=2000, help="at each level")
    frames = parser.parse_args().frames
    print("| Demapper | Interleave | (1024, 496) | (1024, 752) |\n|---|---|---|---|")
    for name, demapper in DEMAPPERS.items():
        for interleave in (False, True):
            codes = (fp.Code(1024, bits, interleave=interleave) for bits in (496, 752))
            cells = " | ".join(threshold(code, demapper, frames) for code in codes)
            print(f"| {name} | {'Yes' if interleave else 'No'} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
