# SPDX-License-Identifier: GPL-3.0-or-later
"""Works out, from a recording and the flags of `rx`, what signal it holds and where."""

import argparse
import math
from collections.abc import Iterator

import numpy as np

from ...code.code_file import code_from_fields
from ...code.layout import BaseCode
from ...radio.recordings.samples import Samples
from ...radio.runs.resampling import Rates, least_rate
from ...radio.runs.tuner import CHUNK_SAMPLES
from .code import add_code_options, code_from
from .radio import DEFAULT_SAMPLE_RATE, fill_link_options, reach_from
from .source import recording_from


class Playback:
    """A flag overrides what the recording states, and that overrides a default."""

    def __init__(self, options: argparse.Namespace) -> None:
        self._options = options
        given = options.frequency is not None and options.offset is not None
        self.recording = recording_from(
            options, options.frequency - options.offset if given else None
        )
        self.notes = list(self.recording.notes)
        self.is_real = self.recording.encoding.channels == 1
        fill_link_options(options, self.recording.link)
        self.code = self._code()

        rate = self.recording.sample_rate
        if rate is None:
            rate = DEFAULT_SAMPLE_RATE
            self.notes.append(
                f"the recording does not state its sample rate, so {rate:.10g} is only the "
                "default; --sample-rate sets it"
            )
        self.frequency, offsets = self._signal(rate)
        inside = [least_rate(options.symbol_rate, offset) <= rate for offset in offsets]
        self._offsets = [at if fits else None for at, fits in zip(offsets, inside, strict=True)]
        self.rates = Rates(rate, options.symbol_rate, offsets[np.argmax(inside)])
        if not all(inside):
            self.notes.append(
                f"{inside.count(False)} of its {len(inside)} captures were tuned too far from "
                "--frequency to hold the signal"
            )
        self.has_mirror = any(self._offsets) and not self.is_real
        self.reach = reach_from(options, self.rates, self.frequency)
        if self.is_real:  # Below zero lies a copy of the signal.
            whole = {options.offset, options.frequency, options.frequency_range} == {None}
            self.reach = min(
                math.inf if whole else self.reach, abs(offsets[0]) / options.symbol_rate
            )

    def chunks(self) -> Iterator[tuple[Samples, float]]:
        """Yield samples with the signal's offset in them, up to --duration."""
        duration = self._options.duration
        left = math.ceil(duration * self.rates.sample_rate) if duration else 2**63
        for block in self.recording.blocks(CHUNK_SAMPLES):
            samples, offset = block.samples[:left], self._offsets[block.capture]
            yield (np.zeros_like(samples), 0) if offset is None else (samples, offset)
            if not (left := left - len(samples)):
                return

    def _code(self) -> BaseCode:
        add_code_options(code_flags := argparse.ArgumentParser())
        given = any(
            getattr(self._options, name) is not None for name in vars(code_flags.parse_args([]))
        )
        recorded = self.recording.link.get("code")
        if given or recorded is None:
            return code_from(self._options)
        return code_from_fields(recorded, f"the code in {self._options.recording}")

    def _signal(self, rate: float) -> tuple[float | None, list[float]]:
        """Return the signal's frequency, if it is known, and its offset in each capture."""
        options, tunings = self._options, [c.frequency for c in self.recording.captures]
        if options.frequency is not None:
            stated = [tuned for tuned in tunings if tuned is not None]
            if not stated:
                raise ValueError(f"{options.recording} does not state its frequency; use --offset")
            return options.frequency, [
                options.frequency - (stated[0] if at is None else at) for at in tunings
            ]
        if len(set(tunings)) > 1:
            self.notes.append(
                "the recording was retuned; --frequency follows one signal through it"
            )
        offset = options.offset
        if offset is None and self.is_real:
            offset = rate / 4
            self.notes.append(
                f"without --offset, all was searched, and errors count from {offset:.10g} Hz"
            )
        elif offset is None:
            offset = self.recording.link.get("offset", 0)
        # The tunings have been corrected already, and the offset is from the nominal ones.
        excess = 1 - 1 / (1 + (options.ppm or 0) * 1e-6)
        offsets = [offset - excess * (tuned or 0) for tuned in tunings]
        return (tunings[0] + offsets[0] if tunings[0] else None), offsets
