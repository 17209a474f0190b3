# SPDX-License-Identifier: GPL-3.0-or-later
"""The list-size slider changes the share of frames lost, and the display shows it."""

from flowgraph_tools import wait_for
from gnuradio import blocks

shown = blocks.probe_signal_f()


def prepare(graph):
    graph.connect(graph.frame_error_rate, shown)
    graph.throttle.set_sample_rate(1e7)


def check(graph):
    wait_for(lambda: graph.decoder.frames() > 1500 and 0.04 < shown.level() < 0.12, "a list of 8")
    graph.set_list_exponent(0)
    wait_for(lambda: shown.level() > 0.25, "a list of 1 to lose more")
    graph.set_list_exponent(5)
    wait_for(lambda: shown.level() < 0.05, "a list of 32 to lose fewer")
