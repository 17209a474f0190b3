# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags of `cells`."""

import argparse
import re
from collections.abc import Callable
from functools import partial

from ...nr.cells import raster, scan
from ...nr.cells.search import Search
from ...support.atomic_file import check_writable, refuse_overwriting
from . import source

DWELL_SECONDS = 0.047


def add_cell_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--json", metavar="FILE", help="for the cells and the crystal's error")
    add("--plot", metavar="FILE", help="for the spectrum and the strongest constellation")
    add("--spacing", type=float, metavar="HZ", help="15e3 or 30e3; default: what the band allows")
    add(
        "--any-frequency",
        action="store_true",
        help="search off the raster too, which is slower, and show frequencies as measured",
    )
    add(
        "--duration",
        type=float,
        metavar="SECONDS",
        help=f"of signal to search; default: a whole recording, or {DWELL_SECONDS} at each tuning",
    )
    add("-q", "--quiet", action="store_true", help="show no progress")
    group = source.add_source_options(parser, demo="a made-up signal of two cells")
    add = group.add_mutually_exclusive_group().add_argument
    add("--frequency", type=float, metavar="HZ", help="to tune to, or at a recording's centre")
    add("--band", nargs="+", metavar="BAND", help=f"to scan: {', '.join(raster.BANDS)}")
    add("--range", nargs=2, type=float, metavar=("LOW", "HIGH"), help="to scan, in Hz")


def check_cell_options(options: argparse.Namespace) -> None:
    if options.demo:
        flags = ("format", "sample_rate", "frequency", "ppm", "duration", "allow_truncated")
        source.refuse(options, flags, "does not apply to --demo")
    source.check_source_options(options)
    source.check_ranges(options, duration=(1e-3, 1e9))
    if options.frequency is not None:
        raster.checked_frequency("--frequency", options.frequency)
    if options.spacing not in (None, *raster.SPACINGS):
        raise ValueError(f"--spacing must be 15e3 or 30e3, in hertz, not {options.spacing:g}")
    if options.sample_rate is not None:
        check_rate(options.sample_rate, "--sample-rate")
    if options.device is None:
        source.refuse(options, ("band", "range"), "needs --device")
    elif not (options.frequency or options.band or options.range):
        raise ValueError("--device needs --band, such as n28, or --range or --frequency, in hertz")
    if options.json == "-":
        options.json = "/dev/stdout"
    if options.json is not None:
        options.json = check_writable(options.json)
    if options.plot is not None:
        from ...support.pictures import format_of

        format_of(options.plot)
    refuse_overwriting([], [options.json, options.plot])


def check_rate(rate: float, name: str) -> None:
    if rate < raster.LEAST_RATE:
        raise ValueError(
            f"{name} is too low: a 5G block needs at least {raster.LEAST_RATE / 1e6:g}e6 samples a "
            f"second, not {rate:.10g}"
        )


def plan_from(options: argparse.Namespace) -> Callable[[float], list[scan.Step]]:
    """Check the flags that say where a radio searches. Return its steps for any sample rate."""
    spacing = options.spacing
    if options.frequency:
        search = partial(Search, any_frequency=options.any_frequency)
        tuned = options.frequency
        return lambda rate: [scan.Step(tuned, search(rate, tuned, spacing).windows)]
    if options.band:
        bands = _bands_from(options.band)
        points, spans = scan.points_of_bands(bands), scan.spans_of_bands(bands)
    else:
        low, high = sorted(raster.checked_frequency("--range", end) for end in options.range)
        points, spans = scan.points_of_range(low, high), [(low, high)]
    if options.any_frequency:
        return lambda rate: [
            step for span in spans for step in scan.steps_across(*span, rate, spacing)
        ]
    if not points:
        raise ValueError("--range holds no point of the raster; widen it, or add --any-frequency")
    return partial(scan.steps_over, dict.fromkeys(points, (spacing,)) if spacing else points)


def _bands_from(words: list[str]) -> list[str]:
    names = [name for text in words for name in re.split(r"[,\s]+", text.strip(", "))]
    bands = ["n" + name.lower().removeprefix("n") for name in names]
    for name, band in zip(names, bands, strict=True):
        if band not in raster.BANDS:
            raise ValueError(f"--band must be one of {', '.join(raster.BANDS)}, not {name!r}")
    return bands
