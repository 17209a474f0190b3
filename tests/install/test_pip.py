# SPDX-License-Identifier: GPL-3.0-or-later
"""The distribution `fastpolar`, which needs no GNU Radio.

The quick tests give the built package that name. One test builds the real wheel.
"""

import json
import os
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest
from doc_tools import snippets_in
from gnuradio import fastpolar as fp
from install_tools import BUILD, run
from paths import ROOT

PIP = ROOT / "packaging" / "pip"
COMMANDS = {
    "cells": "--demo",
    "construct": "-n 128 -k 48 -o code.json",
    "encode": "--code code.json --pad code.json -o soft.f32",
    "decode": "--code code.json soft.f32 -o message.bin",
    "figures": "--help",
    "header": "--code code.json -o code.h",
    "latency": "-n 128 -k 48",
    "plan": "--code code.json",
    "simulate": "--code code.json --ebn0 2 --max-frames 200",
}
# Runs each command line in its arguments, and prints how each ended.
RUN_COMMANDS = """
import contextlib, io, json, sys
from fastpolar.cli import main
ends = {}
for line in sys.argv[1:]:
    with open("out", "w") as out, contextlib.redirect_stdout(out):
        with contextlib.redirect_stderr(io.StringIO()) as errors:
            try:
                status = main(line.split())
            except SystemExit as exit:
                status = exit.code
    ends[line.split()[0]] = status, errors.getvalue()
print(json.dumps(ends))
"""


@pytest.fixture
def python(tmp_path):
    """Return a function that runs a Python which has `fastpolar` and cannot import GNU Radio."""
    (tmp_path / "fastpolar").mkdir()
    for entry in Path(fp.__file__).parent.iterdir():
        if entry.suffix != ".so" or entry.name.startswith("_core."):
            (tmp_path / "fastpolar" / entry.name).symlink_to(entry.resolve())
    for name in ("gnuradio", "pmt"):
        (tmp_path / f"{name}.py").write_text(f"raise ModuleNotFoundError('absent', name={name!r})")
    return lambda *arguments: run(tmp_path, sys.executable, *arguments, PYTHONPATH=tmp_path)


def test_the_commands_that_it_lists_work(python):
    usage = python("-m", "fastpolar", "--help")
    assert usage.startswith("usage: fastpolar ")
    assert {line.split()[0] for line in usage.splitlines()[2:]} == set(COMMANDS)
    ends = json.loads(python("-c", RUN_COMMANDS, *map(" ".join, COMMANDS.items())))
    assert {name: end for name, end in ends.items() if end[0]} == {}


def test_every_other_command_says_in_one_line_what_to_install(python):
    commands = {path.stem for path in ROOT.glob("python/fastpolar/cli/commands/[!_]*.py")}
    lines = [*commands - set(COMMANDS), "cells --device driver=none --band n28"]
    for name, (status, said) in json.loads(python("-c", RUN_COMMANDS, *lines)).items():
        assert status == 2 and said.count("\n") == 1, said
        assert said.startswith(f"fastpolar {name}: ") and "install GNU Radio" in said


def test_every_name_is_there_or_says_what_to_install(python):
    script = """
import sys
for line in sys.argv[1:]:
    try:
        exec(line)
        print("there")
    except ImportError as error:
        print(error)
import fastpolar
assert not hasattr(fastpolar, "decodr") and not hasattr(fastpolar.nr, "decodr")
"""
    lines = {f"from fastpolar import {name}": name in fp.blocks.__all__ for name in fp.__all__}
    lines |= {f"from fastpolar.nr import {name}": name == "cell_receiver" for name in fp.nr.__all__}
    lines |= {"from fastpolar import *": False, "import fastpolar.blocks": True}
    for (line, refused), said in zip(
        lines.items(), python("-c", script, *lines).splitlines(), strict=True
    ):
        assert ("install GNU Radio" in said) if refused else said == "there", (line, said)


def test_its_readme_runs(python):
    (listing,) = snippets_in("packaging/pip/README.md")
    python("-c", listing)


def test_missing_highway_headers_are_named_with_their_packages(tmp_path):
    hidden = f"-DCMAKE_FIND_ROOT_PATH={tmp_path}", "-DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY"
    said = run(tmp_path, "cmake", "-S", ROOT / "lib/core", "-B.", *hidden, status=1)
    assert "apt install libhwy-dev" in said and "conda install -c conda-forge libhwy" in said


BOTH_AT_ONCE = """
import numpy as np, pickle
{}
assert alone.Code is not whole.Code and "site-packages" in alone.__file__
results = []
for this, other in ((alone, whole), (whole, alone)):
    other.Code(256, 100).save("code.json")
    code = this.Code.load("code.json")
    soft = np.random.default_rng(1).normal(-1, 1, (500, 256))
    decoder = pickle.loads(pickle.dumps(this.ListDecoder(code, 8)))
    result = decoder.decode(soft)
    counts = this.simulate(code, 1.0, max_frames=500, seed=1).rows()[0]["bit_errors"]
    results.append((result.bits.tobytes(), result.metric.tobytes(), counts, this.simd_targets()))
assert results[0] == results[1] and counts > 0
whole.decoder(whole.Code(128, 48))
"""
# A compiler launcher. The kernels take minutes, and the module's build has the same ones.
REUSE_KERNELS = """#!/bin/sh
for word; do
    case $word in core/*/kernel.cc.o) exec cp "$FASTPOLAR_BUILD_DIR/lib/$word" "$word";; esac
done
exec "$@"
"""


@pytest.mark.full
def test_the_wheel_builds_from_its_source_distribution_and_works_beside_the_module(tmp_path):
    launcher = tmp_path / "reuse-kernels"
    launcher.write_text(REUSE_KERNELS)
    launcher.chmod(0o755)
    # The user's own variables tell pip where its index is.
    variables = {**os.environ, "CMAKE_CXX_COMPILER_LAUNCHER": str(launcher)}
    variables |= {"FASTPOLAR_BUILD_DIR": str(BUILD), "PYTHONPATH": ""}

    def python(*arguments):
        command = [tmp_path / "venv/bin/python", *arguments]
        done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    run(tmp_path, sys.executable, "-m", "venv", "--system-site-packages", "venv")
    python("-m", "pip", "install", "build")
    python("-m", "build", "--outdir", ".", PIP)
    (wheel,), (sources,) = tmp_path.glob("*.whl"), tmp_path.glob("*.tar.gz")
    with tarfile.open(sources) as archive:
        assert not [name for name in archive.getnames() if "/lib/blocks/" in name]
    with zipfile.ZipFile(wheel) as archive:
        (extension,) = (name for name in archive.namelist() if name.endswith(".so"))
        assert b"libgnuradio" not in archive.read(extension)

    python("-m", "pip", "install", "--no-deps", wheel)
    assert "1024" in run(tmp_path, tmp_path / "venv/bin/fastpolar", "plan", "-n1024", "-k512")
    variables["PYTHONPATH"] = str(BUILD / "python")
    imports = "import fastpolar as alone", "from gnuradio import fastpolar as whole"
    for order in (imports, imports[::-1]):
        python("-c", BOTH_AT_ONCE.format("\n".join(order)))
