# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that name a radio or a recording, whatever the signal in it."""

import argparse
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from ...radio.devices.device import Radio
from ...radio.devices.gain import Gain
from ...radio.recordings import FORMATS, open_recording
from ...radio.recordings.samples import Recording
from ...support.arguments import real
from .. import flag_name

PPM_RANGE, _GAIN_RANGE, HERTZ_RANGE = (-1000, 1000), (-1000, 1000), (1, 1e11)
PPM_HELP = "how fast the radio's crystal is known to run; default: 0"
GAIN_HELP = "one number, or stages such as LNA=20,VGA=10; default: "
RECEIVER_GAIN_HELP = GAIN_HELP + "automatic, or else the middle of the range"
BANDWIDTH_HELP = "of the radio's filter; default: fitted to the signal and the sample rate"
_STAGE = r"(\w+)\s*=\s*([^\s,;=]+)(?:\s*[,;]|\s|$)\s*"


def add_source_options(
    parser: argparse.ArgumentParser, *, transmit: bool = False, demo: str = ""
) -> Any:
    """Return their group, to which a command adds its own --frequency. `demo` is a flag's help."""
    group = parser.add_argument_group("radio or recording")
    either, add = group.add_mutually_exclusive_group(required=True).add_argument, group.add_argument
    either("--device", metavar="STRING", help="a SoapySDR device, such as driver=hackrf")
    either("--recording", metavar="FILE", help="a file of samples, or - for a pipe")
    if demo:
        either("--demo", action="store_true", help=demo)
    add("--format", choices=FORMATS, help="of the recording; default: from its name")
    add(
        "--sample-rate",
        type=float,
        metavar="HZ",
        help="default: the recording's own, or one that the radio has",
    )
    add("--gain", metavar="DB", help=GAIN_HELP + "the lowest" if transmit else RECEIVER_GAIN_HELP)
    add("--antenna", metavar="NAME", help="default: the driver's")
    add("--bandwidth", type=float, metavar="HZ", help=BANDWIDTH_HELP)
    add("--ppm", type=float, help=PPM_HELP)
    if not transmit:
        add("--allow-truncated", action="store_true", help="read a recording that was cut short")
    return group


def check_source_options(options: argparse.Namespace) -> None:
    check_ranges(options, sample_rate=HERTZ_RANGE, bandwidth=HERTZ_RANGE)
    check_ranges(options, ppm=PPM_RANGE)
    options.gain = gain_from("--gain", options.gain)
    if options.device is None:
        refuse(options, ("gain", "antenna", "bandwidth"), "needs --device")
    else:
        refuse(options, ("format", "allow_truncated"), "needs --recording")


def check_ranges(options: argparse.Namespace, **ranges: tuple[float, float]) -> None:
    for name, limits in ranges.items():
        if getattr(options, name) is not None:
            real(flag_name(name), getattr(options, name), *limits)


def refuse(options: argparse.Namespace, names: Iterable[str], reason: str) -> None:
    """Raise if any of these flags was given, since it would do nothing."""
    for name in names:
        value = getattr(options, name, None)
        if value is not None and value is not False:
            raise ValueError(f"{flag_name(name)} {reason}")


def recording_from(options: argparse.Namespace, tuned: float | None = None) -> Recording:
    """Open the recording. --sample-rate and `tuned` override its own, and --ppm corrects them."""
    path = "/dev/stdin" if options.recording == "-" else options.recording
    recording = open_recording(path, options.format, options.allow_truncated)
    captures = recording.captures
    if tuned is not None:  # Later captures keep their distance from the first.
        first = captures[0].frequency
        steps = [0 if first is None else (c.frequency or 0) - first for c in captures]
        captures = tuple(
            c._replace(frequency=tuned + step) for c, step in zip(captures, steps, strict=True)
        )
    if options.ppm:
        if not captures[0].frequency:
            raise ValueError(f"--ppm needs --frequency, which {path} does not state")
        scale = 1 + options.ppm * 1e-6
        captures = tuple(c._replace(frequency=(c.frequency or 0) * scale) for c in captures)
    rate, notes = options.sample_rate or recording.sample_rate, recording.notes
    if recording.sample_rate not in (None, rate):
        notes += (f"--sample-rate overrides its own rate of {recording.sample_rate:.10g}",)
    return replace(recording, sample_rate=rate, captures=captures, notes=notes)


def radio_from(
    options: argparse.Namespace,
    default_rate: Callable[[Radio], float],
    *,
    transmit: bool = False,
) -> Radio:
    """Open the device, and set its sample rate. `tune_radio` sets the rest."""
    radio = Radio(options.device, transmit=transmit, ppm=options.ppm or 0)
    if transmit:  # Its carrier may leak, so it stays quiet until it is known to be tuned.
        radio.set_gain(None)
    given = options.sample_rate
    radio.set_sample_rate(given or default_rate(radio), insist=bool(given))
    return radio


def tune_radio(
    radio: Radio, options: argparse.Namespace, frequency: float, signal_hz: float
) -> None:
    """`signal_hz` is the width that the filter must pass, around the tuned `frequency`."""
    radio.tune(frequency)  # Tuning may change the antenna, and the other settings' ranges.
    if options.antenna is not None:
        radio.set_antenna(options.antenna)
    radio.set_bandwidth(options.bandwidth, signal_hz)
    if options.gain is not None or not radio.transmits:
        radio.set_gain(options.gain)


def gain_from(flag: str, text: str | None) -> Gain | None:
    """Read a number, or stages such as LNA=20,VGA=10."""
    if text is None:
        return None
    pairs = re.findall(_STAGE, text)
    try:
        if re.fullmatch(rf"(?:{_STAGE})+", text.strip()):
            stages = {name: float(value) for name, value in pairs}
        else:
            stages = {"": float(text)}
    except ValueError:
        raise ValueError(
            f"{flag} must be a number of dB, or stages such as LNA=20,VGA=10, not {text!r}"
        ) from None
    if len({name.upper() for name in stages}) < len(pairs):
        raise ValueError(f"{flag} names a stage twice, in {text!r}")
    for value in stages.values():
        real(flag, value, *_GAIN_RANGE)
    return stages.get("", stages)
