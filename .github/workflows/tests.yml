# SPDX-License-Identifier: GPL-3.0-or-later
# This workflow has not been run yet. It needs no outside reference data: those tests skip.
name: tests

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { image: "ubuntu:22.04", runner: ubuntu-24.04 }
          - { image: "ubuntu:24.04", runner: ubuntu-24.04 }
          - { image: "ubuntu:24.04", runner: ubuntu-24.04-arm }
          - { image: "debian:12", runner: ubuntu-24.04, flags: --full, lint: true }
          - { image: "debian:13", runner: ubuntu-24.04 }
    name: ${{ matrix.image }} on ${{ matrix.runner }}
    runs-on: ${{ matrix.runner }}
    container:
      image: ${{ matrix.image }}
      # ThreadSanitizer needs address randomisation turned off, which Docker forbids by default.
      options: --init --security-opt seccomp=unconfined
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - run: ./gr-fastpolar demo
      - run: ./gr-fastpolar test ${{ matrix.flags }}
      # On one system only, since versions of clang-format disagree.
      - if: matrix.lint
        run: ./gr-fastpolar lint

  conda:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, macos-14]
    name: conda on ${{ matrix.runner }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    defaults:
      run:
        # A login shell, in which the environment is active.
        shell: bash -el {0}
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-file: packaging/conda/environment.yml
          create-args: rattler-build
      - run: ./gr-fastpolar test
      - run: ./gr-fastpolar install
      - run: gr-fastpolar doctor && gr-fastpolar demo
        working-directory: ${{ runner.temp }}
      - run: rattler-build build --recipe packaging/conda --output-dir build-channel

  wheels:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-14]
    name: wheels on ${{ matrix.runner }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      # Its settings are in packaging/pip/pyproject.toml.
      - run: pipx run cibuildwheel packaging/pip --output-dir wheels
      - uses: actions/upload-artifact@v4
        with:
          name: wheels-${{ matrix.runner }}
          path: wheels/*.whl
