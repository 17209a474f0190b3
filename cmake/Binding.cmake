# SPDX-License-Identifier: GPL-3.0-or-later

# The files in python/bindings/NAME become the extension module _NAME, and are compiled as one.
function(add_binding name)
  file(GLOB sources CONFIGURE_DEPENDS
       ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../python/bindings/${name}/*.cc)
  pybind11_add_module(_${name} NO_EXTRAS ${sources})
  set_target_properties(_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  # Glue takes long to optimise. Only the core's is called for each frame, and gains from it.
  target_compile_options(_${name} PRIVATE $<$<CONFIG:Release>:$<IF:$<STREQUAL:${name},core>,-O1,-O0>>)
endfunction()
