# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples that were saved as text, .npy or .mat."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from doc_tools import snippets_in
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.radio.recordings import open_recording
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from radio_tools import channel, rx, transmitted
from scipy.io import savemat

pytestmark = pytest.mark.filterwarnings("error")

PAIRS = np.random.default_rng(1).integers(-99, 100, (200, 2)) / 4
PAIRS[:20] = 0  # A recording may start in silence, which says nothing of its spelling.
X = PAIRS @ [1, 1j]
TIME = np.arange(len(X)) / 1e6


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def samples(name, allow_truncated=False):
    blocks = open_recording(name, None, allow_truncated).blocks(37)
    return np.concatenate([block.samples for block in blocks])


def lines(pattern, heading=""):
    rows = (pattern.format(i=x.real, q=x.imag, x=x, n=n, t=TIME[n]) for n, x in enumerate(X))
    return heading + "".join(rows)


@pytest.mark.parametrize(
    "text",
    [
        lines("{i},{q}\n"),
        lines("{i:.6e} {q:.6e}\r\n", "# I Q\n"),
        lines("{q},{i}\n", "Capture 7\nQ (V),I (V)\n"),
        lines("{t},{i},{q}\n", "time,I,Q\n"),
        lines("{n},{i},{q}\n", ",0,1\n"),
        lines("{i};{q}\n", "I;Q\n").replace(".", ","),
        lines("{i}\t{q}\n").replace(".", ","),
        lines('"{i}"|"{q}"\n').replace(".", ",").replace("|", ","),
        lines("{i:g}{q:+g}i\n"),
        lines("{i:g}{q:+g}i,")[:-1],
        lines(" ({i:.18e}+{q:.18e}j)\n"),
        lines("{i} + {q}i\n").replace("+ -", "- "),
        lines("{n},{x}\n", ",0\n"),
        lines(" ({i},{q})\n", "# name: x\n# type: complex matrix\n"),
        lines("{i} ") + "\n" + lines("{q} "),
    ],
    ids=range(15),
)
def test_text_reads_the_same_however_it_is_written(text):
    Path("a.csv").write_text(text)
    assert np.array_equal(samples("a.csv"), X)


def test_whole_numbers_around_a_comma_are_two_unless_only_the_first_has_signs():
    np.savetxt("a.csv", 4 * PAIRS, "%d", ",")
    assert np.array_equal(samples("a.csv"), 4 * X)
    Path("a.csv").write_text(lines("{i}\n").replace(".", ","))
    assert np.array_equal(samples("a.csv"), X.real)


def test_one_long_row_of_complex_values():
    Path("a.csv").write_text((lines("{i:g}{q:+g}i,") * 120)[:-1] + "\n")
    assert np.array_equal(samples("a.csv"), np.tile(X, 120))


@pytest.mark.parametrize("ending", ["npy", "mat"])
@pytest.mark.parametrize(
    "array",
    [X, X.astype(">c8")[None], PAIRS, PAIRS.T, PAIRS.T.copy(), np.c_[TIME, PAIRS], np.c_[X, -X]],
    ids=range(7),
)
def test_an_array_may_be_complex_or_have_two_columns_or_rows(array, ending):
    np.save("a.npy", array)
    savemat("a.mat", {"x": array}, do_compression=True)
    assert np.array_equal(samples(f"a.{ending}"), X)


def test_unsigned_values_lose_their_offset_and_one_column_is_real():
    np.save("a.npy", (4 * PAIRS + 128).astype(np.uint8))
    assert abs(samples("a.npy") - 4 * X).max() < 6
    np.save("a.npy", X.real)
    recording = open_recording("a.npy", None, False)
    assert recording.encoding.channels == 1 and "real signal" in recording.notes[0]


