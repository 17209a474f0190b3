# SPDX-License-Identifier: GPL-3.0-or-later
"""Frames in tables, as MATLAB, pandas, R and spreadsheets write them."""

import json
import os
import textwrap
from pathlib import Path

import numpy as np
import pytest
from command_tools import CODE, FLAGS, PAYLOAD, SOFT

CODED = CODE.encode(PAYLOAD)
# Each command's input and output.
JOBS = {"encode": (PAYLOAD, CODED), "decode": (SOFT.astype(float).round(2), PAYLOAD)}
each_command = pytest.mark.parametrize("command", JOBS)


def csv(table, header=False, index=False, base=0, separator=","):
    rows = [[row + base] * index + cells for row, cells in enumerate(table.tolist())]
    head = [[""] * index + list(range(base, base + table.shape[1]))] * header
    return "".join(separator.join(map(str, row)) + "\n" for row in head + rows)


def matlab(table):
    return "x = [" + ";".join(" ".join(map(str, row)) for row in table.tolist()) + "];"


def printed(table):
    return np.array2string(table, threshold=table.size)


def output_of(run, command, text, flags=""):
    Path("in.txt").write_text(text)
    assert "warning" not in run(f"{command} {FLAGS} in.txt {flags} -o out.npy")
    return np.load("out.npy")


def refusal(run, command, text):
    Path("in.txt").write_text(text)
    lenient = "--pad" if command == "encode" else "--drop-partial"
    message = run(f"{command} {FLAGS} in.txt {lenient} -o out.npy", 2)
    assert os.listdir() == ["in.txt"]
    return message


WRITERS = {
    "csv": csv,
    "pandas": lambda table: csv(table, header=True, index=True),
    "pandas, no index": lambda table: csv(table, header=True),
    "pandas, no header": lambda table: csv(table, index=True),
    "from 1": lambda table: csv(table, True, True, 1, "\t"),
    "named columns": lambda table: '"","V1","V2"\n' + csv(table, index=True, base=1),
    "json": lambda table: json.dumps(table.tolist()),
    "indented json": lambda table: json.dumps(table.tolist(), indent=1),
    "matlab": matlab,
    "numpy": printed,
}


@each_command
@pytest.mark.parametrize("writer", WRITERS)
def test_a_table_gives_its_frames_or_asks_about_columns(run, command, writer):
    given, wanted = JOBS[command]
    assert "--frames-in columns" in refusal(run, command, WRITERS[writer](given.T))
    for table, flags in ((given, ""), (given.T, "--frames-in columns")):
        assert np.array_equal(output_of(run, command, WRITERS[writer](table), flags), wanted)


@each_command
@pytest.mark.parametrize("frames", [1, 2, 3, 4])
@pytest.mark.parametrize(("header", "index"), [(True, True), (True, False)])
def test_pandas_labels_on_few_frames(run, command, frames, header, index):
    given, wanted = (array[:frames] for array in JOBS[command])
    if frames > 1:
        assert "--frames-in columns" in refusal(run, command, csv(given.T, header, index, 0, " "))
    for table, flags in ((given, ""), (given.T, "--frames-in columns")):
        text = csv(table, header, index, 0, " ")
        assert np.array_equal(output_of(run, command, text, flags), wanted)


@each_command
@pytest.mark.parametrize(
    "write",
    [
        lambda table: csv(table.reshape(-1, 1)),
        lambda table: csv(table.reshape(-1, 1), header=True, index=True, separator=" "),
        lambda table: csv(table.reshape(1, -1)),
        lambda table: csv(table.reshape(25, -1)),
        lambda table: csv(table.reshape(-1, 8)),
        lambda table: textwrap.fill(csv(table, separator=" "), 71),
    ],
)
def test_line_ends_need_not_match_frames(run, command, write):
    given, wanted = JOBS[command]
    assert np.array_equal(output_of(run, command, write(given)), wanted)


def without_a_value(table):
    rows = csv(table).splitlines()
    rows[2] = rows[2].rpartition(",")[0]
    return "\n".join(rows)


@each_command
@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (without_a_value, "in row 4, but a row before it"),
        (lambda table: "1 1\n" + csv(table), "in row 2, but a row before it"),
        (lambda table: csv(np.c_[table, table[:, :1]]), "remove other columns"),
        (lambda table: csv(table[:1]) + csv(np.c_[table, table[:, :1]]), "remove other columns"),
        (lambda table: csv(table[:, :-8]), "check the code"),
        (lambda table: csv(table.reshape(-1, 1), header=True), "may be a header"),
        (lambda table: csv(table.reshape(-1, 2), separator=" "), "--frames-in"),
        (lambda table: csv(table).replace(",", "%,"), "%' is not a number"),
        (
            lambda table: "# name: n\n# type: scalar\n1\n# name: x\n# type: matrix\n" + csv(table),
            "Octave",
        ),
    ],
)
def test_rows_that_would_shift_the_frames_are_refused(run, command, write, cause):
    assert cause in refusal(run, command, write(JOBS[command][0]))


def test_the_flag_settles_a_doubt_for_rows_too(run):
    text = csv(PAYLOAD[:16].reshape(48, 16))
    assert "--frames-in rows" in refusal(run, "encode", text)
    assert np.array_equal(output_of(run, "encode", text, "--frames-in rows"), CODED[:16])


@pytest.mark.parametrize("name", ["in.txt", "in.npy"])
def test_a_square_table_says_how_it_was_read(run, name):
    np.save(name, PAYLOAD[:48]) if "npy" in name else np.savetxt(name, PAYLOAD[:48])
    assert "is square" in run(f"encode {FLAGS} {name} -o out.npy")
    assert np.array_equal(np.load("out.npy"), CODED[:48])
    assert run(f"encode {FLAGS} {name} --frames-in columns -o out.npy") == ""
    assert np.array_equal(np.load("out.npy"), CODE.encode(PAYLOAD[:48].T))


@pytest.mark.parametrize("order", "CF")
def test_an_array_with_frames_in_columns(run, order):
    np.save("in.npy", np.array(SOFT.T, order=order))
    run(f"decode {FLAGS} in.npy --frames-in columns -o out.npy")
    assert np.array_equal(np.load("out.npy"), PAYLOAD)


def test_labels_are_followed_through_a_long_file(run):
    text = csv(np.tile(PAYLOAD, (30, 1)), header=True, index=True)
    assert len(text) > 2 << 16
    assert np.array_equal(output_of(run, "encode", text), np.tile(CODED, (30, 1)))


def test_the_flag_that_a_warning_names_mends_a_bit_reversed_set(run):
    np.savetxt("set.txt", [int(f"{index:07b}"[::-1], 2) for index in CODE.frozen], "%d")
    line = f"construct {FLAGS} --frozen set.txt -o code.json"
    assert "set --reverse-indices" in run(line)
    assert "warning" not in run(f"{line} --reverse-indices")
    assert json.loads(Path("code.json").read_text())["frozen"] == list(CODE.frozen)
