"""What the passed steps of one scenario have shown.

A step checks an entry only if it would have failed on a unit with that entry wrong.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from bench.record.results import Event
from bench.session.facts import Condition
from bench.session.judging import Expectation
from bench.session.screen import ALARMS
from bench.session.session import WIRE
from bench.steps import StepError, parse_step
from bench.suites.coverage.cells import Cell, order_cell, point_cells
from bench.suites.coverage.replay import Cause, Index, Replay, Setting
from bench.suites.generate.aspects import SPEEDS, speed_of
from bench.suites.generate.table import OTHER, points_of
from field_sim.layout import Route

KINDS = (
    *("scenario", "snapshot", "step", "result", "finding", "verdict"),
    *("inputs", "outputs", "field", "screen", "reply"),
)
"""The events that are read."""

_COLOUR = {"train": "green", "shunt": "white"}
_DETECTS = {"plus": "KP", "minus": "KM"}
_THROWS = {"plus": "SP", "minus": "SM"}


@dataclass
class Checks:
    """Each with the index of the first step that showed it."""

    cells: dict[Cell, int] = field(default_factory=dict)
    wires: dict[str, int] = field(default_factory=dict)
    refusals: dict[tuple[str, Cell], int] = field(default_factory=dict)
    """A route that was refused for this one cause. It counts only with a control."""
    controls: set[str] = field(default_factory=set)
    """The routes that were seen to be accepted, or to clear."""
    tolerated: list[tuple[str, int, int]] = field(default_factory=list)
    """A route that cleared, what was amiss or set meanwhile (see `Index`), and the step."""
    met: set[tuple[str, str]] = field(default_factory=set)
    """A route that was asked for, and another that was set then, at least in part."""


def checks_of(index: Index, events: Iterable[Event]) -> Checks:
    """Nothing counts of a scenario that the rig spoiled, or whose end is not in the record."""
    reader, trusted = _Reader(index), False
    for event in events:
        kind = event["kind"]
        if kind == "step":
            reader.begin(event)
        elif kind == "result":
            reader.end(event)
        elif kind == "verdict":
            trusted = event["verdict"] != "error"
            break
        elif kind == "finding" and event["rule"] == "link":
            break
        else:
            reader.replay.take(event)
    return reader.checks if trusted else Checks()


class _Reader:
    def __init__(self, index: Index) -> None:
        self.checks = Checks()
        self.replay = Replay(index)
        self._index, self._station, self._table = index, index.station, index.table
        self._step, self._began = 0, 0.0
        self._words: list[str] = []
        self._expectation: Expectation | None = None
        self._looked = True
        self._origin = 0.0

    def begin(self, event: Event) -> None:
        replay, text = self.replay, event["text"]
        self._step, self._began, self._words = event["index"], event["t"], text.casefold().split()
        self._expectation = None
        if self._words[:1] == ["expect"]:
            try:
                self._expectation = parse_step(text, self._station).traits.expectation
            except StepError:  # from another version of the bench
                return
            return
        if self._looked:
            replay.before.clear()
            replay.rose.clear()
            replay.drop_released()
        self._looked, self._origin = False, event["t"]
        if self._words[:1] != ["wait"]:
            replay.acting, replay.acted, replay.asked = True, [], None

    def end(self, event: Event) -> None:
        replay = self.replay
        if replay.acting and replay.asked:
            self.checks.met.update((replay.asked[0].name, name) for name in replay.settings)
        replay.acting = False
        if event["verdict"] != "pass":
            return
        if self._expectation:
            self._looked = True
            for condition in self._expectation.conditions:
                self._wires(condition)
                for setting in replay.settings.values():
                    self._route(setting, condition, event["t"])
                self._stays_at_stop(condition, event["t"])
        elif replay.asked and self._words == ["expect", "refused"]:
            self._refused(*replay.asked)
        elif replay.asked and self._words == ["expect", "accepted"]:
            self.checks.controls.add(replay.asked[0].name)

    def _cell(self, route: Route, column: str, entry: str) -> None:
        self.checks.cells.setdefault(Cell(route.name, column, entry), self._step)

    def _refused(self, route: Route, causes: list[Cause]) -> None:
        if len(set(causes)) == 1 and causes[0]:
            self.checks.refusals.setdefault((route.name, causes[0]), self._step)

    def _stays_at_stop(self, condition: Condition, now: float) -> None:
        """SET, and then no aspect for longer than the route could take, is a refusal too."""
        asked, practice = self.replay.asked, self._station.practice
        if asked is None or condition.key != (asked[0].signal, "state") or asked[0].crossings:
            return
        route, causes = asked
        held = self._expectation and self._expectation.hold_time(0.0) is not None
        long = now - self._began >= practice.throw_limit and self._began - self._origin < 1
        if held and long and _excludes_clear(condition, route):
            self._refused(route, causes)

    # The locking table

    def _route(self, setting: Setting, condition: Condition, now: float) -> None:
        route, (unit, facet) = setting.route, condition.key
        if facet == "screen.colour" and unit in route.sections:
            self._colour(setting, condition, now)
        elif setting.cancelled < now:
            return
        elif (unit, facet) == (route.signal, "state"):
            self._aspect(setting, condition)
        elif unit in setting.lay and facet in ("state", "screen.position", "screen.state"):
            others = (s for s in self.replay.settings.values() if s is not setting)
            if setting.whole and not any(unit in other.lay for other in others):
                self._worked(setting, condition)

    def _worked(self, setting: Setting, condition: Condition) -> None:
        """A point or a crossing that this route alone has moved."""
        route, unit = setting.route, condition.key[0]
        if unit in route.crossings:
            if setting.lay[unit] == "open" and not condition.holds("open"):
                self._cell(route, "crossings", unit)
            return
        way = points_of(route)[unit]
        if setting.lay[unit] == OTHER[way] and _only(condition, way):
            for cell in (cell for point, cell in point_cells(route) if point == unit):
                self.checks.cells.setdefault(cell, self._step)

    def _aspect(self, setting: Setting, condition: Condition) -> None:
        route, replay, holds = setting.route, self.replay, condition.holds
        if replay.allows(route) and not holds("stop"):
            self.checks.controls.add(route.name)
            self.checks.tolerated.append((route.name, setting.beside, self._step))
            self._cell(route, "from", route.signal)
            if not holds("shunt") if route.kind == "train" else _only(condition, "shunt"):
                self._cell(route, "kind", route.kind)
            if route.kind == "train":
                self._speeds(route, condition)
        elif _excludes_clear(condition, route) and setting.cleared:
            was = replay.before.get(condition.key)
            causes = set(replay.broken(route))
            fell = was is not None and not holds(was) and was != "senseless"
            # A train enters by the first section, whatever follows it in the row.
            if fell and len(causes) == 1 and (cell := causes.pop()):
                self.checks.cells.setdefault(cell, self._step)
                if cell.column == "requires" and (wire := cell.entry[:-2]) in route.requires:
                    self.checks.wires.setdefault(wire, self._step)

    def _speeds(self, route: Route, condition: Condition) -> None:
        here, ahead = self.replay.value(condition.key).split("/")
        others = [f"{speed}/{ahead}" for speed in SPEEDS[1:] if speed != here]
        if here == speed_of(route) and not any(map(condition.holds, others)):
            self._cell(route, "speed", here)
        others = [f"{here}/{speed}" for speed in SPEEDS if speed != ahead]
        # Any wrong signal at stop is announced as stop too.
        can_clear = any(r.kind == "train" for r in self._table.starting_at.get(route.to, ()))
        if (ahead != "stop" or not can_clear) and not any(map(condition.holds, others)):
            self._cell(route, "to", route.to)

    def _colour(self, setting: Setting, condition: Condition, now: float) -> None:
        route, section, replay = setting.route, condition.key[0], self.replay
        others = (s.route for s in replay.settings.values() if s is not setting)
        if any(section in other.sections for other in others):
            return
        own = _COLOUR[route.kind]
        locked = replay.value(condition.key) == own and not condition.holds("grey")
        if locked:
            self._cell(route, "sections", section)
            if route.kind == "shunt" and section == route.sections[-1]:
                self._cell(route, "to", route.to)
        if setting.entered:
            if _only(condition, "grey") and replay.before.get(condition.key) == "red":
                setting.released.add(section)
                if setting.released >= set(self._table.detected(*route.sections)[:-1]):
                    self.checks.cells.setdefault(order_cell(route), self._step)
        elif len(setting.approached) == 1 and self._expectation:
            practice, expectation = self._station.practice, self._expectation
            held_to = now if expectation.hold_time(0.0) is not None else self._began
            if not locked:
                late = expectation.after and condition.holds("grey") and not condition.holds(own)
                held_to = self._origin + (expectation.after or 0.0) if late else 0.0
            if 0 <= setting.cancelled < held_to - practice.cancel_clear - practice.reaction:
                self._cell(route, "approach", *setting.approached)

    # Wires

    def _wires(self, condition: Condition) -> None:
        """A wire is checked by a step that waited for what its change brought about."""
        replay, (unit, facet) = self.replay, condition.key
        if condition.key not in replay.before or condition.holds(replay.before[condition.key]):
            return
        value, wires = replay.value(condition.key), self._station.wires_by_name
        own = self._index.of_element.get(unit, ())
        changed = [w for w in own if replay.before.get((w, WIRE)) == 1 - replay.value((w, WIRE))]
        acted = [w for w in own if [w] == replay.acted]
        if facet == WIRE:
            found = [unit] if wires[unit].direction == "output" else []
        elif facet == "state" and unit in self._station.points:
            roles = (_THROWS.get(value), "BS") if not condition.holds("between") else ()
            found = [w for w in own if wires[w].role in roles and w in replay.rose]
            found += [w for w in acted if wires[w].role in ("LP", "LM")]
        elif facet == "state":
            exact = not any(map(condition.holds, ("senseless", "dark"))) and "or" not in self._words
            exact &= condition.wanted != "proceed" and not condition.negative
            found = [w for w in changed if exact and wires[w].direction == "output"]
        elif facet == "screen.position":
            found = [w for w in changed if wires[w].role == _DETECTS.get(value)] + acted
        elif facet == "screen.colour" and value == "grey":
            found = [w for w in changed if wires[w].role == "J"]
            found += [w for w in own if wires[w].role == "RES" and w in replay.rose and found]
        else:
            found = acted if facet in (ALARMS, "screen.state", "screen.colour") else []
        for wire in found:
            self.checks.wires.setdefault(wire, self._step)


def _only(condition: Condition, value: str) -> bool:
    return condition.wanted == value


def _excludes_clear(condition: Condition, route: Route) -> bool:
    if route.kind == "shunt":
        return not condition.holds("shunt")
    return not any(condition.holds(f"{speed_of(route)}/{ahead}") for ahead in SPEEDS)
