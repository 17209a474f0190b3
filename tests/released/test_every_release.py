# SPDX-License-Identifier: GPL-3.0-or-later
"""What the users of each release wrote and stored. Commits 4506fd6 and 42d0fb5 made the files."""

import csv
import importlib
import itertools
import pickle
import runpy
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from example_tools import run_flowgraph
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.cli import main
from install_tools import run
from interface import interface, members, parameters
from paths import ROOT
from radio_tools import rx
from release_files import FIRST, SECOND, fields, loaded

every_release = pytest.mark.parametrize("release", [FIRST, SECOND], ids=lambda path: path.name)


@every_release
def test_each_name_is_at_its_old_path_with_its_arguments_and_members(release):
    recorded = loaded(release / "interface.json")
    for key, old in recorded["parameters"].items():
        module, name = key.split()
        value = getattr(importlib.import_module(module), name)
        assert value is getattr(fp.nr if ".nr." in module else fp, name), key
        assert [word for word in parameters(value).split() if word in old.split()] == old.split()
        assert set(recorded["members"][key].split()) <= set(members(value).split()), key


def test_an_old_path_is_the_first_import_of_a_program(tmp_path):
    script = "import gnuradio.fastpolar.files.frozen as f; print(f.read_frozen.__name__)"
    paths = ":".join(sys.path)
    assert run(tmp_path, sys.executable, "-c", script, PYTHONPATH=paths) == "read_frozen\n"


def test_no_flag_block_or_block_parameter_is_gone():
    now = interface(ROOT)
    for release, part in itertools.product((FIRST, SECOND), ("flags", "blocks")):
        for name, words in loaded(release / "interface.json")[part].items():
            assert set(words.split()) <= set(now[part][name].split()), name


@every_release
def test_pickled_codes_and_decoders_work(release):
    for decoder, payload, coded in pickle.loads((release / "decoders.pickle").read_bytes()):
        code = decoder.code
        assert code.encode(payload).tobytes() == coded
        soft = 2.0 * np.frombuffer(coded, np.uint8).reshape(len(payload), -1) - 1
        assert decoder.decode(soft).bits.tolist() == payload
        code.save("code.json")
        assert fp.Code.load("code.json") == code and hash(code) and repr(code)


def to_rounding(expected):
    """Intervals and bounds differ in the last digits between CPUs, and versions of SciPy."""
    return pytest.approx(expected, rel=1e-10, abs=0)


@every_release
def test_the_script_runs_and_carries_on_from_its_checkpoint(release):
    shutil.copy(release / "checkpoint.json", ".")
    runpy.run_path(str(release / "script.py"))
    # The stored seconds can only have come from the checkpoint.
    for new, old in zip(
        *(loaded(at / "results.json")["curves"] for at in (Path(), release)), strict=True
    ):
        assert new["points"] == [to_rounding(point) for point in old["points"]]
        assert fields(old) <= fields(new)
    with open(release / "results.csv") as old, open("results.csv") as new:
        for old_row, new_row in zip(csv.DictReader(old), csv.DictReader(new), strict=True):
            for column in ("fer_low", "fer_high", "ber_low", "ber_high", "fer_bound"):
                assert float(new_row[column]) == to_rounding(float(old_row.pop(column)))
            assert old_row.items() <= new_row.items()
    # The same code is saved, and the same message cut up, in the same way.
    for path in (*release.glob("code_*.json"), *release.glob("fragments.txt")):
        assert Path(path.name).read_text() == path.read_text()


@pytest.mark.parametrize(
    ("release", "recording"), [(FIRST, "air.cu8 --sample-rate 500e3"), (SECOND, "air.sigmf-meta")]
)
def test_a_recorded_file_arrives_and_the_report_keeps_its_fields(release, recording):
    report = rx(f"--recording {release / recording} --output got.txt")
    assert Path("got.txt").read_bytes() == (release / "sent.txt").read_bytes()
    assert fields(loaded(release / "report.json")) <= fields(report)


def test_the_benchmark_report_keeps_its_fields_unless_its_version_moves():
    assert main(["bench", "--quick", "--rows", "short", "--json", "new.json"]) == 0
    for release in (FIRST, SECOND):
        old, new = loaded(release / "bench.json"), loaded("new.json")
        assert fields(old) <= fields(new) or new["version"] > old["version"]


@every_release
def test_an_old_installation_can_be_removed(release, tmp_path):
    for name in (release / "manifest.txt").read_text().splitlines()[1:]:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).touch()
    Path("share/gr-fastpolar").mkdir(exist_ok=True)
    shutil.copy(release / "manifest.txt", "share/gr-fastpolar")
    assert main(["uninstall", "--prefix", str(tmp_path)]) == 0
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


@pytest.mark.parametrize("flowgraph", sorted(FIRST.glob("*.grc")), ids=lambda path: path.stem)
def test_a_saved_flowgraph_compiles_and_runs(flowgraph, tmp_path):
    run_flowgraph(flowgraph, tmp_path)
