# SPDX-License-Identifier: GPL-3.0-or-later
"""./gr-fastpolar's set-up: packages, the build, and what it shows meanwhile."""

import re

import pytest
from machine import Machine
from paths import ROOT


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


def test_it_installs_only_what_is_missing_and_keeps_stdout_clean(machine):
    machine.be_debian(missing="libhwy-dev|cmake")
    result = machine.run("python", "-c", "import os; print(os.getcwd()); raise SystemExit(7)")
    assert (result.returncode, result.stdout) == (7, f"{machine.folder}\n")
    assert "missing: cmake libhwy-dev" in result.stderr
    assert machine.installed() == ["cmake", "libhwy-dev"]


@pytest.mark.parametrize(
    ("command", "architecture", "extras"),
    [
        ("demo", "amd64", set()),
        ("test -x", "amd64", {"python3-pytest"}),
        ("test -x --full", "amd64", {"python3-pytest", "qemu-user", "g++-aarch64-linux-gnu"}),
        ("test --full", "arm64", {"python3-pytest", "qemu-user", "g++-x86-64-linux-gnu"}),
    ],
)
def test_each_command_has_its_own_packages(machine, command, architecture, extras):
    machine.be_debian(missing="*", architecture=architecture, apt_status=100)
    result = machine.run(*command.split())
    assert result.returncode == 1 and "could not install" in result.stderr
    watched = {"python3-pytest", "qemu-user", "g++-aarch64-linux-gnu", "g++-x86-64-linux-gnu"}
    assert "gnuradio-dev" in machine.installed()
    assert watched.intersection(machine.installed()) == extras


@pytest.mark.parametrize(("answer", "agreed"), [("n\n", False), ("\x04", False), ("\n", True)])
def test_on_a_terminal_it_asks_first(machine, answer, agreed):
    machine.be_debian(missing="cmake")
    assert (machine.run("python", "-V", answer=answer).returncode == 0) == agreed
    assert bool(machine.log.read_text()) == agreed


def test_an_ordinary_user_goes_through_sudo_or_is_told_the_command(machine):
    machine.be_debian(missing="cmake", user=1000)
    result = machine.run("python", "-V")
    assert result.returncode == 1
    assert "apt-get install --no-install-recommends cmake" in result.stderr
    machine.tool("sudo", f'echo sudo >> {machine.log}; exec "$@"')
    assert machine.run("python", "-V").returncode == 0
    assert machine.log.read_text().startswith("sudo\napt-get")


def test_apt_can_be_skipped(machine):
    machine.be_debian(missing="*")
    assert machine.run("python", "-V", FASTPOLAR_SKIP_APT="1").returncode == 0
    assert not machine.log.read_text()


def test_without_apt_it_lists_what_to_install(machine):
    (machine.bin / "cmake").unlink()
    result = machine.run("demo")
    assert result.returncode == 1
    assert "libhwy-dev" in result.stderr and "pybind11-dev" in result.stderr


@pytest.mark.parametrize(("arguments", "status"), [([], 0), (["--help"], 0), (["dmeo"], 2)])
def test_help_and_typing_errors_set_nothing_up(machine, arguments, status):
    machine.be_debian(missing="*")
    result = machine.run(*arguments)
    assert result.returncode == status and "companion" in result.stdout + result.stderr
    assert not machine.log.read_text() and not (machine.root / "build").exists()


@pytest.mark.parametrize("line", ["simulate --help", "tx --gain 3 -h", "test --help", "python -h"])
def test_a_commands_help_sets_nothing_up(machine, line):
    machine.be_debian(missing="*")
    result = machine.run(*line.split())
    assert result.returncode == 0 and f"usage: gr-fastpolar {line.split()[0]}" in result.stdout
    assert not machine.log.read_text() and not (machine.root / "build").exists()


def test_help_installs_nothing_after_the_build_either(machine):
    assert machine.run("python", "-V").returncode == 0
    machine.be_debian(missing="*")
    assert "--prefix" in machine.run("uninstall", "--help").stdout
    machine.run("simulate", "--help")
    assert not machine.log.read_text()


def test_a_scripts_own_help_flag_is_passed_on(machine):
    result = machine.run("python", "-c", "import sys; print(sys.argv[1])", "--help")
    assert result.stdout == "--help\n"


