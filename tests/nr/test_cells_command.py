# SPDX-License-Identifier: GPL-3.0-or-later
"""`gr-fastpolar cells`, on recordings and on the tests' own SoapySDR driver."""

import json
import os
import shlex
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from cell_tools import air
from doc_tools import snippets_in
from gnuradio.fastpolar import cli
from gnuradio.fastpolar.nr import Cell
from gnuradio.fastpolar.nr.cells import scan
from soapy_tools import device, logged, only_the_test_driver

RATE = 3.84e6
CELL = Cell(pci=77, sfn=500, k_ssb=5, coreset0=9, barred=True, sample_position=900, snr_db=15)


@pytest.fixture
def cells(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return lambda flags: (cli.main(["cells", *shlex.split(flags)]), *capsys.readouterr())


def record(sent, tuned, ppm=0):
    """`sent` has the frequency of each cell."""
    blocks = [replace(cell, offset=at / (1 + ppm * 1e-6) - tuned) for cell, at in sent.items()]
    air(blocks, RATE).tofile("air.cf32")
    return f"--recording air.cf32 --sample-rate {RATE} --frequency {tuned} --json cells.json"


def report():
    return json.loads(Path("cells.json").read_text())


def test_the_demo_shows_both_cells_and_plots_them(cells):
    status, out, _ = cells("--demo --plot cells.svg")
    rows = [line.split()[:5] for line in out.splitlines()[1:3]]
    assert rows == [["772.950", "15", "421", "312", "0,1,2"], ["772.950", "15", "87", "312", "0,3"]]
    assert status == 0 and "--ppm 1" in out
    assert "PBCH of PCI 421" in Path("cells.svg").read_text()


def test_the_manuals_listing_runs():
    (listing,) = snippets_in("docs/cells.md")
    assert "assert" in listing
    exec(listing, {})


def test_a_row_and_the_json_hold_every_field(cells):
    status, out, err = cells(record({CELL: 772.95e6}, 773.2e6, ppm=-30))
    row = out.splitlines()[1].split()
    assert (status, err) == (0, "")
    assert row[:5] + row[6:] == ["772.950", "15", "77", "500", "0", "15", "5", "2", "9", "0", "yes"]
    (cell,) = report()["cells"]
    assert (report()["version"], cell["frequency"], cell["gscn"]) == (1, 772.95e6, 1932)
    assert (cell["pci"], cell["sfn"], cell["beams"], cell["barred"]) == (77, 500, [0], True)


@pytest.mark.parametrize("known", [0, -30])
def test_the_crystals_error_is_ready_for_ppm(cells, known):
    _, out, _ = cells(f"{record({CELL: 772.95e6}, 773e6, ppm=-30)} --ppm {known}")
    assert report()["ppm"] == pytest.approx(-30, abs=0.5) and "ambiguous" not in out
    assert float(out.partition("--ppm ")[2].partition(")")[0]) == pytest.approx(-30, abs=0.5)


def test_an_error_that_fits_two_raster_points_is_called_ambiguous(cells):
    _, out, _ = cells(record({CELL: 2134.85e6}, 2135e6, ppm=-10))
    assert "ambiguous" in out and report()["ppm_ambiguous"]
    assert [report()["ppm"], *report()["other_ppm"]] == pytest.approx([-10, 36.8], abs=0.3)


def test_cells_at_both_ends_of_a_cluster_settle_the_error(cells):
    other = replace(CELL, pci=78, sample_position=2400)
    cells(record({CELL: 2134.85e6, other: 2135.05e6}, 2135e6, ppm=40))
    assert (report()["ppm"], report()["other_ppm"]) == (pytest.approx(40, abs=0.3), [])
    assert [cell["frequency"] for cell in report()["cells"]] == [2134.85e6, 2135.05e6]


def test_no_error_is_claimed_off_the_raster_or_without_a_frequency(cells):
    assert "unknown" in cells(record({CELL: 773.5e6}, 773.5e6))[1]
    assert report()["cells"][0]["frequency"] == pytest.approx(773.5e6, abs=500)
    _, out, err = cells(f"--recording air.cf32 --sample-rate {RATE} --json /dev/null")
    assert "unknown without the tuned frequency" in out + err


def test_a_cell_near_the_raster_has_a_caveat_and_any_frequency_shows_it_as_measured(cells):
    flags = record({CELL: 772.97e6}, 773e6)
    assert "assume the raster" in cells(flags)[1] and report()["assumes_raster"]
    assert report()["cells"][0]["measured_frequency"] == pytest.approx(772.97e6, abs=500)
    assert "772.970" in cells(f"{flags} --any-frequency")[1]
    (cell,) = report()["cells"]
    assert cell["frequency"] == pytest.approx(772.97e6, abs=500)
    assert (cell["gscn"], report()["ppm"], report()["assumes_raster"]) == (None, None, False)


def test_the_hints_for_a_cell_off_the_raster_and_a_rare_one_work(cells):
    flags = record({CELL: 773.5e6}, 773.2e6)
    status, _, err = cells(flags)
    assert status == 1 and "--any-frequency" in err and "--duration 0.17" in err
    assert cells(f"{flags} --any-frequency")[0] == 0


def test_the_stronger_of_two_overlapping_cells_comes_first(cells):
    weak = replace(CELL, pci=5, snr_db=9, sample_position=905)
    cells(f"{record({weak: 773.0079e6, CELL: 773.0071e6}, 773e6)} --any-frequency")
    assert [cell["pci"] for cell in report()["cells"]] == [77, 5]
    assert [cell["snr_db"] for cell in report()["cells"]] == pytest.approx([15, 9], abs=0.8)


@pytest.mark.filterwarnings("default")
def test_a_millimetre_wave_arfcn_is_questioned_though_it_could_be_hertz(cells):
    assert "would be 28000080000 Hz" in cells(record({}, 2079167))[2]


def test_no_cell_is_status_1_with_a_hint(cells):
    flags = record({}, 773e6)
    status, out, err = cells(flags)
    assert (status, out, report()["cells"]) == (1, "", []) and "every 20 ms" in err
    assert "give --frequency" in cells(f"--recording air.cf32 --sample-rate {RATE}")[2]
    assert "barely" in cells("--recording air.cf32 --sample-rate 2.4e6 --frequency 3.5e9")[2]
    np.zeros(4000, np.complex64).tofile("air.cf32")
    assert "no signal" in cells(f"{flags} --plot empty.png")[2]


def test_duration_limits_the_search(cells):
    flags = record({CELL: 772.95e6}, 773e6)
    np.concatenate([air([], RATE, 0.002), np.fromfile("air.cf32", np.complex64)]).tofile("air.cf32")
    assert (cells(f"{flags} --duration 0.002")[0], cells(flags)[0]) == (1, 0)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--recording air.cf32 --sample-rate 2e6", "--sample-rate is too low"),
        ("--recording air_773M_250k.cf32", "sample rate of air_773M_250k.cf32 is too low"),
        ("--recording air.cf32", "give --sample-rate"),
        ("--recording none.cf32 --sample-rate 3e6", "no such file"),
        ("--recording air.cf32 --format wav", "WAV"),
        ("--recording air.cf32 --sample-rate 3e6 --json air.cf32", "overwritten"),
        ("--recording air.cf32 --sample-rate 3e6 --frequency 773", "--frequency must be"),
        ("--recording air.cf32 --sample-rate 3e6 --frequency 426970", "be 2134850000 Hz"),
        ("--device driver=none --range 620000 653333", "NR-ARFCN; that would be 3300000000 Hz"),
        ("--recording air.cf32 --band n28", "--band needs --device"),
        ("--device driver=none", "needs --band"),
        ("--device driver=none --band n258", "not 'n258'"),
        ("--device driver=none --range 773.2e6 773.3e6", "no point of the raster"),
        ("--demo --spacing 15", "--spacing must be 15e3 or 30e3"),
        ("--demo --ppm 3", "does not apply"),
        ("--demo --plot cells.txt", "must end in"),
    ],
)
def test_bad_input_is_status_2_with_its_cause(cells, flags, cause):
    for name in ("air.cf32", "air_773M_250k.cf32"):
        Path(name).write_bytes(bytes(800))
    status, out, err = cells(flags)
    assert (status, out) == (2, "") and cause in err


