# SPDX-License-Identifier: GPL-3.0-or-later
"""The packet transmitter's settings, metadata, numbers and repeats."""

from fractions import Fraction

import numpy as np
import pmt
import pytest
from gnuradio import fastpolar as fp
from link_tools import channel, listen, page_2, pdu, transmit


def with_metadata(payload=b"x", **metadata):
    return pdu(payload, pmt.to_pmt(metadata))


def modes_sent(transmitter, messages):
    samples, _ = transmit(transmitter, messages)
    packets = listen(channel(samples, 20), fp.packet_receiver()).packets()
    return [(packet.modulation, packet.code_rate) for packet in packets]


def test_setters_last_and_metadata_apply_to_their_own_pdu():
    transmitter = fp.packet_transmitter()
    messages = [b"a", with_metadata(modulation="bpsk"), with_metadata(code_rate=0.25), b"d"]
    expected = [("qpsk", 0.75), ("bpsk", 0.75), ("qpsk", 0.25), ("qpsk", 0.75)]
    assert modes_sent(transmitter, messages) == expected
    transmitter.set_modulation("bpsk")
    transmitter.set_code_rate(Fraction(7, 8))
    assert (transmitter.modulation(), transmitter.code_rate()) == ("bpsk", 0.875)
    assert modes_sent(transmitter, [b"e", b"f"]) == [("bpsk", 0.875)] * 2


def test_each_repeat_is_the_same_burst_with_tags_of_its_own():
    transmitter = fp.packet_transmitter(repeats=2)
    samples, tags = transmit(
        transmitter, [with_metadata(packet_number=2**20 + 9, tx_time=1.5)], 100
    )
    burst = page_2.burst(b"x", 9)
    np.testing.assert_allclose(samples, np.tile(burst, 3), atol=2e-6)
    assert transmitter.frames() == 3
    starts = [0, len(burst), 2 * len(burst)]

    def offsets(key):
        return [offset for offset, name, _ in tags if name == key]

    assert offsets("tx_sob") == offsets("packet_len") == starts
    assert offsets("tx_eob") == [start + len(burst) - 1 for start in starts]
    assert offsets("tx_time") == [0]


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (b"", "0 bytes"),
        (bytes(4097), "4097 bytes"),
        (pmt.PMT_T, "another type"),
        (pmt.cons(pmt.PMT_NIL, pmt.make_f32vector(4, 0)), "another type"),
        (with_metadata(modulation="8psk"), "not 8psk"),
        (with_metadata(modulation=2), "modulation must be"),
        (with_metadata(code_rate=0.6), "not 0.6"),
        (with_metadata(code_rate="1/2"), "code_rate must be"),
        (with_metadata(packet_number=-1), "packet_number must be"),
        (with_metadata(packet_number=0.5), "packet_number must be"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_message_is_named_and_skipped(message, cause, capfd):
    transmitter = fp.packet_transmitter()
    odd_metadata = pdu(b"y", pmt.list3(pmt.PMT_T, pmt.cons(pmt.PMT_F, pmt.PMT_F), pmt.PMT_NIL))
    transmit(transmitter, [b"x", message, odd_metadata])
    assert (transmitter.frames(), transmitter.dropped()) == (2, 1)
    assert cause in capfd.readouterr().out


@pytest.mark.parametrize(
    ("block", "options", "error"),
    [
        (fp.packet_transmitter, {"samples_per_symbol": 1}, ValueError),
        (fp.packet_transmitter, {"modulation": "fsk"}, ValueError),
        (fp.packet_transmitter, {"code_rate": 2 / 3}, ValueError),
        (fp.packet_transmitter, {"code_rate": "3/4"}, TypeError),
        (fp.packet_transmitter, {"repeats": -1}, ValueError),
        (fp.packet_receiver, {"samples_per_symbol": fp.Code(64, 8)}, TypeError),
        (fp.packet_receiver, {"list_size": 3}, ValueError),
        (fp.packet_receiver, {"frequency_range": 3}, ValueError),
    ],
)
def test_a_bad_argument_is_named(block, options, error):
    with pytest.raises(error, match=next(iter(options))):
        block(**options)
