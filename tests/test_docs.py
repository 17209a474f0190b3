# SPDX-License-Identifier: GPL-3.0-or-later
"""The snippets that a new user copies first. Each holds its own assertions."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.mark.parametrize("page", ["README.md", "docs/usage.md"])
def test_python_snippets_run(page):
    snippets = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert any("assert" in snippet for snippet in snippets)
    exec(compile("\n".join(snippets), page, "exec"), {})
