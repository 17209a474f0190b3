# SPDX-License-Identifier: GPL-3.0-or-later
# If GNU Radio's Python is a conda environment's, every library comes from that environment. The
# system's Highway or Boost would be found otherwise, and its headers would hide conda's.

execute_process(COMMAND "${PYTHON_EXECUTABLE}" -c "import sys; print(sys.base_prefix)"
                OUTPUT_VARIABLE python_prefix OUTPUT_STRIP_TRAILING_WHITESPACE)
if(IS_DIRECTORY "${python_prefix}/conda-meta")
  set(conda_prefix "${python_prefix}")
  list(PREPEND CMAKE_PREFIX_PATH "${conda_prefix}")
  # A recipe's build has the environment as its search root, so "/" would mean the environment.
  if(NOT CMAKE_FIND_ROOT_PATH)
    list(APPEND CMAKE_IGNORE_PREFIX_PATH / /usr /usr/local /opt/homebrew /opt/local)
  endif()
  if(CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT)
    set(CMAKE_INSTALL_PREFIX "${conda_prefix}" CACHE PATH "Where to install" FORCE)
  endif()
  # conda has no lib64.
  if(NOT DEFINED CMAKE_INSTALL_LIBDIR)
    set(CMAKE_INSTALL_LIBDIR lib)
  endif()
  # So that a copy under another prefix finds the environment's libraries too.
  set(CMAKE_INSTALL_RPATH "${conda_prefix}/lib")
endif()
