# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds out why packets did not arrive."""
