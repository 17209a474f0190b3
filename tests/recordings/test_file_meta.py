# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings made by GNU Radio's own File Meta Sink."""

import os
import sys
from pathlib import Path

import numpy as np
import pmt
import pytest
from flowgraph_tools import tag
from gnuradio import blocks, gr
from gnuradio.fastpolar.radio.recordings import open_recording
from radio_tools import channel, rx, transmitted

X = (np.random.default_rng(1).normal(size=(1000, 2)) @ [1, 1j]).astype(np.complex64)
either_way = pytest.mark.parametrize("detached", [False, True], ids=["inline", "detached"])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def record(name, source, detached, kind=blocks.GR_FILE_FLOAT, is_complex=True, segment=300):
    size = source.output_signature().sizeof_stream_item(0)
    sink = blocks.file_meta_sink(
        size, name, 2e6, 1, kind, is_complex, segment, pmt.make_dict(), detached
    )
    graph = gr.top_block()
    graph.connect(source, sink)
    graph.run()
    sink.close()


def samples(name, allow_truncated=False, given_format=None):
    read = open_recording(name, given_format, allow_truncated).blocks(128)
    return np.concatenate([block.samples for block in read])


@either_way
@pytest.mark.parametrize("segment", [300, 500, 10**6])
@pytest.mark.parametrize("name", ["a.cfile", "a.dat"])
def test_the_headers_are_left_out_whatever_the_name(name, segment, detached):
    record(name, blocks.vector_source_c(X), detached, segment=segment)
    recording = open_recording(name, None, False)
    assert recording.sample_rate == 2e6 and len(recording.captures) == 1
    assert recording.files == (name, f"{name}.hdr")[: 1 + detached]
    assert np.array_equal(samples(recording.files[-1]), X)
    assert np.array_equal(samples(name, given_format="cf32"), X)


def test_real_floats_and_pairs_of_shorts():
    record("real", blocks.vector_source_f(X.real), False, is_complex=False)
    assert np.array_equal(samples("real"), X.real)
    shorts = np.rint(X.view("f4") * 2**12).astype(int).tolist()
    record("pairs", blocks.vector_source_s(shorts, False, 2), False, blocks.GR_FILE_SHORT, False)
    assert abs(8 * samples("pairs") - X).max() < 2**-12


@either_way
def test_rx_follows_a_radios_tags_through_segments_shorter_than_a_burst(detached):
    sent = transmitted("--packets 4 --sample-rate 2e6")
    half = len(sent) // 2
    air = np.r_[channel(sent[:half], 10, 8, 0.2), channel(sent[half:], 10, 8, -0.1)]
    tags = [tag(0, "rx_freq", 99.6e6), tag(777, "other", 1), tag(half, "rx_freq", 100.2e6)]
    record("a.cf32", blocks.vector_source_c(air, False, 1, tags), detached, segment=3000)
    assert rx("--recording a.cf32 --frequency 100e6")["received"] == 4


@either_way
def test_a_killed_recorders_last_segment_is_read(detached):
    record("a", blocks.vector_source_c(X[:900]), detached)  # Its last header says 0 bytes.
    with open("a", "ab") as file:
        file.write(X[900:].tobytes() + b"\1")
    assert np.array_equal(samples("a"), X)


@either_way
def test_a_cut_file_is_refused_unless_allowed(detached):
    record("a", blocks.vector_source_c(X), detached)
    os.truncate("a", os.path.getsize("a") - 12)
    with pytest.raises(ValueError, match="a is truncated"):
        samples("a")
    assert np.array_equal(samples("a", True), X[:-2])


def test_faults_get_one_line(monkeypatch, capfd):
    record("a", blocks.vector_source_c(X, False, 1, [tag(400, "rx_rate", 1e6)]), False)
    with pytest.raises(ValueError, match="a changes its sample rate"):
        samples("a")
    Path("b").write_bytes(Path("a").read_bytes().replace(b"version", b"vers1on"))
    with pytest.raises(ValueError, match="b is damaged: no header at byte 0"):
        samples("b")
    assert not capfd.readouterr().err
    monkeypatch.setitem(sys.modules, "pmt", None)
    with pytest.raises(OSError, match="need GNU Radio"):
        samples("a")
