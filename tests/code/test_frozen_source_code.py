# SPDX-License-Identifier: GPL-3.0-or-later
"""Frozen sets as they stand in programs: MATLAB's continued lines, and C's packed masks."""

import numpy as np
import pytest
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.code.construction import reliability_order
from hypothesis import given, settings
from hypothesis import strategies as st

pytestmark = pytest.mark.filterwarnings("error")

ORDER = reliability_order("nr", 64)
FROZEN = tuple(sorted(ORDER[:24].tolist()))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("frozen") / "set"

    def read(text, n=None, information_bits=None, **options):
        path.write_text(text)
        return fp.read_frozen(path, n, information_bits, **options)

    return read


@pytest.mark.parametrize("gap", [" ", ",", ", ", "; "])
@pytest.mark.parametrize(
    "dots", [" ...\n  ", "...\r\n", "... % more\n", " ... and more\n", " ...\n ... % 1 2\n "]
)
@pytest.mark.parametrize("layout", ["Q=[{}];\n", "Q = [ ...\n{} ...\n]';", "Q = ...\n [{}]"])
def test_matlab_continues_lines(read, gap, dots, layout):
    lines = [gap.join(map(str, ORDER[at : at + 10])) for at in range(0, 64, 10)]
    assert read(layout.format((gap.strip() + dots).join(lines)), information_bits=40) == FROZEN


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (np.array2string(ORDER, threshold=6), "savetxt"),
        ("[0 1 2 ...\n 61 62 63]", "savetxt"),
        (np.array2string(ORDER[:, None], threshold=6), "savetxt"),
        ("Q = [0 1 2 4 ...\n", "values are missing"),
        ("Q = [0 1 ...\n 2 4 ...\n 8 x9]", "line 3: 'x9'"),
    ],
)
def test_dots_never_hide_missing_values(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, 64)


def words(frozen, n, width=32, high_first=False, one_is_frozen=True):
    """Packed with plain shifts, as a C program tests them."""
    packed = [0] * (n // width)
    for index in set(frozen) if one_is_frozen else set(range(n)) - set(frozen):
        packed[index // width] |= 1 << (width - 1 - index % width if high_first else index % width)
    return packed


def c_array(code, name="frozen"):
    body = "".join(f"{word:#x}, " for word in words(code.frozen, code.n))
    return f"static const uint32_t {name}[{code.n // 32}] = {{ {body}}};\n"


@settings(max_examples=60)
@given(
    st.sampled_from([128, 512, 2048]),
    st.floats(0.1, 0.9),
    st.sampled_from([8, 16, 32, 64]),
    st.booleans(),
    st.booleans(),
    st.sampled_from(["typed", "untyped", "lines", "bare"]),
)
def test_a_packed_mask_reads_in_any_width_order_and_sense(read, n, rate, width, high, one, style):
    frozen = fp.Code(n, int(rate * n), crc=None, construction="pw").frozen
    packed = words(frozen, n, width, high, one)
    listed = ",\n".join(f"0x{word:X}u" if word else "0" for word in packed)
    text = {
        "typed": f"#pragma once\n/* 0x1\n = {{ */ uint{width}_t t[] = {{ // 0x2\n{listed} }};",
        "untyped": f"mask = [{listed}]",
        "lines": f"Frozen bits\n{listed}",
        "bare": " ".join(f"{word:0{width // 4}x}" for word in packed),
    }[style]
    assert read(text, None if style in ("typed", "bare") else n) == frozen


def test_a_shortened_codes_mask(read):
    code = fp.Code(1024, 400, coded_bits=700, crc=None)
    assert read(c_array(code)) == code.frozen


def test_the_sizes_choose_among_the_tables_of_a_header(read):
    codes = [fp.Code(n, k, crc=None) for n, k in ((256, 100), (256, 150), (512, 150))]
    header = "uint32_t keys[] = { 0x5, 0x9, 0x3 };\n"
    header += "".join(c_array(code, f"frozen_{at}") for at, code in enumerate(codes))
    for code in codes:
        assert read(header, code.n, code.payload_bits) == code.frozen
    with pytest.raises(ValueError, match=r"2 of them fit.*--payload-bits.*frozen_1 \(150 of 256\)"):
        read(header, 256)


def test_one_word_may_be_a_code_or_its_dual(read):
    word = hex(words(FROZEN, 64, 64)[0])
    with pytest.raises(ValueError, match="either end; set --frozen-format"):
        read(word, 64)
    assert read(word, 64, format="frozen-mask") == read(word, 64, 40) == FROZEN


def test_indices_may_be_hexadecimal(read):
    assert read(f"uint8_t f[] = {{{', '.join(map(hex, FROZEN))}}};", 64) == FROZEN


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("uint32_t t[] = {0xffffffff, 0x117177f, 0x1};", "3 hexadecimal words of 32 bits"),
        ("uint32_t t[] = {0xffffffff, 0x117177g};", "'0x117177g'"),
        ("uint32_t t[] = {0x9e3779b9, 0x7f4a7c15};", "no polar code's mask"),
        (c_array(fp.Code(128, 40)), "128 mask bits, but n is 64"),
    ],
)
def test_a_bad_packed_mask_is_named(read, text, cause):
    with pytest.raises(ValueError, match=f"set .*{cause}"):
        read(text, 64)
