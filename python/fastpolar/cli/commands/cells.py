# SPDX-License-Identifier: GPL-3.0-or-later
"""Find the 5G cells in a recording or on a SoapySDR radio, and decode their MIBs.

    gr-fastpolar cells --demo
    gr-fastpolar cells --device driver=rtlsdr --band n28
    gr-fastpolar cells --recording air.cf32 --sample-rate 23.04e6 --frequency 2135e6

The exit status is 1 if no cell was found.
"""

import argparse
import json
import math
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby, takewhile
from typing import Any

from gnuradio import gr

from ...nr.cells import raster, scan
from ...nr.cells.generator import DEMO_RATE, DEMO_TUNED, demo_signal
from ...nr.cells.grid import Array
from ...nr.cells.search import Search
from ...nr.cells.survey import Survey
from ...radio.runs.running import deferred_signals, raise_first, run
from ...simulation.progress import can_show
from ...support.arguments import real
from ...support.atomic_file import atomic_write, is_stream, refuse_overwriting
from .. import command_parser, say
from ..options import source
from ..options.cells import (
    DWELL_SECONDS,
    add_cell_options,
    check_cell_options,
    check_rate,
    points_from,
)

_USUAL_RATE, _DONGLE_RATE = 7.68e6, 3.2e6
# After tuning, a synthesiser must lock and the driver's queue of older samples must pass.
_SETTLE_SECONDS = 0.2
_MOST_CAPTURE_SECONDS = 0.2


class _Findings:
    def __init__(self, options: argparse.Namespace, signals: list[int]) -> None:
        self.survey, self.plot, self.signals = Survey(options.ppm or 0), None, signals
        self.seconds, self.has_signal = 0.0, False
        self.last: Search | None = None
        if options.plot:
            from ...nr.cells.plot import Plot

            self.plot = Plot(options.plot)

    def search(self, search: Search, pieces: Iterable[Array], position: int = 0) -> None:
        def noted() -> Iterator[Array]:
            for piece in takewhile(lambda _: not self.signals, pieces):
                self.seconds += len(piece) / search.sample_rate
                self.has_signal = self.has_signal or bool((piece != piece[:1]).any())
                if self.plot:
                    self.plot.add(piece, search.sample_rate, search.tuned)
                yield piece

        self.last = search
        for block in search.blocks(noted(), position):
            self.survey.add(block, search.tuned)


def main(arguments: list[str]) -> int:
    parser = command_parser(__name__, __doc__)
    add_cell_options(parser)
    options = parser.parse_args(arguments)
    check_cell_options(options)
    with deferred_signals() as signals:
        findings = _Findings(options, signals)
        try:
            if options.demo:
                findings.search(Search(DEMO_RATE, DEMO_TUNED, options.spacing), [demo_signal()])
            else:
                (_search_recording if options.device is None else _search_radio)(options, findings)
        except (OSError, ValueError):
            if findings.survey:  # A radio that fails late must not cost what it found.
                _report(options, findings, complete=False)
            raise
        _report(options, findings, complete=not signals)
    if not findings.survey and not signals:
        say("cells", f"no cell found in {findings.seconds:.3g} s: {_hint(options, findings)}")
    return 128 + signals[0] if signals else int(not findings.survey)


def _search_recording(options: argparse.Namespace, findings: _Findings) -> None:
    recording = source.recording_from(options, options.frequency)
    refuse_overwriting(recording.files, [options.json, options.plot])
    for note in recording.notes:
        say("cells", f"{options.recording}: {note}")
    if (rate := recording.sample_rate) is None:
        raise ValueError(f"{options.recording} does not state its sample rate; give --sample-rate")
    check_rate(rate, f"the sample rate of {options.recording}")
    samples = recording.size / recording.encoding.sample_bytes if recording.size else math.inf
    limit = min(samples, (options.duration or math.inf) * rate)

    with _progress(False if options.quiet else None, limit / rate, findings) as advance:

        def pieces(blocks: Iterable[Any]) -> Iterator[Array]:
            for block in blocks:
                yield block.samples[: math.ceil(min(limit - block.position, len(block.samples)))]
                advance(len(block.samples) / rate, "")

        wanted = takewhile(
            lambda b: b.position < limit and not findings.signals, recording.blocks()
        )
        for index, blocks in groupby(wanted, lambda block: block.capture):
            capture = recording.captures[index]
            # Recorders write 0 for a frequency that they do not know.
            if tuned := capture.frequency or None:
                real(f"the frequency of {options.recording}", tuned, *raster.FREQUENCIES)
            findings.search(Search(rate, tuned, options.spacing), pieces(blocks), capture.start)


