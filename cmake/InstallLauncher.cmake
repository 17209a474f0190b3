# SPDX-License-Identifier: GPL-3.0-or-later
# Runs while installing, when `python_dir` is known. Install.cmake sets the other variables.

get_filename_component(prefix "${CMAKE_INSTALL_PREFIX}/" ABSOLUTE)
get_filename_component(bin_dir "${bin_dir}" ABSOLUTE BASE_DIR "${prefix}")
set(modules "")
if(NOT in_wheel)
  get_filename_component(modules "${python_dir}" ABSOLUTE BASE_DIR "${prefix}")
  file(RELATIVE_PATH modules "${bin_dir}" "${modules}")
endif()

string(RANDOM suffix)
set(scratch "${scratch_dir}/launcher-${suffix}")
configure_file("${CMAKE_CURRENT_LIST_DIR}/launcher.py.in" "${scratch}" @ONLY)
# Its time may equal that of an older launcher, which CMake would then keep.
file(REMOVE "$ENV{DESTDIR}${bin_dir}/${launcher_name}")
file(INSTALL "${scratch}" DESTINATION "${bin_dir}" TYPE PROGRAM RENAME "${launcher_name}")
file(REMOVE "${scratch}")
