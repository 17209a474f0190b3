# SPDX-License-Identifier: GPL-3.0-or-later
# `cpack` in the build folder makes a .deb for the system that it runs on.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "gr-fastpolar maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Polar codes for GNU Radio, with a fast list decoder")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "GNU Radio blocks, a Python module, a C++ library and the gr-fastpolar command.")
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)

# With DESTDIR the install scripts see the real prefix, and choose the Python folder by it.
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)

string(REGEX MATCH "[0-9]+$" minor "${python_version}")
math(EXPR next_minor "${minor} + 1")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "gnuradio, python3 (>= 3.${minor}~), python3 (<< 3.${next_minor}), python3-numpy, python3-scipy")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-matplotlib, python3-tqdm")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-distributed")
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/debian/*)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

include(CPack)
