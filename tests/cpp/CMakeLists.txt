# SPDX-License-Identifier: GPL-3.0-or-later
# The core's tests. Configured on their own, they build the core too: that is how the sanitizer and
# cross-compiled runs in test_core_builds.py do without GNU Radio.
cmake_minimum_required(VERSION 3.18)
project(fastpolar-core-tests LANGUAGES CXX)

set(core ${CMAKE_CURRENT_SOURCE_DIR}/../../lib/core)
if(NOT TARGET fastpolar-core)
  add_subdirectory(${core} core)
endif()

if(CMAKE_CROSSCOMPILING)
  # The installed library is for the host; its sources are installed beside it.
  find_path(GTEST_SOURCE_DIR src/gtest-all.cc PATHS /usr/src/googletest/googletest REQUIRED)
  add_library(gtest STATIC ${GTEST_SOURCE_DIR}/src/gtest-all.cc ${GTEST_SOURCE_DIR}/src/gtest_main.cc)
  target_include_directories(gtest SYSTEM PUBLIC ${GTEST_SOURCE_DIR}/include ${GTEST_SOURCE_DIR})
  target_compile_options(gtest PRIVATE -O0)
  set(gtest gtest)
else()
  find_package(GTest REQUIRED)
  set(gtest GTest::GTest GTest::Main)
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(fastpolar-core-tests ${sources})
set_target_properties(fastpolar-core-tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(fastpolar-core-tests PRIVATE ${core} ${core}/..)
target_compile_options(fastpolar-core-tests PRIVATE -O1)
target_link_libraries(fastpolar-core-tests PRIVATE fastpolar-core ${gtest})
add_test(NAME core COMMAND fastpolar-core-tests)
set_tests_properties(core PROPERTIES FIXTURES_REQUIRED cpp-tests)
