# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraphs that the commands run, and what they report."""
