# SPDX-License-Identifier: GPL-3.0-or-later
"""The GNU Radio blocks.

Each name in `__all__` is public in `gnuradio.fastpolar`. It must stay a plain list, because the
distribution without GNU Radio reads it from this file's text.
"""

from .demapper import soft_demapper
from .fec_api import (
    fec_decoder,
    fec_encoder,
    polar_decoder_sc,
    polar_decoder_sc_list,
    polar_decoder_sc_systematic,
    polar_encoder,
    polar_encoder_systematic,
)
from .frame import decoder, encoder, stream_decoder, stream_encoder
from .link import bpsk_demodulator, bpsk_receiver, bpsk_transmitter
from .messages import fragmenter, reassembler
from .packet_modem import packet_receiver, packet_transmitter
from .pdu import frame_sync, framer, pdu_decoder, pdu_encoder
from .testing import packet_checker, packet_source

__all__ = [
    "bpsk_demodulator",
    "bpsk_receiver",
    "bpsk_transmitter",
    "decoder",
    "encoder",
    "fec_decoder",
    "fec_encoder",
    "fragmenter",
    "frame_sync",
    "framer",
    "packet_checker",
    "packet_receiver",
    "packet_source",
    "packet_transmitter",
    "pdu_decoder",
    "pdu_encoder",
    "polar_decoder_sc",
    "polar_decoder_sc_list",
    "polar_decoder_sc_systematic",
    "polar_encoder",
    "polar_encoder_systematic",
    "reassembler",
    "soft_demapper",
    "stream_decoder",
    "stream_encoder",
]
