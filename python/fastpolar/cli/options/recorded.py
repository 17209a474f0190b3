# SPDX-License-Identifier: GPL-3.0-or-later
"""Joins the flags of `rx` with what a recording states. A flag wins, and a default comes last."""

import argparse

from ...radio.runs.playback import Playback
from .radio import DEFAULT_SAMPLE_RATE, fill_symbol_rate, frequency_range_from
from .source import recording_from


def playback_from(options: argparse.Namespace) -> Playback:
    """Open the recording, and fill in --symbol-rate if it was left out."""
    frequency, offset = options.frequency, options.offset
    recording = recording_from(options, None if None in (frequency, offset) else frequency - offset)
    if frequency is not None and all(each.frequency is None for each in recording.captures):
        raise ValueError(f"{options.recording} does not state its frequency; use --offset")
    fill_symbol_rate(options, recording.link)
    playback = Playback(
        recording,
        recording.sample_rate or DEFAULT_SAMPLE_RATE,
        options.symbol_rate,
        frequency=frequency,
        offset=offset,
        ppm=options.ppm or 0,
    )
    if recording.sample_rate is None:
        playback.notes.insert(
            len(recording.notes),
            f"the recording does not state its sample rate, so {DEFAULT_SAMPLE_RATE:.10g} is only "
            "the default; --sample-rate sets it",
        )
    return playback


def frequency_range_of(playback: Playback, options: argparse.Namespace) -> float:
    """A real recording is searched whole, unless a flag says where its signal is."""
    if playback.is_real and {options.offset, options.frequency, options.frequency_range} == {None}:
        return playback.widest_frequency_range
    wanted = frequency_range_from(options, playback.rates, playback.frequency)
    return min(wanted, playback.widest_frequency_range)
