# SPDX-License-Identifier: GPL-3.0-or-later
# Assembles gnuradio.fastpolar in <build>/python, and installs it.

find_package(pybind11 REQUIRED)

# With another pybind11 the build succeeds and the import fails on an unknown base type.
execute_process(COMMAND gnuradio-config-info --pybind OUTPUT_VARIABLE gnuradio_pybind ERROR_QUIET)
string(REGEX MATCH "^[0-9]+\\.[0-9]+" gnuradio_pybind "${gnuradio_pybind}")
if(gnuradio_pybind AND NOT pybind11_VERSION MATCHES "^${gnuradio_pybind}\\.")
  message(FATAL_ERROR "GNU Radio was built with pybind11 ${gnuradio_pybind}, but ${pybind11_DIR} "
                      "is ${pybind11_VERSION}. Name the matching one with -Dpybind11_DIR=...")
endif()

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

# The files in bindings/NAME become the extension module _NAME, and are compiled as one.
foreach(name IN ITEMS core blocks fec)
  set(module _${name})
  file(GLOB sources CONFIGURE_DEPENDS bindings/${name}/*.cc)
  pybind11_add_module(${module} NO_EXTRAS ${sources})
  set_target_properties(${module} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(${module} PRIVATE gnuradio-fastpolar)
  # Glue gains nothing from -O3 and takes much longer to compile with it.
  target_compile_options(${module} PRIVATE $<$<CONFIG:Release>:-O1>)
  set_target_properties(${module} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${package}
    INSTALL_RPATH "${library_from_package}")
  # Unlike a RUNPATH, an RPATH outranks an LD_LIBRARY_PATH that leads to another copy.
  target_link_options(${module} PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--disable-new-dtags>)
  add_dependencies(fastpolar-python ${module})
  install(TARGETS ${module} LIBRARY DESTINATION "${installed_package}")
endforeach()
