# SPDX-License-Identifier: GPL-3.0-or-later
"""What an SS/PBCH block says: the MIB of TS 38.331, and the timing bits around it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..broadcast import pack_pbch, unpack_pbch


@dataclass(frozen=True)
class Cell:
    """One SS/PBCH block of a cell. Frequencies are in Hz."""

    pci: int
    """The physical cell identity, from 0 to 1007."""
    sfn: int = 0
    """The frame number, from 0 to 1023."""
    half_frame: int = 0
    ssb_index: int = 0
    """Which of the cell's beams sent the block."""
    spacing: float = 15e3
    """Of the block's subcarriers."""
    common_spacing: float = 15e3
    """Of the subcarriers that carry SIB1."""
    k_ssb: int = 0
    """The block's offset from the common grid, in 15 kHz. From 24 up, there is no SIB1 here."""
    dmrs_position: int = 2
    coreset0: int = 0
    search_space0: int = 0
    barred: bool = False
    offset: float = 0.0
    """Of the block's centre above the tuned frequency, as measured."""
    sample_position: int = 0
    """The block's first sample, that of its first cyclic prefix, by the strongest path."""
    snr_db: float = 0.0
    """On a subcarrier. A cell that overlaps the block counts as noise, unless it decodes too."""


class Block(NamedTuple):
    cell: Cell
    message: bytes
    """The BCCH-BCH message, which is a choice bit and the MIB."""
    symbols: NDArray[np.complex64]
    """The PBCH's equalised QPSK symbols, as far as they were sampled."""


def read_payload(payload: NDArray[np.uint8], pci: int) -> tuple[dict[str, Any], bytes]:
    """Return the fields of `Cell` that a `Pbch` payload holds, and its transport block."""
    content = unpack_pbch(payload, pci)
    message = np.packbits(content.transport_block).tobytes()
    mib = int.from_bytes(message, "big")
    fields = {
        "sfn": int(content.sfn),
        "half_frame": int(content.half_frame),
        "common_spacing": 30e3 if mib >> 16 & 1 else 15e3,
        "k_ssb": int(content.k_ssb_msb) << 4 | mib >> 12 & 15,
        "dmrs_position": 2 + (mib >> 11 & 1),
        "coreset0": mib >> 7 & 15,
        "search_space0": mib >> 3 & 15,
        "barred": not mib >> 2 & 1,
    }
    return fields, message


def payload_of(cell: Cell) -> NDArray[np.uint8]:
    """Return the `Pbch` payload that announces `cell`."""
    mib = (
        f"0{cell.sfn >> 4:06b}{cell.common_spacing == 30e3:b}{cell.k_ssb & 15:04b}"
        f"{cell.dmrs_position - 2:b}{cell.coreset0:04b}{cell.search_space0:04b}"
        f"{not cell.barred:b}00"
    )
    timing = {"sfn": cell.sfn, "half_frame": cell.half_frame, "k_ssb_msb": cell.k_ssb >> 4}
    return pack_pbch([int(bit) for bit in mib], cell.pci, **timing)
