# SPDX-License-Identifier: GPL-3.0-or-later
"""`doctor` on installations that were broken on purpose."""

import json
import os
import re
import shutil
import sys
from types import SimpleNamespace

import pytest
from gnuradio import gr
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.cli.setup import checks
from gnuradio.fastpolar.cli.setup.abi import abi_tag
from install_tools import BLOCKS, MODULES, ROOT, install, needs_no_system_copy, run

pytestmark = needs_no_system_copy


@pytest.fixture
def prefix(tmp_path):
    return install(tmp_path / "a prefix")


def doctor(prefix, *, python=None, status=1, **variables):
    """Return the report, and each problem's text and fix by topic."""
    # Only GNU Radio's own Python is on PATH: a version manager's takes long to start.
    variables = {"PATH": f"{os.path.dirname(sys.executable)}:{os.defpath}", **variables}
    command = python or sys.executable, prefix / "bin/gr-fastpolar", "doctor"
    report = run(prefix.parent, *command, status=status, **variables)
    return report, dict(re.findall(r"^PROBLEM  (.{16}) (.*\n +fix: .*)", report, re.MULTILINE))


def problems(prefix, **options):
    settings = {"PYTHONPATH": prefix / MODULES, "GRC_BLOCKS_PATH": prefix / BLOCKS, **options}
    return {topic.strip(): text for topic, text in doctor(prefix, **settings)[1].items()}


def test_its_fixes_for_a_private_prefix_are_enough(prefix):
    report, found = doctor(prefix)
    assert {topic.strip() for topic in found} == {"Module", "GRC blocks"}
    script = "\n".join([*re.findall(r"fix: (export .*)", report), "gr-fastpolar doctor"])
    report = run(prefix.parent, "sh", "-c", script)
    assert re.search(r"^ok +Flowgraph", report, re.MULTILINE) and "No problems" in report


def test_a_numpy_that_stops_every_import(prefix, tmp_path):
    (tmp_path / "numpy").mkdir()
    (tmp_path / "numpy/__init__.py").write_text("__version__ = '2.1.0'")
    (tmp_path / "gnuradio-config-info").write_text("#!/bin/sh\necho 2.10.3\n")
    (tmp_path / "gnuradio-config-info").chmod(0o755)
    found = problems(prefix, PYTHONPATH=tmp_path, PATH=tmp_path)
    assert "2.1.0" in found["NumPy"] and "pip uninstall numpy" in found["NumPy"]
    printed = run(tmp_path, prefix / "bin/gr-fastpolar", "demo", status=1, PYTHONPATH=tmp_path)
    assert printed.count("\n") == 1 and "gr-fastpolar doctor" in printed


def test_an_import_that_crashes(prefix):
    (prefix / MODULES / "gnuradio/fastpolar/__init__.py").write_text("import os; os._exit(139)")
    assert "crashed" in problems(prefix)["Module"]


def test_a_venv_without_the_system_packages(prefix, tmp_path):
    run(tmp_path, sys.executable, "-m", "venv", "--without-pip", "venv")
    found = problems(prefix, python=tmp_path / "venv/bin/python")
    assert "--system-site-packages" in found["GNU Radio"]


def test_a_build_for_other_versions_and_a_forced_instruction_set(prefix):
    record = prefix / MODULES / "gnuradio/fastpolar/_build.json"
    older = {"python": "3.9", "gnuradio": "3.9.8.0", "pybind11": "2.4.3"}
    record.write_text(json.dumps({**json.loads(record.read_text()), **older}))
    found = problems(prefix, FASTPOLAR_SIMD="mmx")
    # Under conda the ABI tags decide alone.
    assert checks.conda_prefix() or "2.4.3" in found.pop("pybind11")
    assert set(found) == {"Python", "GNU Radio", "Instruction set"}
    assert "unset FASTPOLAR_SIMD" in found["Instruction set"]


def test_a_copy_that_another_hides(prefix, tmp_path):
    other = shutil.copytree(prefix, tmp_path / "other", symlinks=True)
    found = problems(
        prefix,
        PYTHONPATH=f"{other / MODULES}:{prefix / MODULES}",
        GRC_BLOCKS_PATH=f"{prefix / BLOCKS}:{other / BLOCKS}",
    )
    assert f"hidden by {other}" in found["Module"] and str(other) in found["GRC blocks"]


def test_a_checkout_wins_over_blocks_installed_for_everyone(prefix, monkeypatch, capsys):
    system = gr.prefs().get_string("grc", "global_blocks_path", "")
    monkeypatch.setenv("GR_CONF_GRC_GLOBAL_BLOCKS_PATH", f"{system}:{prefix / BLOCKS}")
    monkeypatch.setenv("GRC_BLOCKS_PATH", str(ROOT / "grc"))
    assert main(["doctor"]) == 0
    assert re.search(rf"ok +GRC blocks +{re.escape(str(ROOT))}/grc\n", capsys.readouterr().out)


def test_another_pybind11_abi_tag(prefix):
    (extension,) = (prefix / MODULES).glob("gnuradio/fastpolar/_blocks.*.so")
    ours = abi_tag([extension])
    other = "v" + "9" * (len(ours) - 1)
    extension.write_bytes(
        extension.read_bytes().replace(f"_{ours}__".encode(), f"_{other}__".encode())
    )
    assert f"tag is {other}, but GNU Radio's is {ours}\n" in problems(prefix)["pybind11"]


def test_under_conda_the_fixes_are_condas(monkeypatch):
    monkeypatch.setattr(checks, "conda_prefix", lambda: ROOT)
    facts = SimpleNamespace(
        values={"missing": ["matplotlib", "tqdm"]},
        errors={"numpy": "absent", "gnuradio": "absent"},
        built_with={"pybind11": "1.0.0"},
        pybind11="3.0.1",
        abi_tag="v0",
    )
    wanted = "numpy", "gnuradio-core", "pybind11 pybind11-abi", "matplotlib-base tqdm"
    steps = checks._numpy, checks._gnuradio, checks._pybind11, checks._extras
    for step, packages in zip(steps, wanted, strict=True):
        (finding,) = step(facts)
        assert (
            f"conda install -c conda-forge {packages}" in finding.fix and "apt" not in finding.fix
        )
