# SPDX-License-Identifier: GPL-3.0-or-later
# The blocks: ports, tags and messages around the core and the modem.
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks fec)
file(GLOB sources CONFIGURE_DEPENDS */*.cc)
target_sources(gnuradio-fastpolar PRIVATE ${sources})
target_link_libraries(gnuradio-fastpolar PRIVATE gnuradio::gnuradio-fec)
