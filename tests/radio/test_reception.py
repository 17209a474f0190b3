# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraph behind `rx`, taken by itself."""

from functools import partial
from itertools import pairwise

import numpy as np
import pmt
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.packets.payloads import NumberedPackets
from gnuradio.fastpolar.packets.tally import Tally
from gnuradio.fastpolar.radio.runs.air_formats import Format1
from gnuradio.fastpolar.radio.runs.reception import Reception
from gnuradio.fastpolar.radio.runs.resampling import Rates
from gnuradio.fastpolar.radio.runs.tuner import Tuner
from gnuradio.fastpolar.radio.runs.verdict import complaints


def test_packets_still_queued_when_the_flowgraph_stops_are_counted():
    tally = partial(Tally, raw=False, expected=None, keep_payloads=False)
    tuner = Tuner(Rates(1e6, 250e3, 0), mirror=False)
    reception = Reception(tuner, Format1(fp.Code(1024, 752)), tally, 0.1, None)
    numbers = {"snr_db": 5.0, "frequency_offset": 0.0, "corrected_bits": 0, "sample_position": 0}
    for number in range(3):
        payload = pmt.init_u8vector(94, list(NumberedPackets(94, 3).packet(number)))
        pdu = pmt.cons(pmt.to_pmt({**numbers, "crc_ok": True}), payload)
        reception.branch.sink._post(pmt.intern("in"), pdu)
    assert reception.branch.tally.received == 0
    assert reception.report()["received"] == 3


def test_many_missing_ranges_are_summed_up():
    file = {"complete": False, "missing_bytes": [[10 * n, 10 * n + 4] for n in range(500)]}
    (line,) = complaints({"received": 1, "file": file, "output": "a"}, None, wants_output=True)
    assert "80-84, 90-94, and 2450 more up to 4994;" in line


def test_the_tuner_removes_dc_before_it_shifts_however_the_stream_is_cut():
    at = np.arange(90_000)
    tone = np.exp(2j * np.pi * 0.21 * at)
    samples = (tone + 300 - 100j).astype(np.complex64)
    samples[[100, 40_000]] = np.nan, 1e20
    tuner, outputs = Tuner(Rates(1e6, 250e3, 200e3), mirror=True), np.zeros((2, 90_000), "c8")
    for start, end in pairwise([0, 32_768, 60_000, 60_007, 90_000]):
        tuner.tune(samples[start:end], 200e3, list(outputs[:, start:]))
    errors = abs(outputs - np.exp(2j * np.pi * np.outer([0.01, -0.41], at)))
    assert np.flatnonzero(~(errors < 0.01).all(axis=0)).tolist() == [100, 40_000]
