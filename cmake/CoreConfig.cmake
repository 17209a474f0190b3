# SPDX-License-Identifier: GPL-3.0-or-later
# Defines the target fastpolar::core.

include(CMakeFindDependencyMacro)
find_dependency(Threads)
include("${CMAKE_CURRENT_LIST_DIR}/fastpolarTargets.cmake")
