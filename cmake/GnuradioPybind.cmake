# SPDX-License-Identifier: GPL-3.0-or-later
# Finds pybind11, and sets `pybind_definitions` so that our extensions share GNU Radio's types.
#
# Extensions share types only if their ABI tags are equal. A tag holds pybind11's own ABI version,
# the compiler, the standard library and the C++ ABI's revision. GCC and clang can be mixed, and
# conda-forge blanks those two parts, so we copy them. The rest must really be the same.

find_package(pybind11 REQUIRED)

# conda-forge's pybind11-abi vouches for mixed releases. Nobody else does.
execute_process(COMMAND gnuradio-config-info --pybind OUTPUT_VARIABLE gnuradio_pybind ERROR_QUIET)
string(REGEX MATCH "^[0-9]+\\.[0-9]+" gnuradio_pybind "${gnuradio_pybind}")
if(gnuradio_pybind AND NOT pybind11_VERSION MATCHES "^${gnuradio_pybind}\\." AND NOT conda_prefix)
  message(FATAL_ERROR "GNU Radio was built with pybind11 ${gnuradio_pybind}, but ${pybind11_DIR} "
                      "is ${pybind11_VERSION}. Name the matching one with -Dpybind11_DIR=...")
endif()

execute_process(
  COMMAND ${gnuradio_python} ${PROJECT_SOURCE_DIR}/python/fastpolar/cli/setup/abi.py
  OUTPUT_VARIABLE gnuradio_tag OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(gnuradio_tag MATCHES "^v[0-9]+(.*)_lib(std)?cpp(.*)$")
  set(pybind_definitions PYBIND11_COMPILER_TYPE="${CMAKE_MATCH_1}")
  # From version 3 on, this part names the standard library, and no longer changes with compilers.
  if(pybind11_VERSION VERSION_LESS 3)
    list(APPEND pybind_definitions PYBIND11_BUILD_ABI="${CMAKE_MATCH_3}")
  endif()
elseif(gnuradio_tag MATCHES "^v[0-9]+(.*)$")
  set(pybind_definitions
      PYBIND11_COMPILER_TYPE="${CMAKE_MATCH_1}" PYBIND11_STDLIB="" PYBIND11_BUILD_ABI="")
else()
  message(WARNING "GNU Radio's pybind11 ABI tag is unknown, so the module may not import")
  return()
endif()

# With another tag the build would succeed, and the import fail on an unknown base type.
set(pybind_setting "${gnuradio_tag} ${pybind11_DIR} ${pybind11_VERSION}")
if(NOT pybind_setting STREQUAL FASTPOLAR_CHECKED_PYBIND)
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_INCLUDES ${pybind11_INCLUDE_DIRS} ${PYTHON_INCLUDE_DIRS} ${Python_INCLUDE_DIRS})
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  unset(FASTPOLAR_SHARES_PYBIND_ABI CACHE)
  list(TRANSFORM pybind_definitions REPLACE "^([A-Z0-9_]+)=" "#define \\1 " OUTPUT_VARIABLE defines)
  list(JOIN defines "\n" defines)
  check_cxx_source_compiles("
    ${defines}
    #include <pybind11/detail/internals.h>
    #include <string_view>
    static_assert(std::string_view(PYBIND11_INTERNALS_ID) == \"__pybind11_internals_${gnuradio_tag}__\");
    " FASTPOLAR_SHARES_PYBIND_ABI)
  if(NOT FASTPOLAR_SHARES_PYBIND_ABI)
    message(FATAL_ERROR "GNU Radio was built with pybind11 ${gnuradio_pybind} and has the ABI tag "
      "${gnuradio_tag}, which ${pybind11_DIR} (${pybind11_VERSION}) and this compiler's standard "
      "library do not give. Name the matching pybind11 with -Dpybind11_DIR=..., or under conda "
      "install pybind11-abi beside pybind11.")
  endif()
  set(FASTPOLAR_CHECKED_PYBIND "${pybind_setting}" CACHE INTERNAL "")
endif()
