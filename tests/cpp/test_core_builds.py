# SPDX-License-Identifier: GPL-3.0-or-later
"""The C++ tests as built, and the core's under the sanitizers and on the other architecture."""

import os
import platform
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from gnuradio import fastpolar as fp
from paths import ROOT, TESTS

BUILD = Path(os.environ.get("FASTPOLAR_BUILD_DIR", ROOT / "build"))
NATIVE = BUILD / "tests" / "cpp" / "fastpolar-core-tests"
OTHER_ARCHITECTURE = {"x86_64": "aarch64", "aarch64": "x86_64"}.get(platform.machine())


def run(*command, effort=100, cwd=None):
    environment = {**os.environ, "FASTPOLAR_TEST_EFFORT": str(effort)}
    environment.pop("FASTPOLAR_SIMD", None)
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, (done.stdout + done.stderr)[-8000:]
    return done.stdout


def passed(output):
    return int(re.search(r"\[  PASSED  \] (\d+) test", output)[1])


def build(name, flags, *settings):
    folder = BUILD / f"core-{name}"
    generator = ["-GNinja"] if shutil.which("ninja") else []
    source = ROOT / "tests" / "cpp"
    run("cmake", *generator, "-S", source, "-B", folder, f"-DCMAKE_CXX_FLAGS={flags}", *settings)
    run("cmake", "--build", folder, "--parallel", str(os.cpu_count()))
    return folder / "fastpolar-core-tests"


def sanitized(name, options):
    # One kernel only, since instrumenting it is slow and they all come from one source.
    flags = f"-O1 -g1 {options} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS"
    return build(name, flags, f"-DFASTPOLAR_KERNELS={fp.simd_targets()[0]}")


@pytest.mark.parametrize(
    "folder", sorted(path.parent.name for path in TESTS.glob("*/CMakeLists.txt"))
)
def test_as_built(folder):
    output = run("ctest", "--verbose", "--no-tests=error", cwd=BUILD / "tests" / folder)
    assert passed(output) > 0


@pytest.mark.full
def test_under_address_and_undefined_behaviour_sanitizers():
    # Checks on every pointer to a temporary make the inlined kernel take minutes to compile.
    options = (
        "-fsanitize=address,undefined -fno-sanitize-address-use-after-scope"
        " -fno-sanitize=null,alignment,object-size,pointer-overflow,vptr"
    )
    assert passed(run(sanitized("asan", options), effort=10)) > 0


@pytest.mark.full
def test_threads_under_thread_sanitizer():
    # ThreadSanitizer cannot cope with the address randomisation of recent kernels.
    fixed_addresses = ["setarch", "-R"]
    if subprocess.run([*fixed_addresses, "true"], capture_output=True).returncode:
        fixed_addresses = []
    assert (
        passed(
            run(
                *fixed_addresses, sanitized("tsan", "-fsanitize=thread"), "--gtest_filter=Threads.*"
            )
        )
        > 0
    )


@pytest.mark.full
def test_the_other_architecture_gives_identical_results():
    compiler, emulator = f"{OTHER_ARCHITECTURE}-linux-gnu-g++", f"qemu-{OTHER_ARCHITECTURE}"
    if not (shutil.which(compiler) and shutil.which(emulator)):
        assert os.environ.get("CI") != "true", f"{compiler} and {emulator} are needed"
        pytest.skip(f"needs {compiler} and {emulator}")
    # Highway's headers alone: the rest of /usr/include is for this architecture.
    headers = BUILD / "core-cross-include"
    headers.mkdir(exist_ok=True)
    if not (headers / "hwy").exists():
        found = re.search(r"HIGHWAY_INCLUDE_DIR:PATH=(.*)", (BUILD / "CMakeCache.txt").read_text())
        (headers / "hwy").symlink_to(Path(found[1]) / "hwy")
    program = build(
        "cross",
        "-O1 -static",
        "-DCMAKE_SYSTEM_NAME=Linux",
        f"-DCMAKE_SYSTEM_PROCESSOR={OTHER_ARCHITECTURE}",
        f"-DCMAKE_CXX_COMPILER={compiler}",
        f"-DHIGHWAY_INCLUDE_DIR={headers}",
        # The x86 kernels that qemu can run.
        *(["-DFASTPOLAR_KERNELS=avx2;sse4"] if OTHER_ARCHITECTURE == "x86_64" else []),
    )
    there = run(emulator, "-cpu", "max", program, effort=10)
    here = run(NATIVE, "--gtest_filter=*DependOnTheFrameAlone", effort=10)
    assert re.search(r"digest \w+", there)[0] == re.search(r"digest \w+", here)[0]
