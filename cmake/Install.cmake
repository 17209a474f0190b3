# SPDX-License-Identifier: GPL-3.0-or-later
# Installs everything but the library and the Python package, whose folders do that themselves.

include(cmake/InstallCore.cmake)
install(DIRECTORY include/gnuradio DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY grc/ DESTINATION "${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks"
        FILES_MATCHING PATTERN "*.yml")
# The Python files beside the flowgraphs are what GRC generated.
install(DIRECTORY examples/ DESTINATION "${CMAKE_INSTALL_DATADIR}/gnuradio/examples/fastpolar"
        REGEX "/examples/[^/]*\\.py$|/__pycache__$|/examples/cpp/build$" EXCLUDE)
install(FILES README.md LICENSE DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DOCDIR}")

# find_package(gnuradio-fastpolar)
include(CMakePackageConfigHelpers)
set(config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-fastpolar")
write_basic_package_version_file(gnuradio-fastpolarConfigVersion.cmake
                                 COMPATIBILITY SameMajorVersion)
install(EXPORT fastpolar-targets NAMESPACE gnuradio:: FILE gnuradio-fastpolarTargets.cmake
        DESTINATION "${config_dir}")
# Renamed, so that find_package never takes the source folder for an installation.
install(FILES cmake/PackageConfig.cmake RENAME gnuradio-fastpolarConfig.cmake
        DESTINATION "${config_dir}")
install(FILES ${PROJECT_BINARY_DIR}/gnuradio-fastpolarConfigVersion.cmake
        DESTINATION "${config_dir}")

# Installs a program that runs `gr-fastpolar ARGN... "$@"`.
function(install_launcher name)
  install(CODE "
    set(interpreter [[${PYTHON_EXECUTABLE}]])
    set(command [[${ARGN}]])
    set(bin_dir [[${CMAKE_INSTALL_BINDIR}]])
    set(launcher_name [[${name}]])
    set(scratch_dir [[${PROJECT_BINARY_DIR}]])
    set(in_wheel [[${SKBUILD}]])
    include([[${PROJECT_SOURCE_DIR}/cmake/InstallLauncher.cmake]])")
endfunction()
install_launcher(gr-fastpolar)

if(SKBUILD)
  # A distribution's GRC runs on the system's Python, which cannot see into a venv, so the venv gets
  # launchers of the same names. Not where pip could write them over the real ones, as in conda.
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c "import sysconfig; print(sysconfig.get_path('scripts'))"
    OUTPUT_VARIABLE scripts_dir OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(Gnuradio_DIR MATCHES "^(/usr)?/lib" AND NOT scripts_dir STREQUAL "/usr/bin")
    install_launcher(grcc python /usr/bin/grcc)
    install_launcher(gnuradio-companion python /usr/bin/gnuradio-companion)
  endif()
elseif(FASTPOLAR_MANIFEST)
  # Last, so that it lists everything.
  install(SCRIPT cmake/InstallManifest.cmake)
  add_custom_target(uninstall VERBATIM COMMAND
    "${PYTHON_EXECUTABLE}" -B ${PROJECT_SOURCE_DIR}/python/fastpolar/cli/_start.py
    uninstall --prefix "${CMAKE_INSTALL_PREFIX}")
endif()
