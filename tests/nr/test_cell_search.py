# SPDX-License-Identifier: GPL-3.0-or-later
"""`find_cells` on generated signals, which hold what the recordings lack."""

import hashlib
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from cell_tools import air, assert_found, shifted
from gnuradio.fastpolar.nr import Cell, find_cells
from gnuradio.fastpolar.nr.cells import acquisition, grid, raster
from gnuradio.fastpolar.nr.cells.baseband import Baseband
from gnuradio.fastpolar.nr.cells.generator import generate, noise
from gnuradio.fastpolar.nr.cells.search import Search
from hypothesis import given, settings
from hypothesis import strategies as st

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RATE = 7.68e6
CELL = Cell(pci=321, sfn=777, k_ssb=19, offset=-41e3, sample_position=1500, snr_db=10)


def test_the_grid_is_the_one_that_py3gpp_builds():
    """The digest is of version 0.6.0's PSS, SSS, DM-RS and scrambling, each in its place."""
    digest = hashlib.sha256()
    for pci in (0, 337, 674, 1007):
        for index in range(8):
            block = grid.block_grid(pci, index, index, np.zeros(32, np.uint8))
            digest.update(np.sign(block.view(np.float32)).astype(np.int8).tobytes())
    assert digest.hexdigest()[:16] == "36b91b25ff2b6b7a"


def test_the_raster_is_the_standards():
    known = {2: 1.25e6, 5336: 2134.85e6, 7498: 2999.05e6, 7499: 3000e6, 7792: 3421.92e6}
    assert {gscn: raster.frequency_of(gscn) for gscn in known} == known
    assert list(raster.points_between(2134.85e6, 2135.9e6)) == [5336, 5337, 5338]


@settings(max_examples=15)
@given(
    st.builds(
        Cell,
        pci=st.integers(0, 1007),
        sfn=st.integers(0, 1023),
        spacing=st.sampled_from([15e3, 30e3]),
        common_spacing=st.sampled_from([15e3, 30e3]),
        k_ssb=st.integers(0, 31),
        dmrs_position=st.integers(2, 3),
        coreset0=st.integers(0, 15),
        search_space0=st.integers(0, 15),
        barred=st.booleans(),
        offset=st.floats(-150e3, 150e3),
        sample_position=st.integers(0, 1600),
        snr_db=st.floats(8, 40),
    ),
    st.floats(2.4e6, 13e6),
)
def test_any_cell_comes_back_at_any_rate(cell, rate):
    found = find_cells(air([cell], rate, tuned=1.2345678e9), rate)
    assert_found(found, [cell], samples=3)


@pytest.mark.parametrize(("l_max", "spacing"), [(4, 15e3), (4, 30e3), (8, 30e3)])
def test_every_block_index_in_both_half_frames(l_max, spacing):
    beams = [(index, half) for half in (0, 1) for index in range(l_max)]
    step = round(4 * (1 + 9 / 128) * RATE / spacing)  # Back to back, as in case B.
    cell = replace(CELL, spacing=spacing)
    sent = [
        replace(cell, ssb_index=index, half_frame=half, sample_position=place * step)
        for place, (index, half) in enumerate(beams)
    ]
    found = find_cells(air(sent, RATE, len(sent) * step / RATE, l_max=l_max), RATE, None, spacing)
    assert_found(found, sent)
    assert [(cell.ssb_index, cell.half_frame) for cell in found] == beams


@pytest.mark.parametrize("snr_db", [0, 12, 25])
def test_the_snr_is_that_of_a_subcarrier(snr_db):
    sent = [replace(CELL, snr_db=snr_db, sample_position=2500 * place) for place in range(8)]
    found = find_cells(air(sent, RATE, 3e-3), RATE, None, 15e3)
    assert np.mean([cell.snr_db for cell in found]) == pytest.approx(snr_db, abs=0.4)


@pytest.mark.parametrize("ppm", [-50, 50])
def test_every_raster_point_in_the_band_is_searched_despite_the_crystal(ppm):
    rate, tuned = 20e6, 2600e6
    points = {2592.05e6: 15e3, 2597.05e6: 15e3, 2605.35e6: 30e3}
    sent = [
        replace(CELL, pci=pci, spacing=spacing, offset=point / (1 + ppm * 1e-6) - tuned)
        for pci, (point, spacing) in enumerate(points.items())
    ]
    assert_found(find_cells(air(sent, rate, 5e-4, tuned=tuned), rate, tuned), sent, samples=5)