@pytest.mark.parametrize("status", [0, 100])
def test_set_up_shows_steps_and_a_bar_and_the_logs_end_on_failure(machine, status):
    machine.be_debian(missing="cmake")
    chatter = "i=0; while [ $i -lt 100 ]; do i=$((i+1)); echo Unpacking $i.; "
    machine.tool("apt-get", f"{chatter} echo pmstatus:a:amd64:$i.0:b; done; exit {status}")
    shown = machine.run("python", "-V").stderr
    assert f"Installing {40 * '#'}\n" in shown and "Unpacking 1." not in shown
    assert ("Unpacking 100." in shown) == bool(status)
    assert shown.count("\n") <= (50 if status else 5)
    assert "Unpacking 1.\n" in (machine.root / "build/setup.log").read_text()


def test_a_packages_own_script_can_print_while_apt_reports_progress(machine):
    machine.be_debian(missing="cmake", user=1000)
    machine.tool("sudo", 'exec "$@" 3>&-')
    find_descriptor = "for a; do case $a in APT::Status-Fd=*) fd=${a#*=};; esac; done"
    # As apt does, it reports there, and closes it for the scripts that it runs.
    install = "eval \"echo pmstatus:a:100:b >&$fd && sh -c 'echo postinst' $fd>&-\""
    machine.tool("apt-get", f'{find_descriptor}; [ -z "$fd" ] || {install}')
    result = machine.run("python", "-V")
    assert result.returncode == 0 and f"Installing {40 * '#'}" in result.stderr
    assert "postinst" in (machine.root / "build/setup.log").read_text()


def test_it_rebuilds_only_after_a_change(machine):
    machine.be_debian()
    assert "Building" in machine.run("python", "-V").stderr
    assert machine.run("python", "-V").stderr == ""
    (machine.root / "source").write_text("second")
    assert "Building" in machine.run("python", "-V").stderr
    assert (machine.root / "build/built").read_text() == "second"
    assert not machine.log.read_text()


def test_a_failed_build_is_shown_and_runs_nothing(machine):
    assert machine.run("python", "-V").returncode == 0
    (machine.root / "source").unlink()
    result = machine.run("python", "-V")
    assert (result.returncode, result.stdout) == (1, "")
    assert "source" in result.stderr and "the build failed" in result.stderr


def test_a_moved_checkout_still_works(machine):
    assert machine.run("python", "-V").returncode == 0
    machine.root = machine.root.rename(machine.folder / "moved")
    assert machine.run("python", "-V").returncode == 0


@pytest.mark.parametrize(
    ("command", "variables"),
    [("test", {}), ("install", {}), ("deb", {}), ("python", {"FASTPOLAR_SIMD": "sse4"})],
)
def test_the_other_instruction_sets_are_built_when_needed_and_then_kept(
    machine, command, variables
):
    machine.run("python", "-V")
    assert machine.cached("FASTPOLAR_THIS_CPU_ONLY") == "ON"
    # The tiny project has no module, so the command itself cannot start.
    machine.run(command, "--no-such-flag", **variables)
    assert machine.cached("FASTPOLAR_THIS_CPU_ONLY") == "OFF"
    assert machine.run("python", "-V").stderr == ""
    assert machine.cached("FASTPOLAR_THIS_CPU_ONLY") == "OFF"


def test_a_build_that_meets_another_cpu_gains_every_instruction_set(machine):
    machine.run("python", "-V")
    (machine.root / "build/configured").write_text("flags : of another CPU\n")
    machine.run("python", "-V")
    assert machine.cached("FASTPOLAR_THIS_CPU_ONLY") == "OFF"


@pytest.mark.parametrize(
    ("megabytes", "limit", "jobs"),
    [(64000, "max", 8), (2000, "max", 2), (300, "max", 1), (64000, 3 << 30, 3)],
)
def test_the_jobs_fit_in_the_free_memory(machine, megabytes, limit, jobs):
    machine.tool("nproc", "echo 8")
    meminfo = machine.folder / "meminfo"
    meminfo.write_text(f"MemFree: 1 kB\nMemAvailable:   {megabytes << 10} kB\n")
    machine.intercept("sed", "*/proc/meminfo", f'exec "$real" "$1" "$2" {meminfo}')
    machine.intercept("cat", "*/memory.max*", f"echo {limit}")
    machine.intercept("cmake", "--build*", f'echo "$*" >{machine.log}')
    machine.run("python", "-V")
    assert machine.log.read_text().endswith(f"--parallel {jobs}\n")


@pytest.mark.parametrize("script", ["gr-fastpolar", "tools/setup.sh"])
def test_nothing_needs_a_later_bash_than_that_of_macos(script):
    code = re.sub(r"(?m)^\s*#.*", "", (ROOT / script).read_text())
    later = r"mapfile|readarray|coproc|(declare|local) -[Ang]|&>>|\|&|;&|\$\{\w+(,|\^|@)|\[-\d\]"
    assert not re.search(later, code) and not re.search(r"=~ \S*\(", code)
