"""Whole-number positions that keep given distances, and stretch the least.

This is the network simplex of Gansner, Koutsofios, North and Vo (1993), "A technique for drawing
directed graphs". It places both the rows and the columns of a diagram.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from graphlib import TopologicalSorter
from typing import NamedTuple

_ROOT = object()


class Gap(NamedTuple):
    """`after` is at least `least` beyond `before`, and each step between them costs `weight`."""

    before: Hashable
    after: Hashable
    least: int
    weight: int = 0


def space(nodes: Iterable[Hashable], gaps: Iterable[Gap]) -> dict[Hashable, int]:
    """The gaps must form no cycle. No position is below 0."""
    edges = list(gaps)
    named = dict.fromkeys([*nodes, *(node for gap in edges for node in gap[:2])])
    edges += [Gap(_ROOT, node, 0) for node in named]
    into: dict[Hashable, list[Gap]] = defaultdict(list)
    pull: dict[Hashable, int] = defaultdict(int)
    for gap in edges:
        into[gap.after].append(gap)
        pull[gap.before] += gap.weight
        pull[gap.after] -= gap.weight
    at: dict[Hashable, int] = {_ROOT: 0}
    tight: dict[Hashable, list[Gap]] = defaultdict(list)
    for node in TopologicalSorter({n: [g.before for g in into[n]] for n in named}).static_order():
        if node is not _ROOT:
            gap = max(into[node], key=lambda g: at[g.before] + g.least)
            at[node] = at[gap.before] + gap.least
            tight[node].append(gap)
            tight[gap.before].append(gap)
    # Every position on the way is valid, so the bound on the rounds can only cost neatness.
    for _ in range(4 * len(named)):
        if not _improve(at, tight, edges, pull):
            break
    return {node: at[node] for node in named}


def _improve(
    at: dict[Hashable, int],
    tight: dict[Hashable, list[Gap]],
    edges: list[Gap],
    pull: dict[Hashable, int],
) -> bool:
    """Let go of one gap of the spanning tree, and slide its branch until another is tight."""
    held: dict[Hashable, Gap] = {}
    order: list[Hashable] = []
    stack: list[Hashable] = [_ROOT]
    while stack:
        order.append(node := stack.pop())
        for gap in tight[node]:
            if gap is not held.get(node):
                child = gap.after if gap.before == node else gap.before
                held[child] = gap
                stack.append(child)
    force, size = dict(pull), dict.fromkeys(order, 1)
    best, top = 0, 0
    for index in range(len(order) - 1, 0, -1):
        node = order[index]
        gap = held[node]
        parent, gain = (gap.before, force[node]) if gap.after == node else (gap.after, -force[node])
        force[parent] += force[node]
        size[parent] += size[node]
        if gain > best:
            best, top = gain, index
    if not best:
        return False
    branch, loose = set(order[top : top + size[order[top]]]), held[order[top]]
    right = loose.after == order[top]
    stops = (g for g in edges if (g.before in branch) == right and (g.after in branch) != right)
    stop = min(stops, key=lambda g: at[g.after] - at[g.before] - g.least)
    slack = at[stop.after] - at[stop.before] - stop.least
    for node in branch:
        at[node] += slack if right else -slack
    for node in loose[:2]:
        tight[node].remove(loose)
    for node in stop[:2]:
        tight[node].append(stop)
    return True
