# SPDX-License-Identifier: GPL-3.0-or-later
"""Both made-up cells reach the table on the screen."""

from flowgraph_tools import wait_for


def check(graph):
    wait_for(lambda: {"421", "87"} <= set(graph.cells_label.split()), "both cells")
    graph.set_frequency(1e3)  # Refused, which must not raise under a slider.
