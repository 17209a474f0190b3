# SPDX-License-Identifier: GPL-3.0-or-later
# Assembles gnuradio.fastpolar in <build>/python, and installs it.

include(../cmake/GnuradioPybind.cmake)
include(../cmake/Binding.cmake)

set(package ${PROJECT_BINARY_DIR}/python/gnuradio/fastpolar)

# Links, not copies, so that editing Python needs no rebuild.
file(MAKE_DIRECTORY ${package})
file(GLOB old_entries ${package}/*)
foreach(entry IN LISTS old_entries)
  if(IS_SYMLINK ${entry} AND NOT EXISTS ${entry})
    file(REMOVE ${entry})
  endif()
endforeach()
file(GLOB entries CONFIGURE_DEPENDS fastpolar/*)
list(FILTER entries EXCLUDE REGEX "/__pycache__$")
foreach(entry IN LISTS entries)
  get_filename_component(name ${entry} NAME)
  if(NOT IS_SYMLINK ${package}/${name})
    file(CREATE_LINK ${entry} ${package}/${name} SYMBOLIC)
  endif()
endforeach()
install(DIRECTORY fastpolar/ DESTINATION "${installed_package}" PATTERN __pycache__ EXCLUDE)

# GNU Radio's own __init__.py searches its own folder first, where a .deb puts this module.
file(CONFIGURE OUTPUT ${package}/../__init__.py CONTENT
     "__path__ = __import__('pkgutil').extend_path(__path__, __name__)\n")

# `doctor` compares these with what it finds.
file(CONFIGURE OUTPUT ${package}/_build.json CONTENT [[
{
  "version": 1,
  "fastpolar": "@PROJECT_VERSION@",
  "python": "@python_version@",
  "gnuradio": "@Gnuradio_VERSION@",
  "pybind11": "@pybind11_VERSION@"
}
]] @ONLY)
install(FILES ${package}/_build.json DESTINATION "${installed_package}")

# Everything that `import gnuradio.fastpolar` needs.
add_custom_target(fastpolar-python ALL)

file(GLOB names CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/bindings bindings/*/module.cc)
list(TRANSFORM names REPLACE "/.*" "")
foreach(name IN LISTS names)
  set(module _${name})
  add_binding(${name})
  target_link_libraries(${module} PRIVATE gnuradio-fastpolar)
  target_compile_definitions(${module} PRIVATE ${pybind_definitions})
  set_target_properties(${module} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${package}
    INSTALL_RPATH "${library_from_package};${CMAKE_INSTALL_RPATH}")
  # Unlike a RUNPATH, an RPATH outranks an LD_LIBRARY_PATH that leads to another copy.
  target_link_options(${module} PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--disable-new-dtags>)
  add_dependencies(fastpolar-python ${module})
  install(TARGETS ${module} LIBRARY DESTINATION "${installed_package}")
endforeach()
