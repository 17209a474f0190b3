# SPDX-License-Identifier: GPL-3.0-or-later
"""Polar codes with fast CRC-aided list decoding, for GNU Radio and NumPy."""

from . import distribution as _distribution
from . import nr
from ._core import simd_targets
from .code import Code
from .code.crc import Crc
from .code.frozen import read_frozen
from .decoding.list_decoder import DecodeResult, ListDecoder
from .plan.mcs import mcs_table
from .released import keep_old_paths as _keep_old_paths
from .simulation.results import SimulationResult
from .simulation.sweep import simulate
from .version import __version__

__all__ = [
    "Code",
    "Crc",
    "DecodeResult",
    "ListDecoder",
    "SimulationResult",
    "__version__",
    "mcs_table",
    "nr",
    "read_frozen",
    "simd_targets",
    "simulate",
]

if _distribution.WITH_GNURADIO:
    from . import blocks
    from .blocks import *  # noqa: F403
    from .blocks import grc as grc  # For the programs that GRC generates

    __all__ += blocks.__all__
else:

    def __getattr__(name: str) -> object:
        if name in ("_blocks", "_fec"):
            raise _distribution.needs_gnuradio(f"{__name__}.blocks")
        if not name.startswith("_") and name in _distribution.block_names():
            raise _distribution.needs_gnuradio(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


_keep_old_paths(__name__)
