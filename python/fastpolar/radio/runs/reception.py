# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiving half of `rx` and `loopback`, and its report."""

import time
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ...packets.tally import Spread, Tally
from ..diagnosis.traces import Traces
from .air_formats import AirFormat
from .endpoints import Burst, MessageSink, burst_from
from .resampling import CRYSTAL_ERROR, to_receiver, without_image
from .tuner import Tuner

REPORT_FORMAT, REPORT_VERSION = "gr-fastpolar rx report", 1
_TIMES_KEPT = 64
# A radio's own mirror image is weaker than its signal by far more than this.
_IMAGE_DB = 10
# Wait this long before giving up the mirror. Neither branch can lag the other by as much.
_SETTLED_SAMPLES = 1 << 21


@dataclass
class Period:
    """The bursts between two marks, whether they decoded or not."""

    snr_db: Spread = field(default_factory=Spread)
    crc_failures: int = 0
    wrong: int = 0


class Branch:
    """One output of the tuner, through resampling and a receiver, into a tally."""

    def __init__(self, owner: "Reception", tally: Tally) -> None:
        self.tally, self._owner = tally, owner
        self.periods: dict[int, Period] = defaultdict(Period)
        self.snr_db, self.frequency_error_hz, self.corrected_bits = Spread(), Spread(), Spread()
        self.first_times: list[float] = []
        self.modes: Counter[tuple[str, float]] = Counter()
        self.combined = self.qpsk_packets = 0
        rates = owner.tuner.rates
        self.chain, samples_per_symbol, frequency_range = to_receiver(rates, owner.frequency_range)
        if owner.tuner.real:
            self.chain[:0] = without_image(rates)
        self.rate = samples_per_symbol * rates.symbol_rate
        self.receiver = owner.air_format.receiver(samples_per_symbol, frequency_range)
        self.sink = MessageSink(lambda pdu: self._take(burst_from(pdu)))
        self.traces = Traces()
        self.trace_sink = MessageSink(self.traces.add)

    def _take(self, burst: Burst) -> None:
        owner, tally, seconds = self._owner, self.tally, burst.sample_position / self.rate
        period = self.periods[bisect(owner.marks, seconds)]
        period.snr_db.add(burst.snr_db)
        if burst.mode:
            self.modes[burst.mode] += 1
        if not burst.crc_ok:
            period.crc_failures += 1
            return
        self.snr_db.add(burst.snr_db)
        self.frequency_error_hz.add(burst.frequency_offset * self.rate)
        self.corrected_bits.add(burst.corrected_bits)
        self.combined += burst.copies > 1
        self.qpsk_packets += bool(burst.mode and burst.mode[0] == "qpsk")
        if len(self.first_times) < _TIMES_KEPT:
            self.first_times.append(seconds)
        wrong = tally.wrong
        tally.add(burst.payload if tally.raw else owner.air_format.packet_in(burst))
        period.wrong += tally.wrong - wrong
        owner.latest = burst
        owner.tuner.monitor.wanted = False
        settled = (seconds - self.first_times[0]) * owner.tuner.rates.sample_rate > _SETTLED_SAMPLES
        settled |= self.qpsk_packets > 0 and not owner.tuner.rates.offset  # Only one can decode.
        if settled and owner.tuner.outputs > 1 and not owner.swapped:
            owner.tuner.outputs = 1  # The mirror takes nearly half of all the work.


