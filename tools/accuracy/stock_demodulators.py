# SPDX-License-Identifier: GPL-3.0-or-later
"""Print the Es/N0 at which chains of GNU Radio's own blocks lose 10% of frames, by setting.

It makes the table in docs/stock-demodulators.md.
Run it as: ./gr-fastpolar python tools/accuracy/stock_demodulators.py
"""

import argparse
import math
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pmt
from gnuradio import analog, blocks, digital, gr
from gnuradio import fastpolar as fp
from gnuradio import filter as filters
from numpy.typing import NDArray
from scipy import signal

WORD = "0x034776C7272895B0"
SPS = 4
GAP_SAMPLES = 1000 * SPS
ROLL_OFF = 0.35
PULSE = np.array(filters.firdes.root_raised_cosine(1, SPS, 1, ROLL_OFF, 11 * SPS))
# Frames that the loops may take to settle, and that are not counted.
SETTLING_FRAMES = 50
BPSK_CODE = fp.Code(1024, 752, crc="crc16p", scramble=True)
GMSK_CODE = fp.Code(1024, 496, crc="crc16p", scramble=True)

Samples = NDArray[np.complex64]


def bpsk(bits: NDArray[np.uint8]) -> Samples:
    return signal.upfirdn(PULSE * math.sqrt(SPS / np.sum(PULSE**2)), 2.0 * bits - 1, SPS).astype(
        np.complex64
    )


def differential_bpsk(bits: NDArray[np.uint8]) -> Samples:
    return bpsk(np.bitwise_xor.accumulate(1 - bits))


def gmsk(bits: NDArray[np.uint8]) -> Samples:
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    modulator = digital.gmsk_mod(SPS, bt=0.5, do_unpack=False)
    graph.connect(blocks.vector_source_b(bits.tolist()), modulator, sink)
    graph.run()
    return np.array(sink.data(), np.complex64)


def bpsk_loops(fll: float, timing: float, costas: float, differential: bool = False) -> list[Any]:
    """The chain of examples/stock_bpsk.grc. A bandwidth of 0 leaves that loop out."""
    chain = [analog.agc_cc(1e-3, 1, 1)]
    chain += [digital.fll_band_edge_cc(SPS, ROLL_OFF, 11 * SPS, fll)] if fll else []
    chain += [filters.fir_filter_ccf(1, PULSE.tolist())]
    chain += [digital.symbol_sync_cc(digital.TED_GARDNER, SPS, timing, 1, 1, 0.02)]
    chain += [digital.costas_loop_cc(costas, 2)] if costas else []
    chain += [digital.diff_phasor_cc()] if differential else []
    return [*chain, blocks.complex_to_real()]


def matched_filter() -> list[Any]:
    """For a channel with no offsets, this is perfect synchronisation."""
    return [filters.fir_filter_ccf(SPS, PULSE.tolist()), blocks.complex_to_real()]


def channel_filter() -> Any:
    return filters.fir_filter_ccf(1, filters.firdes.low_pass(1, SPS, 0.5, 0.3))


def hard_gmsk() -> list[Any]:
    return [channel_filter(), digital.gmsk_demod(SPS), digital.chunks_to_symbols_bf([-1, 1])]


def discriminator(rail: bool) -> list[Any]:
    """The chain of examples/stock_gmsk.grc."""
    chain = [channel_filter(), analog.quadrature_demod_cf(SPS / (math.pi / 2))]
    chain += [analog.rail_ff(-1, 1)] if rail else []
    chain += [filters.dc_blocker_ff(512 * SPS), filters.fir_filter_fff(1, [1 / SPS] * SPS)]
    return [*chain, digital.symbol_sync_ff(digital.TED_GARDNER, SPS, 0.005, 1, 1, 0.02)]


@dataclass
class Row:
    name: str
    demodulator: Callable[[], list[Any]]
    modulator: Callable[[NDArray[np.uint8]], Samples] = bpsk
    code: fp.Code = BPSK_CODE
    # The carrier's offset in symbol rates. Any offset also brings a clock error of 50 ppm.
    offset: float = 0.008
    # None is a continuous signal. Otherwise each frame is a burst with its own phase and timing,
    # which starts with this many random symbols.
    lead_in: int | None = None


