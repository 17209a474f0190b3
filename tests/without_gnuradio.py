# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the tests on the distribution `fastpolar`. conftest.py imports it if GNU Radio is absent.

The tests import `gnuradio.fastpolar`, so that name is made to lead to `fastpolar`. A test, or a
file of tests, is skipped when it imports any other part of GNU Radio.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

import fastpolar
import pytest


def refuse(name):
    """Skip if a test wants `name`. If the package itself does, that is a failure."""
    frame = sys._getframe()
    while frame.f_globals["__name__"] == __name__ or "importlib" in frame.f_globals["__name__"]:
        frame = frame.f_back
    if frame.f_globals["__name__"].partition(".")[0] == "fastpolar":
        raise ModuleNotFoundError(f"No module named {name!r}", name=name)
    pytest.skip("needs GNU Radio", allow_module_level=True)


class Alias:
    def find_spec(self, name, path, target=None):
        if name.startswith("gnuradio.fastpolar."):
            return ModuleSpec(name, self)
        if name.partition(".")[0] in ("gnuradio", "pmt"):
            refuse(name)
        return None

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        sys.modules[module.__name__] = import_module(module.__name__.removeprefix("gnuradio."))


sys.modules["gnuradio"] = gnuradio = ModuleType("gnuradio")
sys.modules["gnuradio.fastpolar"] = gnuradio.fastpolar = fastpolar
gnuradio.__path__ = []
sys.meta_path.insert(0, Alias())
