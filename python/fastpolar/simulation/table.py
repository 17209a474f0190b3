# SPDX-License-Identifier: GPL-3.0-or-later
"""Names for curves, and their points as lines of text."""

from collections.abc import Sequence

from ..code.polar import FORM, Code
from ..decoding.list_decoder import ListDecoder
from .curves import Point
from .job import decoder_settings

CHANNEL_NAMES = {
    "awgn": "AWGN",
    "rayleigh": "Rayleigh fading",
    "erasure": "the erasure channel",
    "hard": "AWGN with hard decisions",
}
_COLUMNS = "{:>6} {:>12} {:>7} {:>10} {:>9} {:>18} {:>9} {:>18} {:>8}"


def labels(decoders: Sequence[ListDecoder]) -> list[str]:
    """Return a distinct name for each decoder, with the details that set it apart."""
    details = [_details(decoder) for decoder in decoders]
    names = []
    for decoder, own in zip(decoders, details, strict=True):
        code = decoder.code
        crc = getattr(code, "crc", None)
        grows = decoder.adaptive and decoder.list_size > 1
        size = f"({code.coded_bits}, {code.payload_bits})"
        if isinstance(code, Code):
            words = [size, f"{crc.name or crc}" if crc else "no CRC"]
        else:
            words = [type(code).__name__.upper(), size]
        words.append(f"L={decoder.list_size}" + " adaptive" * grows)
        words += [word for word in own if not all(word in other for other in details)]
        words += [] if decoder.algorithm == "auto" else [decoder.algorithm]
        names.append(" ".join(words))
    names = [
        f"{name} for {point:g} dB" if names.count(name) > 1 and point is not None else name
        for name, decoder in zip(names, decoders, strict=True)
        for point in [getattr(decoder.code, "design_ebn0_db", None)]
    ]
    return [
        f"{name} #{names[: at + 1].count(name)}" if names.count(name) > 1 else name
        for at, name in enumerate(names)
    ]


def _details(decoder: ListDecoder) -> list[str]:
    words = [f"{name}={value}" for name, value in list(decoder_settings(decoder).items())[3:]]
    if isinstance(code := decoder.code, Code):
        words += [code.construction] if code.construction else []
        words += [name for name in FORM if getattr(code, name)]
    return words


def heading(label: str, channel: str, confidence: float, first: Point) -> str:
    interval = f"{100 * confidence:g}% interval"
    names = "Frames", "Errors", "Undetected", "FER", interval, "BER", interval, "Seconds"
    erasures = f"{'Erasures':>9} " if channel == "erasure" else ""
    columns = _COLUMNS.format("Eb/N0" if first.esn0_db is None else "Es/N0", *names)
    return f"{label} on {CHANNEL_NAMES[channel]}\n{erasures}{columns}"


def line(point: Point) -> str:
    erasures = "" if point.erasure_probability is None else f"{point.erasure_probability:>9.4g} "
    decibels = point.ebn0_db if point.esn0_db is None else point.esn0_db
    return erasures + _COLUMNS.format(
        "-" if decibels is None else f"{decibels:g}",
        point.frames,
        point.frame_errors,
        point.undetected_errors,
        f"{point.fer:.2e}",
        f"{point.fer_low:.1e}..{point.fer_high:.1e}",
        f"{point.ber:.2e}",
        f"{point.ber_low:.1e}..{point.ber_high:.1e}",
        f"{point.seconds:.1f}",
    )
