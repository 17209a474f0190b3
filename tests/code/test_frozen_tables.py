# SPDX-License-Identifier: GPL-3.0-or-later
"""Scores, ranks and tables, each of which could be read the wrong way round."""

import re

import numpy as np
import pytest
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.code.construction import reliability_order

pytestmark = pytest.mark.filterwarnings("error")

N, K = 64, 40


def bhattacharyya(n):
    z = np.array([0.5])
    while len(z) < n:
        z = np.stack([2 * z - z * z, z * z], 1).ravel()
    return z


Z, INDEX = bhattacharyya(N), np.arange(N)
ORDER = np.argsort(-Z)
RANK = np.argsort(ORDER)
FROZEN = tuple(sorted(ORDER[: N - K].tolist()))
MASK = np.isin(INDEX, FROZEN) * 1
LISTS = {
    "worst-first": [ORDER, ORDER + 1],
    "best-first": [ORDER[::-1]],
    "reliabilities": [-np.log(Z), RANK, RANK + 1],
    "error-probabilities": [Z, np.log(Z), N - RANK],
}


@pytest.fixture
def read(tmp_path):
    def read(rows, title="", separator=",", n=N, information_bits=K, **options):
        lines = (separator.join(f"{value:.17g}" for value in np.atleast_1d(row)) for row in rows)
        (tmp_path / "set").write_text(title + "\n".join(lines))
        return fp.read_frozen(tmp_path / "set", n, information_bits, **options)

    return read


@pytest.mark.parametrize("said", [None, *LISTS])
@pytest.mark.parametrize("meant", LISTS)
def test_a_list_is_read_rightly_or_the_message_names_its_format(read, meant, said):
    for values in LISTS[meant]:
        try:
            found = read(values, format=said)
        except ValueError as error:
            assert said != meant
            if "--frozen-format" not in str(error):
                assert "not an index" in str(error)
                continue
            assert re.findall(r"--frozen-format ([\w-]+)", str(error)) == [meant]
            found = read(values, format=meant)
        assert found == FROZEN


@pytest.mark.parametrize("separator", [",", " ", ";", "\t"])
@pytest.mark.parametrize(
    ("title", "rows", "form"),
    [
        ("rank,index\n", np.c_[INDEX, ORDER], None),
        ("", np.c_[INDEX + 1, ORDER], None),
        ("", np.c_[ORDER, INDEX], None),
        ("", np.c_[INDEX, ORDER][::-1], None),
        ("", np.c_[INDEX, INDEX + 1, ORDER], None),
        ("", np.array([INDEX, ORDER]), None),
        ("W Q W Q\n", np.hstack(np.split(np.c_[INDEX, ORDER], 4)), None),
        ("", np.c_[INDEX, RANK], "reliabilities"),
        ("index,rank\n", np.c_[INDEX, RANK], None),
        ("", np.c_[INDEX + 1, N - RANK], None),
        ("", np.random.default_rng(1).permutation(np.c_[INDEX, RANK]), None),
        ("", np.c_[INDEX, Z], "error-probabilities"),
        ("", np.c_[INDEX, Z][ORDER], "error-probabilities"),
        ("", np.c_[INDEX, MASK], None),
        ("", np.c_[INDEX, MASK], "frozen-mask"),
        ("", np.c_[INDEX[: N - K], FROZEN], None),
        (",0\n", np.c_[INDEX, ORDER], None),
        (",0\n", np.c_[INDEX[: N - K], FROZEN], None),
        ("0 1\n", np.c_[INDEX, ORDER], None),
        ("0\n", FROZEN, None),
        ("0\n", MASK, None),
        ("0\n", Z, "error-probabilities"),
        # These are only wrapped.
        ("", np.reshape(FROZEN, (-1, 2)), None),
        ("", np.reshape(FROZEN, (2, -1)), None),
        ("", ORDER.reshape(-1, 8), None),
        ("", MASK.reshape(-1, 4), None),
        ("", Z.reshape(-1, 4), "error-probabilities"),
    ],
    ids=lambda value: getattr(value, "shape", None) and str(value.shape),
)
def test_a_table_gives_the_same_set(read, title, rows, form, separator):
    wrapped_pairs = np.shape(rows) == (12, 2) and separator == ","  # 0,1 may be a number.
    options = {"format": form, "decimal": "point" if wrapped_pairs else None}
    assert read(rows, title, separator, **options) == FROZEN
    if np.size(rows) >= N:
        assert read(rows, title, separator, n=None, **options) == FROZEN


