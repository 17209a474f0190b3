# SPDX-License-Identifier: GPL-3.0-or-later
"""What a file's name says: its format, and the rate and frequency that a recorder put there."""

import os
import re
from typing import NamedTuple

from . import sigmf

_ENDINGS = {
    "sigmf": (sigmf.META, sigmf.DATA, *sigmf.ARCHIVES),
    "wav": (".wav",),
    "sdriq": (".sdriq",),
    "gr-meta": (".hdr",),
    "csv": (".csv", ".tsv", ".txt"),
    "npy": (".npy",),
    "mat": (".mat",),
    # URH's endings count the bits of I and Q together. Older SatDump releases leave out the "c",
    # and only the "Hz" of their names tells such a file from one of real values.
    "cf32": (".cf32", ".fc32", ".cfile", "_fc.raw", ".complex", "hz.f32"),
    "ci32": (".ci32", ".cs32"),
    "ci16": (".ci16", ".cs16", ".sc16", ".complex32s", ".c16", "hz.s16"),
    "cu16": (".cu16", ".complex32u"),
    "ci8": (".ci8", ".cs8", ".sc8", ".complex16s", ".c8", "hz.s8"),
    "cu8": (".cu8", ".complex16u", "hz.u8"),
}
_UNREADABLE = {
    ".ziq": "SatDump's ZIQ, which cannot be read; record as cs16 or cf32",
    ".coco": "compressed by URH, which cannot be read; save it there as .complex",
}

# URH writes "_" for the decimal point, and Windows may give SDR Console a comma.
_NUMBER = r"\d{1,12}(?:[.,]\d{1,9})?"
_URH_NUMBER = r"\d{1,4}(?:[_.,]\d{1,9})?[KMG]?"
_RECORDERS = {
    "Gqrx": rf"gqrx_\d+_\d+_(?P<frequency>{_NUMBER})_(?P<rate>{_NUMBER})_fc",
    "rtl_433": rf"_(?P<frequency>{_NUMBER}M)_(?P<rate>{_NUMBER}k)\.",
    "SatDump": rf"(?<![^_])(?P<rate>{_NUMBER})SPS_(?P<frequency>{_NUMBER})Hz",
    "URH": rf"-(?P<frequency>{_URH_NUMBER})Hz-(?P<rate>{_URH_NUMBER})Sps",
    "SDR++": rf"^baseband(?:_.*)?_(?P<frequency>{_NUMBER}k?)Hz[_.]",
    "SDR#, HDSDR": rf"^(?:SDRSharp|HDSDR)(?:_.*)?_(?P<frequency>{_NUMBER}k?)Hz[_.]",
    "hackrf_transfer": rf"HackRF_.*_(?P<frequency>{_NUMBER}k)Hz_IQ",
    "SDR Console": rf"\d{{6}}\.\d{{3}}[ _](?P<frequency>{_NUMBER}M)Hz",
}
_AS_PYTHON = str.maketrans({"k": "e3", "K": "e3", "M": "e6", "G": "e9", "_": ".", ",": "."})

_PORTAPACK_ENDINGS = (".c16", ".c8")
_PORTAPACK_FIELD = re.compile(rb"(?m)^\W*(center_frequency|sample_rate) *= *(\d{1,12})\s*$")
_PORTAPACK_BYTES = 4096


class Stated(NamedTuple):
    """`files` are those, besides the recording, that were read for it."""

    frequency: float | None = None
    rate: float | None = None
    files: tuple[str, ...] = ()
    frequency_note: str | None = None


def format_by_name(path: str) -> str | None:
    for ending, advice in _UNREADABLE.items():
        if path.lower().endswith(ending):
            raise ValueError(f"{path} is {advice}")
    return next((kind for kind, ends in _ENDINGS.items() if path.lower().endswith(ends)), None)


def stated_for(path: str) -> Stated:
    """Return what a known recorder put in a file's name, or in a text file beside it."""
    stem, ending = os.path.splitext(path)
    if ending.lower() in _PORTAPACK_ENDINGS:
        for beside in filter(os.path.isfile, (f"{stem}.TXT", f"{stem}.txt")):
            return _stated_by_portapack(beside)
    for pattern in _RECORDERS.values():
        if match := re.search(pattern, os.path.basename(path)):
            texts = match.groupdict()
            frequency, rate = (
                float(texts.get(key, "0").translate(_AS_PYTHON)) for key in ("frequency", "rate")
            )
            coarse = texts["frequency"].endswith("G")
            note = "its name gives the frequency only to the nearest MHz" if coarse else None
            return Stated(frequency or None, rate or None, frequency_note=note)
    return Stated()


def _stated_by_portapack(path: str) -> Stated:
    with open(path, "rb") as file:
        fields = dict(_PORTAPACK_FIELD.findall(file.read(_PORTAPACK_BYTES)))
    frequency, rate = (float(fields.get(key, 0)) for key in (b"center_frequency", b"sample_rate"))
    return Stated(frequency or None, rate or None, (path,))
