# SPDX-License-Identifier: GPL-3.0-or-later
add_custom_target(fastpolar-core-tests)
