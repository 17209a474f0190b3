# SPDX-License-Identifier: GPL-3.0-or-later
"""Where each release's files are, and how their JSON documents are compared."""

import json
from pathlib import Path

from paths import TESTS

FIRST, SECOND = TESTS / "data" / "release_1", TESTS / "data" / "release_2"


def fields(value, at=""):
    """Every path into a JSON document."""
    if isinstance(value, list):
        return {path for item in value for path in fields(item, at)}
    if isinstance(value, dict):
        return {at}.union(*(fields(item, f"{at}/{key}") for key, item in value.items()))
    return {at}


def loaded(path):
    return json.loads(Path(path).read_text())
