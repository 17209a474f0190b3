# SPDX-License-Identifier: GPL-3.0-or-later
"""Lets the tests, and the scripts that they start, run on the distribution `fastpolar`.

They import `gnuradio.fastpolar`, so where GNU Radio is absent conftest.py puts this package on the
path. It makes that name lead to `fastpolar`, and skips a test that uses any other part of GNU
Radio, or a block. `fastpolar` itself finds no such part.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec

import fastpolar
from fastpolar.distribution import block_names


def _skip():
    import_module("pytest").skip("needs GNU Radio", allow_module_level=True)


def _refuse_the_package(name):
    frame = sys._getframe()
    while frame.f_globals["__name__"] == __name__ or "importlib" in frame.f_globals["__name__"]:
        frame = frame.f_back
    if frame.f_globals["__name__"].partition(".")[0] == "fastpolar":
        raise ModuleNotFoundError(f"No module named {name!r}", name=name)


class Absent:
    """Any part of GNU Radio. Only calling it skips, so that a file's other tests still run."""

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        return self

    def __call__(self, *arguments, **options):
        _skip()

    def __mro_entries__(self, bases):
        return (_AbsentBase,)


class _AbsentBase:
    def __init__(self, *arguments, **options):
        _skip()


def __getattr__(name):
    if name.startswith("_"):
        raise AttributeError(name)
    _refuse_the_package(f"gnuradio.{name}")
    return Absent()


class _Alias:
    """An import finder and loader."""

    def find_spec(self, name, path, target=None):
        if name.startswith("gnuradio.fastpolar."):
            return ModuleSpec(name, self)
        if name.startswith("gnuradio."):
            _refuse_the_package(name)
            _skip()
        return None

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        sys.modules[module.__name__] = import_module(module.__name__.removeprefix("gnuradio."))

    def get_code(self, name):
        """For `python -m`."""
        return compile(f"import {name.removeprefix('gnuradio.')}", name, "exec")


for block in block_names():
    setattr(fastpolar, block, Absent())
fastpolar.nr.cell_receiver = sys.modules["pmt"] = Absent()
sys.modules["gnuradio.fastpolar"] = fastpolar
sys.meta_path.insert(0, _Alias())
