# SPDX-License-Identifier: GPL-3.0-or-later
# The modem: from samples to soft values and back. It needs the core and FFTW, but not GNU Radio.
find_package(PkgConfig REQUIRED)
pkg_check_modules(fftw REQUIRED IMPORTED_TARGET GLOBAL fftw3f)

add_library(fastpolar-modem STATIC)
foreach(folder IN ITEMS dsp frontend detect sync equalise formats receiver)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  target_sources(fastpolar-modem PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${folder})
endforeach()
set_target_properties(fastpolar-modem PROPERTIES
  POSITION_INDEPENDENT_CODE ON
  UNITY_BUILD ON
  UNITY_BUILD_MODE GROUP)
target_include_directories(fastpolar-modem PUBLIC .. ../../include)
# These change no result, and let loops with comparisons and roots be vectorised.
target_compile_options(fastpolar-modem PRIVATE -fno-trapping-math -fno-math-errno)
target_link_libraries(fastpolar-modem PUBLIC PkgConfig::fftw)

target_link_libraries(gnuradio-fastpolar PRIVATE fastpolar-modem)
