# SPDX-License-Identifier: GPL-3.0-or-later
target_sources(gnuradio-fastpolar PRIVATE
  acquisition.cc air_format.cc baseband.cc bpsk_receiver_impl.cc bpsk_transmitter_impl.cc
  burst_receiver.cc correlator.cc demodulator.cc preamble_search.cc)