class Reception:
    """Receives each output of a tuner, and reports on the one that has the signal.

    `frequency_range` is in symbol rates. `frequency` is the signal's, if it is known.
    """

    def __init__(
        self,
        tuner: Tuner,
        air_format: AirFormat,
        new_tally: Callable[[], Tally],
        frequency_range: float,
        frequency: float | None,
    ) -> None:
        self.tuner, self.air_format = tuner, air_format
        self.frequency_range, self.frequency = frequency_range, frequency
        self.latest: Burst | None = None
        self._useful_bursts, self._last_useful = 0, 0.0
        self.marks: list[float] = []
        self.branches = [Branch(self, new_tally()) for _ in range(tuner.outputs)]

    def connect(self, graph: Any, tuned: Any, *, trace: bool = False) -> None:
        """`tuned` is the block that runs the tuner. `trace` fills each branch's `traces`."""
        for port, branch in enumerate(self.branches):
            graph.connect((tuned, port), *branch.chain, branch.receiver)
            for name in ("out", "failed"):
                graph.msg_connect(branch.receiver, name, branch.sink, "in")
            if trace:
                graph.msg_connect(branch.receiver, "trace", branch.trace_sink, "in")

    def mark(self) -> None:
        """Begin a new period at the sample that has just come in."""
        self.marks.append(self.tuner.seconds)

    def idle_seconds(self) -> float:
        """Return how long no burst has come since the first packet. It must be polled."""
        useful = self.air_format.useful_bursts(self.branch.receiver)
        if self.latest is None or useful != self._useful_bursts:
            self._useful_bursts, self._last_useful = useful, time.monotonic()
        return time.monotonic() - self._last_useful if self.latest else 0

    @property
    def burst_seconds(self) -> float:
        """The length of the latest good burst."""
        symbols = self.air_format.burst_symbols(self.latest) if self.latest else 0
        return symbols / self.tuner.rates.symbol_rate

    @property
    def branch(self) -> Branch:
        return self.branches[self.swapped]

    @property
    def swapped(self) -> bool:
        """Whether the signal is where swapped I and Q would put it."""
        direct, mirror = self.branches[0], self.branches[-1]
        if not (direct.snr_db.count and mirror.snr_db.count):
            return mirror.snr_db.count > direct.snr_db.count
        if direct.modes and not self.tuner.rates.offset:  # BPSK decodes on both, and tells nothing.
            return mirror.qpsk_packets > direct.qpsk_packets
        near = 4 / self.tuner.rates.symbol_rate
        if not any(abs(a - b) < near for a in direct.first_times for b in mirror.first_times):
            return False  # The mirror has another transmitter.
        stronger = mirror.snr_db.mean - direct.snr_db.mean
        if abs(stronger) > _IMAGE_DB:
            return stronger > 0
        # Both searches found it. Say that it is swapped only if no crystal could explain the error.
        error = abs(direct.frequency_error_hz.mean)
        return error > max(
            5 * abs(mirror.frequency_error_hz.mean), CRYSTAL_ERROR * (self.frequency or 0)
        )

    def status(self) -> str:
        tally, receiver = self.branch.tally, self.branch.receiver
        lost_so_far = max(0, tally.highest_number + 1 - tally.received)
        return (
            f"received {tally.received}{f' of {tally.expected}' if tally.expected else ''}, "
            f"lost {lost_so_far}, wrong {tally.wrong}, CRC failures {receiver.crc_failures()}"
            + (f", Es/N0 {receiver.snr_db():.1f} dB" if receiver.frames() else "")
        )

    def drain(self) -> None:
        for branch in self.branches:
            branch.sink.drain()
            branch.trace_sink.drain()

    def report(self) -> dict[str, Any]:
        """Return the results. The flowgraph must have stopped."""
        self.drain()
        branch, tally = self.branch, self.branch.tally
        lost, expected = tally.lost, tally.expected
        in_ppm = self.frequency and branch.frequency_error_hz.summary(1e6 / self.frequency)
        return {
            "format": REPORT_FORMAT,
            "version": REPORT_VERSION,
            "expected": expected,
            "received": tally.received,
            "lost": lost,
            "fer": lost / expected if expected and lost is not None else None,
            "wrong": tally.wrong,
            "duplicates": tally.duplicates + self.air_format.held_back(branch.receiver),
            "combined": branch.combined,
            "unrelated": tally.unrelated,
            "crc_failures": branch.receiver.crc_failures(),
            "snr_db": branch.snr_db.summary(),
            "frequency_offset_hz": branch.frequency_error_hz.summary(),
            "frequency_offset_ppm": in_ppm or None,
            "corrected_bits": branch.corrected_bits.summary(),
            "modes": [
                {"modulation": modulation, "code_rate": code_rate, "bursts": bursts}
                for (modulation, code_rate), bursts in branch.modes.most_common()
            ],
            "swapped_iq": self.swapped,
            "missing_packets": tally.missing_packets(),
            "file": tally.file_summary(),
        }
