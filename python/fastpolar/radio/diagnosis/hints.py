# SPDX-License-Identifier: GPL-3.0-or-later
"""Says what came in place of packets, and which flag to change."""

import math

from ..devices.watchdog import Watchdog
from ..recordings.samples import Encoding
from ..runs.air_formats import AirFormat, Format2, mode_name
from ..runs.reception import Reception
from .monitor import Signal
from .other_format import other_format_heard

_WIDTH_TOLERANCE = 0.15
# The fastest drift that a receiver follows, in symbol rates a symbol, with a preamble of this
# length. The phase that a drift adds up over a preamble grows with the square of its length.
_MOST_DRIFT, _DRIFT_PREAMBLE_SYMBOLS = 2e-4, 128
# Every polar code decodes at this many dB above the Shannon limit for its rate.
_DB_OVER_CAPACITY = 5
_DISTORTION = "look for interference, lost samples or an inverted spectrum"
_STRONGER_MODE = "send with a lower --code-rate or --modulation bpsk"


def hint(reception: Reception, encoding: Encoding | None, *, own_signal: bool = False) -> str:
    """`encoding` is a recording's, or None for a radio. With `own_signal`, both ends are ours."""
    monitor, branch = reception.tuner.monitor, reception.branch
    if branch.tally.wrong:
        return "these are not the packets of tx, or of this version of it; --raw takes any payload"
    if fault := _fault_in_samples(reception, encoding):
        return fault
    if unknown := _unknown_modes(reception):
        return unknown
    if not own_signal and (other := other_format_heard(reception)):
        return f"the bursts are of air format {other}; give --air-format {other}"
    if drift := _excess_drift(reception):
        return drift
    signals, offset = monitor.signals(), abs(reception.tuner.rates.offset)
    # What leaks through the filters of a strong signal elsewhere can fail a CRC too.
    here = not signals or any(_is_searched(reception, abs(s.offset), offset) for s in signals)
    if here and any(each.receiver.crc_failures() for each in reception.branches):
        return _describe_failures(reception, encoding)
    if signals:
        return _describe_signal(reception, signals, encoding)
    if encoding:
        return "only noise; check that the recording holds the signal, and its --format"
    return "only noise; check --frequency, --antenna and --gain, and that the transmitter is on"


def notes_on(
    reception: Reception, encoding: Encoding | None, watchdog: Watchdog | None
) -> list[str]:
    """Return what a user should know even if the packets arrived."""
    notes, rates = [], reception.tuner.rates
    branch = reception.branch
    some_lost = branch.tally.received and (branch.tally.lost or branch.receiver.crc_failures())
    if some_lost and (fault := _fault_in_samples(reception, encoding) or _excess_drift(reception)):
        notes.append(fault)
    if branch.tally.received and (unknown := _unknown_modes(reception)):
        notes.append(unknown)
    if leak := _leak(reception, encoding):
        notes.append(f"these packets may only have leaked through the filters, from {leak}")
    elif reception.swapped and not rates.offset:
        notes.append("I and Q are swapped, and the signal was received with them swapped back")
    elif reception.swapped:
        notes.append(
            "I and Q are swapped, or the sign of --offset is: the signal is "
            f"{-rates.offset:+.0f} Hz from the centre, and was received there"
        )
    if watchdog and (missed := watchdog.share_missed(rates.sample_rate)):
        notes.append(
            f"{missed:.0%} of the radio's samples never came: the computer or its USB link did "
            "not keep up; lower --sample-rate"
        )
    return notes


def _fault_in_samples(reception: Reception, encoding: Encoding | None) -> str | None:
    monitor = reception.tuner.monitor
    source = "what feeds --recording" if encoding else "--device, --antenna and --gain"
    if not monitor.chunks:
        return f"no samples came; check {source if encoding else '--device and --duration'}"
    if monitor.invalid_chunks > monitor.chunks / 2:
        return (
            "the samples are NaN or absurdly large, as integers read as floats are; check --format"
        )
    if monitor.constant:
        return f"the samples are constant, without even noise; check {source}"
    if encoding and encoding.kind != "f" and monitor.has_wrong_signedness():
        other, name = ("signed", "ci8") if encoding.kind == "u" else ("unsigned", "cu8")
        flag = f"try --format {name}" if encoding.width == 1 else "check --format"
        return f"the bytes look {other}, and were not read so; {flag}"
    if share := monitor.clipped_share():
        cure = "record again with a lower --gain" if encoding else "lower --gain, or attenuate"
        return f"clipping: {share:.0%} of the loudest samples are at full scale; {cure}"
    return None


def _unknown_modes(reception: Reception) -> str | None:
    count = max(reception.air_format.unknown_modes(each.receiver) for each in reception.branches)
    if not count:
        return None
    return f"{count} of the bursts had a mode that this release does not know; upgrade gr-fastpolar"


