# SPDX-License-Identifier: GPL-3.0-or-later
"""What the first release's users wrote and stored. The files were made by commit 4506fd6."""

import csv
import importlib
import json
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
from paths import ROOT, TESTS
from radio_tools import rx

OLD = TESTS / "data" / "release_1"
INTERFACE = json.loads((OLD / "interface.json").read_text())


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def fields(value, at=""):
    """Every path into a JSON document."""
    if isinstance(value, list):
        return {path for item in value for path in fields(item, at)}
    if isinstance(value, dict):
        return {at}.union(*(fields(item, f"{at}/{key}") for key, item in value.items()))
    return {at}


def loaded(path):
    return json.loads(Path(path).read_text())


@pytest.mark.parametrize("key", INTERFACE["parameters"])
def test_each_name_is_at_its_old_path_with_its_arguments_and_members(key):
    module, name = key.split()
    value = getattr(importlib.import_module(module), name)
    assert value is getattr(fp.nr if ".nr." in module else fp, name)
    old, new = INTERFACE["parameters"][key].split(), parameters(value).split()
    assert [word for word in new if word in old] == old
    assert set(INTERFACE["members"][key].split()) <= set(members(value).split())


def test_an_old_path_is_the_first_import_of_a_program(tmp_path):
    script = "import gnuradio.fastpolar.files.frozen as f; print(f.read_frozen.__name__)"
    paths = ":".join(sys.path)
    assert run(tmp_path, sys.executable, "-c", script, PYTHONPATH=paths) == "read_frozen\n"


def test_no_flag_block_or_block_parameter_is_gone():
    now = interface(ROOT)
    for part in ("flags", "blocks"):
        for name, words in INTERFACE[part].items():
            assert set(words.split()) <= set(now[part][name].split()), name


def test_pickled_codes_and_decoders_work():
    for decoder, payload, coded in pickle.loads((OLD / "decoders.pickle").read_bytes()):
        code = decoder.code
        assert code.encode(payload).tobytes() == coded
        soft = 2.0 * np.frombuffer(coded, np.uint8).reshape(len(payload), -1) - 1
        assert decoder.decode(soft).bits.tolist() == payload
        code.save("code.json")
        assert fp.Code.load("code.json") == code and hash(code) and repr(code)


def to_rounding(expected):
    """Intervals and bounds differ in the last digits between CPUs, and versions of SciPy."""
    return pytest.approx(expected, rel=1e-10, abs=0)


def test_the_script_runs_and_carries_on_from_its_checkpoint():
    shutil.copy(OLD / "checkpoint.json", ".")
    runpy.run_path(str(OLD / "script.py"))
    # The stored seconds can only have come from the checkpoint.
    for new, old in zip(
        *(loaded(at / "results.json")["curves"] for at in (Path(), OLD)), strict=True
    ):
        assert new["points"] == [to_rounding(point) for point in old["points"]]
        assert fields(old) <= fields(new)
    with open(OLD / "results.csv") as old, open("results.csv") as new:
        for old_row, new_row in zip(csv.DictReader(old), csv.DictReader(new), strict=True):
            for column in ("fer_low", "fer_high", "ber_low", "ber_high", "fer_bound"):
                assert float(new_row[column]) == to_rounding(float(old_row.pop(column)))
            assert old_row.items() <= new_row.items()


def test_a_recorded_file_arrives_and_the_report_keeps_its_fields():
    report = rx(f"--recording {OLD / 'air.cu8'} --sample-rate 500e3 --output got.txt")
    assert Path("got.txt").read_bytes() == (OLD / "sent.txt").read_bytes()
    assert fields(loaded(OLD / "report.json")) <= fields(report)


def test_the_benchmark_report_keeps_its_fields_unless_its_version_moves():
    assert main(["bench", "--quick", "--rows", "short", "--json", "new.json"]) == 0
    old, new = loaded(OLD / "bench.json"), loaded("new.json")
    assert fields(old) <= fields(new) or new["version"] > old["version"]


def test_an_old_installation_can_be_removed(tmp_path):
    for name in (OLD / "manifest.txt").read_text().splitlines()[1:]:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).touch()
    Path("share/gr-fastpolar").mkdir(exist_ok=True)
    shutil.copy(OLD / "manifest.txt", "share/gr-fastpolar")
    assert main(["uninstall", "--prefix", str(tmp_path)]) == 0
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


@pytest.mark.parametrize("flowgraph", sorted(OLD.glob("*.grc")), ids=lambda path: path.stem)
def test_a_saved_flowgraph_compiles_and_runs(flowgraph, tmp_path):
    run_flowgraph(flowgraph, tmp_path)
