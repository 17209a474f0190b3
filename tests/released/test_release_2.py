# SPDX-License-Identifier: GPL-3.0-or-later
"""What only the second release's users could write and store. Commit 42d0fb5 made the files."""

import pickle
import runpy
import shutil

import numpy as np
import pytest
from example_tools import run_flowgraph, run_program
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.cli import main
from install_tools import install, run
from interface import signatures
from paths import TESTS
from pdu_tools import pdu, through
from release_files import SECOND, fields, loaded

CHECKS = TESTS / "released" / "every_block_checks.py"


def test_every_old_call_means_the_same():
    now = signatures()
    for name, text in loaded(SECOND / "interface.json")["signatures"].items():
        old, new = ([each for each in words.split("; ") if each] for words in (text, now[name]))
        by_position = [each for each in old if each[0] != "*"]
        assert new[: len(by_position)] == by_position, name
        old, new = ({each.lstrip("*") for each in words} for words in (old, new))
        assert old <= new, name
        assert all("=" in each for each in new - old), f"{name} needs a new argument"


def test_what_its_tools_imported_is_there():
    for module, names in loaded(SECOND / "interface.json")["imports"].items():
        exec(f"from {module} import {', '.join(names.split())}", {})


def test_seeded_frames_decode_to_the_same_bits_and_metrics(capsys):
    runpy.run_path(str(SECOND / "seeded.py"))
    assert capsys.readouterr().out == (SECOND / "seeded.txt").read_text()


def test_code_files_give_the_codes_that_were_saved():
    stored = pickle.loads((SECOND / "decoders.pickle").read_bytes())
    assert loaded(SECOND / "code_0.json")["version"] == 2
    for number, (decoder, payload, coded) in enumerate(stored[:6]):
        code = fp.Code.load(SECOND / f"code_{number}.json")
        assert code == decoder.code and code.encode(payload).tobytes() == coded


def test_pickled_results_open():
    result, cell = pickle.loads((SECOND / "results.pickle").read_bytes())
    result.save("results.json")
    old, new = loaded(SECOND / "results.json"), loaded("results.json")
    assert fields(old) <= fields(new) and str(result)
    for old_curve, new_curve in zip(old["curves"], new["curves"], strict=True):
        for old_point, new_point in zip(old_curve["points"], new_curve["points"], strict=True):
            assert old_point.items() <= new_point.items()
    assert cell == fp.nr.Cell(pci=421, spacing=30e3, snr_db=12.5, sample_position=9000)


def test_fragments_are_joined():
    lines = (SECOND / "fragments.txt").read_text().split()
    fragments = [pdu(np.frombuffer(bytes.fromhex(line), np.uint8)) for line in reversed(lines)]
    (joined,) = through(fp.reassembler(fp.Code(256, 160)), fragments)
    assert joined.rows().tobytes() == (SECOND / "sent.txt").read_bytes()


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("loopback -q -n 128 -k 64 --packets 5 --tx-gain 6 --report", "loopback.json"),
        ("cells --demo --json", "cells.json"),
    ],
)
def test_a_report_keeps_its_fields(command, name):
    assert main([*command.split(), name]) == 0
    old, new = loaded(SECOND / name), loaded(name)
    assert fields(old) <= fields(new) and new["version"] == old["version"]


@pytest.mark.full
def test_a_flowgraph_with_every_block_compiles_and_runs(tmp_path):
    run_flowgraph(SECOND / "every_block.grc", tmp_path, CHECKS)


def test_the_program_that_its_grcc_generated_runs(tmp_path):
    # The stored copy does not end in .py, which keeps formatters away from it.
    shutil.copy(SECOND / "every_block.py.txt", "every_block.py")
    run_program(tmp_path / "every_block.py", CHECKS)


@pytest.mark.full
def test_a_cpp_project_builds_against_an_installation(tmp_path):
    prefix = install(tmp_path / "prefix")
    run(tmp_path, "cmake", "-GNinja", "-S", SECOND / "cpp", "-B.", f"-DCMAKE_PREFIX_PATH={prefix}")
    run(tmp_path, "cmake", "--build", ".")
    assert run(tmp_path, "./flowgraph") == (SECOND / "cpp" / "output.txt").read_text()
