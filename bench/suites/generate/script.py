"""One scenario as it is written, with the state that its steps leave and the time they take."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from bench.config.quantities import format_duration
from bench.suites.generate.aspects import aspect_of, distant_aspect
from bench.suites.generate.table import OTHER, SIGN, Table, points_of
from field_sim.layout import Position, Route

POLL = 0.2
"""The estimate is for this poll period, and a unit that answers within one."""
_MARGIN = 1.0
"""What every time limit allows for the bench's own polling."""
_COLOUR = {"train": "green", "shunt": "white"}


@dataclass(frozen=True, slots=True)
class Test:
    folder: str
    stem: str
    name: str
    description: str
    tags: tuple[str, ...]
    """The first is its kind."""
    lines: tuple[str, ...]
    """Steps, and comments that start with `#`."""
    seconds: float
    """On one unit, with bringing it back to normal."""

    @property
    def steps(self) -> list[str]:
        return [line for line in self.lines if not line.startswith("#")]


def time(seconds: float) -> str:
    return format_duration(round(seconds, 1))


def listing(names: Iterable[str]) -> str:
    return ", ".join(names)


class Script:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.station = table.station
        self.practice = practice = table.station.practice
        self.answer = practice.reaction + _MARGIN
        """The limit for whatever the unit does at once."""
        self.proving = practice.lamp_proving + self.answer
        self.clearing = practice.lamp_proving + self.proving
        """A lamp that was worked just before is believed only after it could have answered."""
        self.routes: dict[str, Route] = {}
        """Those that are set, by their signal."""
        self._lines: list[str] = []
        self._lies: dict[str, Position] = {}
        self._wires: dict[str, int] = {}
        self._seconds = practice.reaction
        self._since_action = 0.0

    def test(self, folder: str, stem: str, name: str, description: str, *tags: str) -> Test:
        points = self.station.points
        away = [points[p].throw_time for p, way in self._lies.items() if way != points[p].home]
        seconds = self._seconds + (max(away) + 3 * POLL if away else 0.0)
        return Test(folder, stem, name, description, tags, tuple(self._lines), seconds)

    # Steps

    def note(self, text: str) -> None:
        self._lines.append(f"# {text}")

    def do(self, *steps: str) -> None:
        self._lines += steps
        self._since_action = 0.0

    def wait(self, seconds: float) -> None:
        self.do(f"wait {time(seconds)}")
        self._seconds += seconds

    def give(self, unit: str, command: str) -> None:
        self.do(f"operator {unit} {command}", "expect accepted")

    def refuse(self, unit: str, command: str) -> None:
        self.do(f"operator {unit} {command}", "expect refused")

    def expect(
        self, *conditions: str, within: float = 0.0, after: float = 0.0, takes: float = POLL
    ) -> None:
        """`takes` is the usual time, from the last action."""
        if conditions:
            earliest = f" after {time(after)}" if after >= 0.1 else ""
            limit = time(within or self.answer)
            self._lines.append(f"expect {' and '.join(conditions)}{earliest} within {limit}")
            self._passes(max(0.0, takes - self._since_action))

    def hold(self, *conditions: str, seconds: float = 0.0) -> None:
        """By default for as long as the unit may take to react."""
        seconds = seconds or max(self.practice.reaction, POLL)
        self._lines.append(f"expect {' and '.join(conditions)} for {time(seconds)}")
        self._passes(seconds + POLL)

    def _passes(self, seconds: float) -> None:
        self._seconds += seconds
        self._since_action += seconds

    def occupy(self, *sections: str) -> None:
        if sections:
            self.do(f"occupy {' '.join(sections)}")
            self.expect(*(f"screen {section} red" for section in sections))

    def vacate(self, *sections: str, shows: str = "not red") -> None:
        if sections:
            self.do(f"vacate {' '.join(sections)}")
            self.expect(*(f"screen {section} {shows}" for section in sections))

    def provide(self, wires: Mapping[str, int]) -> None:
        """Give plain wires these values. No screen shows when the unit has taken them in."""
        normal = self.table.plain_inputs
        changed = {w: v for w, v in wires.items() if self._wires.get(w, normal[w]) != v}
        if changed:
            self.set_wires(changed)
            self.wait(self.practice.reaction)

    def set_wires(self, wires: Mapping[str, int]) -> None:
        self.do(*(f"set {wire} {value}" for wire, value in wires.items()))
        self._wires.update(wires)

    # Points

    def lies(self, point: str) -> Position:
        return self._lies.get(point, self.station.points[point].home)

    def moved(self, positions: Mapping[str, Position]) -> dict[str, Position]:
        """Note that points go there. Returns those that have to move, with their partners."""
        moving = {p: way for p, way in positions.items() if self.lies(p) != way}
        for point, way in list(moving.items()):
            if (partner := self.station.points[point].coupled) and self.lies(partner) != way:
                moving.setdefault(partner, way)
        self._lies.update(moving)
        return moving

    def throw_time(self, points: Iterable[str]) -> float:
        return max((self.station.points[p].throw_time + POLL for p in points), default=0.0)

    def arrive(self, moving: Mapping[str, Position]) -> None:
        there = (f"{p} {way} and screen {p} {way}" for p, way in moving.items())
        limit = self.practice.throw_limit
        self.expect(*there, within=limit, takes=self.throw_time(moving) + POLL)

    def lay(self, positions: Mapping[str, Position], command: str = "S") -> None:
        moving: dict[str, Position] = {}
        for point, way in positions.items():
            if self.lies(point) != way:
                self.give(point, f"{command}{SIGN[way]}")
                moving.update(self.moved({point: way}))
        self.arrive(moving)

    def lay_against(self, route: Route, command: str = "S") -> None:
        self.lay({point: OTHER[way] for point, way in points_of(route).items()}, command)

    # Routes

    def aspect(self, signal: str) -> str:
        return aspect_of(self.table, signal, self.routes)

    def aspects(self, *signals: str) -> list[str]:
        """What these signals must show now, and their distants."""
        shown = []
        for signal in signals:
            aspect = self.aspect(signal)
            shown.append(f"{signal} {aspect}")
            for distant in self.table.distants[signal]:
                shown.append(f"{distant} {distant_aspect(self.table, distant, aspect)}")
        return shown

    def expect_aspects(self, *signals: str, first: float = 0.0, takes: float = 0.0) -> None:
        """`first` is the limit, and `takes` the usual time, of what must happen before."""
        shown = self.aspects(*signals)
        # Each signal announces the next only when that one is proved.
        depth = min(len(shown), 3)
        limit = first + self.clearing + (depth - 1) * self.proving
        self.expect(*shown, within=limit, takes=takes + (depth + 1) * POLL)

    def colours(self, route: Route, *but: str) -> list[str]:
        return [f"screen {s} {_COLOUR[route.kind]}" for s in route.sections if s not in but]

    def closing_time(self, crossings: Iterable[str]) -> float:
        each = (self.station.crossings[name] for name in crossings)
        return max((c.warning_time + c.barrier_time * c.barriers for c in each), default=0.0)

    def warns_anew(self, crossing: str) -> float:
        """After its lights were out: without barriers, only time shows that it is closed again."""
        return 0.0 if self.table.has(crossing, "KD") else self.closing_time([crossing])

    def ask(self, *routes: Route) -> tuple[float, float]:
        """Give SET. Returns the limit, and the usual time, until the signals may start to clear."""
        closed = {name for route in self.routes.values() for name in route.crossings}
        self.provide({w: value for route in routes for w, value in route.requires.items()})
        moving: dict[str, Position] = {}
        for route in routes:
            self.give(route.name, "SET")
            self.routes[route.signal] = route
            moving.update(self.moved(points_of(route)))
        closing = self.closing_time({name for r in routes for name in r.crossings} - closed)
        limit = closing and closing + self.practice.start_limit
        limit = max(limit, self.practice.throw_limit if moving else 0.0)
        return limit, max(self.throw_time(moving), closing and closing + POLL)

    def set(self, *routes: Route) -> None:
        """Set them, and expect the aspect of every route that is set."""
        limit, takes = self.ask(*routes)
        self.expect_aspects(*self.routes, first=limit, takes=takes)

    def forget(self, *routes: Route) -> None:
        for route in routes:
            del self.routes[route.signal]

    def released(self, *routes: Route, but: Iterable[str] = ()) -> list[str]:
        """The conditions that show routes, now forgotten, to have released."""
        kept = {*but, *(s for route in self.routes.values() for s in route.sections)}
        own = dict.fromkeys(s for route in routes for s in route.sections if s not in kept)
        return [f"screen {section} grey" for section in own]

    def cancel(self, *routes: Route, timed: bool = False, but: Iterable[str] = ()) -> None:
        """RC with the approach clear. `timed` also checks that the release is not too soon."""
        for route in routes:
            self.give(route.name, "RC")
        self.forget(*routes)
        delay = self.practice.cancel_clear
        self.expect(*(f"{route.signal} stop" for route in routes))
        if released := self.released(*routes, but=but):
            after = delay - _MARGIN if timed else 0.0
            self.expect(*released, after=after, within=delay + self.answer, takes=delay + POLL)
        else:
            self.wait(delay + self.answer)

    def reopen(self, crossings: Iterable[str], since: float = 0.0) -> None:
        """Expect crossings to open, having been let go `since` after the last action."""
        for name in crossings:
            rising = (
                self.station.crossings[name].barrier_time * self.station.crossings[name].barriers
            )
            limit = since + rising + self.practice.start_limit + self.answer
            takes = since + rising + 2 * POLL
            self.expect(f"{name} open and screen {name} open", within=limit, takes=takes)

    def run_through(self, route: Route, ahead: Iterable[str], on: str = "") -> None:
        """Move a vehicle, from the section `on` if it has entered, out of the route's end."""
        for section in ahead:
            self.occupy(section)
            if on:
                self.vacate(on, shows="grey")
            on = section
        self.vacate(on)
        self.forget(route)
