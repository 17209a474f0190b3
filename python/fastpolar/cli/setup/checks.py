# SPDX-License-Identifier: GPL-3.0-or-later
"""The checks of `doctor`. One that depends on another's problem is left out."""

import os
import platform
import shlex
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .abi import gnuradio_tag
from .checkout import checkout
from .facts import Facts, release, sees_gnuradio
from .grc import DESCRIPTORS, blocks_folder, expose_blocks
from .prefix import conda_prefix, own_prefix


class Finding(NamedTuple):
    level: str
    topic: str
    text: str
    fix: str = ""


Findings = Iterator[Finding]
REBUILD = "delete the build folder, then build and install gr-fastpolar again on this machine"
REMOVE = (
    "remove it with `gr-fastpolar uninstall --prefix FOLDER`, "
    f"`{'conda' if conda_prefix() else 'apt'} remove` or `pip uninstall`"
)
# Where conda-forge's name is not Debian's without its "python3-".
CONDA_NAMES = {"gnuradio": "gnuradio-core", "python3-matplotlib": "matplotlib-base"}


def findings() -> Findings:
    # A checkout's GRC always starts through ./gr-fastpolar, and a venv's through its launcher.
    if checkout() or _grc_launcher():
        expose_blocks()
    facts = Facts()
    for check in (_interpreter, _numpy, _gnuradio, _pybind11, _module, _grc, _decoder, _extras):
        yield from check(facts)


def _interpreter(facts: Facts) -> Findings:
    version = platform.python_version()
    text, built = f"{version} at {sys.executable}", facts.built_with.get("python", version)
    if release(built) != release(version):
        yield Finding("PROBLEM", "Python", f"{text}, but the module is for {built}", REBUILD)
    else:
        yield Finding("ok", "Python", text)
    first = shutil.which("python3") or sys.executable
    if "gnuradio" in facts.values and first != sys.executable and not sees_gnuradio(first):
        text = f"{first}, the first on PATH, cannot import GNU Radio"
        yield Finding("note", "Python", text, "run scripts with `gr-fastpolar python`")


def _numpy(facts: Facts) -> Findings:
    if "numpy" not in facts.values:
        fix = _get("python3-numpy", "remove any NumPy that pip installed")
        yield Finding("PROBLEM", "NumPy", facts.errors["numpy"], fix)
        return
    version, folder = facts.values["numpy"]
    text = f"{version} in {folder}"
    # pybind11 learnt NumPy 2's layout in 2.12.
    if release(version) >= (2, 0) and facts.pybind11 and release(facts.pybind11) < (2, 12):
        fix = f"{sys.executable} -m pip uninstall numpy, or take its folder off PYTHONPATH"
        if conda_prefix():
            fix += ", then conda install -c conda-forge 'numpy<2'"
        yield Finding("PROBLEM", "NumPy", f"{text}, but this GNU Radio needs NumPy 1", fix)
    else:
        yield Finding("ok", "NumPy", text)


def _gnuradio(facts: Facts) -> Findings:
    if "gnuradio" not in facts.values:
        fix = _get("gnuradio", "mend NumPy first if it has a problem")
        yield Finding("PROBLEM", "GNU Radio", facts.errors["gnuradio"], fix)
        return
    version = facts.values["gnuradio"]
    built = facts.built_with.get("gnuradio", version)
    if release(built, 3) != release(version, 3):
        yield Finding("PROBLEM", "GNU Radio", f"{version}, but the module is for {built}", REBUILD)
    else:
        yield Finding("ok", "GNU Radio", version)


def _pybind11(facts: Facts) -> Findings:
    ours, theirs = facts.built_with.get("pybind11"), facts.pybind11
    our_tag, their_tag = facts.abi_tag, gnuradio_tag()
    if conda_prefix():
        fix = f"conda install -c conda-forge pybind11 pybind11-abi; {REBUILD}"
    else:
        fix = f"build again with -Dpybind11_DIR= naming pybind11 {theirs} (Debian's pybind11-dev)"
    if our_tag and their_tag and our_tag != their_tag:
        text = f"the module's ABI tag is {our_tag}, but GNU Radio's is {their_tag}"
        same_release = release(ours or "") == release(theirs or "")
        # A new build copies the rest of the tag from GNU Radio.
        yield Finding("PROBLEM", "pybind11", text, REBUILD if same_release else fix)
    elif ours and theirs and release(ours) != release(theirs) and not conda_prefix():
        # conda-forge's pybind11-abi vouches for mixed releases. Nobody else does.
        yield Finding("PROBLEM", "pybind11", f"{ours}, but GNU Radio's is {theirs}", fix)
    elif our_tag and their_tag:
        yield Finding("ok", "pybind11", f"{ours}, with GNU Radio's ABI tag, {our_tag}")
    else:
        whose = "GNU Radio's" if our_tag else "the module's"
        yield Finding("note", "pybind11", f"not compared: {whose} ABI tag is unknown")


