# SPDX-License-Identifier: GPL-3.0-or-later
"""Time each of the paper's routines against "auto", which is how its rule was chosen.

Each figure is the time a frame takes with that one routine added, over the time that
"auto" takes, on (1024, 760). Run it as: ./gr-fastpolar python tools/speed/node_speed.py
"""

from __future__ import annotations

import time
from itertools import cycle, islice

import numpy as np
from gnuradio import fastpolar as fp
from gnuradio.fastpolar import _core
from gnuradio.fastpolar.plan.planner import Node, NodeRule, no_node
from gnuradio.fastpolar.plan.schedule import STRATEGIES, Strategy
from gnuradio.fastpolar.studies.frame_errors import print_heading, print_row
from gnuradio.fastpolar.studies.workloads import benchmark_code, noisy_frames
from numpy.typing import NDArray

AUTO = STRATEGIES["auto"]
CODE = benchmark_code("1024_760")
SETTINGS = [(1, "batch"), (2, "single"), (2, "batch"), (8, "single"), (8, "batch"), (32, "batch")]
ROUNDS = 101


def named(*names: str) -> NodeRule:
    return lambda node: node.name in names


def also(rule: NodeRule) -> NodeRule:
    return lambda node: rule(node) or AUTO.sequences(node)


def only_r0_blocks(node: Node) -> bool:
    return node.name == "SR0/REP" and not node.block_mask


ROUTINES = {
    "R1, FPL": Strategy(AUTO.sequences, named("R1")),
    "SPC, FPL": Strategy(AUTO.sequences, named("SPC")),
    "SR0, without REP": Strategy(also(only_r0_blocks), no_node),
    "SR0/REP": Strategy(also(named("SR0/REP")), no_node),
    "SR1, FSL": Strategy(also(named("SR1")), no_node),
    "SR1, FPL": Strategy(also(named("SR1")), named("SR1")),
    "RSR1, FSL": Strategy(also(named("RSR1")), no_node),
    "RSR1, FPL": Strategy(also(named("RSR1")), named("RSR1")),
}


def seconds_for(decoder: fp.ListDecoder, soft: NDArray[np.float32], calls: str) -> float:
    soft.sum()  # So that neither decoder is the one to pull it into the cache.
    if calls == "single":
        return float(_core.time_single_calls(decoder.core, soft).sum())
    start = time.perf_counter()
    decoder.decode(soft)
    return time.perf_counter() - start


def time_ratio(strategy: Strategy, list_size: int, calls: str) -> float:
    class Variant(fp.ListDecoder):
        def _strategy(self) -> Strategy:
            return strategy

    parts = np.array_split(noisy_frames(CODE, 3.0, 4096 // list_size, seed=1)[1], 16)
    variant, auto = Variant(CODE, list_size), fp.ListDecoder(CODE, list_size)
    ratios = [
        seconds_for(variant, part, calls) / seconds_for(auto, part, calls)
        for part in islice(cycle(parts), ROUNDS)
    ]
    return float(np.median(ratios))


def main() -> None:
    print_heading("Routine", *(f"L={size}, {calls}" for size, calls in SETTINGS))
    for label, strategy in ROUTINES.items():
        print_row(label, *(f"{time_ratio(strategy, *setting):.2f}" for setting in SETTINGS))


if __name__ == "__main__":
    main()