@pytest.mark.parametrize("rate", [2.4e6, 8e6, 20e6])
@pytest.mark.parametrize("band", ["n28", "n41", "n78"])
def test_a_scan_covers_every_point_of_a_band(band, rate):
    points = scan.points_of_bands([band])
    steps = scan.steps_over(points, rate)
    for point, spacing in ((at, each) for at in points for each in points[at]):
        (tuned,) = (
            tuned
            for tuned, windows in steps
            for each, offset, half_width in windows
            if each == spacing and abs(tuned + offset - point) <= half_width - 49.99e-6 * point
        )
        assert abs(point - tuned) <= max(100e3, rate / 2 - 120 * spacing)


@pytest.mark.parametrize("rate", [2.4e6, 20e6])
def test_a_scan_at_any_frequency_leaves_no_gap(rate):
    span, _ = scan.spans_of_bands(["n78", "n14", "n28"])
    steps = scan.steps_across(*span, rate, None)
    for spacing in (15e3, 30e3):
        windows = [
            (t + w.offset, w.half_width) for t, ws in steps for w in ws if w.spacing == spacing
        ]
        centres, halves = np.transpose(windows)
        wanted = np.linspace(760.85e6 * (1 - 50e-6), 800.65e6 * (1 + 50e-6), 2000)
        assert (abs(wanted[:, None] - centres) <= halves + 1).any(axis=1).all()


