# SPDX-License-Identifier: GPL-3.0-or-later
# libgnuradio-fastpolar holds the core and the simulation. Every other folder here adds itself.

add_subdirectory(core)
add_subdirectory(simulation)

# Objects, not the archive: the linker would drop what only the bindings call.
add_library(gnuradio-fastpolar SHARED
  $<TARGET_OBJECTS:fastpolar-core> $<TARGET_OBJECTS:fastpolar-simulation>)
target_link_libraries(gnuradio-fastpolar PUBLIC gnuradio::gnuradio-runtime PRIVATE fastpolar-core)
target_include_directories(gnuradio-fastpolar PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(gnuradio-fastpolar PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_features(gnuradio-fastpolar INTERFACE cxx_std_17)
target_link_libraries(gnuradio-fastpolar INTERFACE $<INSTALL_INTERFACE:gnuradio::gnuradio-fec>)
# A wheel cannot hold the symbolic links of a versioned library.
if(NOT SKBUILD)
  set_target_properties(gnuradio-fastpolar PROPERTIES
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
endif()

file(GLOB parts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
list(REMOVE_ITEM parts core/CMakeLists.txt simulation/CMakeLists.txt)
foreach(part IN LISTS parts)
  get_filename_component(folder ${part} DIRECTORY)
  add_subdirectory(${folder})
endforeach()

install(TARGETS gnuradio-fastpolar EXPORT fastpolar-targets
        LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
