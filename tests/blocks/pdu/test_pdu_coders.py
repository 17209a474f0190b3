# SPDX-License-Identifier: GPL-3.0-or-later
"""The PDU encoder and decoder, against the array interface."""

import numpy as np
import pmt
import pytest
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.studies.workloads import noisy_frames
from pdu_tools import pdu, through

CODE = fp.Code(256, 101, crc="crc8")
BAD_MESSAGES = [
    pmt.PMT_NIL,
    pmt.intern("text"),
    pmt.make_u8vector(13, 0),
    pmt.cons(pmt.PMT_NIL, pmt.from_long(3)),
    pmt.cons(pmt.from_long(3), pmt.make_u8vector(13, 0)),
    pmt.cons(pmt.cons(pmt.PMT_T, pmt.PMT_T), pmt.make_f32vector(256, 1)),
    pdu(np.zeros(0, np.uint8)),
    pdu(np.zeros(12, np.uint8)),
    pdu(np.zeros(255, np.uint8)),
    pdu(np.zeros(13, np.float32)),
    pdu(np.zeros(257, np.float32)),
    pdu(np.zeros(256, np.complex64)),
]


@pytest.mark.parametrize("packed", [False, True])
def test_encoder_puts_the_word_before_the_codeword(packed):
    bits, _ = noisy_frames(CODE, 3, 20, seed=1)
    payloads = np.packbits(bits, axis=1) if packed else bits
    block = fp.pdu_encoder(CODE, packed=packed, sync_word="0x0B")
    (out,) = through(block, [pdu(row, number=i) for i, row in enumerate(payloads)])
    assert (out.rows()[:, :8] == [0, 0, 0, 0, 1, 0, 1, 1]).all()
    assert np.array_equal(out.rows()[:, 8:], CODE.encode(bits))
    assert out.metadata("number") == list(range(20))


@pytest.mark.parametrize(
    ("dtype", "packed"), [("float32", True), ("float64", False), ("int16", True), ("int8", False)]
)
def test_decoder_sorts_frames_by_their_crc(dtype, packed):
    _, soft = noisy_frames(CODE, 1, 150, seed=2)
    soft = (100 * soft / abs(soft).max()).astype(dtype)
    expected = fp.ListDecoder(CODE, 4).decode(soft.astype(np.float32))
    assert 0 < expected.crc_ok.sum() < 150
    payloads = np.packbits(expected.bits, axis=1) if packed else expected.bits

    block = fp.pdu_decoder(CODE, 4, packed=packed)
    ports = through(block, [pdu(row, number=i) for i, row in enumerate(soft)], ("out", "failed"))
    for port, ok in zip(ports, (True, False), strict=True):
        chosen = np.flatnonzero(expected.crc_ok == ok)
        assert port.metadata("number") == chosen.tolist()
        assert set(port.metadata("crc_ok")) == {ok}
        assert port.metadata("metric") == expected.metric[chosen].tolist()
        assert np.array_equal(port.rows(), payloads[chosen])
    assert (block.frames(), block.crc_failures()) == (150, (~expected.crc_ok).sum())


@pytest.mark.parametrize("make", [fp.pdu_encoder, fp.pdu_decoder])
def test_a_bad_message_is_logged_counted_and_dropped(make, capfd):
    bits, soft = noisy_frames(CODE, 6, 1, seed=3)
    payload = np.packbits(bits[0])
    good, result = (payload, CODE.encode(bits[0])) if make is fp.pdu_encoder else (soft[0], payload)
    block = make(CODE)
    (out,) = through(block, [message for bad in BAD_MESSAGES for message in (bad, pdu(good))])
    assert block.dropped() == block.frames() == len(BAD_MESSAGES)
    assert np.array_equal(out.rows(), [result] * len(BAD_MESSAGES))
    log = "".join(capfd.readouterr())
    assert log.count(f"expected {len(good)} ") == len(BAD_MESSAGES)
    assert all(cause in log for cause in ("not a PDU", "wrong type", " items"))
    assert log.count("fastpolar.fragmenter") == log.count(" items") >= 3


@pytest.mark.parametrize("code", [fp.nr.Dci(41, 216), fp.nr.Uci(401, 1201)], ids=repr)
def test_5g_chains_work(code):
    bits, soft = noisy_frames(code, 7, 3, seed=4)
    (coded,) = through(fp.pdu_encoder(code), map(pdu, np.packbits(bits, axis=1)))
    assert np.array_equal(coded.rows(), code.encode(bits))
    (out,) = through(fp.pdu_decoder(code), map(pdu, soft))
    assert np.array_equal(out.rows(), np.packbits(bits, axis=1))


def test_silence_and_nan_fail():
    frames = [pdu(np.full(256, value, np.float32)) for value in (0, np.nan)]
    (failed,) = through(fp.pdu_decoder(CODE), frames, ["failed"])
    assert failed.metadata("crc_ok") == [False, False]


@pytest.mark.parametrize("make", [fp.pdu_encoder, fp.pdu_decoder])
def test_bad_arguments_are_named(make):
    with pytest.raises(TypeError, match="code"):
        make(256)
    with pytest.raises(TypeError, match="packed"):
        make(CODE, packed="no")
