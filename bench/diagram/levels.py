"""Which strand lies above which, so that as few tracks as possible cross."""

import random
from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

from bench.diagram.spacing import Gap, space
from bench.diagram.strands import Node, Strand

_CROSSING = 1000
_TRIES = 12
_SWEEPS = 3


class _Link(NamedTuple):
    """A diagonal between two strands, and the ranks that it spans."""

    one: Strand
    other: Strand
    first: int
    last: int


class _Wish(NamedTuple):
    """It costs `cost` if `middle` lies between the other two; if negative, if it does not."""

    one: Strand
    middle: Strand
    other: Strand
    cost: int


def levels(strands: list[Strand]) -> dict[Strand, int]:
    """The level, from 0 at the top, of each strand that is no crossover."""
    lines = [strand for strand in strands if not strand.is_crossover]
    links, wishes = _links(strands), _diamonds(strands)
    for one, other, first, last in links:
        shared = max(one.nodes[0].rank, other.nodes[0].rank)
        until = min(one.nodes[-1].rank, other.nodes[-1].rank)
        for line in lines:
            if line is not one and line is not other:
                if line.overlaps(first, last):
                    wishes.append(_Wish(one, line, other, _CROSSING))
                elif line.overlaps(shared, until):
                    wishes.append(_Wish(one, line, other, 1))
    order = _best_order(lines, links, wishes)
    place = {line: index for index, line in enumerate(order)}
    gaps = [
        Gap(upper, lower, 1)
        for upper, lower in combinations(order, 2)
        if upper.overlaps(lower.nodes[0].rank, lower.nodes[-1].rank)
    ]
    for link in links:
        upper, lower = sorted((link.one, link.other), key=place.__getitem__)
        gaps.append(Gap(upper, lower, 1, 1))
    found = space(lines, gaps)
    used = {level: index for index, level in enumerate(sorted(set(found.values())))}
    return {line: used[found[line]] for line in lines}


def _links(strands: list[Strand]) -> list[_Link]:
    links = []
    for strand in strands:
        (left, right), first, last = strand.parents, strand.nodes[0].rank, strand.nodes[-1].rank
        if left and right and strand.is_crossover:
            links.append(_Link(left, right, first, last))
        else:
            ends = ((left, first), (right, last))
            links += [_Link(parent, strand, rank, rank) for parent, rank in ends if parent]
    return links


def _diamonds(strands: list[Strand]) -> list[_Wish]:
    """The two halves of a diamond's crossing track lie on opposite sides of the straight one."""
    halves: dict[tuple[Node, Strand], list[Strand]] = defaultdict(list)
    for strand in strands:
        for end in (0, -1):
            parent = strand.parents[end]
            far = strand.parents[-1 - end] if strand.is_crossover else strand
            if parent and far:
                halves[strand.nodes[end], parent].append(far)
    return [
        _Wish(far[0], straight, far[1], -2 * _CROSSING)
        for (_, straight), far in halves.items()
        if len(set(far)) == 2
    ]


def _best_order(lines: list[Strand], links: list[_Link], wishes: list[_Wish]) -> list[Strand]:
    beside: dict[Strand, list[Strand]] = defaultdict(list)
    for link in links:
        beside[link.one].append(link.other)
        beside[link.other].append(link.one)
    about: dict[Strand, list[_Wish]] = defaultdict(list)
    for wish in wishes:
        for line in (wish.one, wish.middle, wish.other):
            about[line].append(wish)
    shuffler = random.Random(0)
    starts = list(lines)
    found: list[tuple[int, list[Strand]]] = []
    for _ in range(max(1, min(_TRIES, 20_000 // (len(wishes) + 1)))):
        order: list[Strand] = []
        for line in _outward(starts, beside) * _SWEEPS:
            _insert(line, order, about[line])
        found.append((_cost(wishes, {line: i for i, line in enumerate(order)}), order))
        if found[-1][0] < _CROSSING:
            break
        for group in (starts, *beside.values()):
            shuffler.shuffle(group)
    order = min(found, key=lambda attempt: attempt[0])[1]
    # Of the two mirror images, take the one with the first-listed line above the second.
    return order[::-1] if lines[1:] and order.index(lines[0]) > order.index(lines[1]) else order


def _outward(starts: list[Strand], beside: dict[Strand, list[Strand]]) -> list[Strand]:
    """Each strand after one that it joins, where there is one."""
    seen: dict[Strand, None] = {}
    for start in starts:
        queue = [start]
        for line in queue:
            if line not in seen:
                seen[line] = None
                queue += beside[line]
    return list(seen)


def _insert(line: Strand, order: list[Strand], wishes: list[_Wish]) -> None:
    """Put `line` where it costs least, and of such places in the lowest."""
    if line in order:
        order.remove(line)
    place: dict[Strand, float] = {other: index for index, other in enumerate(order)}
    place[line] = len(order)
    known = [w for w in wishes if w.one in place and w.middle in place and w.other in place]
    slots = {int(place[other]) for w in known for other in (w.one, w.middle, w.other)}

    def cost(slot: int) -> int:
        place[line] = slot - 0.5
        return _cost(known, place)

    order.insert(min(sorted(slots | {len(order)}, reverse=True), key=cost), line)


def _cost(wishes: list[_Wish], place: "dict[Strand, float] | dict[Strand, int]") -> int:
    return sum(
        abs(cost)
        for one, middle, other, cost in wishes
        if ((place[one] < place[middle]) == (place[middle] < place[other])) == (cost > 0)
    )