def _module(facts: Facts) -> Findings:
    if "gnuradio" not in facts.values:
        return
    ours = facts.package.resolve()
    folders = (Path(name, "fastpolar").resolve() for name in facts.values["package_path"])
    copies = list(dict.fromkeys(path for path in folders if (path / "__init__.py").is_file()))
    if checkout() and not any(ours.glob("_core*.so")):
        yield Finding("PROBLEM", "Module", "not built", "mend what the set-up reported above")
    elif ours not in copies:
        fix = _export("PYTHONPATH", ours.parents[1])
        yield Finding("PROBLEM", "Module", f"{ours} is not on Python's path", fix)
    elif copies[0] != ours:
        yield Finding("PROBLEM", "Module", f"{ours} is hidden by {copies[0]}", REMOVE)
    elif "module" not in facts.values:
        yield Finding("PROBLEM", "Module", facts.errors["module"], REBUILD)
    else:
        yield Finding("ok", "Module", f"{facts.built_with.get('fastpolar')} in {ours}")
        for other in copies[1:]:
            yield Finding("note", "Module", f"another copy, not used here, is in {other}")


def _grc(facts: Facts) -> Findings:
    if "gnuradio" not in facts.values:
        return
    if "block_paths" not in facts.values:
        error = facts.errors["block_paths"]
        if conda_prefix() and "No module named 'gnuradio.grc'" in error:
            yield Finding("note", "GRC blocks", "GRC is not installed", _get("gnuradio-grc"))
        else:
            yield Finding("note", "GRC blocks", f"GRC does not load: {error}")
        return
    ours = blocks_folder()
    found = [path for name in facts.values["block_paths"] for path in Path(name).rglob(DESCRIPTORS)]
    # The last description of a block wins.
    used = found[-1].resolve().parent if found else None
    if used and (ours is None or used == ours.resolve()):
        yield Finding("ok", "GRC blocks", str(used))
    elif ours is None:
        yield Finding("PROBLEM", "GRC blocks", "they are not installed", REBUILD)
    elif used is None:
        fix = _export("GRC_BLOCKS_PATH", ours)
        yield Finding("PROBLEM", "GRC blocks", f"GRC does not search {ours}", fix)
    else:
        fix = f"start GRC with `gr-fastpolar companion`, or {REMOVE}"
        yield Finding("PROBLEM", "GRC blocks", f"GRC prefers the copy in {used}", fix)
    launcher = _grc_launcher()
    if launcher and shutil.which("grcc") != str(launcher):
        text = f"only the grcc and gnuradio-companion in {launcher.parent} find them"
        yield Finding("note", "GRC blocks", text, "activate the venv, or put that folder on PATH")


def _decoder(facts: Facts) -> Findings:
    if "module" not in facts.values:
        return
    forced = os.environ.get("FASTPOLAR_SIMD")
    if "targets" not in facts.values:
        fix = "unset FASTPOLAR_SIMD" if forced else "build with -DFASTPOLAR_KERNELS=portable"
        yield Finding("PROBLEM", "Instruction set", facts.errors["targets"], fix)
        return
    first, *others = facts.values["targets"]
    text = first + (f" (also usable: {', '.join(others)})" if others else "")
    if forced:
        yield Finding("note", "Instruction set", f"{text}, forced", "unset FASTPOLAR_SIMD")
    else:
        yield Finding("ok", "Instruction set", text)
    if facts.values.get("decodes"):
        yield Finding("ok", "Flowgraph", "decodes a frame with an error in it")
    else:
        text = "decodes wrongly" if "decodes" in facts.values else facts.errors["decodes"]
        yield Finding("PROBLEM", "Flowgraph", text, REBUILD)


def _extras(facts: Facts) -> Findings:
    if names := facts.values.get("missing"):
        fix = _get(" ".join(f"python3-{name}" for name in names))
        yield Finding("note", "Extras", f"`simulate` and plots want {', '.join(names)}", fix)
    prefix = own_prefix()
    if prefix and not shutil.which("gr-fastpolar"):
        text = "gr-fastpolar is not on PATH"
        yield Finding("note", "Command", text, _export("PATH", prefix / "bin"))


def _grc_launcher() -> Path | None:
    """Return the `grcc` that pip installed with this copy, if it did."""
    prefix = own_prefix()
    if prefix is None or not (prefix / "bin/grcc").is_file():
        return None
    return prefix / "bin/grcc" if b"fastpolar" in (prefix / "bin/grcc").read_bytes() else None


def _get(packages: str, first: str = "") -> str:
    """Return the fix for packages, given by Debian's names, that Python cannot import."""
    settings = Path(sys.prefix, "pyvenv.cfg")
    if settings.is_file() and "system-site-packages = false" in settings.read_text():
        python = Path(conda_prefix() or "/usr", "bin/python3")
        return f"make the venv again with `{python} -m venv --system-site-packages`"
    command = f"sudo apt install {packages}"
    if conda_prefix():
        names = (CONDA_NAMES.get(name, name.removeprefix("python3-")) for name in packages.split())
        command = f"conda install -c conda-forge {' '.join(names)}"
    return f"{first}, or {command}" if first else command


def _export(variable: str, folder: Path) -> str:
    return f"export {variable}={shlex.quote(str(folder))}${{{variable}:+:${variable}}}"
