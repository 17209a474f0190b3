# SPDX-License-Identifier: GPL-3.0-or-later
# Installs the core as a static library, for find_package(fastpolar).

include(CMakePackageConfigHelpers)
include(${CMAKE_CURRENT_LIST_DIR}/Version.cmake)

set(config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/fastpolar")
set_target_properties(fastpolar-core PROPERTIES EXPORT_NAME core)
install(TARGETS fastpolar-core EXPORT fastpolar-core-targets
        ARCHIVE DESTINATION "${CMAKE_INSTALL_LIBDIR}" INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY ${CMAKE_CURRENT_LIST_DIR}/../include/fastpolar
        DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT fastpolar-core-targets NAMESPACE fastpolar:: FILE fastpolarTargets.cmake
        DESTINATION "${config_dir}")
write_basic_package_version_file(fastpolarConfigVersion.cmake
                                 VERSION ${fastpolar_version} COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/CoreConfig.cmake RENAME fastpolarConfig.cmake
        DESTINATION "${config_dir}")
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/fastpolarConfigVersion.cmake DESTINATION "${config_dir}")
