# SPDX-License-Identifier: GPL-3.0-or-later
"""Fixtures and settings for every test."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import settings

sys.path.insert(0, str(Path(__file__).with_name("helpers")))

if not find_spec("gnuradio"):
    os.environ["PYTHONPATH"] = str(Path(__file__).with_name("without_gnuradio"))
    sys.path.insert(0, os.environ["PYTHONPATH"])
    import gnuradio  # noqa: F401

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")


@pytest.fixture(scope="session")
def shared_data():
    """The folder of outside reference data, which is not part of the repository."""
    beside_checkout = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("FASTPOLAR_TEST_DATA", beside_checkout))
    if not folder.is_dir():
        reason = f"no reference data in {folder} (FASTPOLAR_TEST_DATA names another folder)"
        if "FASTPOLAR_TEST_DATA" in os.environ:
            pytest.fail(reason)
        pytest.skip(reason)
    return folder


@pytest.fixture(scope="session")
def platform(tmp_path_factory):
    """GRC with its library of blocks, which takes seconds to load."""
    from grc_tools import load_platform

    return load_platform(tmp_path_factory.mktemp("grc"))
