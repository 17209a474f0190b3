# SPDX-License-Identifier: GPL-3.0-or-later
add_library(fastpolar-core STATIC frame_layout.cc message_map.cc frame_encoder.cc reference_decoder.cc
  thread_team.cc segment_joiner.cc list_decoder.cc targets.cc)
set_target_properties(fastpolar-core PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(fastpolar-core PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/../../include)
