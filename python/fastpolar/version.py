# SPDX-License-Identifier: GPL-3.0-or-later
"""The release, as the build recorded it."""

import json
from pathlib import Path

__version__: str = json.loads(Path(__file__).with_name("_build.json").read_text())["fastpolar"]