@pytest.mark.parametrize(
    "variables",
    [
        {"rx": X, "Fs": 2e6, "fc": 1e9, "bits": np.arange(999) % 2, "taps": X[20:25]},
        {"waveStruct": {"waveform": X, "Fs": 2e6, "name": "x", "config": {"center_freq": 1e9}}},
        {"t": TIME, "Q": X.imag, "I": X.real, "sample_rate": 2_000_000, "fc": 1e9},
    ],
)
def test_a_workspace_gives_its_signal_rate_and_frequency(variables):
    savemat("a.mat", variables)
    recording = open_recording("a.mat", None, False)
    assert (recording.sample_rate, recording.captures[0].frequency) == (2e6, 1e9)
    assert np.array_equal(samples("a.mat"), X)


def test_a_cut_file_is_refused_unless_allowed():
    np.save("a.npy", X)
    os.truncate("a.npy", os.path.getsize("a.npy") - 3)
    Path("a.csv").write_text(lines("{i},{q}\n").rpartition(",")[0])
    for name in ("a.npy", "a.csv"):
        with pytest.raises(ValueError, match=f"{name} is truncated.*--allow-truncated"):
            samples(name)
        assert np.array_equal(samples(name, True), X[:-1])


@pytest.mark.parametrize(
    ("name", "contents", "cause"),
    [
        ("a.csv", b"1.5,2\n3\n4,5\n", "row 2 of its samples has 1 numbers"),
        ("a.csv", b"I,Q\n1.5,2\n3,x\n", "line 3: 'x' is not a number"),
        ("a.csv", b"", "no samples"),
        ("a.csv", b"I,Q\n1.5,\n3,\n2,\n", "one of those columns is empty"),
        ("a.csv", b"519;1.233\n495;-1.954\n", "1.233 may mark thousands"),
        ("a.npy", np.ones((9, 3)), r"shape \(9, 3\)"),
        ("a.npy", np.ones((4, 4, 4), complex), r"shape \(4, 4, 4\)"),
        ("a.npy", np.array([{}]), "object values"),
        ("a.npy", np.ones(0), "no samples"),
        ("a.mat", {"tx": X, "rx": X}, "several signals"),
        ("a.mat", {"name": "x", "fs": 1}, "no array of samples"),
        ("a.mat", b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(400), "-v7"),
    ],
    ids=range(12),
)
def test_what_is_no_signal_is_named(name, contents, cause):
    if isinstance(contents, bytes):
        Path(name).write_bytes(contents)
    else:
        (savemat if isinstance(contents, dict) else np.save)(name, contents)
    with pytest.raises(ValueError, match=f"{name}.*{cause}"):
        samples(name)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(["a.npy", "a.csv"]), st.integers(0, 200), st.binary(max_size=4), st.data())
def test_a_damaged_file_is_refused_or_read_to_its_size(name, at, damage, data):
    np.save("a.npy", PAIRS[20:30])
    np.savetxt("a.csv", X[20:40], "%g%+gi")
    whole = Path(name).read_bytes()
    Path(name).write_bytes(
        (whole[:at] + damage + whole[at + 2 :])[: data.draw(st.integers(0, 600))]
    )
    try:
        recording = open_recording(name, None, True)
    except ValueError as error:
        assert name in str(error)
    else:
        assert len(samples(name, True)) * recording.encoding.sample_bytes == recording.size


def test_rx_and_cells_read_them():
    np.savetxt("a.csv", 1000 * channel(transmitted("--packets 3")).view("f4").reshape(-1, 2), "%d")
    assert rx("--recording a.csv")["received"] == 3
    savemat("a.mat", {"x": 1e-4 * fp.nr.demo_signal(), "fs": 5.76e6, "fc": 773e6})
    assert main(["cells", "-q", "--recording", "a.mat", "--json", "cells.json"]) == 0
    assert {cell["pci"] for cell in json.loads(Path("cells.json").read_text())["cells"]} == {
        87,
        421,
    }


def test_the_listing_in_the_docs_runs():
    (listing,) = snippets_in("docs/recordings.md")
    exec(listing, {})  # It checks the exit status of each command.