@pytest.mark.full
@pytest.mark.parametrize("rate", [61.44e6, 983.04e6])
def test_ctrl_c_ends_a_search_of_minutes_and_keeps_the_report(cells, rate):
    flags = f"--recording - --format ci8 --sample-rate {rate} --any-frequency --json cells.json"
    command = [sys.executable, "-m", "gnuradio.fastpolar", "cells", *flags.split()]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
        # This returns only once the command is reading, and so is ready for the signal.
        process.stdin.write(np.random.default_rng(1).bytes(2 * 1_400_000))
        process.stdin.close()
        time.sleep(1)
        process.send_signal(signal.SIGINT)
        try:
            assert process.wait(10) == 130
        finally:
            process.kill()
    assert not report()["complete"]


def on_the_test_driver(flags, **settings):
    """The air holds one cell, on the top point of band n13."""
    rate, centre = 2.4e6, 753.75e6
    (0.01 * air([replace(CELL, offset=100e3, snr_db=25)], rate, 0.02)).tofile("air.cf32")
    name = device("air.cf32", file_rate=rate, centre=centre, loop=1, log="log", **settings)
    command = [sys.executable, "-m", "gnuradio.fastpolar", "cells", "--device", name]
    return subprocess.run(
        [*command, *flags.split(), "--json", "cells.json"],
        env={**os.environ, **only_the_test_driver()},
        capture_output=True,
        text=True,
        timeout=120,
    )


def test_an_rtl_sdr_is_stepped_across_a_band(cells):
    result = on_the_test_driver("--band n13 --duration 0.021", profile="rtlsdr", ppm=35)
    assert result.returncode == 0 and "%|" in result.stderr, result.stderr
    assert [(cell["frequency"], cell["pci"]) for cell in report()["cells"]] == [(753.85e6, 77)]
    assert report()["ppm"] == pytest.approx(35, abs=0.5)
    assert len(set(logged("log")["frequency"])) == 5
    assert logged("log")["sample_rate"][-1] == "2400000"


def test_a_radio_is_stepped_across_a_range_off_the_raster(cells):
    flags = "--range 753.5e6 754.2e6 --any-frequency --spacing 15e3 --duration 0.021"
    assert on_the_test_driver(flags, profile="rtlsdr", ppm=0).returncode == 0
    (cell,) = report()["cells"]
    assert cell["frequency"] == pytest.approx(753.85e6, abs=500) and cell["blocks"] >= 2


@pytest.mark.full
def test_a_radio_that_stalls_keeps_what_it_found(cells):
    result = on_the_test_driver("--frequency 754e6 --duration 60 --sample-rate 2.4e6", stall=1)
    assert result.returncode == 2 and "delivered no samples" in result.stderr
    assert [cell["pci"] for cell in report()["cells"]] == [77] and not report()["complete"]
