# SPDX-License-Identifier: GPL-3.0-or-later
"""Decodes a block whose cell is known, and subtracts it so that weaker ones show.

A transmitter restarts its carrier's phase at every symbol (TS 38.211, clause 5.4), so a block's
phase steps by a fixed angle from one to the next. The step is measured, which needs no frequency.
"""

import math
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import zppsv

from ...decoding.list_decoder import ListDecoder
from .baseband import PREFIX, SIZE, Baseband, body_times, power, to_subcarriers, to_time
from .cell import Block, Cell, read_payload
from .grid import SYMBOLS, Array, block_grid, broadcast_code, pilots, places, scrambling
from .synchronisation import DELAYS

# From under 100 subcarriers, some payload bits are wholly erased, and only the list can guess them.
_LIST_SIZE, _LONG_LIST_SIZE, _FEW_SUBCARRIERS = 32, 128, 100
_DMRS_SCORE = 5.0
# A tap's prior power is what its measured power has above this many times the noise on it.
_TAP_OVER_NOISE = 3
_FROM_SSS = np.arange(SYMBOLS)[:, None] - 2


class Channel(NamedTuple):
    taps: Array
    gains: Array
    """For each symbol and subcarrier."""
    phase_step: float
    noise: float


class DecodedBlock:
    """A block whose contents are known, so that it can be measured and taken out of a window."""

    block: Block

    def __init__(
        self, baseband: Baseband, start: int, shift: float, cell: Cell, message: bytes, sent: Array
    ) -> None:
        self.start, self._shift = start, shift
        self._baseband, self._cell, self._message, self._sent = baseband, cell, message, sent
        self._measure_and_subtract()

    def measure_again(self) -> None:
        """Call this when blocks that overlap it have been subtracted since it was measured."""
        self._baseband.subtract(self.start, self._shift, -self._waveform, lead=-DELAYS[0])
        self._measure_and_subtract()

    def _measure_and_subtract(self) -> None:
        baseband, start, sent = self._baseband, self.start, self._sent
        # Every subcarrier is a pilot now. The PSS is left out, as a neighbour may send the same.
        known, sampled = sent * (_FROM_SSS > -2), sent[1] != 0
        received = baseband.grid(start, self._shift)
        self._shift += _frequency_error(received, known * _estimate(received, known).gains)
        received = baseband.grid(start, self._shift)
        channel = _estimate(received, known)
        self._waveform = _waveform(sent, received, channel)
        baseband.subtract(start, self._shift, self._waveform, lead=-DELAYS[0])

        signal = power(channel.gains[known != 0]).mean()
        strongest = start + DELAYS[power(to_time(channel.gains[2] * sampled)[DELAYS]).argmax()]
        cell = replace(
            self._cell,
            offset=baseband.offset + self._shift * baseband.spacing,
            sample_position=round(strongest * baseband.input_samples_each),
            snr_db=10 * math.log10(signal / channel.noise),
        )
        equalised = received * channel.gains.conj() / (power(channel.gains) + 0.01 * signal)
        symbols = equalised[places(cell.pci % 4)[1] & sampled]
        self.block = Block(cell, self._message, symbols.astype(np.complex64))


def decode(baseband: Baseband, start: int, shift: float, pci: int) -> DecodedBlock | None:
    """Return the block at `start` if its CRC passes, and take it out of `baseband`."""
    received, sampled = baseband.grid(start, shift), baseband.sampled(shift)
    dmrs_index = _dmrs_index(received, pci)
    if dmrs_index is None:
        return None
    channel = _estimate(received, pilots(pci)[dmrs_index] * sampled)
    data = places(pci % 4)[1]
    soft = (received * channel.gains.conj())[data].view(float)
    decoder = _decoder(_LONG_LIST_SIZE if sampled.sum() < _FEW_SUBCARRIERS else _LIST_SIZE)
    # Where a half frame has only 4 blocks, the index's top bit tells the half frame. Trying both
    # ppm_by_gscn needs no knowledge of the band, whose rule has changed between releases.
    for ssb_index in dict.fromkeys((dmrs_index, dmrs_index % 4)):
        result = decoder.decode(np.where(scrambling(pci)[ssb_index], -soft, soft))
        if result.crc_ok:
            break
    else:
        return None

    fields, message = read_payload(result.bits, pci)
    cell = Cell(pci=pci, ssb_index=ssb_index, spacing=baseband.spacing, **fields)
    sent = block_grid(pci, dmrs_index, ssb_index, result.bits) * sampled
    return DecodedBlock(baseband, start, shift, cell, message, sent)


