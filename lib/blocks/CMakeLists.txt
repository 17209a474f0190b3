# SPDX-License-Identifier: GPL-3.0-or-later
# The blocks: ports, tags and messages around the core and the modem.
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks fec)
file(GLOB sources CONFIGURE_DEPENDS */*.cc)
target_sources(gnuradio-fastpolar PRIVATE ${sources})

# GNU Radio's headers take longer to compile than any block, so each folder is compiled as one
# file. Its files therefore share one anonymous namespace.
set_target_properties(gnuradio-fastpolar PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  get_filename_component(folder ${source} DIRECTORY)
  get_filename_component(folder ${folder} NAME)
  set_source_files_properties(${source} TARGET_DIRECTORY gnuradio-fastpolar
                              PROPERTIES UNITY_GROUP ${folder})
endforeach()
target_link_libraries(gnuradio-fastpolar PRIVATE gnuradio::gnuradio-fec)
