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
from collections.abc import Iterator
from contextlib import contextmanager

from ...nr.cells import raster, scan
from ...nr.cells.cell_list import CellList
from ...nr.cells.generator import DEMO_RATE, DEMO_TUNED, demo_signal
from ...nr.cells.search import Search
from ...radio.devices.device import Radio
from ...radio.runs.cell_finder import CellFinder, Progress
from ...radio.runs.running import deferred_signals
from ...simulation.progress import can_show
from ...support.atomic_file import atomic_write, is_stream, refuse_overwriting
from .. import command_parser, say
from ..options import source
from ..options.cells import (
    DWELL_SECONDS,
    add_cell_options,
    check_cell_options,
    check_rate,
    plan_from,
)

_USUAL_RATE, _DONGLE_RATE = 7.68e6, 3.2e6
# A cell sends its blocks every 20 ms as a rule, and at least every 160 ms.
_USUAL_PERIOD_SECONDS, _LONGEST_PERIOD_SECONDS = 0.0203, 0.161


def main(arguments: list[str]) -> int:
    parser = command_parser(__name__, __doc__)
    add_cell_options(parser)
    options = parser.parse_args(arguments)
    check_cell_options(options)
    plot = None
    if options.plot:
        from ...nr.cells.plot import Plot  # Matplotlib is optional, and slow to load.

        plot = Plot(options.plot)
    with deferred_signals() as signals:
        cells = CellList(options.ppm or 0, assume_raster=not options.any_frequency)
        finder = CellFinder(cells, plot, lambda: bool(signals))
        try:
            if options.demo:
                finder.search(_search_from(options, DEMO_RATE, DEMO_TUNED), [demo_signal()])
            else:
                (_search_recording if options.device is None else _search_radio)(options, finder)
        except (OSError, ValueError):
            if finder.cells:  # Keep what was found before the radio failed.
                _report(options, finder, complete=False)
            raise
        _report(options, finder, complete=not signals)
    if not finder.cells and not signals:
        say("cells", f"no cell found in {finder.seconds:.3g} s: {_hint(options, finder)}")
    return 128 + signals[0] if signals else int(not finder.cells)


def _search_from(options: argparse.Namespace, rate: float, tuned: float | None) -> Search:
    return Search(rate, tuned, options.spacing, any_frequency=options.any_frequency)


def _search_recording(options: argparse.Namespace, finder: CellFinder) -> None:
    recording = source.recording_from(options, options.frequency)
    refuse_overwriting(recording.files, [options.json, options.plot])
    for note in recording.notes:
        say("cells", f"{options.recording}: {note}")
    if (rate := recording.sample_rate) is None:
        raise ValueError(f"{options.recording} does not state its sample rate; give --sample-rate")
    check_rate(rate, f"the sample rate of {options.recording}")
    samples = recording.size / recording.encoding.sample_bytes if recording.size else math.inf
    limit = min(samples, (options.duration or math.inf) * rate)

    def search_at(tuned: float | None) -> Search:
        if tuned and not options.frequency:
            raster.checked_frequency(f"the frequency of {options.recording}", tuned)
        return _search_from(options, rate, tuned)

    with _progress(False if options.quiet or limit == math.inf else None, finder) as progress:
        finder.search_recording(recording, limit, search_at, progress)


def _search_radio(options: argparse.Namespace, finder: CellFinder) -> None:
    plan = plan_from(options)
    from ...radio.runs.cell_scan import scan_radio  # Only a radio needs GNU Radio.

    radio = source.radio_from(options, _default_rate)
    # A driver may settle a hair below the rate that it was asked for.
    rate = max(radio.sample_rate, min(radio.asked_rate, raster.LEAST_RATE))
    steps = plan(rate)
    radio.tune(steps[-1].tuned)  # A range that the radio lacks must show now.
    source.tune_radio(radio, options, steps[0].tuned, scan.PASSBAND * rate)
    if not options.quiet:
        say("cells", radio.summary())
    with _progress(not options.quiet, finder) as progress:
        scan_radio(radio, rate, steps, options.duration or DWELL_SECONDS, finder, progress)


def _default_rate(radio: Radio) -> float:
    rate = radio.best_rate(raster.LEAST_RATE, _USUAL_RATE)
    # An RTL-SDR loses samples at its highest rates.
    return rate if rate > _DONGLE_RATE else radio.best_rate(raster.LEAST_RATE, raster.LEAST_RATE)


@contextmanager
def _progress(wanted: bool | None, finder: CellFinder) -> Iterator[Progress]:
    if not can_show(wanted):
        yield lambda *_: None
        return
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"
    seldom = {} if sys.stderr.isatty() else {"mininterval": 2}
    with tqdm(total=1, bar_format=layout, leave=False, dynamic_ncols=True, **seldom) as bar:

        def advance(share: float, place: str) -> None:
            bar.set_description_str(place, refresh=False)
            bar.set_postfix_str(f"{len(finder.cells)} found", refresh=False)
            bar.update(min(share, 1 - bar.n))

        yield advance


def _report(options: argparse.Namespace, finder: CellFinder, *, complete: bool) -> None:
    cells = finder.cells
    if cells:
        piped = options.json and is_stream(options.json)
        print(cells.table(), cells.crystal(), sep="\n\n", file=sys.stderr if piped else sys.stdout)
    if options.json:
        report = {**cells.report(), "seconds": finder.seconds, "complete": complete}
        with atomic_write(options.json) as file:
            file.write(json.dumps(report, indent=2) + "\n")
    if finder.plot:
        finder.plot.save(cells)


def _hint(options: argparse.Namespace, finder: CellFinder) -> str:
    if not (finder.has_signal and (last := finder.last_search)):
        return "the samples never change, so there is no signal in them"
    seconds = finder.seconds if options.device is None else options.duration or DWELL_SECONDS
    if last.sample_rate < _DONGLE_RATE and all(each.spacing == 30e3 for each in last.windows):
        hints = ["at 30 kHz spacing, this rate is barely enough; raise --sample-rate"]
    elif options.device is not None:
        hints = [
            "check the antenna, try more --gain or another --band, and give a rough --ppm if the "
            f"crystal may be over {raster.CRYSTAL_PPM} ppm out"
        ]
    elif last.tuned is None and not options.any_frequency:
        hints = ["only the centre was searched; give --frequency to search the raster around it"]
    elif seconds < _USUAL_PERIOD_SECONDS:
        hints = ["most cells send a block only every 20 ms, so record for longer"]
    else:
        hints = ["check --sample-rate, --frequency and --format, and that I and Q are not swapped"]
    if not options.any_frequency:
        hints.append("--any-frequency finds a cell off the raster, as a generated one often is")
    if seconds < _LONGEST_PERIOD_SECONDS:
        more = "" if options.device is not None else " and a recording that long"
        hints.append(f"a cell that sends only every 160 ms needs --duration 0.17{more}")
    return "; ".join(hints)
