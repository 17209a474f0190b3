# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates by simulation: request -> jobs -> chunks on workers -> counts -> curves."""
