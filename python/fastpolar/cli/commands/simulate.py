# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure frame and bit error rates, and draw the curves.

    gr-fastpolar simulate -n 1024 -k 760 --crc crc8 -L 1 8 32 --ebn0 2:4:0.25 --plot curves.png

Several values for a code or decoder flag give a curve each. After Ctrl-C or a kill, the same
command carries on where it stopped.
"""

import argparse
import hashlib
import os
import re
import signal
import sys
from contextlib import closing
from pathlib import Path

from ...simulation import table
from ...simulation.channel import CHANNELS
from ...simulation.checkpoint import Checkpoint
from ...simulation.request import decoders_for
from ...simulation.results import Point, write_csv, write_json
from ...simulation.sweep import Sweep, checked_budget, start_workers
from ...support.atomic_file import check_writable, refuse_overwriting
from ...support.frame_writer import open_output
from .. import command_parser, say
from ..options.code import (
    add_code_options,
    add_decoder_options,
    code_files,
    codes_from,
    decoder_options_from,
)
from ..options.levels import levels_from


def main(arguments: list[str]) -> int:
    args = _parser().parse_args(arguments)
    budget = checked_budget(args.max_errors, _frame_limit(args), args.max_seconds)
    _check_outputs(args)
    sweep = _sweep(args)
    own_checkpoint = None if args.checkpoint is not None else _own_checkpoint(sweep)
    checkpoint = Checkpoint(own_checkpoint or args.checkpoint)
    jobs = [job for curve in sweep.jobs.values() for job in curve]
    if counted := sum(checkpoint[job.identity].frames for job in jobs):
        say("simulate", f"carrying on from {counted} frames in {own_checkpoint or args.checkpoint}")
    screen = sys.stderr if {args.csv, args.json} & {"-", "/dev/stdout"} else sys.stdout

    def report(label: str, points: list[Point]) -> None:
        if len(points) == 1:
            gap = "" if label == next(iter(sweep.jobs)) else "\n"
            print(gap + table.heading(label, args.channel, args.confidence, points[0]), file=screen)
        print(table.line(points[-1]), file=screen, flush=True)

    try:
        with closing(start_workers(args.workers, args.scheduler)) as workers:
            result = sweep.run(budget, workers, checkpoint, args.progress, report)
    except KeyboardInterrupt:
        if own_checkpoint or args.checkpoint:
            say("simulate", "interrupted; run the same command to carry on")
        return 128 + signal.SIGINT
    for path, write in ((args.csv, write_csv), (args.json, write_json)):
        if path is not None:
            with open_output(path) as file:
                write(result, file)
    if args.plot is not None:
        result.plot(args.plot)
    if own_checkpoint:
        own_checkpoint.unlink(missing_ok=True)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = command_parser(__name__, __doc__)
    # Otherwise a range such as -2:1:0.5 would be taken for a flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    add = parser.add_argument_group("channel").add_argument
    add(
        "--channel",
        choices=CHANNELS,
        default="awgn",
        help="hard is AWGN with hard decisions; default: awgn",
    )
    levels = "values, or FIRST:LAST:STEP"
    add("--ebn0", nargs="+", action="extend", metavar="DB", help=f"{levels}; default: 9 points")
    add("--esn0", nargs="+", action="extend", metavar="DB", help="the same per coded bit")
    add("--erasure-probability", nargs="+", action="extend", metavar="P", help=levels)
    add("--seed", type=int, default=0, help="default: 0")
    add = parser.add_argument_group("stopping", "A point stops at the first of these.").add_argument
    add("--max-errors", type=count, default=100, metavar="COUNT", help="frames lost; default: 100")
    add("--max-frames", type=count, metavar="COUNT", help="default: 1e6, without --max-seconds")
    add("--max-seconds", type=float, metavar="SECONDS", help="default: no limit")
    add = parser.add_argument_group("running").add_argument
    add("--workers", type=int, metavar="COUNT", help="default: one for each core")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--checkpoint", metavar="FILE", help="keep the counts here, to add to them later")
    add("--progress", action=argparse.BooleanOptionalAction, help="default: on a terminal")
    add = parser.add_argument_group("results").add_argument
    add("--csv", metavar="FILE", help="write them as CSV; - is standard output")
    add("--json", metavar="FILE", help="write them as JSON; - is standard output")
    add("--plot", metavar="FILE", help="draw them as PNG, SVG or PDF")
    add("--confidence", type=float, default=0.95, metavar="LEVEL", help="default: 0.95")
    add_code_options(parser, several=True)
    add_decoder_options(parser, several=True)
    return parser


def count(text: str) -> int | float:
    """Read 1000000 or 1e6."""
    return int(text) if text.isdigit() else float(text)


def _frame_limit(args: argparse.Namespace) -> float | None:
    return 1_000_000 if args.max_frames is None and args.max_seconds is None else args.max_frames


def _sweep(args: argparse.Namespace) -> Sweep:
    options = decoder_options_from(args)
    sizes, algorithms = options.pop("list_size", None), options.pop("algorithm", ["auto"])
    decoders = [
        decoder
        for code in codes_from(args)
        for algorithm in algorithms
        for decoder in decoders_for(code, sizes, {**options, "algorithm": algorithm})
    ]
    ebn0_db = levels_from("--ebn0", args.ebn0)
    esn0_db = levels_from("--esn0", args.esn0)
    erasures = levels_from("--erasure-probability", args.erasure_probability)
    distinct = decoders_for(decoders, None, {})
    return Sweep(distinct, args.channel, ebn0_db, erasures, args.seed, args.confidence, esn0_db)


def _check_outputs(args: argparse.Namespace) -> None:
    """Refuse now what would otherwise fail after the whole run."""
    paths = [path for path in (args.csv, args.json, args.plot, args.checkpoint) if path is not None]
    outputs = [path if path == "-" else check_writable(path) for path in paths]
    refuse_overwriting(code_files(args), outputs if "-" in outputs else [*outputs, "-"])
    if args.plot is not None:
        from ...support.pictures import format_of  # Matplotlib is optional, and slow to load.

        format_of(args.plot)


def _own_checkpoint(sweep: Sweep) -> Path | None:
    """Return a file named after the simulation, so that the same command finds it again."""
    identities = sorted(job.identity for jobs in sweep.jobs.values() for job in jobs)
    name = hashlib.sha256("".join(identities).encode()).hexdigest()[:16]
    state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    path = Path(state, "gr-fastpolar", f"simulate-{name}.json")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        check_writable(path)
    except OSError as error:
        say("simulate", f"this run cannot be resumed without --checkpoint: {error}")
        return None
    return path
