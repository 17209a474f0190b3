# SPDX-License-Identifier: GPL-3.0-or-later
"""./gr-fastpolar in a stand-in for a conda environment. check_installations.sh uses a real one."""

import re

import pytest
import yaml
from gnuradio import fastpolar as fp
from machine import Machine, conda_environment
from paths import ROOT


@pytest.fixture
def machine(tmp_path):
    machine = Machine(tmp_path)
    machine.be_debian(missing="*")
    return machine


def test_it_builds_with_the_environments_python_and_never_calls_apt(machine):
    active = machine.be_conda()
    result = machine.run("python", "-c", "import sys; print(sys.executable)", **active)
    assert result.stdout == f"{active['CONDA_PREFIX']}/bin/python\n"
    assert not machine.log.read_text()


def test_it_names_the_missing_packages_and_builds_nothing(machine):
    # The environment has pybind11-abi, which must not pass for pybind11.
    result = machine.run("demo", **machine.be_conda(missing=["libhwy", "pybind11"]))
    assert result.returncode == 1
    assert "conda install -c conda-forge libhwy pybind11\n" in result.stderr
    assert not machine.log.read_text() and not list(machine.root.glob("build*"))


def test_another_compiler_package_will_do(machine):
    active = machine.be_conda(missing=["cxx-compiler"])
    assert "cxx-compiler" in machine.run("python", "-V", **active).stderr
    (machine.folder / "envs/radio/conda-meta/gxx_linux-64-15.1-h0.json").touch()
    assert machine.run("python", "-V", **active).returncode == 0


def test_a_package_of_one_command_is_named_but_stops_nothing(machine):
    result = machine.run("simulate", **machine.be_conda(missing=["tqdm"]))
    assert "conda-forge tqdm\n" in result.stderr and "Building" in result.stderr


def test_the_environment_file_has_all_that_the_tests_need(machine):
    assert "lacks" not in machine.run("test", "--no-such-flag", **machine.be_conda()).stderr
    assert len(set(conda_environment())) == len(conda_environment())


def test_changing_between_environments_rebuilds_nothing(machine):
    places = [machine.be_conda("one"), machine.be_conda("two"), {"FASTPOLAR_SKIP_APT": "1"}]
    assert all("Building" in machine.run("python", "-V", **place).stderr for place in places)
    assert all(machine.run("python", "-V", **place).stderr == "" for place in places)


def test_one_build_folder_never_mixes_two_environments(machine):
    machine.run("python", "-V", FASTPOLAR_SKIP_APT="1")
    active = machine.be_conda()
    result = machine.run("python", "-V", FASTPOLAR_BUILD_DIR=str(machine.root / "build"), **active)
    assert "starting again" in result.stderr
    assert machine.cached("PYTHON_EXECUTABLE").startswith(active["CONDA_PREFIX"])


def test_the_packages_have_the_modules_version():
    recipe = yaml.safe_load((ROOT / "packaging/conda/recipe.yaml").read_text())
    pip = re.search(r'^version = "(.*)"', (ROOT / "packaging/pip/pyproject.toml").read_text(), re.M)
    assert recipe["package"]["version"] == pip[1] == fp.__version__
