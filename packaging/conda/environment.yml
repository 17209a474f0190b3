# SPDX-License-Identifier: GPL-3.0-or-later
# An environment in which ./gr-fastpolar builds, installs and tests:
#   conda env create -f packaging/conda/environment.yml && conda activate gr-fastpolar
# packages.txt, beside this file, says which command needs which package.
name: gr-fastpolar
channels: [conda-forge, nodefaults]
dependencies:
  - python >=3.10
  - gnuradio-core 3.10.*
  - gnuradio-grc
  - gnuradio-qtgui
  # Later builds are for Qt 6, and the solver pairs them with a gnuradio-qtgui for Qt 5.
  - qwt 6.3.0 *_0
  - gnuradio-soapy
  - numpy
  - scipy
  - matplotlib-base
  - tqdm
  # To build
  - cxx-compiler
  - cmake
  - ninja
  - pkg-config
  - fftw
  - gmp
  - libboost-devel
  - libhwy
  - pybind11
  - pybind11-abi
  # To test
  - distributed
  - gtest
  - hypothesis
  - pytest
  - pytest-xdist
  - sox
