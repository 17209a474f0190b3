# SPDX-License-Identifier: GPL-3.0-or-later
"""Installations that can reuse the build. tools/check_installations.sh runs the other kinds."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.cli.setup.prefix import conda_prefix
from install_tools import (
    BLOCKS,
    BUILD,
    MODULES,
    ROOT,
    files_under,
    install,
    needs_no_system_copy,
    run,
)

MANIFEST = Path("share/gr-fastpolar/manifest.txt")


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    # Moved, so that nothing may depend on where it was installed.
    first = install(tmp_path_factory.mktemp("install") / "first")
    return first.rename(first.with_name("a préfix"))


def test_every_source_file_and_stub_is_installed(prefix):
    package = files_under(prefix / MODULES / "gnuradio/fastpolar")
    assert Path("py.typed") in package and files_under(ROOT / "python/fastpolar") <= package
    extensions = [path.name.partition(".")[0] for path in package if path.suffix == ".so"]
    assert extensions and all(Path(f"{name}.pyi") in package for name in extensions)
    assert files_under(prefix / BLOCKS) == files_under(ROOT / "grc")
    assert files_under(prefix / "include") == files_under(ROOT / "include")


@needs_no_system_copy
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_the_command_decodes_with_nothing_of_the_checkout(prefix, tmp_path):
    assert "Frames:         50" in run(tmp_path, prefix / "bin/gr-fastpolar", "demo", "--frames=50")
    script = "from gnuradio import fastpolar; print(open('/proc/self/maps').read())"
    command = prefix / "bin/gr-fastpolar", "python", "-c", script
    loaded = run(tmp_path, *command, LD_LIBRARY_PATH=BUILD / "lib")
    assert f"{prefix}/lib/libgnuradio-fastpolar" in loaded and str(BUILD) not in loaded


def test_grcc_finds_the_blocks(prefix, tmp_path):
    example = prefix / "share/gnuradio/examples/fastpolar/polar_error_rate.grc"
    run(tmp_path, prefix / "bin/gr-fastpolar", "python", shutil.which("grcc"), example)
    assert "fastpolar.Code(" in (tmp_path / "polar_error_rate.py").read_text()


def test_it_knows_its_release(prefix, tmp_path):
    script = "from gnuradio import fastpolar; print(fastpolar.__version__)"
    release = run(tmp_path, prefix / "bin/gr-fastpolar", "python", "-c", script).strip()
    assert f"project(gr-fastpolar VERSION {release} " in (ROOT / "CMakeLists.txt").read_text()


def test_a_cpp_project_builds_against_the_core_and_links_no_gnu_radio(prefix, tmp_path):
    example = prefix / "share/gnuradio/examples/fastpolar/cpp"
    run(tmp_path, "cmake", "-GNinja", "-S", example, "-B.", f"-DCMAKE_PREFIX_PATH={prefix}")
    run(tmp_path, "cmake", "--build", ".")
    assert run(tmp_path, "./round_trip") == "CRC ok, payload right\n"
    assert b"libgnuradio" not in (tmp_path / "round_trip").read_bytes()


@pytest.mark.parametrize("command", ["test", "lint", "install", "deb"])
def test_checkout_commands_say_so(prefix, tmp_path, command):
    printed = run(tmp_path, prefix / "bin/gr-fastpolar", command, status=2)
    assert printed.count("\n") == 1 and "in a checkout" in printed


def test_an_upgrade_leaves_nothing_of_the_older_release(tmp_path):
    prefix = install(tmp_path / "prefix")
    module = next(prefix.rglob("fastpolar/version.py"))
    text, times = module.read_text(), module.stat()
    module.write_text("older")
    os.utime(module, ns=(times.st_atime_ns, times.st_mtime_ns))
    withdrawn = module.with_name("withdrawn")
    (withdrawn / "__pycache__").mkdir(parents=True)
    (withdrawn / "__init__.py").touch()
    with (prefix / MANIFEST).open("a") as manifest:
        manifest.write(f"{withdrawn.relative_to(prefix)}/__init__.py\n")
    install(prefix)
    assert module.read_text() == text and not withdrawn.exists()


def test_reinstalling_and_uninstalling_remove_our_files_only(tmp_path):
    prefix = install(tmp_path / "prefix")
    stale, theirs = BLOCKS / "fastpolar_withdrawn.block.yml", BLOCKS / "theirs.block.yml"
    (prefix / stale).touch()
    (prefix / theirs).touch()
    with (prefix / MANIFEST).open("a") as manifest:
        manifest.write(f"{stale}\n")
    assert stale not in files_under(install(prefix))

    run(tmp_path, prefix / "bin/gr-fastpolar", "--help")
    run(tmp_path, prefix / "bin/gr-fastpolar", "uninstall")
    assert files_under(prefix) == {theirs} and not list(prefix.rglob("*fastpolar*"))


def test_a_user_installation_needs_no_setting_and_no_build_to_remove(tmp_path):
    door = ROOT / "gr-fastpolar"
    start = sys.executable, ROOT / "python/fastpolar/cli/_start.py"
    built = {"FASTPOLAR_BUILD_DIR": BUILD, "PYTHONPATH": BUILD / "python"}
    printed = run(tmp_path, *start, "install", "--user", **built)
    assert f"{tmp_path}/.local/{MODULES}" in printed and str(BUILD) not in printed
    assert "is not on Python's path" not in printed and "GRC does not search" not in printed

    run(tmp_path, door, "uninstall", "--user", FASTPOLAR_BUILD_DIR=tmp_path / "absent")
    assert not list(tmp_path.rglob("*fastpolar*")) and not (tmp_path / "absent").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["install", "--prefix", ""], "must name a folder"),
        (["install", "--prefix", "file/below"], "is a file"),
        (["uninstall", "--prefix", "absent"], "put nothing in"),
        (["uninstall", "--prefix", "newer"], "manifest 2"),
        (["deb", "--output", "file"], "must be a folder"),
    ],
)
def test_bad_input_gets_one_line(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("file").touch()
    ("newer" / MANIFEST).parent.mkdir(parents=True)
    ("newer" / MANIFEST).write_text("gr-fastpolar manifest 2\n../file\n")
    assert main(arguments) == 2
    printed = capsys.readouterr().err
    assert printed.count("\n") == 1 and cause in printed and Path("file").exists()


def test_a_read_only_prefix_goes_through_sudo_or_says_what_to_do(tmp_path, monkeypatch, capsys):
    prefix = install(tmp_path / "prefix")
    access = os.access
    monkeypatch.setattr(os, "access", lambda path, mode: mode != os.W_OK and access(path, mode))
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(["install", "--prefix", str(prefix)]) == 2
    assert "use --user" in capsys.readouterr().err

    (tmp_path / "sudo").write_text(f'#!/bin/sh\necho "$@" > {tmp_path}/asked; exec "$@"\n')
    (tmp_path / "sudo").chmod(0o755)
    assert main(["uninstall", "--prefix", str(prefix)]) == 0
    assert "uninstall" in (tmp_path / "asked").read_text() and not files_under(prefix)


@pytest.mark.skipif(
    not shutil.which("dpkg-shlibdeps") or conda_prefix() is not None,
    reason="needs Debian's packaging tools and GNU Radio",
)
def test_the_deb_holds_a_working_copy_where_debian_looks(tmp_path, capsys):
    assert main(["deb", "--output", str(tmp_path)]) == 0
    package = capsys.readouterr().out.strip()
    depends = subprocess.check_output(["dpkg-deb", "--field", package, "Depends"], text=True)
    assert "libgnuradio-runtime" in depends and "python3-numpy" in depends

    subprocess.run(["dpkg-deb", "--extract", package, tmp_path / "root"], check=True)
    files = files_under(tmp_path / "root/usr")
    assert Path("lib/python3/dist-packages/gnuradio/fastpolar/py.typed") in files
    # The first belongs to GNU Radio's package. With the second, `uninstall` would go behind dpkg.
    assert not {Path("lib/python3/dist-packages/gnuradio/__init__.py"), MANIFEST} & files
    assert files_under(tmp_path / "root/usr" / BLOCKS) == files_under(ROOT / "grc")
    command = tmp_path / "root/usr/bin/gr-fastpolar", "demo", "--frames=50"
    assert "Frames:         50" in run(tmp_path, *command)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_standard_output_is_named_once(tmp_path):
    command = f'"{sys.executable}" -m gnuradio.fastpolar plan -n 64 -k 20 >/dev/full'
    printed = run(tmp_path, "sh", "-c", command, status=2, PYTHONPATH=BUILD / "python")
    assert printed.count("\n") == 1 and "standard output: No space left" in printed
