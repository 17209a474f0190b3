# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes one finite stream of bursts and silences, and waits until the radio has sent it."""

import time
from collections.abc import Iterator
from itertools import islice, starmap
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from .air_formats import AirFormat
from .endpoints import BUFFER_SAMPLES, DONE, keeps_error
from .resampling import Rates, from_transmitter

# What to send next: seconds of silence, or None for a burst.
Script = Iterator[float | None]

# Silence at each end of a recording, enough to empty the resampler.
MARGIN_SYMBOLS = 64
# A radio settles before its first burst.
SETTLING_SECONDS = 0.1
_PDUS_QUEUED = 64
# A HackRF starts with 2^19 samples of its own in flight, and holds back a part of a buffer.
_HIDDEN_QUEUE_SAMPLES, _HIDDEN_QUEUE_SECONDS = 1 << 20, (0.25, 1.05)
# Twice the longest queue known, a Lime's. A sink that takes more than this has no clock.
_LONGEST_QUEUE = 1 << 23
_DRAIN_STEP_SECONDS = 0.02


def bursts(count: int, gap_seconds: float) -> Script:
    for number in range(count):
        if number and gap_seconds:
            yield gap_seconds
        yield None


def in_rounds(count: int, rounds: int, most: int) -> Iterator[int]:
    """Yield each number below `count` once in each round.

    More than `most` are cut into even parts, and each part has all its rounds before the next.
    """
    parts = -(-count // most)
    for part in range(parts):
        for _ in range(rounds):
            yield from range(count * part // parts, count * (part + 1) // parts)


class Sender(gr.basic_block):
    """Follows its own transmitter, feeds it `packets`, and lays the bursts out as `script` says.

    Each packet comes with its number on the air, which a repeat shares with its original.
    The script is read only as the stream gets there, so it may act, as by setting a gain.
    """

    error: Exception | None = None

    def __init__(
        self, air_format: AirFormat, rates: Rates, packets: Iterator[tuple[int, bytes]]
    ) -> None:
        super().__init__("sender", [np.complex64], [np.complex64])
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.script: Script = iter(())
        self.sent, self.ended = 0, False
        self.seconds = self.last_burst_end = 0.0
        self._chain, samples_per_symbol = from_transmitter(rates)
        self._transmitter, self._burst_samples = air_format.transmitter(samples_per_symbol)
        own: list[Any] = [self._transmitter, self]
        for block in own + self._chain:
            block.set_min_output_buffer(0, BUFFER_SAMPLES)
        self.rate, self._radio_rate = samples_per_symbol * rates.symbol_rate, rates.sample_rate
        self._pdus = starmap(air_format.pdu, packets)
        self._in_burst, self._length, self._left = False, 0, 0
        self._begun = self._played_by = self._longest_wait = 0.0
        self._feed(_PDUS_QUEUED)

    def connect(self, graph: Any, sink: Any) -> None:
        graph.connect(self._transmitter, self, *self._chain, sink)

    def drain(self) -> Script:
        """Yield silence until all that went before it is on the air.

        No driver tells how long its queue is, and some drop what it holds when they close. But a
        radio plays in real time, so its queue is as long as the stream has ever run ahead.
        """
        low, high = _HIDDEN_QUEUE_SECONDS
        hidden = min(max(_HIDDEN_QUEUE_SAMPLES / self._radio_rate, low), high)
        # The flowgraph's buffers count as well, and hold many seconds of a very slow signal.
        longest = _LONGEST_QUEUE / self._radio_rate + 2 * BUFFER_SAMPLES / self.rate
        start = self.seconds
        while self.seconds - start < min(self._longest_wait, longest) + hidden:
            yield max(_DRAIN_STEP_SECONDS, 1 / self.rate)

    def forecast(self, _outputs: int, _inputs: int) -> list[int]:
        return [int(self._in_burst and self._left > 0)]

    @keeps_error
    def general_work(self, inputs: list[Any], outputs: list[Any]) -> int:
        source, out = inputs[0], outputs[0]
        read = written = 0
        while written < len(out) and (self._left or self._next()):
            count = min(len(out) - written, self._left)
            if self._in_burst:
                if not (count := min(count, len(source) - read)):
                    break
                out[written : written + count] = source[read : read + count]
                read += count
            else:
                out[written : written + count] = 0
            written += count
            self._left -= count
        self.consume(0, read)
        if self.ended and not written:
            # An idle source does not notice that its reader has finished.
            done = pmt.cons(pmt.intern("done"), pmt.from_long(1))
            self._transmitter._post(pmt.intern("system"), done)
            return DONE
        return written

    def _next(self) -> bool:
        """Account for the step that has just been written, and begin another if there is one."""
        now, seconds = time.monotonic(), self._length / self.rate
        self.seconds += seconds
        if self._in_burst:
            self.sent, self.last_burst_end = self.sent + 1, self.seconds
            self._feed(1)
        self._played_by = max(self._played_by, self._begun) + seconds
        self._longest_wait = max(self._longest_wait, self._played_by - now)
        self._begun, self._in_burst, self._length = now, False, 0
        for silence in self.script:
            self._in_burst = silence is None
            self._length = self._left = (
                self._burst_samples if silence is None else round(silence * self.rate)
            )
            return True
        self.ended = True
        return False

    def _feed(self, count: int) -> None:
        """A packet is queued only as a burst leaves, so memory does not grow."""
        for pdu in islice(self._pdus, count):
            self._transmitter._post(pmt.intern("in"), pdu)
