# SPDX-License-Identifier: GPL-3.0-or-later
"""The test and file packets that a link carries, and the count of those that arrive."""
