# SPDX-License-Identifier: GPL-3.0-or-later
"""The encoder that `header --language c` writes does what `Code.encode` does."""

import re
import shutil
import subprocess
from contextlib import suppress

import numpy as np
import pytest
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.plan.c_encoder import c_encoder
from paths import ROOT

STRICT = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wshadow", "-Werror"]
CORTEX_M0 = ["clang", "--target=thumbv6m-none-eabi", "-mcpu=cortex-m0", "-ffreestanding", "-Os"]
FRAMES = 4
PROGRAM = """
#include <stdio.h>
#include <string.h>
/* Writes one byte more than the encoder may, to show an overrun. */
static void run(void (*encode)(const uint8_t*, uint8_t*), size_t in, size_t out)
{
    static uint8_t payload[1 << 13], coded[1 << 14];
    int frame;
    for (frame = 0; frame < FRAMES && fread(payload, in, 1, stdin); ++frame) {
        memset(coded, 0xFF, out + 1);
        encode(payload, coded);
        fwrite(coded, out + 1, 1, stdout);
    }
}
"""


def random_code(generator):
    def pick(low, high):
        return int(np.exp(generator.uniform(np.log(low), np.log(high + 1))))

    kind = generator.integers(10)
    if kind == 0:
        return fp.nr.Dci(pick(1, 140), pick(50, 1728), pick(1, 0xFFFF))
    if kind == 1:
        return fp.nr.Uci(pick(12, 1706), pick(30, 4000))
    width = pick(1, 64)
    numbers = [
        int(number) >> 64 - width for number in generator.integers(2**64, size=3, dtype="u8")
    ]
    crc = fp.Crc(width, numbers[0] | 1, *numbers[1:]) if generator.integers(5) else None
    switches = "systematic", "bit_reversed", "interleave", "scramble"
    form = {name: bool(generator.integers(2)) for name in switches}
    n = 2 ** generator.integers(1, 12)
    if kind == 2:  # With such a frozen set, systematic encoding takes several rounds.
        return fp.Code(n, crc=crc, frozen=generator.permutation(n)[: n // 2], **form)
    coded_bits = n if kind < 5 else pick(n // 2 + 1, 3 * n)
    return fp.Code(n, pick(1, n), coded_bits=coded_bits, crc=crc, construction="pw", **form)


def random_codes(count):
    generator = np.random.default_rng(1)
    codes = [fp.nr.Pbch(), fp.nr.Uci(14, 250), fp.nr.Uci(401, 1101), fp.nr.Dci(5, 108, 77)]
    while len(codes) < count:
        with suppress(ValueError):  # The payload does not fit.
            codes.append(random_code(generator))
    return codes


def test_it_equals_the_library_on_200_random_codes(tmp_path):
    generator = np.random.default_rng(2)
    codes = [*random_codes(199), fp.Code(65536, 60000, construction="pw", crc="crc32")]
    assert {code.rate_matching for code in codes} == {
        None,
        "puncturing",
        "shortening",
        "repetition",
    }
    source, calls, sent, expected = "", "", b"", b""
    for at, code in enumerate(codes):
        source += c_encoder(code.layout, code.crc, f"c{at}", repr(code))
        calls += f"run(c{at}_encode, C{at}_PAYLOAD_BYTES, C{at}_CODED_BYTES);\n"
        payloads = generator.integers(0, 256, (FRAMES, -(-code.payload_bits // 8)), np.uint8)
        coded = code.encode(np.unpackbits(payloads, axis=1, count=code.payload_bits))
        sent += payloads.tobytes()
        expected += b"".join(np.packbits(frame).tobytes() + b"\xff" for frame in coded)
    (tmp_path / "main.c").write_text(f"{source}{PROGRAM}int main(void) {{\n{calls}return 0; }}\n")
    subprocess.run(["cc", *STRICT, f"-DFRAMES={FRAMES}", "main.c"], cwd=tmp_path, check=True)
    assert subprocess.check_output(tmp_path / "a.out", input=sent) == expected


def compiled_for_a_cortex_m0(folder, flags):
    """Return the bytes of flash and of stack."""
    if not shutil.which("clang"):
        pytest.skip("needs clang")
    assert main(["header", *flags.split(), "--language", "c", f"-o{folder}/polar_code.h"]) == 0
    (folder / "use.c").write_text(
        '#include "polar_code.h"\n'
        "void send(const uint8_t* in, uint8_t* out) { polar_code_encode(in, out); }\n"
    )
    subprocess.run([*CORTEX_M0, *STRICT, "-fstack-usage", "-c", "use.c"], cwd=folder, check=True)
    assert not subprocess.check_output(["nm", "--undefined-only", folder / "use.o"])
    flash, data, zeroed = subprocess.check_output(["size", folder / "use.o"]).split()[6:9]
    assert int(data) == int(zeroed) == 0
    frames = (folder / "use.su").read_text().splitlines()
    return int(flash), sum(int(line.split()[1]) for line in frames)


def test_it_fits_a_cortex_m0_as_the_docs_say(tmp_path):
    flash, stack = compiled_for_a_cortex_m0(tmp_path, "-n 1024 -k 496")
    page = (ROOT / "docs" / "other-systems.md").read_text()
    stated = re.search(r"(\d+) bytes of flash and\s+(\d+) bytes of stack", page)
    assert flash == pytest.approx(int(stated[1]), rel=0.15)  # Compilers differ a little.
    assert stack == pytest.approx(int(stated[2]), rel=0.15)


@pytest.mark.parametrize(
    "flags",
    [
        "-k 90 --coded-bits 200 --systematic --interleave --scramble --crc 64:0xC2F0E1EBA9EA3693:1",
        "--nr uci -k 401 --coded-bits 1101",
        "--nr uci -k 14 --coded-bits 60",
    ],
)
def test_no_kind_of_code_needs_a_library_on_a_cortex_m0(tmp_path, flags):
    flash, stack = compiled_for_a_cortex_m0(tmp_path, flags)
    assert flash < 4096 and stack < 512


def test_the_namespace_is_the_prefix_and_must_be_a_c_name(capsys):
    assert main(["header", "--language", "c", "--namespace", "uplink"]) == 0
    text = capsys.readouterr().out
    assert "void uplink_encode(" in text and "#define UPLINK_PAYLOAD_BYTES 94" in text
    assert "polar_code" not in text.lower()
    assert main(["header", "--language", "c", "--namespace", "my::code"]) == 2
    assert "must be a C name" in capsys.readouterr().err
