# SPDX-License-Identifier: GPL-3.0-or-later
# The compiler's settings, which are the same for the module, the core alone and the pip package.

if(WIN32)
  message(FATAL_ERROR "Windows is not supported. Build under WSL instead.")
endif()

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
add_compile_options(-Wall -Wextra)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Otherwise GCC will not inline one exported function into another.
  add_compile_options(-fno-semantic-interposition)
endif()

# pip starts a job for each core, whatever the memory. tools/setup.sh allows a job the same amount.
if(SKBUILD)
  cmake_host_system_information(RESULT megabytes QUERY AVAILABLE_PHYSICAL_MEMORY)
  math(EXPR jobs "${megabytes} / 900")
  if(jobs LESS 1)
    set(jobs 1)
  endif()
  set_property(GLOBAL APPEND PROPERTY JOB_POOLS compilers=${jobs})
  set(CMAKE_JOB_POOL_COMPILE compilers)
endif()