def _search_radio(options: argparse.Namespace, findings: _Findings) -> None:
    points = points_from(options)
    radio = source.radio_from(options, raster.LEAST_RATE, _USUAL_RATE)
    if options.sample_rate is None and radio.sample_rate <= _DONGLE_RATE:
        # An RTL-SDR loses samples at its highest rates.
        lowest = radio.best_rate(raster.LEAST_RATE, raster.LEAST_RATE)
        radio.set_up(lowest, options.antenna, options.bandwidth)
    # A driver may settle a hair below the rate that it was asked for.
    rate = max(radio.sample_rate, min(radio.asked_rate, raster.LEAST_RATE))
    if points:
        steps = scan.steps_over(points, rate)
    else:
        steps = [
            scan.Step(options.frequency, raster.windows(rate, options.frequency, options.spacing))
        ]
    for step in steps[-1], steps[0]:  # A range that the radio lacks must show now.
        radio.tune(step.tuned)
    duration = options.duration or DWELL_SECONDS
    captures = math.ceil(duration / _MOST_CAPTURE_SECONDS)
    graph, tap, stalled = gr.top_block(), scan.Tap(), radio.watchdog()
    graph.connect(radio.block, tap)

    def work(advance: Callable[[float, str], None]) -> Iterator[bool]:
        for tuned, windows in steps:
            if tuned != steps[0].tuned:
                radio.tune(tuned)
            for _ in range(captures):
                start = radio.samples_moved() + round(_SETTLE_SECONDS * rate)
                tap.ask(start, round(duration / captures * rate))
                while (samples := tap.answer()) is None:
                    yield False
                findings.search(Search(rate, tuned, windows=windows), [samples], start)
                advance(1, f"{tuned / 1e6:.2f} MHz")

    with _progress(not options.quiet, len(steps) * captures, findings) as advance:
        done = work(advance)
        run(graph, lambda: bool(findings.signals) or stalled() or next(done, True), None)
    raise_first(stalled)


@contextmanager
def _progress(
    wanted: bool | None, total: float, findings: _Findings
) -> Iterator[Callable[[float, str], None]]:
    if not (math.isfinite(total) and can_show(wanted)):
        yield lambda *_: None
        return
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"
    seldom = {} if sys.stderr.isatty() else {"mininterval": 2}
    with tqdm(total=total, bar_format=layout, leave=False, dynamic_ncols=True, **seldom) as bar:

        def advance(amount: float, place: str) -> None:
            bar.set_description_str(place, refresh=False)
            bar.set_postfix_str(f"{len(findings.survey)} found", refresh=False)
            bar.update(min(amount, total - bar.n))

        yield advance


def _report(options: argparse.Namespace, findings: _Findings, *, complete: bool) -> None:
    survey = findings.survey
    if survey:
        piped = options.json and is_stream(options.json)
        print(
            survey.table(), survey.crystal(), sep="\n\n", file=sys.stderr if piped else sys.stdout
        )
    if options.json:
        report = {**survey.report(), "seconds": findings.seconds, "complete": complete}
        with atomic_write(options.json) as file:
            file.write(json.dumps(report, indent=2) + "\n")
    if findings.plot:
        findings.plot.save(survey)


def _hint(options: argparse.Namespace, findings: _Findings) -> str:
    if not (findings.has_signal and (last := findings.last)):
        return "the samples never change, so there is no signal in them"
    if last.sample_rate < _DONGLE_RATE and all(each.spacing == 30e3 for each in last.windows):
        return "at 30 kHz spacing, this rate is barely enough; raise --sample-rate"
    if options.device is not None:
        return (
            "check the antenna, try more --gain or another --band, and give a rough --ppm if the "
            f"crystal may be over {raster.CRYSTAL_PPM} ppm out"
        )
    if last.tuned is None:
        return "only the centre was searched; give --frequency to search the whole sampled band"
    if findings.seconds < 0.0203:
        return "most cells send a block only every 20 ms, so record for longer"
    return "check --sample-rate, --frequency and --format, and that I and Q are not swapped"
