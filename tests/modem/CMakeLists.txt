# SPDX-License-Identifier: GPL-3.0-or-later
# A test suite for each stage of the modem. They link no GNU Radio.
find_package(GTest REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(fastpolar-modem-tests ${sources})
set_target_properties(fastpolar-modem-tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(fastpolar-modem-tests PRIVATE -O0)
target_link_libraries(fastpolar-modem-tests PRIVATE
  fastpolar-modem fastpolar-core GTest::GTest GTest::Main)
add_test(NAME modem COMMAND fastpolar-modem-tests)
set_tests_properties(modem PROPERTIES FIXTURES_REQUIRED cpp-tests)
