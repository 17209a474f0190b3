# SPDX-License-Identifier: GPL-3.0-or-later
"""Builds the file-backed SoapySDR driver, and hides every other driver from a process."""

import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio.fastpolar.cli.setup.checkout import build_folder
from gnuradio.fastpolar.cli.setup.prefix import conda_prefix
from paths import TESTS

SOURCE = TESTS / "radio" / "file_device.cc"
# conda-forge's SoapySDR ignores SOAPY_SDR_ROOT, and always searches its environment.
CONDA_DRIVERS = list(Path(sys.base_prefix).glob("lib/SoapySDR/modules*")) if conda_prefix() else []


def only_the_test_driver():
    """Return the variables that a process needs before it first opens a Soapy block."""
    pytest.importorskip("gnuradio.soapy")
    if any(any(folder.iterdir()) for folder in CONDA_DRIVERS):
        pytest.skip("this conda environment has other Soapy drivers, which cannot be hidden")
    text = b"".join(path.read_bytes() for path in [SOURCE, *sorted(SOURCE.parent.glob("*.h"))])
    folder = build_folder() / "soapy" / hashlib.sha256(text).hexdigest()[:12]
    module = folder / "libfastpolar_file.so"
    if not module.exists():
        folder.mkdir(parents=True, exist_ok=True)
        draft = folder / f"draft-{os.getpid()}"
        flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "SoapySDR"], text=True)
        compiler = [
            os.environ.get("CXX", "c++"),
            "-std=c++17",
            "-O2",
            "-pthread",
            "-shared",
            "-fPIC",
        ]
        subprocess.run([*compiler, SOURCE, "-o", draft, *flags.split()], check=True)
        draft.replace(module)
    # The plug-in path only adds to the system's modules. Moving the root is what hides them.
    return {"SOAPY_SDR_ROOT": str(folder / "nothing"), "SOAPY_SDR_PLUGIN_PATH": str(folder)}


def device(path, **more):
    settings = {"driver": "fastpolar_file", "path": path, **more}
    return ",".join(f"{key}={value}" for key, value in settings.items())


def logged(path):
    """Return the driver's log as the values of each setting, in order."""
    values = {}
    for line in Path(path).read_text().splitlines():
        name, _, value = line.partition(" ")
        values.setdefault(name, []).append(value)
    return values


def start(*arguments, **options):
    return subprocess.Popen(
        [sys.executable, *arguments],
        env={**os.environ, **only_the_test_driver()},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )


def command(arguments):
    return start("-m", "gnuradio.fastpolar", *arguments.split())


def finish(process, status=0):
    try:
        printed = "".join(process.communicate(timeout=60))
    finally:
        process.kill()
    assert process.returncode == status, printed
    return printed


class Commands:
    """One process that runs many short commands, each in the caller's current folder."""

    SERVER = """if True:
        import contextlib, gc, io, json, os, sys
        from gnuradio.fastpolar.cli import main
        for folder, line in map(json.loads, sys.stdin):
            os.chdir(folder)
            printed = io.StringIO()
            with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
                status = main(line.split())
            gc.collect()  # SoapySDR would hand out a device again that is still open.
            print(json.dumps([status, printed.getvalue()]), flush=True)
    """

    def __enter__(self):
        self._process = start("-c", self.SERVER, stdin=subprocess.PIPE)
        return self

    def __exit__(self, *_):
        finish(self._process)

    def run(self, line, status=0):
        print(json.dumps([os.getcwd(), line]), file=self._process.stdin, flush=True)
        answer = self._process.stdout.readline()
        assert answer, self._process.stderr.read()
        actual, printed = json.loads(answer)
        assert actual == status, printed
        return printed
