# SPDX-License-Identifier: GPL-3.0-or-later
"""Run GNU Radio's Python with gnuradio.fastpolar on its path."""

from __future__ import annotations

import os
import sys


def main(arguments: list[str]) -> int:
    os.execv(sys.executable, [sys.executable, *arguments])
