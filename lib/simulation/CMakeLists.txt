# SPDX-License-Identifier: GPL-3.0-or-later
# The channels and trials of `simulate`. Like the core, they need no GNU Radio.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(fastpolar-simulation OBJECT ${sources})
set_target_properties(fastpolar-simulation PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(fastpolar-simulation PRIVATE ..)
target_link_libraries(fastpolar-simulation PUBLIC fastpolar-core)
# A fused multiply-add rounds differently, and a seed must give the same noise on every CPU.
target_compile_options(fastpolar-simulation PRIVATE -ffp-contract=off -fno-math-errno)