@cache
def _decoder(list_size: int) -> ListDecoder:
    return ListDecoder(broadcast_code(), list_size, positive_means=0)


def _dmrs_index(received: Array, pci: int) -> int | None:
    """The index whose DM-RS arrives by the same paths as the SSS, if one does."""
    gains = received * pilots(pci).conj()
    weights = power(to_time(gains[0, 2] * ~places(pci % 4)[0][2])[DELAYS]) ** 2
    scores = (power(to_time(gains[:, 1::2])[..., DELAYS]) * weights).sum(axis=(1, 2))
    by_chance = weights.sum() * power(gains[0, 1::2]).sum() / 2 / SIZE**2
    return int(scores.argmax()) if scores.max() > _DMRS_SCORE * by_chance else None


def _estimate(received: Array, sent: Array) -> Channel:
    """The linear MMSE estimate from what was `sent`, with a delay profile from the same data."""
    known = sent != 0
    count = known.sum()
    seen = received * sent.conj()
    overlaps = SIZE * to_time(known.sum(axis=0).astype(complex))[DELAYS[:, None] - DELAYS]
    noise = total = power(received[known]).mean()
    smooth = np.zeros(SIZE, complex)
    smooth[DELAYS] = to_time(seen[2])[DELAYS]
    gains = to_subcarriers(smooth * power(smooth))
    for _ in range(3):
        before, _, after = (seen[1:] * gains.conj()).sum(axis=1)
        phase_step = float(np.angle(after + before.conj()))
        phases = np.exp(1j * phase_step * _FROM_SSS)
        matched = SIZE * to_time((seen / phases).sum(axis=0))[DELAYS]
        prior = np.maximum(power(matched) / count / noise - _TAP_OVER_NOISE, 0.01) / count
        smooth[DELAYS] = _solve(overlaps + np.diag(1 / prior), matched)
        gains = to_subcarriers(smooth)
        noise = power((seen - phases * gains)[known]).mean() + 1e-7 * total
    return Channel(smooth[DELAYS], phases * gains, phase_step, noise)


def _solve(hermitian: Array, right: Array) -> Array:
    # LAPACK's packed form stays on one thread. Waking OpenBLAS's others costs far more than this.
    packed = hermitian.T[np.tri(len(right), dtype=bool)]
    return zppsv(len(right), packed, right[:, None])[0][:, 0]


def _frequency_error(received: Array, expected: Array) -> float:
    """In subcarriers, from how the phase drifts within each symbol."""
    model, times = to_time(expected), body_times()
    drift = (times * (to_time(received - expected) * model.conj()).imag).sum()
    return float(drift / (times**2 * power(model)).sum() * SIZE / (2 * np.pi))


def _waveform(sent: Array, received: Array, channel: Channel) -> Array:
    """The block as it arrived, from the earliest delay on."""
    # The PSS may be sent 3 dB up. But an excess that a neighbour could explain must stay, or that
    # neighbour would have no PSS left to be found by.
    pss = (sent[0] * channel.gains[0])[sent[0] != 0]
    excess = np.vdot(pss, received[0, sent[0] != 0]).real / power(pss).sum() - 1
    boosted = excess > max(0.2, math.sqrt(2 * channel.noise / power(pss).mean()))
    bodies = to_time(sent * np.exp(1j * channel.phase_step * _FROM_SSS))
    bodies[0] *= math.sqrt(2) if boosted else 1
    waveform = np.hstack([bodies[:, -PREFIX:], bodies]).ravel()
    return np.convolve(waveform, channel.taps)
