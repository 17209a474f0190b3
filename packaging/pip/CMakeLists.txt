# SPDX-License-Identifier: GPL-3.0-or-later
# The distribution `fastpolar`: the module's own sources, without what needs GNU Radio.
cmake_minimum_required(VERSION 3.18)
project(fastpolar LANGUAGES CXX)

# A source distribution carries the parts of the repository that it needs in `repository`.
get_filename_component(root repository ABSOLUTE)
if(NOT EXISTS ${root})
  get_filename_component(root ../.. ABSOLUTE)
endif()

include(${root}/cmake/Compiler.cmake)
include(${root}/cmake/Binding.cmake)
include(${root}/cmake/Version.cmake)
if(NOT SKBUILD_PROJECT_VERSION STREQUAL fastpolar_version)
  message(FATAL_ERROR "pyproject.toml must have the version of the sources, ${fastpolar_version}")
endif()

add_subdirectory(${root}/lib/core core)
add_subdirectory(${root}/lib/simulation simulation)

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
add_binding(core)
target_link_libraries(_core PRIVATE fastpolar-simulation fastpolar-core)

# gnuradio.fastpolar may be in the same process, and of another release. An ABI tag of our own keeps
# the two sets of bound classes apart, and hidden symbols keep the two cores apart.
target_compile_definitions(_core PRIVATE PYBIND11_COMPILER_TYPE="_fastpolar")
if(APPLE)
  target_link_options(_core PRIVATE LINKER:-exported_symbol,_PyInit__core)
else()
  file(WRITE ${PROJECT_BINARY_DIR}/exports.map "{ global: PyInit__core; local: *; };\n")
  target_link_options(_core PRIVATE LINKER:--version-script=${PROJECT_BINARY_DIR}/exports.map)
endif()

file(WRITE ${PROJECT_BINARY_DIR}/_build.json
     "{\"version\": 1, \"fastpolar\": \"${fastpolar_version}\"}\n")
install(TARGETS _core LIBRARY DESTINATION fastpolar)
install(FILES ${PROJECT_BINARY_DIR}/_build.json DESTINATION fastpolar)
install(DIRECTORY ${root}/python/fastpolar/ DESTINATION fastpolar PATTERN __pycache__ EXCLUDE)
install(FILES ${root}/LICENSE DESTINATION "${SKBUILD_METADATA_DIR}/licenses")
