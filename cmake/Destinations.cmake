# SPDX-License-Identifier: GPL-3.0-or-later
# Where things are installed. One build serves every prefix, so `cmake --install --prefix` and CPack
# work: RPATHs are relative, and the Python folder is chosen while installing.

if(SKBUILD)
  # The prefix is site-packages.
  set(CMAKE_INSTALL_LIBDIR gnuradio/fastpolar/lib)
  set(CMAKE_INSTALL_INCLUDEDIR gnuradio/fastpolar/include)
  set(CMAKE_INSTALL_BINDIR "${SKBUILD_SCRIPTS_DIR}")
  set(CMAKE_INSTALL_DATAROOTDIR "${SKBUILD_DATA_DIR}/share")
  set(chosen_python_dir .)
endif()
include(GNUInstallDirs)

execute_process(COMMAND "${PYTHON_EXECUTABLE}" -c "import sys; print(*sys.version_info[:2], sep='.')"
                OUTPUT_VARIABLE python_version OUTPUT_STRIP_TRAILING_WHITESPACE)

if(chosen_python_dir)
  set(python_dir "${chosen_python_dir}")
  set(typical_python_dir "${chosen_python_dir}")
  install(CODE "set(python_dir [[${python_dir}]])")
else()
  set(python_dir "\${python_dir}")
  set(typical_python_dir lib/python${python_version}/site-packages)
  install(CODE "
    get_filename_component(prefix \"\${CMAKE_INSTALL_PREFIX}/\" ABSOLUTE)
    execute_process(
      COMMAND [[${PYTHON_EXECUTABLE}]] [[${CMAKE_CURRENT_LIST_DIR}/python_dir.py]] \"\${prefix}\"
      OUTPUT_VARIABLE python_dir OUTPUT_STRIP_TRAILING_WHITESPACE RESULT_VARIABLE failed)
    if(failed)
      message(FATAL_ERROR [[${PYTHON_EXECUTABLE} could not say where Python modules go]])
    endif()")
endif()
set(installed_package "${python_dir}/gnuradio/fastpolar")

get_filename_component(typical_package "${typical_python_dir}/gnuradio/fastpolar" ABSOLUTE
                       BASE_DIR "${CMAKE_INSTALL_PREFIX}")
get_filename_component(library_dir "${CMAKE_INSTALL_LIBDIR}" ABSOLUTE
                       BASE_DIR "${CMAKE_INSTALL_PREFIX}")
file(RELATIVE_PATH library_from_package "${typical_package}" "${library_dir}")
if(APPLE)
  string(PREPEND library_from_package "@loader_path/")
else()
  string(PREPEND library_from_package "$ORIGIN/")
endif()
