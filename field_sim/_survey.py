"""Works out the geometry that a station file leaves unsaid, for `topology`.

A *piece* is a plain section, a point, or one of a diamond's two tracks. A *port* is a piece's end.
"""

from collections import deque
from collections.abc import Iterator
from itertools import pairwise

from field_sim.layout import END, Station

Port = tuple[str, str]

# A diamond's tracks are the pieces `NAME\0a` and `NAME\0b`; no name holds that character.
_PART = "\0"
# The legs on a piece's first side. All others are on its second side.
_FIRST_SIDE = frozenset({"tip", "0", "a0", "b0"})


class Survey:
    def __init__(self, station: Station) -> None:
        self._station = station
        self.sections: dict[str, str] = {}
        """Each piece's section."""
        self.links: dict[Port, Port] = {}
        self._legs: dict[str, tuple[str, ...]] = {}
        self._rising: dict[str, bool] = {}
        """Whether a piece's first side is its lower one."""
        self._join(self._collect())
        self._orient()
        self._middles = self._spread()
        self._starts = self._measure()

    def element(self, piece: str) -> str:
        return piece.partition(_PART)[0]

    def arms(self) -> Iterator[Port]:
        """One port for each track: every leg, and one end of each plain section."""
        for piece, legs in self._legs.items():
            yield from ((piece, leg) for leg in legs if leg != "0")

    def opposite(self, port: Port) -> list[Port]:
        """The ports on the other side of the same piece."""
        first = port[1] in _FIRST_SIDE
        return [(port[0], leg) for leg in self._legs[port[0]] if (leg in _FIRST_SIDE) != first]

    def is_high(self, port: Port) -> bool:
        return (port[1] in _FIRST_SIDE) != self._rising[port[0]]

    def extent(self, port: Port) -> tuple[float, float]:
        """The chainage of the lower and upper end of the track at `port`."""
        piece = port[0]
        section = self.sections[piece]
        start, length = self._starts[section], self._station.sections[section].length
        if piece == section:
            return start, start + length
        middle, high = self._middles[piece], self.is_high(port)
        end = length if high else 0.0
        if other := self._inside(port):
            halfway = (middle + self._middles[other[0]]) / 2
            if halfway != middle and (halfway > middle) == high:
                end = halfway
        return start + min(middle, end), start + max(middle, end)

    def derailers(self, port: Port, length: float) -> tuple[tuple[float, str], ...]:
        """The derailers on a track. Among points, they lie on the first point's minus arm."""
        section = self.sections[port[0]]
        if port[0] != section:
            first = next(piece for piece, name in self.sections.items() if name == section)
            if port != (first, self._legs[first][-1]):
                return ()
        offset = self.extent(port)[0] - self._starts[section]
        return tuple(
            (length / 2 if d.at is None else min(max(d.at - offset, 0.0), length), d.name)
            for d in self._station.points.values()
            if d.kind == "derailer" and d.section == section
        )

    def _collect(self) -> dict[Port, str]:
        """Make the pieces, and return the name that each leg gives as its neighbour."""
        named: dict[Port, str] = {}

        def add(piece: str, section: str, legs: dict[str, str]) -> None:
            self.sections[piece] = section
            self._legs[piece] = tuple(legs)
            named.update({(piece, leg): name for leg, name in legs.items() if name != END})

        for p in self._station.points.values():
            if p.tip and p.plus and p.minus:
                add(p.name, p.section, {"tip": p.tip, "plus": p.plus, "minus": p.minus})
        for d in self._station.diamonds.values():
            for part, ends in (("a", d.a), ("b", d.b)):
                if ends:
                    add(
                        d.name + _PART + part, d.section, {part + "0": ends[0], part + "1": ends[1]}
                    )
        taken = set(self.sections.values())
        for name in self._station.sections:
            if name not in taken:
                add(name, name, {"0": END, "1": END})
        return named

    def _join(self, named: dict[Port, str]) -> None:
        ended: set[Port] = set()

        def free(section: str, order: str) -> Port | None:
            ports = [(section, leg) for leg in order if self.sections.get(section) == section]
            return next((p for p in ports if p not in self.links and p not in ended), None)

        def link(one: Port | None, other: Port | None) -> None:
            if one and other:
                self.links[one], self.links[other] = other, one

        # A chain enters each section by end 0 and leaves by end 1, wherever those are still free.
        pairs = [pair for chain in self._station.tracks for pair in pairwise(chain)]
        done: set[frozenset[str]] = set()
        for before, after in pairs:
            if END in (before, after):
                ended.update(filter(None, [free(before, "1"), free(after, "0")]))
            elif frozenset((before, after)) not in done:
                done.add(frozenset((before, after)))
                link(free(before, "10"), free(after, "01"))
        for port, name in named.items():
            if port in self.links:
                continue
            answers = [
                other
                for other, back in named.items()
                if self.element(other[0]) == name
                and back == self.element(port[0])
                and other != port
                and other not in self.links
            ]
            # Two points that are joined twice are joined plus to plus and minus to minus.
            answers.sort(key=lambda other: other[1] != port[1])
            link(port, answers[0] if answers else free(name, "01"))

    def _orient(self) -> None:
        """Spread the direction of rising chainage from the first chain to all that it reaches."""
        chained = [name for chain in self._station.tracks for name in chain if name in self._legs]
        for seed in [*chained, *self._legs]:
            if seed in self._rising:
                continue
            self._rising[seed] = True
            reached, steps = [seed], {seed: 0}
            for piece in reached:
                for leg in self._legs[piece]:
                    other = self.links.get((piece, leg))
                    if other and other[0] not in self._rising:
                        high = self.is_high((piece, leg))
                        self._rising[other[0]] = high == (other[1] in _FIRST_SIDE)
                        steps[other[0]] = steps[piece] + (1 if high else -1)
                        reached.append(other[0])
            listed = bool(chained) and seed == chained[0] and len(self._station.tracks[0]) > 1
            if not listed and self._runs_against_starts(steps):
                for piece in reached:
                    self._rising[piece] = not self._rising[piece]

    def _runs_against_starts(self, steps: dict[str, int]) -> bool:
        starts = ((n, self._station.sections[self.sections[p]].start) for p, n in steps.items())
        given = sorted((n, start) for n, start in starts if start is not None)
        return bool(given) and given[0][0] < given[-1][0] and given[0][1] > given[-1][1]

    def _inside(self, port: Port) -> Port | None:
        """The port that this one is joined to, if that is in the same section."""
        other = self.links.get(port)
        return other if other and self.sections[other[0]] == self.sections[port[0]] else None

    def _spread(self) -> dict[str, float]:
        """Space the pieces of each section evenly along it, in running order."""
        ranks: dict[str, int] = {}

        def rank(piece: str) -> int:
            if piece not in ranks:
                ranks[piece] = 0  # ends the recursion in a section that loops
                lower = [
                    (piece, leg) for leg in self._legs[piece] if not self.is_high((piece, leg))
                ]
                below = [other for other in map(self._inside, lower) if other]
                ranks[piece] = max((rank(o[0]) + 1 for o in below if self.is_high(o)), default=0)
            return ranks[piece]

        depths: dict[str, int] = {}
        for piece, section in self.sections.items():
            depths[section] = max(depths.get(section, 0), rank(piece) + 1)
        return {
            piece: self._station.sections[section].length * (ranks[piece] + 0.5) / depths[section]
            for piece, section in self.sections.items()
        }

    def _measure(self) -> dict[str, float]:
        """Each section's lower end: as given, else from the nearest given one, else from zero."""
        sections = self._station.sections
        beside: dict[str, list[tuple[str, float]]] = {name: [] for name in sections}
        for port, other in self.links.items():
            here, there = self.sections[port[0]], self.sections[other[0]]
            joint = sections[here].length if self.is_high(port) else 0.0
            beside[here].append((there, joint - sections[there].length * self.is_high(other)))

        def spread(found: dict[str, float]) -> dict[str, float]:
            queue = deque(found)
            while queue:
                here = queue.popleft()
                for there, shift in beside[here]:
                    if there not in found:
                        found[there] = found[here] + shift
                        queue.append(there)
            return found

        starts = spread({name: s.start for name, s in sections.items() if s.start is not None})
        for name in sections:
            if name not in starts:
                island = spread({name: 0.0})
                lowest = min(island.values())
                starts.update({key: start - lowest for key, start in island.items()})
        return starts
