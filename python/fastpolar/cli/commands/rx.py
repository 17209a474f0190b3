# SPDX-License-Identifier: GPL-3.0-or-later
"""Receive packets from a SoapySDR radio or a recording, and report what was lost.

The exit status is 1 if --max-fer is not met, or if what --output should hold did not arrive.
"""

import argparse
import json
import math
import sys
from collections.abc import Iterable
from functools import partial
from typing import Any

from gnuradio import gr

from ...packets.payloads import MIN_TEST_BYTES, NumberedPackets
from ...packets.tally import Tally
from ...radio.devices.watchdog import Watchdog
from ...radio.diagnosis.hints import hint, notes_on
from ...radio.runs.air_formats import AirFormat
from ...radio.runs.endpoints import RecordingSource, StreamTuner
from ...radio.runs.reception import Reception
from ...radio.runs.running import deferred_signals, raise_first, run
from ...radio.runs.tuner import Tuner
from ...radio.runs.verdict import complaints, summary
from ...support.arguments import integer
from ...support.atomic_file import check_writable, is_stream, partial_name, refuse_overwriting
from ...support.frame_writer import open_output
from .. import say
from ..options import radio, recorded, source
from ..options.air_format import add_format_options, air_format_from
from ..options.code import code_files

_IDLE_SECONDS, _IDLE_BURSTS = 5, 50


def main(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    _check(options)
    playback = recorded.playback_from(options) if options.device is None else None
    radio.fill_symbol_rate(options)
    stated = playback.recording.link if playback else None
    air_format = air_format_from(options, stated, 1 if options.raw else MIN_TEST_BYTES)
    inputs = [*code_files(options), *(playback.recording.files if playback else ())]
    dump = None
    if options.dump is not None:
        from ...radio.diagnosis.dump import Dump  # Matplotlib is optional, and slow to load.

        dump = Dump(options.dump)
    _check_outputs(options, inputs, dump.paths if dump else [])
    # Whatever is wrong with these must show before a radio is opened.
    air_format.decoder()
    if not options.raw:
        NumberedPackets(air_format.packet_bytes, 1)

    graph, watchdog = gr.top_block(), None
    if playback:
        mirror = playback.is_off_centre or not air_format.survives_swapped_iq
        tuner = Tuner(playback.rates, mirror=mirror and not playback.is_real, real=playback.is_real)
        tuned = RecordingSource(playback.chunks(options.duration), tuner)
        frequency_range = recorded.frequency_range_of(playback, options)
        reception = _reception(options, tuner, air_format, frequency_range, playback.frequency)
    else:
        device, rates = radio.tuned_radio(options, transmit=False)
        if not options.quiet:
            say("rx", device.summary())
        mirror = bool(rates.offset) or not air_format.survives_swapped_iq
        tuner, watchdog = Tuner(rates, mirror=mirror), device.watchdog()
        tuned = StreamTuner(tuner)
        graph.connect(device.block, tuned)
        frequency_range = radio.frequency_range_from(options, rates, options.frequency)
        reception = _reception(options, tuner, air_format, frequency_range, options.frequency)
    reception.connect(graph, tuned, trace=bool(dump))

    def should_stop() -> bool:
        if signals or not watchdog:
            return bool(signals)
        return bool(tuned.error) or watchdog() or _radio_is_done(options, reception, watchdog)

    with deferred_signals() as signals:
        run(graph, should_stop, None if options.quiet else reception.status, at_once=not playback)
        report = reception.report()
        encoding = playback.recording.encoding if playback else None
        report["hint"] = None if report["received"] else hint(reception, encoding)
        report["notes"] = (playback.notes if playback else []) + notes_on(
            reception, encoding, watchdog
        )
        report["interrupted"] = bool(signals)
        report["settings"] = _settings(options, reception)
        cut_short = bool(signals or tuned.error or (watchdog and watchdog.error))
        dumped = dump.write(reception, report["settings"]) if dump else ()
        faults = _finish(options, reception.branch.tally, report, dumped, cut_short=cut_short)

    if not options.quiet:
        piped = any(_is_piped(path) for path in (options.output, options.report))
        print(summary(report), file=sys.stderr if piped else sys.stdout)
    for fault in faults:
        say("rx", fault)
    if isinstance(tuned.error, OSError):
        raise OSError(f"cannot read all of {options.recording}: {tuned.error}")
    raise_first(tuned, watchdog)
    return 128 + signals[0] if signals else int(bool(faults))


def _parser() -> argparse.ArgumentParser:
    parser = radio.radio_parser(__name__, __doc__)
    add = parser.add_argument
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="for the file that was sent, or else the payloads; - is standard output",
    )
    add("--report", metavar="FILE", help="for the results, as JSON; - is standard output")
    add(
        "--dump",
        metavar="FOLDER",
        help="for what each stage saw of a few bursts, failed ones first",
    )
    add("--max-fer", type=float, metavar="RATE", help="fail above this loss, or if nothing came")
    add("--duration", type=float, metavar="SECONDS", help="stop after this much signal")
    add(
        "--idle",
        type=float,
        metavar="SECONDS",
        help="stop this long after a radio's last packet; default: 5 s or 50 bursts; 0: never",
    )
    add("--raw", action="store_true", help="take any payload, not only those of tx")
    add("--expect", type=int, metavar="COUNT", help="with --raw, how many packets were sent")
    add("-q", "--quiet", action="store_true", help="show only failures")
    radio.add_tuning_options(source.add_source_options(parser), receive=True)
    add_format_options(parser, receive=True)
    return parser


