# SPDX-License-Identifier: GPL-3.0-or-later
"""Folders stay small, and the package's imports follow docs/architecture.md, in functions too."""

import ast
from collections import defaultdict
from graphlib import TopologicalSorter

from paths import ROOT

PACKAGE = ROOT / "python" / "fastpolar"
LAYERS = ["support", "packets", "code", "plan", "decoding", "nr", "blocks"]
LAYERS += ["radio", "simulation", "studies", "cli"]
SOURCES = {".c", ".cc", ".cmake", ".h", ".py", ".pyi", ".sh"}


def module_at(path):
    files = path.with_suffix(".py"), path / "__init__.py"
    return next((file for file in files if file.is_file()), None)


def imports(file):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert "gnuradio.fastpolar" not in ast.unparse(node), f"{file}: use a relative import"
        if isinstance(node, ast.ImportFrom) and node.level:
            source = file.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for alias in node.names:
                compiled = (source / f"{alias.name}.pyi").is_file()
                if not compiled and (found := module_at(source / alias.name) or module_at(source)):
                    yield found


GRAPH = {file: set(imports(file)) for file in PACKAGE.rglob("*.py")}


def test_a_package_imports_only_from_those_before_it():
    def layer(file):
        top = file.relative_to(PACKAGE).parts[0]
        loose = -1 if top in ("version.py", "distribution.py") else len(LAYERS)
        return loose if top.endswith(".py") else LAYERS.index(top)

    assert not [(a, b) for a in GRAPH for b in GRAPH[a] if layer(b) > layer(a)]


def test_there_is_no_cycle():
    assert len(list(TopologicalSorter(GRAPH).static_order())) == len(GRAPH)


def test_no_folder_of_source_holds_more_than_16_units():
    """A header and the source file of its name are one unit."""
    units = defaultdict(set)
    for top in ("cmake", "include", "lib", "packaging", "python", "tests", "tools"):
        for file in (ROOT / top).rglob("*"):
            if file.suffix in SOURCES:
                units[str(file.parent.relative_to(ROOT))].add(file.stem)
    del units["python/fastpolar/cli/commands"]
    assert {folder: len(names) for folder, names in units.items() if len(names) > 16} == {}
    assert len(list(PACKAGE.glob("*.py"))) <= 6
