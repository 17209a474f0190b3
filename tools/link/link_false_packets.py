# SPDX-License-Identifier: GPL-3.0-or-later
"""Count what a receiver delivers that was never sent. Exits with 1 if it is too much.

Run it as: ./gr-fastpolar python tools/link/link_false_packets.py
"""

import argparse
import sys
from collections.abc import Iterator
from operator import methodcaller
from pathlib import Path

import numpy as np
from gnuradio import fastpolar as fp
from gnuradio import gr
from gnuradio.fastpolar.studies.frame_errors import Count, exceeds, print_heading, print_row
from link_channels import Air, Array, read_cu8
from link_flowgraphs import Link, noise, receive

SAMPLES_A_RUN = 2_000_000
PACKETS_A_RUN = 250
# A short CRC lets enough wrong payloads through to count them.
WEAK_CODE = fp.Code(1024, 760, crc="crc8")
# name: (an Es/N0 that loses about half the packets, the channel)
CHANNELS = {
    "clean": (0.7, methodcaller("clean")),
    "echo": (1.4, methodcaller("echo", -3, 2)),
    "narrow signal": (1.7, methodcaller("neighbour", 20, 0.2, 0.1)),
    "collision": (1.3, methodcaller("collision", 20, 50)),
}


def empty_bands(recordings: list[Path], generator: np.random.Generator) -> Iterator[Array]:
    """Yield noise, noise with carriers, and each recording in turn. No two runs are the same."""

    def tone() -> Array:
        cycles = generator.uniform(-0.5, 0.5) * np.arange(SAMPLES_A_RUN) % 1
        return np.asarray(np.exp(2j * np.pi * cycles.astype(np.float32)))

    while True:
        yield noise((SAMPLES_A_RUN,), 0, generator)
        carriers = sum(10 ** generator.uniform(-1.5, 2) * tone() for _ in range(3))
        yield carriers + noise((SAMPLES_A_RUN,), 0, generator)
        for path in recordings:
            samples = read_cu8(path)
            yield (
                np.resize(np.roll(samples, generator.integers(len(samples))), SAMPLES_A_RUN)
                * tone()
            )


def pdus_from_nothing(options: argparse.Namespace) -> int:
    """With no CRC, only detection stands between the band and a PDU."""
    code, pdus = fp.Code(1024, 752, crc=None), 0
    bands = empty_bands(options.recordings, np.random.default_rng(options.seed))
    for _ in range(0, int(options.samples), SAMPLES_A_RUN):
        receiver = fp.packet_receiver() if options.air_format == 2 else fp.bpsk_receiver(code)
        receive(next(bands), receiver)
        pdus += receiver.frames()
    return pdus


def wrong_from_the_decoder(packets: int, seed: int) -> Count:
    """Return the wrong payloads that passed, out of the frames that were not decoded rightly."""
    generator = np.random.default_rng(seed)
    bits = generator.integers(0, 2, (packets, WEAK_CODE.payload_bits))
    soft = 2.0 * WEAK_CODE.encode(bits) - 1
    soft += noise(soft.shape, CHANNELS["clean"][0], generator).real
    decoded = fp.ListDecoder(WEAK_CODE, 8, adaptive=False).decode(soft)
    lost = (decoded.bits != bits).any(axis=1)
    return Count(int((lost & decoded.crc_ok).sum()), int(lost.sum()))


def wrong_from_the_link(name: str, packets: int, seed: int) -> Count:
    esn0_db, channel = CHANNELS[name]
    wrong = lost = 0
    for first in range(0, packets, PACKETS_A_RUN):
        air = Air(Link.format_1(WEAK_CODE), PACKETS_A_RUN, seed * packets + first)
        arrived = set(receive(channel(air).at(esn0_db), fp.bpsk_receiver(WEAK_CODE)))
        wrong += len(arrived - set(air.payloads))
        lost += len(set(air.payloads) - arrived)
    return Count(wrong, lost)


def wrong_from_the_packet_modem(packets: int, seed: int) -> Count:
    """Each packet is sent twice, so that sums of repeats get their chance at the CRC too."""
    link, generator, wrong, lost = Link.format_2(20), np.random.default_rng(seed), 0, 0
    for _ in range(0, packets, PACKETS_A_RUN):
        sent = link.random_payloads(PACKETS_A_RUN, generator)
        rows = np.tile(link.bursts(sent), (2, 1))
        arrived = set(receive(rows + noise(rows.shape, 1.0, generator), link.receiver()))
        wrong += len(arrived - set(sent))
        lost += len(set(sent) - arrived)
    return Count(wrong, lost)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=float, default=1e9, help="with no burst; default: 1e9")
    parser.add_argument("--packets", type=int, default=10000, help="for each channel")
    parser.add_argument("--recordings", type=Path, nargs="+", default=[], help="cu8 files")
    parser.add_argument("--air-format", type=int, choices=(1, 2), default=1)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if not 1 <= options.samples <= 1e15 or options.packets < PACKETS_A_RUN or options.seed < 0:
        parser.error(
            f"--samples must be 1 to 1e15, --packets {PACKETS_A_RUN} or more, and --seed 0 or more"
        )

    gr.logging().set_default_level(gr.log_levels.err)
    print_heading("Input", "False PDUs", "Verdict")
    pdus = pdus_from_nothing(options)
    print_row(f"{options.samples:g} samples with no burst", pdus, "MISS" if pdus else "ok")
    misses = int(pdus > 0)

    if options.air_format == 2:
        count = wrong_from_the_packet_modem(options.packets, options.seed)
        print_row(
            f"{options.packets} packets: wrong / lost", count, "MISS" if count.errors else "ok"
        )
        return int(misses > 0 or count.errors > 0)

    print_heading("Channel, with crc8", "Wrong / lost", "Share", "Verdict")
    reference = wrong_from_the_decoder(4 * options.packets, options.seed)
    print_row("the decoder alone", reference, f"{reference.rate:.1%}", "")
    for name in CHANNELS:
        count = wrong_from_the_link(name, options.packets, options.seed)
        missed = exceeds(count, reference, 1)
        print_row(name, count, f"{count.rate:.1%}", "MISS" if missed else "ok")
        misses += missed
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
