# SPDX-License-Identifier: GPL-3.0-or-later
"""The polar coding chains of 5G NR (3GPP TS 38.212), accepted wherever a `Code` is."""

from .blind import BlindDecoder, BlindResult
from .broadcast import PbchContent, pack_pbch, unpack_pbch
from .chains import Dci, Pbch, Uci

__all__ = [
    "BlindDecoder",
    "BlindResult",
    "Dci",
    "Pbch",
    "PbchContent",
    "Uci",
    "pack_pbch",
    "unpack_pbch",
]