def test_the_band_chooses_the_spacing_unless_it_is_given():
    cell = replace(CELL, spacing=30e3, offset=0)
    samples = air([cell], RATE)
    assert find_cells(samples, RATE, 772.95e6) == []
    assert_found(find_cells(samples, RATE, 772.95e6, 30e3), [cell])
    # No band lies here, and nor does a raster point.
    assert_found(find_cells(samples, RATE, 1200.75e6), [cell])


@pytest.mark.parametrize("delay", [0, 20, 700])
@pytest.mark.parametrize("step", [1, 12], ids=["another PSS", "the same PSS and DM-RS places"])
@pytest.mark.parametrize("gap_db", [0, 6, 7.66, 20])  # At 7.66, the sum is like one PSS 3 dB up.
def test_two_cells_that_overlap_are_both_reported(gap_db, step, delay):
    weak = replace(CELL, pci=CELL.pci + step, sample_position=CELL.sample_position + delay)
    sent = [replace(CELL, snr_db=CELL.snr_db + gap_db), weak]
    assert_found(find_cells(air(sent, RATE), RATE, None, 15e3), sent)


@pytest.mark.parametrize(("step", "delay"), [(1, 10), (12, 0), (4, 700)])
@pytest.mark.parametrize("levels", [(15, 9), (12, 12), (30, 4), (24, 16, 8)])
def test_cells_that_overlap_each_get_their_own_snr(levels, step, delay):
    sent = [
        replace(CELL, pci=7 + step * n, snr_db=level, sample_position=1500 + delay * n)
        for n, level in enumerate(levels)
    ]
    found = sorted(find_cells(air(sent, RATE), RATE, None, 15e3), key=lambda cell: cell.pci)
    assert [cell.snr_db for cell in found] == pytest.approx(levels, abs=0.7)


@settings(max_examples=12)
@given(st.sampled_from([15e3, 30e3]), st.floats(-1, 1), st.sampled_from([None, 773e6, 3.5e9]))
def test_any_frequency_finds_a_cell_anywhere_once(spacing, place, tuned):
    rate = 10e6
    cell = replace(CELL, spacing=spacing, offset=place * (rate / 2 - 120 * spacing))
    found = find_cells(air([cell], rate, 5e-4), rate, tuned, any_frequency=True)
    assert_found(found, [cell], samples=3)


def test_any_frequency_reports_a_cell_between_two_windows_once():
    sent = [
        replace(CELL, pci=pci, offset=window.offset + window.half_width, sample_position=2300 * pci)
        for pci, window in enumerate(raster.windows_anywhere(RATE, 15e3)[2:5])
    ]
    assert_found(find_cells(air(sent, RATE), RATE, None, 15e3, any_frequency=True), sent)


def test_a_search_that_is_stopped_starts_no_other_window_and_keeps_its_blocks(monkeypatch):
    made = []
    monkeypatch.setattr(acquisition, "Baseband", lambda *a: made.append(a) or Baseband(*a))
    sent = [replace(CELL, offset=offset) for offset in (-1.9e6, 1.9e6)]
    search = Search(RATE, None, 15e3, any_frequency=True)
    blocks = search.blocks([air(sent, RATE)], should_stop=lambda: len(made) == 4)
    assert_found([block.cell for block in blocks], sent[:1])
    assert len(made) == 4


def test_a_pss_that_is_sent_3_db_up_is_subtracted_whole():
    sent = [replace(CELL, snr_db=35), replace(CELL, pci=CELL.pci + 1)]
    loud = generate(sent[:1], RATE, 7680)
    loud[CELL.sample_position :][:548] *= np.sqrt(2)
    assert_found(find_cells(loud + air(sent[1:], RATE), RATE, None, 15e3), sent)


@pytest.mark.parametrize(
    "taps",
    [{0: 1, 9: 1j}, {0: 0.5, 14: -1, 30: 0.6j}, {0: 1, 70: 0.7}],
    ids=["deep notches", "the strongest is late", "past the prefix"],
)
def test_multipath(taps):
    clean = generate([replace(CELL, snr_db=4)], RATE, 7680)
    faded = sum(gain * np.roll(clean, delay) for delay, gain in taps.items())
    found = find_cells(faded + noise(7680, np.random.default_rng(1)), RATE, None, 15e3)
    assert_found(found, [CELL], samples=max(taps) + 1)


