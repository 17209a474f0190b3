# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens and sets up SoapySDR devices."""
