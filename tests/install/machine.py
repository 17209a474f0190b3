# SPDX-License-Identifier: GPL-3.0-or-later
"""./gr-fastpolar on a tiny project, with stand-ins for the package tools."""

import os
import pty
import re
import shutil
import subprocess
import sys

import yaml
from paths import ROOT

# Only these are on PATH, so no test can reach the real apt-get or sudo.
TOOLS = "bash basename cat cmake comm cp dirname env flock getconf grep mkdir ninja readlink rm"
TOOLS += " sed sh sort tee touch tr"
PROJECT = f"""
cmake_minimum_required(VERSION 3.18)
project(tiny NONE)
set(PYTHON_EXECUTABLE {sys.executable} CACHE FILEPATH "")
option(FASTPOLAR_THIS_CPU_ONLY "" OFF)
add_custom_command(OUTPUT built COMMAND cp ${{CMAKE_SOURCE_DIR}}/source built
                   DEPENDS source COMMENT "Building the source")
add_custom_target(fastpolar-python ALL DEPENDS built)
"""


def conda_environment():
    listed = yaml.safe_load((ROOT / "packaging/conda/environment.yml").read_text())
    return [entry.split()[0] for entry in listed["dependencies"]]


class Machine:
    def __init__(self, folder):
        self.folder, self.root, self.bin = folder, folder / "check out", folder / "bin"
        for name in (
            "gr-fastpolar",
            "packages.txt",
            "packaging/conda/packages.txt",
            "tools/setup.sh",
        ):
            (self.root / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, self.root / name)
        (self.root / "python").symlink_to(ROOT / "python")
        (self.root / "CMakeLists.txt").write_text(PROJECT)
        (self.root / "source").write_text("first")
        self.bin.mkdir()
        for tool in TOOLS.split():
            if found := shutil.which(tool):
                (self.bin / tool).symlink_to(found)
        self.log = folder / "calls"
        self.log.touch()

    def tool(self, name, script):
        (self.bin / name).write_text(f"#!/bin/sh\n{script}\n")
        (self.bin / name).chmod(0o755)

    def intercept(self, name, pattern, script):
        """Run `script` in place of a tool whose arguments match the shell pattern."""
        real = (self.bin / name).readlink()
        (self.bin / name).unlink()
        self.tool(
            name, f'real={real}; case "$*" in {pattern}) {script};; *) exec "$real" "$@";; esac'
        )

    def be_debian(self, missing="none", architecture="amd64", user=0, apt_status=0):
        self.tool("id", f"echo {user}")
        self.tool("dpkg", f"echo {architecture}")
        state = f"case $p in {missing}) echo config-files $p;; *) echo installed $p;; esac"
        self.tool("dpkg-query", f"shift 3; for p; do {state}; done")
        self.tool("apt-get", f'echo apt-get "$@" | tee -a {self.log}; exit {apt_status}')

    def be_conda(self, name="radio", missing=()):
        """Return the variables of an active environment with every package that is not missing."""
        prefix = self.folder / "envs" / name
        (prefix / "conda-meta").mkdir(parents=True)
        (prefix / "bin").mkdir()
        (prefix / "bin/python").symlink_to(sys.executable)
        for package in set(conda_environment()) - set(missing):
            (prefix / "conda-meta" / f"{package}-1.2-h0.json").touch()
        return {"CONDA_PREFIX": str(prefix)}

    def cached(self, name, build="build"):
        cache = (self.root / build / "CMakeCache.txt").read_text()
        return re.search(rf"^{name}:\w+=(.*)", cache, re.MULTILINE)[1]

    def run(self, *arguments, answer=None, **environment):
        options = {"stdin": subprocess.DEVNULL, "stderr": subprocess.PIPE}
        keyboard, terminal = pty.openpty()
        if answer is not None:
            os.write(keyboard, answer.encode())
            options = {"stdin": terminal, "stderr": terminal}
        try:
            return subprocess.run(
                [self.root / "gr-fastpolar", *arguments],
                cwd=self.folder,
                env={"PATH": str(self.bin), **environment},
                stdout=subprocess.PIPE,
                text=True,
                timeout=60,
                **options,
            )
        finally:
            os.close(keyboard)
            os.close(terminal)

    def installed(self):
        return self.log.read_text().partition("--no-install-recommends")[2].split()
