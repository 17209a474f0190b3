# SPDX-License-Identifier: GPL-3.0-or-later
find_package(Gnuradio 3.10 REQUIRED COMPONENTS fft)
find_package(PkgConfig REQUIRED)
pkg_check_modules(fftw REQUIRED IMPORTED_TARGET GLOBAL fftw3f)
file(GLOB receiver_sources CONFIGURE_DEPENDS */*.cc)
target_sources(gnuradio-fastpolar PRIVATE ${receiver_sources})
# These change no result, and let loops with comparisons and roots be vectorised.
set_source_files_properties(${receiver_sources} TARGET_DIRECTORY gnuradio-fastpolar
                            PROPERTIES COMPILE_OPTIONS "-fno-trapping-math;-fno-math-errno")
target_link_libraries(gnuradio-fastpolar PRIVATE gnuradio::gnuradio-fft PkgConfig::fftw)
