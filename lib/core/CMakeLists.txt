# SPDX-License-Identifier: GPL-3.0-or-later
# The decoder core. It needs neither GNU Radio nor Python, and can be configured on its own.
cmake_minimum_required(VERSION 3.18)
project(fastpolar-core LANGUAGES CXX)

get_filename_component(root ../.. ABSOLUTE)
if(PROJECT_SOURCE_DIR STREQUAL CMAKE_SOURCE_DIR)
  include(${root}/cmake/Compiler.cmake)
endif()

find_package(Threads REQUIRED)
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h PATHS ENV CONDA_PREFIX PATH_SUFFIXES include)
if(NOT HIGHWAY_INCLUDE_DIR)
  message(FATAL_ERROR "The headers of Highway, the SIMD library, are missing. Install them with\n"
    "  sudo apt install libhwy-dev          (Debian, Ubuntu)\n"
    "  sudo dnf install highway-devel       (Fedora)\n"
    "  conda install -c conda-forge libhwy  (conda)\n"
    "  brew install highway                 (macOS)\n"
    "or name the folder that holds hwy/highway.h with -DHIGHWAY_INCLUDE_DIR=FOLDER, which pip "
    "takes from the environment variable CMAKE_ARGS.")
endif()

# Highway has moved its version from one header to the other.
file(GLOB highway_headers ${HIGHWAY_INCLUDE_DIR}/hwy/highway.h ${HIGHWAY_INCLUDE_DIR}/hwy/base.h)
set(highway_version "")
foreach(header IN LISTS highway_headers)
  file(STRINGS ${header} lines REGEX "^#define HWY_M(AJ|IN)OR ")
  string(REGEX MATCHALL "[0-9]+" numbers "${lines}")
  list(APPEND highway_version ${numbers})
endforeach()
list(JOIN highway_version . highway_version)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|amd64|AMD64)$")
  set(usable_kernels avx512 avx2 sse4)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  set(usable_kernels neon)
else()
  set(usable_kernels portable)
endif()
set(FASTPOLAR_KERNELS "${usable_kernels}" CACHE STRING "Instruction sets to compile the kernel for")
option(FASTPOLAR_THIS_CPU_ONLY "Compile only the best of those sets that this CPU runs" OFF)

if(FASTPOLAR_THIS_CPU_ONLY AND "avx2" IN_LIST usable_kernels AND NOT CMAKE_CROSSCOMPILING)
  include(CheckCXXSourceRuns)
  # What targets.cc asks of the CPU for each set.
  set(avx512_features avx512f avx512vl avx512dq avx512bw)
  set(avx2_features avx2 bmi2 fma)
  set(sse4_features sse4.2)
  foreach(name IN LISTS usable_kernels)
    list(TRANSFORM ${name}_features REPLACE "(.+)" "__builtin_cpu_supports(\"\\1\")")
    list(JOIN ${name}_features " && " condition)
    check_cxx_source_runs("int main() { return !(${condition}); }" FASTPOLAR_CPU_HAS_${name})
    if(FASTPOLAR_CPU_HAS_${name} AND name IN_LIST FASTPOLAR_KERNELS)
      set(FASTPOLAR_KERNELS ${name})
      break()
    endif()
  endforeach()
endif()

set(least_highway 0.15)
if("portable" IN_LIST FASTPOLAR_KERNELS)
  set(least_highway 1.0) # For its emulated vectors.
endif()
if(highway_version VERSION_LESS least_highway)
  message(FATAL_ERROR "Highway ${least_highway} or later is needed, but ${HIGHWAY_INCLUDE_DIR} "
    "holds version '${highway_version}'")
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "/kernel/kernel\\.cc$")
add_library(fastpolar-core STATIC ${sources})
# Compiled as one file, in half the time. The sources therefore share one anonymous namespace.
set_target_properties(fastpolar-core PROPERTIES
  POSITION_INDEPENDENT_CODE ON UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# At -O3 GCC inlines its recursion, and takes six times as long to compile it.
set_source_files_properties(decoders/reference_decoder.cc PROPERTIES
  COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
target_compile_features(fastpolar-core PUBLIC cxx_std_17)
target_include_directories(fastpolar-core PUBLIC $<BUILD_INTERFACE:${root}/include>)
target_include_directories(fastpolar-core PRIVATE ..)
target_link_libraries(fastpolar-core PUBLIC Threads::Threads)

# Compiles the one kernel source for an instruction set; further arguments are definitions.
function(add_kernel name)
  set(kernel fastpolar-kernel-${name})
  add_library(${kernel} OBJECT kernel/kernel.cc)
  set_target_properties(${kernel} PROPERTIES
    POSITION_INDEPENDENT_CODE ON
    CXX_VISIBILITY_PRESET hidden)
  target_compile_features(${kernel} PRIVATE cxx_std_17)
  target_include_directories(${kernel} PRIVATE .. ../../include)
  target_include_directories(${kernel} SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
  # Without AES, which the kernel does not use and a Raspberry Pi 4 does not have.
  target_compile_definitions(${kernel} PRIVATE
    FASTPOLAR_TARGET=${name} HWY_DISABLE_PCLMUL_AES ${ARGN})
  # Rows are read both as vectors and as single lanes.
  target_compile_options(${kernel} PRIVATE -fno-strict-aliasing)
  # Otherwise a row of several vectors is copied through the stack.
  target_compile_options(${kernel} PRIVATE
    $<$<CXX_COMPILER_ID:GNU>:--param=sra-max-scalarization-size-Ospeed=1024>)
  target_sources(fastpolar-core PRIVATE $<TARGET_OBJECTS:${kernel}>)
  string(TOUPPER FASTPOLAR_HAS_${name} built)
  set_property(SOURCE targets.cc APPEND PROPERTY COMPILE_DEFINITIONS ${built})
endfunction()

foreach(name IN LISTS FASTPOLAR_KERNELS)
  if(name STREQUAL "portable")
    add_kernel(portable HWY_COMPILE_ONLY_EMU128 HWY_BROKEN_EMU128=0)
    # GCC before 12.3 miscompiles Highway's emulated vectors when it vectorises them.
    target_compile_options(fastpolar-kernel-portable PRIVATE -O1 -fno-tree-vectorize)
  elseif(name STREQUAL "neon")
    # NEON is always there. Highway's own dispatch would ask for the crypto extension too.
    add_kernel(neon HWY_COMPILE_ONLY_STATIC TOOLCHAIN_MISS_SYS_AUXV_H)
  elseif(name MATCHES "^(avx512|avx2|sse4)$")
    string(REPLACE avx512 avx3 highway_name ${name})
    string(TOUPPER HWY_${highway_name} highway_name)
    add_kernel(${name} HWY_COMPILE_ONLY_STATIC HWY_BASELINE_TARGETS=${highway_name})
    if(name STREQUAL "avx2" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU"
       AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
      # Otherwise rows are copied in 128-bit pieces, which stalls the wider loads that follow.
      target_compile_options(fastpolar-kernel-avx2 PRIVATE -mmove-max=256 -mstore-max=256)
    endif()
  else()
    message(FATAL_ERROR "FASTPOLAR_KERNELS may hold avx512, avx2, sse4, neon and portable, not ${name}")
  endif()
endforeach()

if(PROJECT_SOURCE_DIR STREQUAL CMAKE_SOURCE_DIR)
  include(GNUInstallDirs)
  include(${root}/cmake/InstallCore.cmake)
endif()
