# SPDX-License-Identifier: GPL-3.0-or-later
# What `ctest` and `make test` run: each folder of Python tests, and the C++ tests if GoogleTest is
# there. Those are compiled by the first run, unless FASTPOLAR_BUILD_TESTS asks for them sooner.

enable_testing()

file(GLOB_RECURSE test_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/tests tests/test_*.py)
list(TRANSFORM test_files REPLACE "/.*" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
set(environment "PYTHONPATH=${PROJECT_BINARY_DIR}/python" "FASTPOLAR_BUILD_DIR=${PROJECT_BINARY_DIR}")
foreach(folder IN LISTS folders)
  # Without test_as_built, by which pytest runs the C++ tests that are registered below.
  add_test(NAME python-${folder} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
           COMMAND "${PYTHON_EXECUTABLE}" python/fastpolar/cli/_start.py
                   test tests/${folder} -k "not test_as_built")
  set_tests_properties(python-${folder} PROPERTIES ENVIRONMENT "${environment}")
endforeach()

if(FASTPOLAR_BUILD_TESTS)
  find_package(GTest REQUIRED)
  set(when "")
else()
  find_package(GTest QUIET)
  set(when EXCLUDE_FROM_ALL)
endif()
if(NOT GTest_FOUND AND NOT GTEST_FOUND)
  message(STATUS "GoogleTest was not found, so ctest will run the Python tests only")
  return()
endif()

add_custom_target(fastpolar-cpp-tests)
add_test(NAME build-cpp-tests
         COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target fastpolar-cpp-tests)
set_tests_properties(build-cpp-tests PROPERTIES FIXTURES_SETUP cpp-tests RUN_SERIAL ON)

file(GLOB test_lists CONFIGURE_DEPENDS tests/*/CMakeLists.txt)
foreach(test_list IN LISTS test_lists)
  get_filename_component(folder ${test_list} DIRECTORY)
  add_subdirectory(${folder} ${when})
  get_directory_property(programs DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  add_dependencies(fastpolar-cpp-tests ${programs})
endforeach()