def _check(options: argparse.Namespace) -> None:
    source.check_source_options(options)
    radio.check_link_options(options, on_a_radio=options.device is not None)
    source.check_ranges(options, max_fer=(0, 1), duration=(1e-6, 1e9), idle=(0, 1e9))
    if options.device is None:
        source.refuse(options, ("idle",), "needs --device")
    if not options.raw:
        source.refuse(options, ("expect",), "needs --raw: the packets of tx say how many there are")
    elif options.expect is None:
        source.refuse(options, ("max_fer",), "with --raw needs --expect, to know what was lost")
    else:
        integer("--expect", options.expect, 1)


def _check_outputs(options: argparse.Namespace, inputs: list[str], dumped: list[str]) -> None:
    options.output, options.report = (
        path if path in (None, "-") else check_writable(path)
        for path in (options.output, options.report)
    )
    refuse_overwriting(inputs, [options.output, options.report, _partial(options.output), *dumped])


def _is_piped(path: str | None) -> bool:
    return path is not None and (path == "-" or is_stream(path))


def _partial(output: str | None) -> str | None:
    return partial_name(output) if output and not _is_piped(output) else None


def _reception(
    options: argparse.Namespace,
    tuner: Tuner,
    air_format: AirFormat,
    frequency_range: float,
    frequency: float | None,
) -> Reception:
    tally = partial(
        Tally, raw=options.raw, expected=options.expect, keep_payloads=bool(options.output)
    )
    return Reception(tuner, air_format, tally, frequency_range, frequency)


def _radio_is_done(options: argparse.Namespace, reception: Reception, watchdog: Watchdog) -> bool:
    if reception.branch.tally.is_complete:
        return True
    idle = reception.idle_seconds()
    if options.idle is None:
        idled = idle > _IDLE_SECONDS and idle > _IDLE_BURSTS * reception.burst_seconds
    else:
        idled = 0 < options.idle < idle
    # A radio that has stalled is not to pass for a quiet band.
    return watchdog.moving and (idled or watchdog.seconds >= (options.duration or math.inf))


def _settings(options: argparse.Namespace, reception: Reception) -> dict[str, Any]:
    names = ("device", "recording", "frequency", "gain", "ppm", "list_size", "max_fer")
    return {
        **{name: getattr(options, name) for name in names},
        **vars(reception.tuner.rates),
        **reception.air_format.settings(sending=False),
    }


def _finish(
    options: argparse.Namespace,
    tally: Tally,
    report: dict[str, Any],
    dumped: Iterable[str],
    *,
    cut_short: bool,
) -> list[str]:
    """Write the payloads, the dump and the report, and return the reasons for failing.

    `dumped` writes each file of the dump as it yields its name.
    """
    output = options.output if tally.received else None
    if output and report["file"] and not report["file"]["complete"]:
        output = _partial(output) or output
    report["output"] = output
    faults = complaints(report, options.max_fer, wants_output=bool(options.output))
    report["passed"], report["dump"] = False, None if options.dump is None else []
    try:
        if output:
            report["output"] = None  # Until all of it is written.
            with open_output(output, "wb") as file:
                file.writelines(tally.contents())
            report["output"] = output
        for path in dumped:
            report["dump"].append(path)
        report["passed"] = not faults and not cut_short
    finally:
        if options.report:
            with open_output(options.report) as file:
                file.write(json.dumps(report, indent=2) + "\n")
    return faults
