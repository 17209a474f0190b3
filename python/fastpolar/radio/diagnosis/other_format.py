# SPDX-License-Identifier: GPL-3.0-or-later
"""Listens for the air format that was not asked for, after a run in which nothing arrived."""

from functools import partial

from gnuradio import gr

from ...code.polar import Code
from ...packets.tally import Tally
from ..runs.air_formats import AirFormat, Format1, Format2
from ..runs.endpoints import RecordingSource
from ..runs.reception import Reception
from ..runs.running import run
from ..runs.tuner import Tuner


def other_format_heard(reception: Reception) -> int | None:
    """Return the other format's number, if it finds more bursts than `reception` did."""
    first, other = reception.tuner, _other_than(reception.air_format)
    tuner = Tuner(first.rates, mirror=len(reception.branches) > 1, real=first.real)
    tuner.monitor.wanted = False
    tally = partial(Tally, raw=True, expected=None, keep_payloads=False)
    trial = Reception(tuner, other, tally, reception.frequency_range, reception.frequency)
    graph, source = gr.top_block(), RecordingSource(iter(first.excerpt.chunks), tuner)
    trial.connect(graph, source)
    for branch in trial.branches:  # It would warn that its code is not the transmitter's.
        branch.receiver.set_log_level("error")

    def is_heard() -> bool:
        return _bursts_in(trial) > _bursts_in(reception)

    run(graph, is_heard, None)
    return other.number if is_heard() else None


def _other_than(air_format: AirFormat) -> AirFormat:
    # A burst of another code is found too, though it fails. Few are shorter than this one's.
    return Format2(list_size=1) if air_format.number == 1 else Format1(Code(256, 64))


def _bursts_in(reception: Reception) -> int:
    return max(branch.receiver.frames() for branch in reception.branches)
