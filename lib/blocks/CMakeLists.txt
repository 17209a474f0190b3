# SPDX-License-Identifier: GPL-3.0-or-later
target_sources(gnuradio-fastpolar PRIVATE decoder_impl.cc encoder_impl.cc)
