# SPDX-License-Identifier: GPL-3.0-or-later
"""The listings of docs/other-systems.md."""

import shlex
import subprocess

import numpy as np
import pytest
from doc_tools import snippets_in
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.cli import main

PAGE = "docs/other-systems.md"


def packed_table(n, unfrozen_bits):
    """A table in aicodix's form, of a frozen set of ours."""
    frozen = fp.Code(n, unfrozen_bits, crc=None, construction="pw").frozen
    words = np.packbits(np.isin(np.arange(n), frozen), bitorder="little").view("<u4")
    listed = ", ".join(map(hex, words))
    return f"static const uint32_t frozen_{n}_{unfrozen_bits}[{len(words)}] = {{ {listed}, }};\n"


def reflected_crc(constant, message):
    register = 0
    for byte in message:
        register ^= byte
        for _ in range(8):
            register = register >> 1 ^ constant * (register & 1)
    return register


@pytest.mark.parametrize(("listings", "constant"), [(1, 0x8F6E37A0), (2, 0xD419CC15)])
def test_the_aicodix_recipes_send_the_message_and_its_reflected_crc(
    tmp_path, monkeypatch, listings, constant
):
    monkeypatch.chdir(tmp_path)
    sizes = [(2048, 1392), (2048, 1056), (65536, 43808)][: listings + 1]
    (tmp_path / "polar_tables.hh").write_text("".join(packed_table(*size) for size in sizes))
    names = {}
    exec("\n".join(snippets_in(PAGE)[:listings]), names)
    code = names["code"]
    message = np.random.default_rng(1).bytes(code.payload_bits // 8)
    coded = code.encode(np.unpackbits(np.frombuffer(message, np.uint8), bitorder="little"))
    sent = np.packbits(
        np.delete(coded, code.frozen[: code.coded_bits - code.payload_bits - 32]), bitorder="little"
    )
    assert sent.tobytes() == message + reflected_crc(constant, message).to_bytes(4, "little")


def test_the_firmware_listing_compiles(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in snippets_in(PAGE, "sh")[0].splitlines():
        assert main(shlex.split(line, comments=True)[1:]) == 0
    (tmp_path / "send.c").write_text(snippets_in(PAGE, "c")[0])
    subprocess.run(["cc", "-std=c99", "-Wall", "-Werror", "-c", "send.c"], check=True)
