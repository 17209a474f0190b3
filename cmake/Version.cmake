# SPDX-License-Identifier: GPL-3.0-or-later
# Sets `fastpolar_version` for the projects that are configured without the top CMakeLists.txt.

file(STRINGS ${CMAKE_CURRENT_LIST_DIR}/../CMakeLists.txt line REGEX "^project\\(gr-fastpolar ")
string(REGEX MATCH "[0-9]+\\.[0-9.]+" fastpolar_version "${line}")
