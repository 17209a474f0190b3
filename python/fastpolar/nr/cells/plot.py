# SPDX-License-Identifier: GPL-3.0-or-later
"""The spectrum with its cells marked, beside the strongest block's constellation."""

import numpy as np

from ...support.pictures import Figure, save_picture
from .cell_list import CellList
from .grid import SUBCARRIERS, Array

_BINS = 512


class Plot:
    def __init__(self, path: str) -> None:
        self._path = path
        self._spectra: dict[tuple[float | None, float], tuple[Array, int]] = {}

    def add(self, samples: Array, sample_rate: float, tuned: float | None) -> None:
        rows = samples[: len(samples) // _BINS * _BINS].reshape(-1, _BINS)
        rows = np.where(np.isfinite(rows), rows, 0) * np.hanning(_BINS)
        total, count = self._spectra.get((tuned, sample_rate), (np.zeros(_BINS), 0))
        total = total + (abs(np.fft.fft(rows) / (_BINS / 2)) ** 2).sum(axis=0)
        self._spectra[tuned, sample_rate] = total, count + len(rows)

    def save(self, cells: CellList) -> None:
        figure = Figure(figsize=(11, 4), constrained_layout=True)
        spectrum, constellation = figure.subplots(1, 2, gridspec_kw={"width_ratios": (2, 1)})
        for (tuned, rate), (total, count) in self._spectra.items():
            hertz = (tuned or 0) + np.fft.fftshift(np.fft.fftfreq(_BINS, 1 / rate))
            decibels = 10 * np.log10(np.fft.fftshift(total) / max(count, 1) + 1e-20)
            spectrum.plot(hertz / 1e6, decibels, color="C0", linewidth=0.8)
        names: dict[tuple[int, float], list[str]] = {}
        for row in cells.rows():
            place = round((row["frequency"] or row["offset"]) / 10e3), row["spacing"]
            names.setdefault(place, []).append(f"PCI {row['pci']}: {row['snr_db']:.0f} dB")
        for (tens_of_khz, spacing), lines in names.items():
            centre, half = tens_of_khz / 100, len(SUBCARRIERS) * spacing / 2e6
            spectrum.axvspan(centre - half, centre + half, color="C1", alpha=0.15)
            where = {"transform": spectrum.get_xaxis_transform(), "ha": "center", "va": "bottom"}
            spectrum.text(centre, 0.03, "\n".join(lines), **where)
        known = any(tuned for tuned, _ in self._spectra)
        spectrum.set(xlabel="MHz" if known else "MHz from the centre", ylabel="dB of full scale")
        spectrum.set_title("Mean spectrum")
        spectrum.ticklabel_format(useOffset=False)
        constellation.set(xlim=(-2, 2), ylim=(-2, 2), aspect="equal", title="No cell")
        if cells:
            block = cells.strongest()
            constellation.plot(block.symbols.real, block.symbols.imag, ".", markersize=3)
            constellation.set_title(f"PBCH of PCI {block.cell.pci}")
        save_picture(figure, self._path)
