# SPDX-License-Identifier: GPL-3.0-or-later
# The blocks: ports, tags and messages around the core and the modem.
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks fec fft)
file(GLOB sources CONFIGURE_DEPENDS */*.cc)
target_sources(gnuradio-fastpolar PRIVATE ${sources})

# GNU Radio's headers take longer to compile than any block, so the blocks are compiled as one
# file. They therefore share one anonymous namespace.
set_target_properties(gnuradio-fastpolar PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_source_files_properties(${sources} TARGET_DIRECTORY gnuradio-fastpolar
                            PROPERTIES UNITY_GROUP blocks)
target_link_libraries(gnuradio-fastpolar PRIVATE gnuradio::gnuradio-fec gnuradio::gnuradio-fft)
