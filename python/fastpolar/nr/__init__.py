# SPDX-License-Identifier: GPL-3.0-or-later
"""5G NR: the polar chains of TS 38.212, accepted wherever a `Code` is, and a search for cells."""

from .. import distribution as _distribution
from .blind import BlindDecoder, BlindResult
from .broadcast import PbchContent, pack_pbch, unpack_pbch
from .cells.cell import Cell
from .cells.generator import demo_signal
from .cells.search import find_cells
from .chains import Dci, Pbch, Uci

__all__ = [
    "BlindDecoder",
    "BlindResult",
    "Cell",
    "Dci",
    "Pbch",
    "PbchContent",
    "Uci",
    "demo_signal",
    "find_cells",
    "pack_pbch",
    "unpack_pbch",
]

if _distribution.WITH_GNURADIO:
    from .cells.receiver import cell_receiver

    __all__ += ["cell_receiver"]
else:

    def __getattr__(name: str) -> object:
        if name == "cell_receiver":
            raise _distribution.needs_gnuradio(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
