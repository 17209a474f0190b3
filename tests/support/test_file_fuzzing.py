# SPDX-License-Identifier: GPL-3.0-or-later
"""Damaged files either read or give a one-line ValueError that names the file."""

import io
import json
import random

import numpy as np
import pytest
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.code.frozen.forms import FORMATS
from gnuradio.fastpolar.simulation.checkpoint import Checkpoint
from paths import TESTS

pytestmark = pytest.mark.filterwarnings("error")

SAVED = sorted((TESTS / "saved_codes").glob("*.json"))
SNIPPETS = [
    *(bytes([byte]) for byte in b'\0\n\r\xff,;.-#"[]{}()019e'),
    *(b"\xff\xfe", b"\xef\xbb\xbf", b"nan", b"inf", b"1e999", b"null", b"true", b"/*", b"\\ud800"),
    *(b"9" * 30, b"9" * 5000, b"[" * 2000, "٣²".encode()),
]
ODD_VALUES = [None, True, -1, 0, 3, 2**70, 1.5, float("nan"), "", "x\n", [], [[0]], {}, {"a": 1}]


def damaged(samples, count):
    generator = random.Random(1)
    for _ in range(count):
        data = bytearray(generator.choice(samples))
        for _ in range(generator.choice((1, 1, 2, 5))):
            at = generator.randrange(len(data) + 1)
            length = generator.choice((0, 1, 1, 1, 1, 8, len(data)))
            options = b"", generator.randbytes(1), generator.choice(SNIPPETS), data[at // 2 : at]
            data[at : at + length] = generator.choice(options)
        yield bytes(data)


def npy_bytes(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def outcomes(path, contents, read):
    """Return what was read, having checked every refusal."""
    found, refused = [], 0
    for content in contents:
        path.write_bytes(content)
        try:
            found.append((content, read(path)))
        except ValueError as error:
            refused += 1
            assert str(error).startswith(str(path)), content
            assert len(str(error).splitlines()) == 1, content
            assert len(str(error)) < 500, content
    assert found
    assert refused
    return found


@pytest.mark.parametrize("saved", SAVED, ids=lambda path: path.stem)
def test_a_damaged_code_file_never_gives_another_code(tmp_path, saved):
    fields, code = json.loads(saved.read_text()), fp.Code.load(saved)
    odd = [json.dumps(fields | {name: value}).encode() for name in fields for value in ODD_VALUES]
    contents = [*odd, *damaged([saved.read_bytes(), saved.read_text().encode("utf-16")], 200)]
    for content, loaded in outcomes(tmp_path / "f", contents, fp.Code.load):
        assert loaded == code, content


def test_frozen_sets(tmp_path):
    samples = [
        b"# set\nFrozen bits\n[0, 1, 2, 4]\n",
        "1;1;1;0;1;0;0;0\r\n".encode("utf-16"),
        b"8\nawgn\n0.5\n7 6 5 3 4 2 1 0\n",
        b"11101000",
        npy_bytes(np.array([0, 1, 2, 4], np.int16)),
        npy_bytes(np.array([0, 1, 2, 4, 3, 5, 6, 7], np.float32)),
    ]
    choose = random.Random(2).choice

    def read(path):
        options = {"format": choose((*FORMATS, *[None] * 7)), "index_base": choose((None, 0, 1))}
        return fp.read_frozen(path, choose((8, None)), choose((4, None)), **options)

    for content, frozen in outcomes(tmp_path / "f", damaged(samples, 4000), read):
        assert list(frozen) == sorted(set(frozen)), content


def test_checkpoints(tmp_path):
    fp.simulate(fp.Code(8, 4, crc=None), 0, checkpoint=tmp_path / "f")
    good = (tmp_path / "f").read_bytes()
    (identity,), counts = json.loads(good)["points"], Checkpoint(tmp_path / "f")
    for content, loaded in outcomes(tmp_path / "f", damaged([good], 1000), Checkpoint):
        assert not content or loaded[identity] == counts[identity], content


@pytest.mark.parametrize("command", ["encode", "decode"])
def test_frames(tmp_path, capsys, command):
    values = np.random.default_rng(1).normal(size=(3, 16)).astype(np.float32)
    values = values if command == "decode" else (values > 0).astype(np.uint8)
    text = "Title\n" + "\n".join(", ".join(map(str, row)) for row in values)
    samples = [values.tobytes(), text.encode(), text.encode("utf-16")]
    samples += [npy_bytes(values), npy_bytes(np.asfortranarray(values))]
    code = "-n 16 -k 4 --crc crc6" if command == "decode" else "-n 16 -k 16 --crc none"
    choose = random.Random(2).choice

    def read(path):
        form = choose(([], [], ["--input-format=text"], ["--input-format=npy"]))
        status = main(
            [command, *code.split(), "--construction=pw", *form, str(path), "-o/dev/null"]
        )
        message = capsys.readouterr().err.removeprefix(f"gr-fastpolar {command}: ")
        if status:
            raise ValueError(message)

    outcomes(tmp_path / "f", damaged(samples, 600), read)
