# SPDX-License-Identifier: GPL-3.0-or-later
"""The table of GSCNs against another table of the standard: the bands' edges."""

import pytest
from gnuradio.fastpolar.nr.cells import raster, scan

# TS 38.104, table 5.2-1: each band's downlink, in MHz.
DOWNLINKS = {
    "n1": (2110, 2170), "n2": (1930, 1990), "n3": (1805, 1880), "n5": (869, 894),
    "n7": (2620, 2690), "n8": (925, 960), "n12": (729, 746), "n13": (746, 756),
    "n14": (758, 768), "n18": (860, 875), "n20": (791, 821), "n24": (1525, 1559),
    "n25": (1930, 1995), "n26": (859, 894), "n28": (758, 803), "n29": (717, 728),
    "n30": (2350, 2360), "n34": (2010, 2025), "n38": (2570, 2620), "n39": (1880, 1920),
    "n40": (2300, 2400), "n41": (2496, 2690), "n48": (3550, 3700), "n50": (1432, 1517),
    "n51": (1427, 1432), "n53": (2483.5, 2495), "n65": (2110, 2200), "n66": (2110, 2200),
    "n67": (738, 758), "n70": (1995, 2020), "n71": (617, 652), "n74": (1475, 1518),
    "n75": (1432, 1517), "n76": (1427, 1432), "n77": (3300, 4200), "n78": (3300, 3800),
    "n79": (4400, 5000), "n85": (728, 746), "n90": (2496, 2690), "n91": (1427, 1432),
    "n92": (1432, 1517), "n93": (1427, 1432), "n94": (1432, 1517), "n100": (919.4, 925),
    "n101": (1900, 1910), "n104": (6425, 7125),
}  # fmt: skip
# Table 5.4.3.3-1 gives these only every third or seventh point, which leaves more at the edges.
STEPS = {"n41": 3, "n104": 7}
# Table 5.3.3-1: the guard band of a 5 MHz channel at 15 kHz, and of a 10 MHz one at 30 kHz.
GUARDS = {15e3: 242.5e3, 30e3: 665e3}


def test_every_band_is_listed():
    assert list(raster.BANDS) == list(DOWNLINKS)


@pytest.mark.parametrize("band", DOWNLINKS)
def test_a_band_has_every_point_at_which_a_block_fits_between_its_guard_bands(band):
    points = scan.points_of_bands([band])
    spacing = min(points[min(points)])
    margin = 120 * spacing + GUARDS[spacing]
    low, high = (edge * 1e6 for edge in DOWNLINKS[band])
    fitting = raster.points_between(low + margin, high - margin)
    listed = raster.points_between(min(points), max(points))
    assert len(listed) == len(points)
    assert 0 <= listed[0] - fitting[0] < STEPS.get(band, 1)
    assert 0 <= fitting[-1] - listed[-1] < STEPS.get(band, 1)
