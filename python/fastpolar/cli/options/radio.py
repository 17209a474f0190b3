# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that `tx`, `rx` and `loopback` share: where the signal is, and how wide."""

import argparse
import math
import re
from typing import Any

from ...radio.devices.device import Radio
from ...radio.runs.resampling import CRYSTAL_ERROR, Rates, default_frequency_range, least_rate
from ...support.arguments import real
from .. import command_parser
from .source import HERTZ_RANGE, check_ranges, radio_from, tune_radio

DEFAULT_SAMPLE_RATE = 1e6
_DEFAULT_SYMBOL_RATE = 250e3


def radio_parser(module: str, description: str | None) -> argparse.ArgumentParser:
    parser = command_parser(module, description)
    # Otherwise -200e3 would be taken for a flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    return parser


def add_tuning_options(tuning: Any, *, receive: bool) -> None:
    """`tuning` is the group of the flags that set up the radio."""
    add = tuning.add_argument
    add("--frequency", type=float, metavar="HZ", help="of the signal; a device needs it")
    add("--offset", type=float, metavar="HZ", help="of the signal above the tuned frequency")
    if receive:
        add(
            "--frequency-range",
            type=float,
            metavar="SHARE",
            help="the largest frequency error, in symbol rates; default: enough for 100 ppm",
        )


def check_link_options(options: argparse.Namespace, *, on_a_radio: bool) -> None:
    check_ranges(options, symbol_rate=HERTZ_RANGE, frequency=(0, 1e12), offset=(-1e11, 1e11))
    if "frequency_range" in options:
        check_ranges(options, frequency_range=(0, 1e5))
    if on_a_radio and options.frequency is None:
        raise ValueError("a device needs --frequency, in hertz, such as 433.92e6")


def fill_symbol_rate(options: argparse.Namespace, recorded: dict[str, Any] | None = None) -> None:
    """Without --symbol-rate, take a recording's, or else the default."""
    if options.symbol_rate is None:
        options.symbol_rate = float((recorded or {}).get("symbol_rate", _DEFAULT_SYMBOL_RATE))


def frequency_range_from(
    options: argparse.Namespace, rates: Rates, frequency: float | None
) -> float:
    if options.frequency_range is None:
        return default_frequency_range(rates.symbol_rate, frequency)
    return real("--frequency-range", options.frequency_range, 0, rates.ratio / 2)


def usual_rate(symbol_rate: float, offset: float, preferred: float) -> float:
    """Return `preferred`, or the first whole number of samples a symbol that holds the signal."""
    least = least_rate(symbol_rate, offset)
    return preferred if least <= preferred else math.ceil(least / symbol_rate) * symbol_rate


def tuned_radio(options: argparse.Namespace, *, transmit: bool) -> tuple[Radio, Rates]:
    """Return the radio, and the rates with the sample rate that it settled on."""
    symbol_rate, offset = options.symbol_rate, options.offset or 0
    if options.sample_rate:
        Rates(options.sample_rate, symbol_rate, offset)  # A bad one shows before a radio opens.
    error = 0 if transmit else CRYSTAL_ERROR * options.frequency
    usual = usual_rate(symbol_rate, abs(offset) + error, DEFAULT_SAMPLE_RATE)
    least = least_rate(symbol_rate, offset)
    radio = radio_from(options, lambda radio: radio.best_rate(least, usual), transmit=transmit)
    rates = Rates(radio.sample_rate, symbol_rate, offset)
    search = 0 if transmit else frequency_range_from(options, rates, options.frequency)
    tune_radio(radio, options, options.frequency - offset, rates.bandwidth(search))
    return radio, rates
