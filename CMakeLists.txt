# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(gr-fastpolar VERSION 0.3.0 LANGUAGES CXX C)

option(FASTPOLAR_BUILD_TESTS "Require GoogleTest, and build the C++ tests with the rest" OFF)
option(FASTPOLAR_MANIFEST "List the installed files for `gr-fastpolar uninstall`" ON)

include(cmake/Compiler.cmake)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/GnuradioPython.cmake)
include(cmake/Conda.cmake)
# Before GNU Radio sets it to its own guess, which is off Python's path under /usr.
set(chosen_python_dir "${GR_PYTHON_DIR}")
find_package(Gnuradio 3.10 REQUIRED)
include(cmake/Destinations.cmake)

# Otherwise an older release's file stays in place if its time is within a second of the new one's.
install(CODE "set(ENV{CMAKE_INSTALL_ALWAYS} 1)")

add_subdirectory(lib)
add_subdirectory(python)

include(cmake/Install.cmake)
if(NOT SKBUILD)
  include(cmake/Tests.cmake)
  include(cmake/Debian.cmake)
endif()