def test_an_array_may_be_a_table_too(tmp_path):
    for table in (np.c_[INDEX, ORDER], np.array([INDEX, ORDER])):
        np.save(tmp_path / "set.npy", table)
        assert fp.read_frozen(tmp_path / "set.npy", N, K) == FROZEN


@pytest.mark.parametrize(
    ("rows", "cause"),
    [(np.c_[INDEX, Z, MASK], "table of 3 columns"), ([23, *FROZEN[:23]], "may count the indices")],
)
def test_what_else_a_file_holds_is_named(read, rows, cause):
    with pytest.raises(ValueError, match=cause):
        read(rows, information_bits=None)


def test_doubtful_sets_give_a_warning(read):
    reversed_bits = [int(f"{index:06b}"[::-1], 2) for index in INDEX]
    with pytest.warns(RuntimeWarning, match="bit-reversed"):
        read(Z[reversed_bits], format="error-probabilities")
    with pytest.warns(RuntimeWarning, match="freezes the most reliable"):
        read(MASK, information_bits=None, format="information-mask")
    with pytest.warns(RuntimeWarning, match="the same score"):
        read(bhattacharyya(1024).round(6), n=1024, format="error-probabilities")


@pytest.mark.parametrize("construction", ["ga", "bhattacharyya", "pw", "nr"])
def test_true_sets_give_none(read, construction):
    for coded_bits in (130, 200, 256):
        for payload_bits in (1, 30, coded_bits // 2, coded_bits - 9, coded_bits - 1):
            sizes = {"coded_bits": coded_bits, "crc": None, "construction": construction}
            frozen = fp.Code(256, payload_bits, **sizes).frozen
            assert read(frozen, n=256, information_bits=None, format="frozen-indices") == frozen
    order = reliability_order(construction, 256, 1.0)
    assert read(order, n=256) == tuple(sorted(order[: 256 - K].tolist()))


@pytest.mark.parametrize("form", [None, *LISTS])
@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize("numbers", [INDEX, INDEX + 1, INDEX[::-1]], ids=["0", "1", "falling"])
def test_row_numbers_beside_an_empty_column_are_no_ranking(tmp_path, numbers, separator, form):
    lines = [f"index{separator}reliability", *(f"{number}{separator}" for number in numbers)]
    (tmp_path / "set").write_text("\n".join(lines))
    with pytest.raises(ValueError, match="empty column"):
        fp.read_frozen(tmp_path / "set", None if form else N, K, format=form)


def test_shuffled_indices_and_single_gaps_are_no_scores_either(read, tmp_path):
    shuffled = np.random.default_rng(1).permutation(N)
    (tmp_path / "gap").write_text("index,score\n" + "".join(f"{i},\n" for i in shuffled))
    with pytest.raises(ValueError, match="empty column, 'score'"):
        fp.read_frozen(tmp_path / "gap", N, K, format="reliabilities")
    rows = [[i] if i == 9 else [i, z] for i, z in enumerate(Z)]
    with pytest.raises(ValueError, match="empty in the row numbered 9"):
        read(rows, format="error-probabilities")


def bit_reversed(indices, n=N):
    return np.array([int(f"{index:0{n.bit_length() - 1}b}"[::-1], 2) for index in indices])


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        (np.sort(bit_reversed(FROZEN)), {}),
        (bit_reversed(FROZEN) + 1, {"index_base": 1}),
        (MASK[bit_reversed(INDEX)], {}),
        (bit_reversed(ORDER), {}),
        (Z[bit_reversed(INDEX)], {"format": "error-probabilities"}),
    ],
)
def test_the_advice_on_bit_reversed_numbering_works(read, rows, options):
    with pytest.warns(RuntimeWarning, match="reverse_indices=True"):
        theirs = fp.Code(N, frozen=read(rows, **options), crc=None)
    assert read(rows, reverse_indices=True, **options) == FROZEN
    # Each payload bit of one code gives the codeword of some payload bit of the other.
    ours = fp.Code(N, frozen=FROZEN, crc=None, bit_reversed=True)
    generators = [sorted(code.encode(np.eye(K, dtype=int)).tolist()) for code in (ours, theirs)]
    assert generators[0] == generators[1]


def test_a_longer_bit_reversed_order_serves_and_a_natural_one_is_noticed(read):
    order = reliability_order("nr", 256)
    expected = tuple(sorted(reliability_order("nr", N)[: N - K].tolist()))
    assert read(bit_reversed(order, 256), reverse_indices=True) == expected
    with pytest.warns(RuntimeWarning, match="leave out --reverse-indices"):
        read(FROZEN, reverse_indices=True)
