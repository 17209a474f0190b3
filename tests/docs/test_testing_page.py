# SPDX-License-Identifier: GPL-3.0-or-later
"""The tests that docs/testing.md lists pass, and count the same in every run."""

import unittest

import pytest
from doc_tools import snippets_in
from example_tools import HOME
from gnuradio import fastpolar as fp
from paths import ROOT


@pytest.fixture(scope="module")
def page():
    names = {"__name__": "page"}
    exec(compile("\n".join(snippets_in("docs/testing.md")), "docs/testing.md", "exec"), names)
    return names


def run_tests_in(page):
    functions = [each for name, each in page.items() if name.startswith("test_")]
    for function in functions:
        function()
    cases = [each for name, each in page.items() if name.startswith("qa_")]
    suite = unittest.TestSuite(map(unittest.defaultTestLoader.loadTestsFromTestCase, cases))
    suite.debug()
    return len(functions) + suite.countTestCases()


@pytest.mark.parametrize("runs", [3, pytest.param(200, marks=pytest.mark.full)])
def test_the_listed_tests_pass_with_the_same_counts_in_every_run(page, monkeypatch, runs):
    checkers, make_checker = [], fp.packet_checker
    monkeypatch.setattr(
        fp, "packet_checker", lambda: checkers.append(make_checker()) or checkers[-1]
    )
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("HOME", HOME.name)
    outcomes = set()
    for _ in range(runs):
        checkers.clear()
        assert run_tests_in(page) == len(checkers) == 5
        outcomes.add(tuple(checker.summary() for checker in checkers))
    assert len(outcomes) == 1, outcomes
