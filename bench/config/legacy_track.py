"""The units of an INI station file, regrouped into our sections, legs and tracks."""

from collections import defaultdict
from collections.abc import Iterator

from bench.config.legacy import LEFT, RIGHT, Unit, links
from field_sim.layout import END

Side = tuple[str, str]


class Track:
    """Needs units that passed the check.

    Assumed, as the INI format does not say: a point lies in the point section (VU) that starts
    on its left, else in an empty one just on its right, else in a new section of its own.
    """

    def __init__(self, units: dict[str, Unit]) -> None:
        self.units = units
        self.points = [unit for unit in units.values() if unit.kind == "point"]
        self.section_of: dict[str, str] = {}
        self.made: list[str] = []
        """The sections that the file does not have."""
        self._place_points()
        self.held: dict[str, list[Unit]] = defaultdict(list)
        for point in self.points:
            self.held[self.section_of[point.name]].append(point)
        own = [u.name for u in units.values() if u.kind in ("section", "point-section")]
        self.sections = own + self.made
        self.plain = [name for name in own if name not in self.held]
        self.section_of |= {name: name for name in self.plain}
        steps = ((right.position or 0) - (left.position or 0) for left, right in links(units))
        self.rising = sum(steps) >= 0

    def _walk(self, unit: Unit, name: str, side: Side) -> Iterator[Unit]:
        """From `unit` through its neighbour `name`, up to and with the first point."""
        seen = {unit.name}
        while name != END and name not in seen:
            seen.add(name)
            yield (unit := self.units[name])
            if unit.kind == "point":
                return
            name = unit.side(side)[0]

    def _next_track(self, unit: Unit, side: Side) -> Iterator[Unit]:
        for name in unit.side(side):
            ahead = self._walk(unit, name, side)
            track = (u for u in ahead if u.kind in ("section", "point-section", "point"))
            if first := next(track, None):
                yield first

    def _place_points(self) -> None:
        waiting = [unit for unit in self.units.values() if unit.kind == "point-section"]
        for unit in waiting:
            for point in self._next_track(unit, RIGHT):
                if point.kind == "point" and point.name not in self.section_of:
                    self.section_of[point.name] = self.section_of.get(unit.name, unit.name)
                    waiting.append(point)
        taken = {*self.units}
        used = set(self.section_of.values())
        for point in self.points:
            if point.name in self.section_of:
                continue
            beside = self._next_track(point, RIGHT)
            free = (u.name for u in beside if u.kind == "point-section" and u.name not in used)
            if not (name := next(free, None)):
                name = f"{point.name}K"
                while name in taken:
                    name += "_"
                self.made.append(name)
            self.section_of[point.name] = name
            taken.add(name)
            used.add(name)

    def node(self, unit: Unit, name: str, side: Side) -> str:
        """The plain section, the point or the END that lies through the neighbour `name`."""
        return next(
            (u.name for u in self._walk(unit, name, side) if u.name in self.section_of), END
        )

    def legs(self, point: Unit) -> dict[str, str]:
        """Assumed: the plus leg is the one in line with the tip, p1 with p2 and p3 with p4."""
        tip, heel = (LEFT, RIGHT) if len(point.side(LEFT)) == 1 else (RIGHT, LEFT)
        row = 0 if point.ports[tip[0]] == point.side(tip)[0] else 1
        return {
            "tip": self.node(point, point.ports[tip[row]], tip),
            "plus": self.node(point, point.ports[heel[row]], heel),
            "minus": self.node(point, point.ports[heel[1 - row]], heel),
        }

    def beside(self, unit: Unit, side: Side) -> str | None:
        """The section on one side of a signal, a derailer or a crossing."""
        for other in self._walk(unit, unit.side(side)[0], side):
            if other.name in self.section_of or other.name in self.held:
                return self.section_of.get(other.name, other.name)
        return None

    def tracks(self) -> list[list[str]]:
        """Chains of plain sections, with the chainage rising."""
        plain = set(self.plain)
        chains = []
        for name in self.plain:
            before = self._after(name, LEFT)
            if before in plain:
                continue
            chain = [END, name] if before == END else [name]
            while (following := self._after(chain[-1], RIGHT)) in plain:
                chain.append(following)
            chain += [END] if following == END else []
            if len(chain) > 1:
                chains.append(chain if self.rising else chain[::-1])
        return chains

    def _after(self, name: str, side: Side) -> str:
        return self.node(self.units[name], self.units[name].side(side)[0], side)

    def _left_end(self, section: str) -> float:
        held = self.held.get(section, [])
        members = [*held, *([self.units[section]] if section in self.units else [])]
        return (min if self.rising else max)(unit.position or 0 for unit in members)

    def span(self, section: str) -> tuple[float | None, float | None]:
        """Its lower end and its length. It runs from its position to that of the next section."""
        members = self.held.get(section) or [self.units[section]]
        onward = (self.node(unit, name, RIGHT) for unit in members for name in unit.side(RIGHT))
        others = {self.section_of[name] for name in onward if name != END} - {section}
        left = self._left_end(section)
        length = max((abs(self._left_end(other) - left) for other in others), default=0)
        if not length:
            return (left if self.rising else None), None
        return (left if self.rising else left - length), length
