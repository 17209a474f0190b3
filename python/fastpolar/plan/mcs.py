# SPDX-License-Identifier: GPL-3.0-or-later
"""Minimum-combinations sets (MCS): the only bit flips that can reach a list of L paths.

A flip set names bits by rank, 0 being the least reliable. G dominates F if G is no larger and,
with both sorted in falling order, no rank of G exceeds the one in the same place in F. G then
costs no more than F whatever the LLRs are, so a set with L dominators is never needed.
"""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import accumulate

from ..support.arguments import choice, integer, power_of_two

MAX_LIST_SIZE = 128

FlipSet = tuple[int, ...]


def mcs_table(
    list_size: int, node: str, parity: int = 0, max_rank_sum: int | None = None
) -> list[FlipSet]:
    """Return the flip sets of a node as tuples of 0-based ranks, by size and then by rank.

    Args:
        list_size: A power of two from 1 to 128.
        node: "r1" or "spc".
        parity: Of an SPC node's hard decisions: 0 if even, 1 if odd. R1 nodes ignore it.
        max_rank_sum: The paper's I_max: drop each set whose 1-based ranks add up to more.
    """
    list_size = power_of_two("list_size", list_size, 1, MAX_LIST_SIZE)
    node = choice("node", node, ("r1", "spc"))
    parity = choice("parity", parity, (0, 1))
    table = _r1_sets(list_size) if node == "r1" else _spc_sets(list_size, parity)
    return _within_rank_sum(table, max_rank_sum)


def sr1_table(list_size: int, max_rank_sum: int | None = None) -> list[FlipSet]:
    """Return the flip sets for one-shot splitting of an SR1 node, ordered as `mcs_table`.

    A set that uses one subcode twice is skipped at run time, so it cannot count as a dominator.
    This table is therefore larger than the R1 one, which it contains.
    """
    list_size = power_of_two("list_size", list_size, 1, MAX_LIST_SIZE)
    return _within_rank_sum(_sr1_sets(list_size), max_rank_sum)


def dominator_count(ranks: FlipSet) -> int:
    """Return how many other flip sets dominate `ranks`, which are in rising order."""
    total = 0
    # ways[r]: the partial dominators, built from their highest rank down, that can go on with r.
    ways = [1] * (ranks[-1] + 1) if ranks else []
    for limit in reversed(ranks):
        ending_at = ways[: limit + 1]
        total += sum(ending_at)
        ways = list(accumulate(reversed(ending_at[1:])))[::-1]
    # The total counts `ranks` itself but not the empty set, and the two cancel.
    return total


def _usable_dominator_count(ranks: FlipSet) -> int:
    """Return the fewest usable dominators over all ways to assign ranks to subcodes."""
    lowered = sum((rank - place) << max(place - 1, 0) for place, rank in enumerate(ranks))
    return (1 << len(ranks)) - 1 + lowered


def _undominated(list_size: int, count: Callable[[FlipSet], int]) -> tuple[FlipSet, ...]:
    """Search breadth first; adding a rank, or raising the last one, only adds dominators."""
    table: list[FlipSet] = [()]
    for ranks in table:
        rank = ranks[-1] + 1 if ranks else 0
        while count(longer := (*ranks, rank)) < list_size:
            table.append(longer)
            rank += 1
    return tuple(table)


@cache
def _r1_sets(list_size: int) -> tuple[FlipSet, ...]:
    return _undominated(list_size, dominator_count)


@cache
def _sr1_sets(list_size: int) -> tuple[FlipSet, ...]:
    return _undominated(list_size, _usable_dominator_count)


@cache
def _spc_sets(list_size: int, parity: int) -> tuple[FlipSet, ...]:
    """Apply the paper's Theorem 2: rank 0 fixes the parity, and the rest form an R1 node."""
    shifted = (tuple(rank + 1 for rank in ranks) for ranks in _r1_sets(list_size))
    valid = (ranks if len(ranks) % 2 == parity else (0, *ranks) for ranks in shifted)
    return tuple(sorted(valid, key=lambda ranks: (len(ranks), ranks)))


def _within_rank_sum(table: Iterable[FlipSet], max_rank_sum: int | None) -> list[FlipSet]:
    if max_rank_sum is None:
        return list(table)
    limit = integer("max_rank_sum", max_rank_sum, 1)
    return [ranks for ranks in table if sum(ranks) + len(ranks) <= limit]
