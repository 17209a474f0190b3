# SPDX-License-Identifier: GPL-3.0-or-later
#   rattler-build build --recipe packaging/conda --output-dir build-channel
# The package fits the Python and the GNU Radio that it was built with. Choose the Python with
# `--variant python=3.12`.
schema_version: 1

package:
  name: gr-fastpolar
  version: 0.3.0

source:
  path: ../..

build:
  number: 0
  skip: win
  script:
    # Without a manifest, `gr-fastpolar uninstall` cannot delete files that belong to conda.
    - >-
      cmake ${CMAKE_ARGS} -G Ninja -S . -B build-recipe -DCMAKE_INSTALL_PREFIX="$PREFIX"
      -DPYTHON_EXECUTABLE="$PYTHON" -DGR_PYTHON_DIR="$SP_DIR" -DFASTPOLAR_MANIFEST=OFF
    - cmake --build build-recipe --parallel "$CPU_COUNT"
    - cmake --install build-recipe

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - ${{ stdlib('c') }}
    - cmake
    - ninja
    - pkg-config
  host:
    - python
    - gnuradio-core 3.10.*
    # Here too, so that the build is for a GNU Radio whose GRC can be installed.
    - gnuradio-grc
    - fftw
    - fmt
    - gmp
    - libboost-devel
    - libhwy
    - pybind11
    - pybind11-abi
    - spdlog
    - volk
  run:
    - python
    - gnuradio-grc
    # For the examples and for radios. environment.yml says why Qwt is held back.
    - gnuradio-qtgui
    - gnuradio-soapy
    - qwt 6.3.0.* *_0
    - numpy
    - scipy
    - matplotlib-base
    - tqdm
  ignore_run_exports:
    # Only its headers are used.
    from_package: [libhwy]

tests:
  - script:
      - gr-fastpolar doctor
      - gr-fastpolar demo --frames 200

about:
  summary: Polar codes for GNU Radio, with a fast CRC-aided list decoder
  license: GPL-3.0-or-later
  license_file: LICENSE
