# SPDX-License-Identifier: GPL-3.0-or-later
"""Check the sources with ruff, mypy, shellcheck, clang-format and clang-tidy."""

import json
import os
import re
import subprocess
import sys
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .. import command_parser
from ..setup.checkout import build_folder, source_folder

TOOLS = ("ruff", "mypy", "shellcheck", "clang-format", "clang-tidy")
# Those of the AVX2 kernel, which clang refuses.
_GCC_ONLY_FLAGS = re.compile(r" -m(move|store)-max=\d+")
Command = list[str | Path]


def main(arguments: list[str]) -> int:
    parser = command_parser(__name__, __doc__)
    parser.add_argument("--only", nargs="+", choices=TOOLS, default=TOOLS, help="tools to run")
    parser.add_argument("--fix", action="store_true", help="reformat, and apply ruff's safe fixes")
    options = parser.parse_args(arguments)
    os.chdir(source_folder())

    commands = [command for tool in options.only for command in _commands(tool, options.fix)]
    # Tools that rewrite files must not run at the same time.
    with ThreadPoolExecutor(1 if options.fix else os.cpu_count()) as pool:
        failures = sum(not passed for passed in pool.map(_passes, commands))
    print(f"lint: {failures} of {len(commands)} checks failed" if failures else "lint: clean")
    return 1 if failures else 0


def _commands(tool: str, fix: bool) -> list[Command]:
    if tool == "ruff":
        ruff = _python_tools() / "ruff"
        if fix:
            return [[ruff, "check", "--fix"], [ruff, "format"]]
        return [[ruff, "check"], [ruff, "format", "--diff"]]
    if tool == "mypy":
        return [[_python_tools() / "mypy"]]
    if tool == "shellcheck":
        return [[tool, "-x", "gr-fastpolar", ".ci/run", *Path("tools").rglob("*.sh")]]
    if tool == "clang-format":
        folders = map(Path, ("include", "lib", "python", "tests", "examples"))
        files = [path for top in folders for path in top.rglob("*") if path.suffix in (".h", ".cc")]
        return [[tool, "-i" if fix else "--dry-run", "-Werror", *files]]
    database, sources = _one_command_a_file()
    # A unity file lies in the build folder, which may be far from the settings.
    options: Command = ["--quiet", "--config-file=.clang-tidy", "-p", database]
    return [[tool, *options, source] for source in sources]


def _python_tools() -> Path:
    """Return the folder of the pinned tools, whose venv is never on the module's import path."""
    folder = build_folder() / "lint-venv"
    requirements, installed = Path("tools/lint-requirements.txt"), folder / "installed.txt"
    if not installed.exists() or installed.read_text() != requirements.read_text():
        print(f"lint: installing {requirements} in {folder}", file=sys.stderr)
        venv.create(folder, clear=True, with_pip=True)
        if not _passes([folder / "bin/python", "-m", "pip", "install", "-r", requirements]):
            raise OSError(f"pip could not install {requirements}")
        installed.write_text(requirements.read_text())
    return folder / "bin"


def _one_command_a_file() -> tuple[Path, list[str]]:
    """Write a compilation database without the kernel's repeats, one per instruction set.

    Sources that are compiled as one file are checked as one, which spares parsing their headers.
    """
    entries: dict[str, dict[str, str]] = {}
    for entry in json.loads((build_folder() / "compile_commands.json").read_text()):
        entry["command"] = _GCC_ONLY_FLAGS.sub("", entry["command"])
        entries.setdefault(entry["file"], entry)
    folder = build_folder() / "lint"
    folder.mkdir(exist_ok=True)
    (folder / "compile_commands.json").write_text(json.dumps(list(entries.values())))
    return folder, list(entries)


def _passes(command: Command) -> bool:
    # With the built module on its path, mypy would find the package under two names.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    result = subprocess.run(
        command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    if result.returncode:
        print(f"--- {Path(command[0]).name} failed\n{result.stdout}", flush=True)
    return result.returncode == 0
