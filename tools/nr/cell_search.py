# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the search for 5G cells: its speed, its sensitivity and its false alarms."""

import argparse
import json
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from gnuradio.fastpolar.nr import Cell, find_cells
from gnuradio.fastpolar.nr.cells import raster
from gnuradio.fastpolar.nr.cells.generator import generate, noise
from gnuradio.fastpolar.nr.cells.search import Search
from numpy.typing import NDArray

RATE, DONGLE_RATE, DONGLE_WIDTH = 7.68e6, 2.4e6, 2.1e6
SNRS_DB = np.arange(-9, 2)


class Signal(NamedTuple):
    """One block at the centre of 1 ms of samples."""

    samples: NDArray[np.complex64]
    frequency: float
    cell: Cell


def made_up(rng: np.random.Generator) -> Signal:
    pci, sfn, index, position = map(int, rng.integers([1008, 1024, 4, 5000]))
    cell, frequency = Cell(pci, sfn, ssb_index=index, sample_position=position), 1842.05e6
    return Signal(generate([cell], RATE, round(RATE / 1e3), frequency), frequency, cell)


def recorded(folder: Path) -> list[Signal]:
    signals = []
    for entry in json.loads((folder / "cells.json").read_text()):
        bins = np.fft.fft(np.fromfile(folder / entry["file"], np.complex64))
        centre = round((entry["frequency"] - entry["tuned"]) / 1e3)
        samples = np.fft.ifft(bins[centre + kilohertz(RATE)]).astype(np.complex64)
        cell = max(find_cells(samples, RATE), key=lambda cell: cell.snr_db)
        assert (cell.pci, cell.sfn) == (entry["pci"], entry["sfn"])
        signals.append(Signal(samples, entry["frequency"], cell))
    return signals


def kilohertz(rate: float) -> NDArray[np.int64]:
    """The frequency of each bin in the FFT of 1 ms."""
    return np.rint(np.fft.fftfreq(round(rate / 1e3), 1e3 / rate)).astype(np.int64)


def subcarrier_power(signal: Signal) -> float:
    """The mean over the two symbols that the PBCH fills."""
    size, start = round(RATE / signal.cell.spacing), signal.cell.sample_position
    prefix = size * 9 // 128
    bodies = start + prefix // 2 + np.array([[1], [3]]) * (size + prefix) + np.arange(size)
    return float(
        np.mean(abs(np.fft.fft(signal.samples[bodies])[:, np.arange(-120, 120)]) ** 2) / size
    )


def decodes(signal: Signal, snr_db: float, narrow: bool, rng: np.random.Generator) -> bool:
    """Add noise and a crystal's error of up to 50 ppm, and search with no more than `tuned`."""
    error = rng.uniform(-1, 1) * raster.CRYSTAL_PPM * 1e-6 * signal.frequency
    times = np.arange(len(signal.samples)) / RATE
    samples = signal.samples * np.exp(2j * np.pi * error * times)
    samples += noise(len(samples), rng) * np.sqrt(subcarrier_power(signal) / 10 ** (snr_db / 10))
    if narrow:
        kept = kilohertz(DONGLE_RATE)
        samples = np.fft.ifft(np.fft.fft(samples)[kept] * (abs(kept) < DONGLE_WIDTH / 2e3))
    found = find_cells(samples, DONGLE_RATE if narrow else RATE, signal.frequency)
    return (signal.cell.pci, signal.cell.sfn) in [(cell.pci, cell.sfn) for cell in found]


def curve(path: str, trials: int, folder: Path | None) -> None:
    from gnuradio.fastpolar.support.pictures import Figure, save_picture

    rng, figure = np.random.default_rng(1), Figure(figsize=(7, 3.6), constrained_layout=True)
    axes = figure.subplots()
    sources = {"generated": [made_up(rng) for _ in range(trials)]}
    if folder:
        sources["recorded"] = recorded(folder)
    print("SNR, dB".ljust(32), *(f"{snr_db:4}" for snr_db in SNRS_DB))
    for narrow in (False, True):
        for source, signals in sources.items():
            usable = [each for each in signals if each.cell.spacing == 15e3 or not narrow]
            chosen = [usable[trial % len(usable)] for trial in range(trials)]
            shares = [
                100 * np.mean([decodes(s, snr, narrow, rng) for s in chosen]) for snr in SNRS_DB
            ]
            name = f"{'Middle 2.1 MHz' if narrow else 'Whole block'}, {source}"
            print(name.ljust(32), *(f"{share:4.0f}" for share in shares), flush=True)
            style = "o-" if source == "recorded" else ".--"
            axes.plot(SNRS_DB, shares, style, color=f"C{narrow:d}", label=name)
    axes.set(xlabel="SNR on a subcarrier, dB", ylabel="Blocks decoded, %", xticks=SNRS_DB)
    axes.grid(alpha=0.3)
    axes.legend()
    save_picture(figure, path)


def speed() -> None:
    """The CPU time that a second of noise takes: the least of three runs on one chunk."""
    rng, seconds = np.random.default_rng(1), 0.024
    cases = {"n28": 773e6, "n78": 3500e6, "n1": 2135e6, "any frequency": None}
    for name, tuned in cases.items():
        for rate in 5.76e6, 23.04e6:
            samples, times = noise(int(seconds * rate), rng), []
            for _ in range(3):
                started = time.process_time()
                find_cells(samples, rate, tuned, any_frequency=tuned is None)
                times.append(time.process_time() - started)
            print(f"{name}, {rate / 1e6:g} Msample/s: {min(times) / seconds:.0f} s", flush=True)


def false_alarms(seconds: int) -> None:
    rng = np.random.default_rng(1)
    pieces = (noise(round(DONGLE_RATE / 10), rng) for _ in range(10 * seconds))
    found = list(Search(DONGLE_RATE, 2134.95e6).blocks(pieces))
    print(f"{len(found)} cells in {seconds} s of noise")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--speed", action="store_true", help="time a second of samples")
    add("--curve", metavar="PICTURE", help="plot the share of blocks decoded against SNR")
    add("--noise", type=int, metavar="SECONDS", help="count the cells found in noise")
    parser.add_argument("--trials", type=int, default=200, help="for each point of --curve")
    parser.add_argument("--recordings", type=Path, metavar="FOLDER", help="with a cells.json")
    options = parser.parse_args()
    if options.speed:
        speed()
    elif options.curve:
        curve(options.curve, options.trials, options.recordings)
    else:
        false_alarms(options.noise)


if __name__ == "__main__":
    main()
