# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure packet loss against Es/N0, on one radio, on two, or on a simulated channel.

    gr-fastpolar loopback --plot loss.png
    gr-fastpolar loopback --device driver=uhd --frequency 433.92e6 --tx-gain 0:20:2

With no device the channel is simulated, and a gain is the Es/N0 that it gives.
The exit status is 1 if any step loses more than --max-fer.
"""

import argparse
import json
import math
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ...packets.payloads import MAX_PACKETS, NumberedPackets
from ...radio.diagnosis.hints import hint, notes_on
from ...radio.runs import loopback_report
from ...radio.runs.air_formats import AirFormat
from ...radio.runs.loopback import Loopback, Radios
from ...radio.runs.running import deferred_signals, raise_first, run
from ...simulation.counts import clopper_pearson
from ...simulation.progress import can_show
from ...simulation.request import channels_for
from ...simulation.sweep import simulate
from ...support.arguments import integer, real
from ...support.atomic_file import check_writable, is_stream, refuse_overwriting
from ...support.frame_writer import open_output
from .. import say
from ..options import ends, radio, source
from ..options.air_format import add_format_options, air_format_from
from ..options.code import code_files
from ..options.levels import levels_from


def main(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    _check(options)
    air_format = air_format_from(options)
    # Whatever is wrong with these must show before a radio is opened.
    air_format.decoder()
    NumberedPackets(air_format.packet_bytes, 1)
    gains = levels_from("--tx-gain", options.tx_gain)
    for gain in gains or ():
        real("--tx-gain", gain, -200, 200)
    if gains is None and options.tx_device is None:
        gains = [round(4 * level) / 4 for level in _waterfall(air_format)[:7]]
    integer("--packets", options.packets, 1, MAX_PACKETS // len(gains or [0]))

    air, rates, gains = ends.open_ends(options, gains)
    if isinstance(air, Radios) and not options.quiet:
        say("loopback", f"receiver: {air.receiver.summary()}")
    search = {"frequency_range": radio.frequency_range_from(options, rates[1], options.frequency)}
    sweep = Loopback(
        air,
        rates,
        air_format,
        gains,
        options.packets,
        options.gap,
        **search,
        frequency=options.frequency,
    )
    with deferred_signals() as signals:
        with _progress(options, sweep) as show:
            run(sweep.graph, lambda: show() or bool(signals) or sweep.should_stop(), None)
        if not any(watchdog.error for watchdog in air.watchdogs):
            air.set_gain(None)  # Some radios go on leaking their carrier.
        report = _report(options, sweep, interrupted=bool(signals))
        faults = _complaints(report["steps"], options.max_fer)
        report["passed"] = sweep.steps_done == len(gains) and not faults and not signals
        _write(options, report, air_format)
    for fault in faults:
        say("loopback", fault)
    raise_first(*sweep.parts)
    return 128 + signals[0] if signals else int(not report["passed"])


def _parser() -> argparse.ArgumentParser:
    parser = radio.radio_parser(__name__, __doc__)
    add = parser.add_argument
    add(
        "--tx-gain",
        nargs="+",
        action="extend",
        metavar="DB",
        help="values, or FIRST:LAST:STEP; default: a radio's lowest, or 7 simulated levels",
    )
    add("--packets", type=int, default=1000, metavar="COUNT", help="at each gain; default: 1000")
    add("--gap", type=float, default=0, metavar="SECONDS", help="between packets; default: 0")
    add("--max-fer", type=float, metavar="RATE", help="fail if any gain loses more, or gets none")
    add("--report", "--json", metavar="FILE", help="for the results; - is standard output")
    add("--plot", metavar="FILE", help="draw them over the simulated curve, as PNG, SVG or PDF")
    add("--progress", action=argparse.BooleanOptionalAction, help="default: on a terminal")
    add("-q", "--quiet", action="store_true", help="show only failures")
    radio.add_tuning_options(ends.add_end_options(parser), receive=True)
    add_format_options(parser, send=True, receive=True)
    return parser


def _check(options: argparse.Namespace) -> None:
    ends.check_end_options(options)
    radio.check_link_options(options, on_a_radio=options.tx_device is not None)
    radio.fill_symbol_rate(options)
    source.check_ranges(options, max_fer=(0, 1), gap=(0, 3600))
    if options.report not in (None, "-"):
        options.report = check_writable(options.report)
    if options.plot is not None:
        from ...support.pictures import format_of  # Matplotlib is optional, and slow to load.

        format_of(options.plot)
    refuse_overwriting(code_files(options), [options.report, options.plot])


def _waterfall(air_format: AirFormat) -> list[float]:
    """Return Es/N0s from where the code starts to work."""
    channels = channels_for(air_format.code, "awgn", None, None)
    return [(channel.ebn0_db or 0) + _esn0_over_ebn0_db(air_format) for channel in channels]


def _esn0_over_ebn0_db(air_format: AirFormat) -> float:
    return 10 * math.log10(air_format.code.rate * air_format.bits_per_symbol)


@contextmanager
def _progress(options: argparse.Namespace, sweep: Loopback) -> Iterator[Callable[[], bool]]:
    """Yield a function that redraws the bar, and returns False."""
    if not can_show(False if options.quiet else options.progress):
        yield bool
        return
    from tqdm import tqdm

    total = len(sweep.gains) * options.packets
    with tqdm(total=total, unit="packet", leave=False, dynamic_ncols=True, miniters=0) as bar:

        def show() -> bool:
            gain = sweep.gains[min(sweep.steps_done, len(sweep.gains) - 1)]
            bar.set_description_str(f"{gain:g} dB", refresh=False)
            bar.set_postfix_str(f"{sweep.reception.branch.tally.received} received", refresh=False)
            bar.update(sweep.sender.sent - bar.n)
            return False

        yield show


def _report(options: argparse.Namespace, sweep: Loopback, *, interrupted: bool) -> dict[str, Any]:
    steps, reception = sweep.steps(), sweep.reception
    for step in steps:
        step["fer_low"], step["fer_high"] = clopper_pearson(step["lost"], step["sent"], 0.95)
    overall, watchdog = reception.report(), next(reversed(sweep.air.watchdogs), None)
    names = ("tx_device", "rx_device", "frequency", "rx_gain", "packets", "list_size", "max_fer")
    return {
        "format": loopback_report.FORMAT,
        "version": loopback_report.VERSION,
        "steps": steps,
        **{key: overall[key] for key in ("frequency_offset_hz", "frequency_offset_ppm")},
        "hint": None
        if overall["received"]
        else _for_both_ends(hint(reception, None, own_signal=True)),
        "notes": [*map(_for_both_ends, notes_on(reception, None, watchdog))],
        "interrupted": interrupted,
        "settings": {
            **{name: getattr(options, name) for name in names},
            **vars(reception.tuner.rates),
            **reception.air_format.settings(sending=True),
        },
    }


def _for_both_ends(advice: str) -> str:
    """The hints name the flags of `rx`, of which there is one for each end here."""
    return re.sub(r"--(gain|antenna)\b", r"--tx-\1 or --rx-\1", advice)


def _complaints(steps: list[dict[str, Any]], max_fer: float | None) -> list[str]:
    return [
        f"lost {step['lost']} of {step['sent']} packets at a gain of {step['tx_gain']:g} dB, "
        f"which fails --max-fer {max_fer:g}"
        for step in steps
        if max_fer is not None and (step["fer"] > max_fer or not step["received"])
    ]


def _write(options: argparse.Namespace, report: dict[str, Any], air_format: AirFormat) -> None:
    """A run without a finished step leaves older files as they are."""
    if not report["steps"]:
        return
    if not options.quiet:
        piped = options.report and (options.report == "-" or is_stream(options.report))
        print(loopback_report.table(report), file=sys.stderr if piped else sys.stdout, flush=True)
    if options.report or options.plot:
        report["simulated"] = _simulated(air_format, options.packets)
    passed, report["passed"] = report["passed"], False  # Until the plot is written too.
    try:
        if options.plot:
            loopback_report.draw(report, options.plot)
        report["passed"] = passed
    finally:
        if options.report:
            with open_output(options.report) as file:
                file.write(json.dumps(report, indent=2) + "\n")


def _simulated(air_format: AirFormat, packets: int) -> list[dict[str, Any]]:
    """Return the code's curve, from near total loss to below what `packets` can measure."""
    levels, curve = _waterfall(air_format), []
    step, rate_db = levels[1] - levels[0], _esn0_over_ebn0_db(air_format)
    decoder, codewords = air_format.decoder(), air_format.codewords
    limits: dict[str, Any] = {
        "max_frames": 30 * packets * codewords,
        "max_seconds": 2,
        "progress": False,
    }
    for at in range(-3, 30):
        level = levels[0] + at * step
        (point,) = simulate(decoder, level - rate_db, **limits).points
        counts = {name: getattr(point, name) for name in ("frames", "frame_errors", "fer")}
        if codewords > 1:  # A packet is lost with any of its codewords.
            counts["fer"] = 1 - (1 - point.fer) ** codewords
        curve.append({"esn0_db": round(level, 3), **counts})
        if point.frame_errors < 10:
            break
    return curve