def transmit(row: Row, frames: int, rng: np.random.Generator) -> Samples:
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    framer = fp.framer(row.code, WORD)
    graph.msg_connect(fp.packet_source(row.code, frames), "out", framer, "in")
    graph.connect(framer, sink)
    graph.run()
    bits = np.array(sink.data(), np.uint8)
    parts = []
    for burst in [bits] if row.lead_in is None else np.split(bits, frames):
        # The tail pushes the last frame out of the filters.
        lead_in, tail = (rng.integers(0, 2, size, np.uint8) for size in (row.lead_in or 0, 32))
        samples = row.modulator(np.r_[lead_in, burst, tail])
        if row.offset:
            samples = samples * np.exp(2j * np.pi * rng.random()).astype(np.complex64)
            parts.append(
                np.zeros(rng.integers(SPS) + GAP_SAMPLES * (row.lead_in is not None), "c8")
            )
        parts.append(samples)
    samples = np.concatenate([*parts, np.zeros(2 * GAP_SAMPLES, np.complex64)])
    if not row.offset:
        return samples
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    rotator = blocks.rotator_cc(2 * math.pi * row.offset / SPS)
    graph.connect(
        blocks.vector_source_c(samples.tolist()),
        filters.mmse_resampler_cc(0, 1 + 50e-6),
        rotator,
        sink,
    )
    graph.run()
    return np.array(sink.data(), np.complex64)


def receive(row: Row, samples: Samples, esn0_db: float, seed: int) -> set[int]:
    """Return the numbers of the packets that pass their CRC."""
    noise = np.random.default_rng(seed).standard_normal(2 * len(samples), np.float32)
    noise *= math.sqrt(SPS / 2 / 10 ** (esn0_db / 10))
    graph, store = gr.top_block(), blocks.message_debug()
    sync, decoder = fp.frame_sync(WORD, row.code.coded_bits), fp.pdu_decoder(row.code)
    with tempfile.NamedTemporaryFile() as file:
        (samples + noise.view(np.complex64)).tofile(file.name)
        graph.connect(blocks.file_source(8, file.name), *row.demodulator(), sync)
        graph.msg_connect(sync, "out", decoder, "in")
        graph.msg_connect(decoder, "out", store, "store")
        graph.run()
    payloads = (pmt.to_python(store.get_message(i))[1] for i in range(store.num_messages()))
    return {int.from_bytes(payload[1:4], "big") for payload in payloads}


def threshold(row: Row, frames: int) -> float:
    """Bisect to a tenth of a decibel. Every try has the same signal and noise."""
    counted = range(SETTLING_FRAMES, SETTLING_FRAMES + frames)
    samples = transmit(row, counted.stop, np.random.default_rng(1))

    def is_good(esn0_db: float) -> bool:
        return len(receive(row, samples, esn0_db, 1).intersection(counted)) >= 0.9 * frames

    low, high = 0.05, 25.65
    if not is_good(high):
        return math.inf
    while high - low > 0.11:
        middle = (low + high) / 2
        low, high = (low, middle) if is_good(middle) else (middle, high)
    return (low + high) / 2


def frames_to_settle(row: Row, esn0_db: float) -> str:
    """Return the median and the most frames lost before the first good one, in 11 cold starts."""
    rng, frames = np.random.default_rng(2), 2 * SETTLING_FRAMES
    heard = (receive(row, transmit(row, frames, rng), esn0_db, seed) for seed in range(11))
    first = sorted(min(numbers, default=frames) for numbers in heard)
    return f"{first[5]} ({first[-1]})"


CUSTOMARY = partial(bpsk_loops, 0.0628, 0.045, 0.0628)
SHIPPED = partial(bpsk_loops, 0.004, 0.005, 0.02)
ROWS = [
    Row("Perfect synchronisation", matched_filter, offset=0),
    Row("Customary loops", CUSTOMARY),
    Row("Customary, but a narrow FLL", partial(bpsk_loops, 0.004, 0.045, 0.0628)),
    Row("stock_bpsk.grc", SHIPPED),
    Row("The same, offset 0.05", SHIPPED, offset=0.05),
    Row("The same, offset 0.2", SHIPPED, offset=0.2),
    Row("Narrower loops", partial(bpsk_loops, 0.002, 0.005, 0.01)),
    Row("Differential", partial(bpsk_loops, 0.004, 0.005, 0, True), differential_bpsk),
    Row("Bursts, customary loops", CUSTOMARY, lead_in=0),
    Row("Bursts, stock_bpsk.grc", SHIPPED, lead_in=0),
    Row("The same, lead-in of 3000", SHIPPED, lead_in=3000),
    Row("GMSK Demod", hard_gmsk, gmsk, GMSK_CODE),
    Row("Soft discriminator", partial(discriminator, False), gmsk, GMSK_CODE),
    Row("stock_gmsk.grc", partial(discriminator, True), gmsk, GMSK_CODE),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=600, help="at each level; a third for bursts")
    frames = parser.parse_args().frames
    print("| Chain | Es/N0 | Frames lost while settling, median (most) |\n|---|---|---|")
    for row in ROWS:
        continuous = row.lead_in is None
        level = threshold(row, frames if continuous else frames // 3)
        if math.isinf(level):
            print(f"| {row.name} | Never | |", flush=True)
        else:
            settling = frames_to_settle(row, level + 1) if continuous else ""
            print(f"| {row.name} | {level:.1f} dB | {settling} |", flush=True)


if __name__ == "__main__":
    main()
