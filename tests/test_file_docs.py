# SPDX-License-Identifier: GPL-3.0-or-later
"""The snippets in the pages on files and simulation. Each holds its own assertions."""

import re
from pathlib import Path

import pytest

DOCS = Path(__file__).resolve().parents[1] / "docs"


@pytest.mark.parametrize("page", ["files.md", "simulation.md"])
def test_python_snippets_run_and_write_what_is_shown(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (DOCS / page).read_text()
    snippets = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    assert any("assert" in snippet for snippet in snippets)
    exec(compile("\n".join(snippets), page, "exec"), {})
    for shown in re.findall(r"```json\n(.*?)```", text, re.DOTALL):
        assert shown == Path("code.json").read_text()
