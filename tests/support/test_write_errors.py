# SPDX-License-Identifier: GPL-3.0-or-later
"""A write that fails gets one line that names the file, and leaves the old file as it was."""

import errno
import os
import resource
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest
from command_tools import FLAGS, PROGRAM, SOFT
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.cli import main

needs_a_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no /dev/full")


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    SOFT.tofile("soft")
    Path("payload").write_bytes(bytes(range(240)))


@contextmanager
def files_limited_to(size):
    """Python ignores SIGXFSZ, so a longer file fails as it would on a full disk."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize(
    ("line", "name"),
    [
        (f"encode {FLAGS} payload -o", "out.f32"),
        (f"encode {FLAGS} payload -o", "out.npy"),
        (f"decode {FLAGS} soft -o", "out"),
        (f"decode {FLAGS} soft -o /dev/null --crc-ok", "out.txt"),
        (f"construct {FLAGS} -o", "out.json"),
        (f"construct {FLAGS} -o", "out.npy"),
        (f"header {FLAGS} -o", "out.h"),
        ("tx -q --packets 1 --recording", "out.wav"),
        ("tx -q --packets 1 --recording", "out.sigmf-data"),
    ],
)
def test_a_file_that_cannot_grow_is_named_and_kept(line, name, capsys):
    Path(name).write_text("old")
    with files_limited_to(50):
        status = main([*line.split(), name])
    printed = capsys.readouterr().err
    assert status == 2 and f"cannot write {name}: File too large" in printed
    assert printed.count("\n") == 1
    assert Path(name).read_text() == "old"
    partial = [f"{name}.partial"] * (f"{name}.partial" in printed)
    assert sorted(os.listdir()) == [name, *partial, "payload", "soft"]


@needs_a_full_device
def test_python_callers_get_the_name_and_the_number():
    with pytest.raises(OSError, match="cannot write /dev/full: No space") as caught:
        fp.Code(64, 20).save("/dev/full")
    assert caught.value.errno == errno.ENOSPC


@needs_a_full_device
def test_standard_output_is_named_once():
    with open("/dev/full", "wb") as full:
        done = subprocess.run([*PROGRAM, "construct"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2
    assert done.stderr.endswith(b"cannot write standard output: No space left on device\n")
    assert done.stderr.count(b"\n") == 1
