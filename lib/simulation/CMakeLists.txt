# SPDX-License-Identifier: GPL-3.0-or-later
target_sources(gnuradio-fastpolar PRIVATE channel.cc trial.cc)
# A fused multiply-add rounds differently, and a seed must give the same noise on every CPU.
set_source_files_properties(channel.cc TARGET_DIRECTORY gnuradio-fastpolar
  PROPERTIES COMPILE_OPTIONS "-ffp-contract=off;-fno-math-errno")
