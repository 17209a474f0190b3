# SPDX-License-Identifier: GPL-3.0-or-later
"""Polar codes with fast CRC-aided list decoding, for GNU Radio and NumPy."""

from . import nr
from ._core import simd_targets
from .code import Code
from .crc import Crc
from .frame_blocks import decoder, encoder, stream_decoder, stream_encoder
from .link_blocks import bpsk_receiver, bpsk_transmitter
from .list_decoder import DecodeResult, ListDecoder
from .mcs import mcs_table

__all__ = [
    "Code",
    "Crc",
    "DecodeResult",
    "ListDecoder",
    "bpsk_receiver",
    "bpsk_transmitter",
    "decoder",
    "encoder",
    "mcs_table",
    "nr",
    "simd_targets",
    "stream_decoder",
    "stream_encoder",
]