def _excess_drift(reception: Reception) -> str | None:
    drift = reception.tuner.drift.hertz_a_second()
    shortness = _DRIFT_PREAMBLE_SYMBOLS / reception.air_format.preamble_symbols
    most = _MOST_DRIFT * (shortness * reception.tuner.rates.symbol_rate) ** 2
    if drift is None or drift <= most:
        return None
    return (
        f"the signal's frequency drifts by about {_rough(drift)} Hz/s, and at this symbol rate "
        f"the receiver follows {_rough(most)}; correct the Doppler shift, "
        "let the transmitter warm up, or raise --symbol-rate"
        f"{' or lower --preamble-symbols' * (shortness < 1)} at both ends"
    )


def _leak(reception: Reception, encoding: Encoding | None) -> str | None:
    """Describe a signal outside the search that was decoded through the filters' stopband."""
    monitor, branch = reception.tuner.monitor, reception.branch
    if not branch.frequency_error_hz.count:
        return None
    place = (reception.tuner.rates.offset + branch.frequency_error_hz.mean) * (
        -1 if reception.swapped else 1
    )
    if not monitor.is_empty_at(place):
        return None
    signals = [signal for signal in monitor.signals() if _has_our_width(reception, signal)]
    return _describe_signal(reception, signals, encoding) if signals else None


def _has_our_width(reception: Reception, signal: Signal) -> bool:
    return abs(signal.width / reception.tuner.rates.symbol_rate - 1) < _WIDTH_TOLERANCE


def _is_searched(reception: Reception, seen: float, expected: float) -> bool:
    return abs(seen - expected) <= reception.frequency_range * reception.tuner.rates.symbol_rate


def _describe_failures(reception: Reception, encoding: Encoding | None) -> str:
    periods = [period for branch in reception.branches for period in branch.periods.values()]
    snr_db = max((period.snr_db.mean for period in periods), default=math.nan)
    seen = f"bursts came at an Es/N0 of {snr_db:.1f} dB, but none decoded"
    cure = "" if encoding else "raise --gain, or "
    if modes := reception.branch.modes or reception.branches[-1].modes:
        ((mode, _),) = modes.most_common(1)
        if _is_ample(snr_db, Format2(*mode)):
            return f"{seen}: that is ample for {mode_name(*mode)}, so {_DISTORTION}"
        return f"{seen}: the signal is too weak for {mode_name(*mode)}; {cure}{_STRONGER_MODE}"
    if _is_ample(snr_db, reception.air_format):
        return f"{seen}: the codes differ, or the preambles; check --code and --preamble-symbols"
    return f"{seen}: the signal is weak, or the codes differ; {cure}check --code"


def _is_ample(snr_db: float, air_format: AirFormat) -> bool:
    capacity = air_format.bits_per_symbol * (4**air_format.code.rate - 1) / 2
    return snr_db > 10 * math.log10(capacity) + _DB_OVER_CAPACITY


def _describe_signal(reception: Reception, signals: list[Signal], encoding: Encoding | None) -> str:
    rates = reception.tuner.rates
    if encoding and encoding.channels == 1:
        signals = [signal._replace(offset=abs(signal.offset)) for signal in signals]
    signal = max(signals, key=lambda signal: _has_our_width(reception, signal))
    offset = round(signal.offset, -math.floor(math.log10(rates.sample_rate / 1000))) + 0
    place = f"{offset:+.0f} Hz from the centre, {signal.db_over_noise:.0f} dB over the noise"
    if not signal.width:
        return f"only a carrier or a narrow signal, {place}; check --frequency and --symbol-rate"
    cures = []
    if not _is_searched(reception, signal.offset, rates.offset):
        there = f"--frequency {(reception.frequency or 0) - rates.offset + offset:.0f}"
        flags = f"--offset={offset:.0f}" + f" or {there}, alone" * bool(reception.frequency)
        cures.append(f"it is at another offset: try {flags if encoding else there}")
    if not _has_our_width(reception, signal):
        cures.append(f"it has another width: try --symbol-rate {_rough(signal.width)}")
        if encoding:
            cures[-1] += (
                f", or --sample-rate {_rough(rates.sample_rate * rates.symbol_rate / signal.width)}"
            )
    preamble = "--preamble-symbols, and " * (reception.air_format.number == 1)
    cures = cures or [
        f"it has no burst of ours: check {preamble}that --symbol-rate and --sample-rate are exact"
    ]
    return f"a signal about {_rough(signal.width)} Hz wide, {place}; {'; '.join(cures)}"


def _rough(value: float) -> str:
    return f"{float(f'{value:.2g}'):.10g}"
