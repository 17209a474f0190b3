# SPDX-License-Identifier: GPL-3.0-or-later
"""Joins a planned tree and its tables into the schedule that the core executes."""

from dataclasses import dataclass
from typing import Any

from .. import _core
from .._core import NodeKind
from .mcs import mcs_table, sr1_table
from .planner import Node, NodeRule, every_node, no_node


@dataclass(frozen=True)
class Strategy:
    """Which routine decodes which node."""

    sequences: NodeRule
    one_shot: NodeRule


STRATEGIES = {
    # A fixed rule, so that results are the same on every machine.
    # tools/speed/node_speed.py measures it.
    "auto": Strategy(sequences=no_node, one_shot=no_node),
    "fsl": Strategy(sequences=every_node, one_shot=no_node),
    "fpl": Strategy(sequences=every_node, one_shot=every_node),
}
ALGORITHMS = (*STRATEGIES, "scl")


@dataclass(frozen=True)
class Limits:
    """The paper's tuning knobs. None leaves one off."""

    max_splits: int | None = None
    max_rank_sum: int | None = None
    upsilon: int | None = None
    max_fcs_size: int | None = None


def fcs_offsets(node: Node) -> list[int]:
    """An SR1/SPC node's flip-coordinate sets, all syndromes together.

    Flipping positions i and i ^ offset keeps the parity of their subcode, and changes the
    syndrome by offset & block_mask. So each offset stands for length / 2 flip coordinates.
    """
    step = node.source.length
    return sorted(range(step, node.length, step), key=lambda offset: offset & node.block_mask)


def build_schedule(
    tree: Node, list_size: int, one_shot: NodeRule, limits: Limits
) -> _core.Schedule:
    nodes = list(tree.walk())
    tabled = list(filter(one_shot, nodes))
    return _core.Schedule(
        list_size=list_size,
        nodes=[_core.Node(n.kind, n.length, n.block_mask, one_shot(n)) for n in nodes],
        max_splits=limits.max_splits or 0,
        **(_one_shot_tables(tabled, list_size, limits) if tabled else {}),
    )


def _one_shot_tables(nodes: list[Node], list_size: int, limits: Limits) -> dict[str, Any]:
    rank_sum = limits.max_rank_sum
    sequences = [node for node in nodes if node.kind == NodeKind.SR1_SPC]
    relaxed = {
        (node.length, node.source.length, node.block_mask): fcs_offsets(node)
        for node in sequences
        if node.block_mask
    }
    has_sr1 = any(not node.block_mask for node in sequences)
    return {
        "r1_sets": mcs_table(list_size, "r1", max_rank_sum=rank_sum),
        "spc_even_sets": mcs_table(list_size, "spc", 0, rank_sum),
        "spc_odd_sets": mcs_table(list_size, "spc", 1, rank_sum),
        "sr1_sets": sr1_table(list_size, rank_sum) if has_sr1 else [],
        "flip_coordinates": [_core.FlipCoordinates(*key, row) for key, row in relaxed.items()],
        "upsilon": list_size - 1 if limits.upsilon is None else limits.upsilon,
        "max_fcs_size": limits.max_fcs_size or 0,
    }
