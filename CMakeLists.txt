# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(gr-fastpolar VERSION 0.2.0 LANGUAGES CXX C)

option(FASTPOLAR_BUILD_TESTS "Build the C++ core's tests (needs GoogleTest)" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Otherwise GCC will not inline one exported function into another.
  add_compile_options(-fno-semantic-interposition)
endif()

include(cmake/GnuradioPython.cmake)
# Before GNU Radio sets it to its own guess, which is off Python's path under /usr.
set(chosen_python_dir "${GR_PYTHON_DIR}")
find_package(Gnuradio 3.10 REQUIRED)
include(cmake/Destinations.cmake)

# Otherwise an older release's file stays in place if its time is within a second of the new one's.
install(CODE "set(ENV{CMAKE_INSTALL_ALWAYS} 1)")

add_subdirectory(lib)
add_subdirectory(python)

if(FASTPOLAR_BUILD_TESTS)
  enable_testing()
  file(GLOB test_lists CONFIGURE_DEPENDS tests/*/CMakeLists.txt)
  foreach(list IN LISTS test_lists)
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endif()

include(cmake/Install.cmake)
if(NOT SKBUILD)
  include(cmake/Debian.cmake)
endif()
