# SPDX-License-Identifier: GPL-3.0-or-later
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks fec)
target_sources(gnuradio-fastpolar PRIVATE fec_adapters_impl.cc)
target_link_libraries(gnuradio-fastpolar PRIVATE gnuradio::gnuradio-fec)
