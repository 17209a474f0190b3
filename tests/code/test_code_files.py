# SPDX-License-Identifier: GPL-3.0-or-later
"""Saved codes, and writing files whole."""

import hashlib
import json
import os
import subprocess
import sys

import numpy as np
import pytest
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.support.atomic_file import atomic_write
from hypothesis import given
from hypothesis import strategies as st
from paths import TESTS

FIXTURES = TESTS / "saved_codes"

# Never rewrite these files: every later release must open them, and send the same bits.
SAVED = {
    "polar": (fp.Code, 40, 64, "b737d56555e6"),
    "custom": (fp.Code, 6, 16, "e8ce499071c8"),
    "punctured": (fp.Code, 12, 100, "a955881e33cb"),
    "shortened": (fp.Code, 60, 100, "c44f07ab1012"),
    "repeated": (fp.Code, 12, 100, "82165f58cad9"),
    "dci": (fp.nr.Dci, 39, 216, "dee1615ab942"),
    "uci": (fp.nr.Uci, 16, 120, "7db0240b2d31"),
    "uci_segments": (fp.nr.Uci, 361, 1089, "22b0288b5d11"),
    "pbch": (fp.nr.Pbch, 32, 864, "e9ba65e09969"),
}


@pytest.mark.parametrize("name", SAVED)
def test_files_of_version_1_still_open(name, tmp_path):
    code = fp.Code.load(FIXTURES / f"v1_{name}.json")
    sent = code.encode(np.tri(code.payload_bits, dtype=np.uint8))
    digest = hashlib.sha256(sent.tobytes()).hexdigest()[:12]
    assert (type(code), code.payload_bits, code.coded_bits, digest) == SAVED[name]
    code.save(tmp_path / "again.json")
    assert fp.Code.load(tmp_path / "again.json") == code


@given(
    payload_bits=st.integers(1, 100),
    redundancy=st.integers(0, 200),
    crc=st.sampled_from([None, "crc16", fp.Crc(64, 2**64 - 1, init=5, xor_out=2**63)]),
    construction=st.sampled_from(["ga", "bhattacharyya", "pw", "nr"]),
    systematic=st.booleans(),
    bit_reversed=st.booleans(),
    interleave=st.booleans(),
)
def test_any_code_comes_back_with_its_recipe(tmp_path_factory, payload_bits, redundancy, **options):
    crc_bits = getattr(options["crc"], "width", 16 if options["crc"] else 0)
    code = fp.Code(None, payload_bits, coded_bits=payload_bits + crc_bits + redundancy, **options)
    path = tmp_path_factory.getbasetemp() / "any.json"
    code.save(path)
    loaded = fp.Code.load(path)
    assert (loaded, repr(loaded)) == (code, repr(code))


def edited(tmp_path, **changes):
    fields = json.loads((FIXTURES / "v1_polar.json").read_text()) | changes
    path = tmp_path / "code.json"
    path.write_text(json.dumps({name: value for name, value in fields.items() if value != ...}))
    return path


def test_the_frozen_set_outranks_the_recipe(tmp_path):
    code = fp.Code.load(edited(tmp_path, construction="a later one"))
    assert (code, code.construction) == (fp.Code.load(FIXTURES / "v1_polar.json"), None)
    assert fp.Code.load(edited(tmp_path, frozen=[*range(16)], check=...)).frozen == (*range(16),)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"version": 4}, "version 4, and this release reads up to version 3; upgrade"),
        ({"version": "1"}, "damaged: its version"),
        ({"format": "gr-fastpolar-bench"}, "its format is 'gr-fastpolar-bench'"),
        ({"frozen": ...}, "lacks 'frozen'"),
        ({"frozen": None}, "frozen must be a list"),
        ({"frozen": [*range(16)]}, "not the code that was saved"),
        ({"systematic": True}, "not the code that was saved"),
        ({"interleave": True}, "not the code that was saved"),
        ({"n": 2**40}, "n must be a power of two"),
        ({"kind": "ldpc"}, "kind must be one of"),
        ({"note": "x" * 2**24}, "limit of 16 MiB"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, changes, cause):
    with pytest.raises(ValueError, match=rf"code\.json.*{cause}"):
        fp.Code.load(edited(tmp_path, **changes))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_comments_and_a_title_change_nothing(tmp_path, encoding):
    text = (FIXTURES / "v1_polar.json").read_text().replace("{\n", "{ // née {\n\n", 1)
    (tmp_path / "c").write_text(f"Our code\n{text}# end", encoding, newline="\r\n")
    assert fp.Code.load(tmp_path / "c") == fp.Code.load(FIXTURES / "v1_polar.json")


@pytest.fixture(params=["unnamed draft", "named draft"])
def old_file(request, tmp_path, monkeypatch):
    if request.param == "named draft":
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    (tmp_path / "old").write_text("old")
    return tmp_path / "old"


def test_an_unfinished_write_leaves_the_old_file_alone(old_file):
    with pytest.raises(KeyboardInterrupt), atomic_write(old_file) as file:
        print("new", file=file, flush=True)
        raise KeyboardInterrupt
    assert [path.read_text() for path in old_file.parent.iterdir()] == ["old"]


def test_links_and_permissions_survive(old_file):
    old_file.chmod(0o640)
    (link := old_file.with_name("link")).symlink_to(old_file)
    with atomic_write(link) as file:
        file.write("new")
    assert link.is_symlink()
    assert (old_file.read_text(), old_file.stat().st_mode & 0o777) == ("new", 0o640)


def test_a_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        with atomic_write(pipe) as file:
            file.write("through")
        assert reader.read() == "through"
    assert pipe.is_fifo()


def test_dev_stdout_appends_where_the_shell_does(tmp_path):
    (log := tmp_path / "log").write_text("before\n")
    command = [sys.executable, "-m", "gnuradio.fastpolar", "construct", "-o", "/dev/stdout"]
    with log.open("a") as file:
        subprocess.run(command, stdout=file, check=True)
    assert log.read_text().startswith("before\n{")
