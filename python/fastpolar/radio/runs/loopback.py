# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends test packets at each of several gains, and receives them in the same flowgraph."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from gnuradio import gr

from ...packets.payloads import NumberedPackets
from ...packets.tally import Tally
from ..devices.device import Radio
from ..devices.watchdog import Watchdog
from .air_formats import AirFormat
from .endpoints import BUFFER_SAMPLES, StreamTuner, keeps_error
from .reception import Reception
from .resampling import Rates
from .sending import SETTLING_SECONDS, Script, Sender, bursts
from .tuner import Tuner

_SIGNAL_POWER = 0.25
_SIMULATED_ERROR = 0.01  # Of the symbol rate.
# A receiver's driver holds samples back too.
_RECEIVER_DELAY_SECONDS = 0.5


class Radios:
    """The two ends, which may be one device."""

    def __init__(self, transmitter: Radio, receiver: Radio) -> None:
        self.sink, self.source = transmitter.block, receiver.block
        self.set_gain, self.receiver = transmitter.set_gain, receiver
        self.watchdogs = [transmitter.watchdog(), receiver.watchdog()]

    def drain(self, sender: Sender) -> Script:
        yield from sender.drain()
        yield _RECEIVER_DELAY_SECONDS


class SimulatedChannel(gr.sync_block):
    """Seeded noise and a small frequency error. Its gain is the Es/N0 that it gives."""

    error: Exception | None = None

    def __init__(self, rates: Rates, seed: int) -> None:
        super().__init__("simulated_channel", [np.complex64], [np.complex64])
        self.set_min_output_buffer(0, BUFFER_SAMPLES)
        self.watchdogs: list[Watchdog] = []
        self._rates, self._random, self._amplitude = rates, np.random.default_rng(seed), 0.0
        self._step = 2 * np.pi * _SIMULATED_ERROR / rates.ratio
        self._phasors = np.exp(1j * self._step * np.arange(BUFFER_SAMPLES)).astype(np.complex64)

    @property
    def sink(self) -> Any:
        return self

    source = sink

    def set_gain(self, gain: float | None) -> None:
        power = 0 if gain is None else 2 * 10 ** (gain / 10) / self._rates.ratio
        self._amplitude = (power / _SIGNAL_POWER) ** 0.5

    def drain(self, sender: Sender) -> Script:
        """Push the last burst through every buffer before the tuner."""
        yield 3 * BUFFER_SAMPLES * (1 / sender.rate + 1 / self._rates.sample_rate)

    @keeps_error
    def work(self, inputs: list[Any], outputs: list[Any]) -> int:
        out = outputs[0][:BUFFER_SAMPLES]
        self._random.standard_normal(dtype=np.float32, out=out.view(np.float32))
        gain = np.complex64(self._amplitude * np.exp(1j * self._step * self.nitems_read(0)))
        out += inputs[0][: len(out)] * self._phasors[: len(out)] * gain
        return len(out)


class Loopback:
    """One unbroken stream. The gain changes only when no packet is on its way."""

    def __init__(
        self,
        air: Radios | SimulatedChannel,
        rates: tuple[Rates, Rates],
        air_format: AirFormat,
        gains: Sequence[float],
        packets: int,
        gap_seconds: float,
        **reception: Any,
    ) -> None:
        """`rates` are the transmitter's and the receiver's. `reception` is for `Reception`."""
        self.air, self.gains, self._packets = air, gains, packets
        self.steps_done = 0
        run = NumberedPackets(air_format.packet_bytes, len(gains) * packets)
        self.sender = Sender(air_format, rates[0], enumerate(map(run.packet, range(run.count))))
        self.sender.script = self._script(gap_seconds)
        mirror = bool(rates[1].offset) or not air_format.survives_swapped_iq
        tuner = Tuner(rates[1], mirror=mirror and isinstance(air, Radios))
        tally = partial(Tally, raw=False, expected=None, keep_payloads=False)
        self.reception = Reception(tuner, air_format, tally, **reception)
        for branch in self.reception.branches:
            branch.tally.follow(run)
        self.graph, self._tuned = gr.top_block(), StreamTuner(tuner)
        self.sender.connect(self.graph, air.sink)
        self.graph.connect(air.source, self._tuned)
        self.reception.connect(self.graph, self._tuned)

    @property
    def parts(self) -> list[Any]:
        """All that can keep an error."""
        return [self.sender, self._tuned, self.air, *self.air.watchdogs]

    def should_stop(self) -> bool:
        for watchdog in self.air.watchdogs:
            watchdog()
        # A simulated stream ends by itself.
        ended = self.sender.ended and isinstance(self.air, Radios)
        return ended or any(getattr(part, "error", None) for part in self.parts)

    def _script(self, gap_seconds: float) -> Script:
        for gain in self.gains:
            self.air.set_gain(gain)
            self.reception.mark()
            yield SETTLING_SECONDS
            yield from bursts(self._packets, gap_seconds)
            yield from self.air.drain(self.sender)
            self.steps_done += 1

    def steps(self) -> list[dict[str, Any]]:
        """Return the counts of each finished step. The flowgraph must have stopped."""
        self.reception.drain()
        branch, steps = self.reception.branch, []
        for step, gain in enumerate(self.gains[: self.steps_done]):
            received = branch.tally.received_among(step * self._packets, self._packets)
            period = branch.periods[step + 1]
            steps.append(
                {
                    "tx_gain": gain,
                    "sent": self._packets,
                    "received": received,
                    "lost": self._packets - received,
                    "fer": (self._packets - received) / self._packets,
                    "wrong": period.wrong,
                    "crc_failures": period.crc_failures,
                    "snr_db": period.snr_db.summary(),
                }
            )
        return steps
