# SPDX-License-Identifier: GPL-3.0-or-later
"""Readers and writers of the files that users bring: text, .npy, raw frames and frozen sets."""
