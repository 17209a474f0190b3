# SPDX-License-Identifier: GPL-3.0-or-later
"""`ctest` runs every folder of tests."""

import json

from install_tools import BUILD, run
from paths import TESTS


def test_every_folder_of_tests_is_registered(tmp_path):
    # Asked from elsewhere, so that ctest keeps no log in the build folder.
    (tmp_path / "CTestTestfile.cmake").write_text(f"subdirs([[{BUILD}]])")
    tests = json.loads(run(tmp_path, "ctest", "--show-only=json-v1"))["tests"]
    properties = {
        test["name"]: {entry["name"]: entry["value"] for entry in test["properties"]}
        for test in tests
    }
    folders = {path.relative_to(TESTS).parts[0] for path in TESTS.rglob("test_*.py")}
    assert {f"python-{folder}" for folder in folders} <= set(properties)
    compiled = [found for found in properties.values() if "FIXTURES_REQUIRED" in found]
    assert {found["WORKING_DIRECTORY"] for found in compiled} == {
        str(BUILD / "tests" / path.parent.name) for path in TESTS.glob("*/CMakeLists.txt")
    }


def test_the_python_tests_find_the_module_with_nothing_set_up(tmp_path):
    (tmp_path / "CTestTestfile.cmake").write_text(f"subdirs([[{BUILD}]])")
    command = "ctest", "--verbose", "-R", "^python-plan$"
    assert " tests collected" in run(tmp_path, *command, PYTEST_ADDOPTS="--collect-only")