@pytest.mark.parametrize(
    "harm",
    [
        lambda x: x + 300,
        lambda x: x + shifted(np.full(len(x), 10), RATE, 301_234),
        lambda x: np.sign(x.real) + 1j * np.sign(x.imag),
        lambda x: x * 1e30,
        lambda x: x * 1e-30,
        lambda x: np.where(np.arange(len(x)) % 500 == 0, np.nan, x),
        lambda x: x + generate([replace(CELL, offset=3.65e6, snr_db=35)], RATE, len(x)),
    ],
    ids=["DC", "carrier", "one bit", "huge", "tiny", "NaN", "a loud neighbour"],
)
def test_what_radios_add(harm):
    cell = replace(CELL, snr_db=2)
    assert_found(find_cells(harm(air([cell], RATE)), RATE, None, 15e3), [cell], hertz=2500)


def test_dc_does_not_ring_at_the_start():
    cell = replace(CELL, snr_db=2, sample_position=0)
    assert_found(find_cells(air([cell], RATE) + 3000, RATE, None, 15e3), [cell])


def test_a_block_just_before_a_much_louder_burst():
    samples = air([CELL], RATE)
    samples[3800:4400] *= 300
    assert_found(find_cells(samples, RATE, None, 15e3), [CELL])


@pytest.mark.parametrize("position", [0, 1000, 30720 - 2192])
def test_a_noiseless_block_anywhere_in_whole_milliseconds(position):
    cell = Cell(pci=3, sample_position=position)
    assert_found(find_cells(generate([cell], RATE, 30720), RATE), [cell], hertz=20, samples=0)


def test_blocks_across_the_cuts_of_a_long_stream_come_once_however_it_arrives():
    rate = 2.4e6
    sent = [
        replace(CELL, sfn=index, sample_position=54_000 + 700 * index) for index in range(7)
    ]  # The second chunk begins at 55,680, and the first ends at 57,600.
    samples = air(sent, rate, 0.026)
    found = find_cells(samples, rate, None, 15e3)
    assert_found(found, sent)
    pieces = np.array_split(samples, 37)
    assert [block.cell for block in Search(rate, None, 15e3).blocks(pieces)] == found


def peak_memory(seconds):
    samples = np.broadcast_to(np.complex64(1), round(seconds * 2.4e6))
    tracemalloc.start()
    try:
        assert find_cells(samples, 2.4e6, 600e6, 15e3) == []
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_memory_does_not_grow_with_length():
    peak_memory(0.001)
    assert peak_memory(0.3) < 1.1 * peak_memory(0.06)


@pytest.mark.parametrize("seconds", [0.05, pytest.param(2, marks=pytest.mark.full)])
def test_noise_holds_no_cell(seconds):
    assert find_cells(air([], 2.4e6, seconds), 2.4e6, 772.95e6) == []


@pytest.mark.parametrize("value", [0, np.nan, np.inf, 3e38 + 3e38j, 1e300, 1e-44])
@pytest.mark.parametrize("length", [0, 1, 5000])
def test_no_value_or_length_upsets_it(value, length):
    samples = np.full(length, value, complex)
    samples[::3] = 0
    assert find_cells(samples, 2.4e6) == []


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"sample_rate": 2e6}, ValueError, r"sample_rate must be a number from 2\.4e\+06"),
        ({"tuned": 773.0}, ValueError, "tuned must be"),
        ({"tuned": 632628}, ValueError, "NR-ARFCN; that would be 3489420000 Hz"),
        ({"any_frequency": "no"}, TypeError, "any_frequency"),
        ({"tuned": 28e9}, ValueError, "tuned must be"),
        ({"spacing": 15}, ValueError, "spacing must be one of 15000"),
        ({"samples": np.zeros(9)}, TypeError, "samples must be complex, not float64"),
        ({"samples": "air.cf32"}, TypeError, "samples must be complex"),
        ({"samples": np.zeros((2, 9), complex)}, ValueError, "one axis"),
    ],
)
def test_bad_arguments_are_named(arguments, error, cause):
    with pytest.raises(error, match=cause):
        find_cells(**{"samples": np.zeros(9, complex), "sample_rate": RATE, **arguments})
