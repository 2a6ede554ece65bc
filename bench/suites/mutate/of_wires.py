"""Errors in the unit's I/O table and timers."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

from bench.suites.generate import aspects
from bench.suites.generate.script import time
from bench.suites.generate.signals import burnt_cases
from bench.suites.generate.table import Table, must_be_clear, points_of
from bench.suites.mutate.mutant import Mutant
from field_sim.blocks import next_signal
from field_sim.layout import Station, Wire
from field_sim.relays import INDICATORS, LAMPS, LIT_WHEN_DROPPED

_UPPER_LIMITS = ("start_limit", "lamp_proving")
"""A unit may be quicker than these, and they are short beside its reaction time."""
_OPPOSITES = ({"KP", "KM"}, {"SP", "SM"})
_UNSAFE_TIMES = {
    **dict.fromkeys(("cancel_clear", "cancel_train", "cancel_shunt", "emergency_release"), 0.5),
    "call_on": 2,
    "lamp_proving": 5,
}


def _rewired(station: Station, changed: dict[Wire, Wire]) -> Station:
    return replace(station, wires=tuple(changed.get(wire, wire) for wire in station.wires))


def wire_mutants(table: Table) -> Iterator[Mutant]:
    """Each wire inverted, and swapped with the next by number and with the next of its kind."""
    station, idle = table.station, _Idle(table)
    for wire in station.wires:
        made = partial(_rewired, station, {wire: replace(wire, invert=not wire.invert)})
        same = idle.reason(wire) if not wire.role else ""
        text, unsafe = (
            f"{wire.name} is inverted",
            wire.direction == "input" and _guards(table, wire),
        )
        yield Mutant("inverted", text, made, same=same, unsafe=unsafe, clues=(wire.name,))
    pairs: dict[tuple[Wire, Wire], None] = {}
    for wires in (station.inputs, station.outputs):
        in_order = [wires[number] for number in sorted(wires)]
        by_role = sorted(in_order, key=lambda wire: wire.role)
        pairs.update(dict.fromkeys(pairwise(in_order)))
        pairs.update(dict.fromkeys(p for p in pairwise(by_role) if p[0].role == p[1].role))
    for a, b in pairs:
        made = partial(_rewired, station, {a: _in_place_of(a, b), b: _in_place_of(b, a)})
        text = f"{a.name} and {b.name} are swapped"
        clues = (a.name, b.name, a.owner, b.owner)
        alike = a.role == b.role or (a.owner == b.owner and {a.role, b.role} in _OPPOSITES)
        unsafe = alike and (_guards(table, a) or _guards(table, b))
        yield Mutant("swapped", text, made, same=idle.swap(a, b), unsafe=unsafe, clues=clues)


def _guards(table: Table, wire: Wire) -> bool:
    """Whether a route's condition is read from it, or it moves a route's point."""
    element = wire.owner if wire.role else wire.name
    if wire.role not in ("", "J", "D", "KP", "KM", "SP", "SM"):
        return False
    return any(
        element in (*must_be_clear(r), *r.approach, *points_of(r), *r.key_locks, *r.requires)
        for r in table.routes
    )


def _in_place_of(wire: Wire, other: Wire) -> Wire:
    return replace(wire, number=other.number, cassette=other.cassette, channel=other.channel)


class _Idle:
    """The wires that a station's tables give the unit no use for."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._required = {wire for route in table.routes for wire in route.requires}
        lines = table.station.lines.values()
        self._consents = {
            w for line in lines for w in (line.held, line.asked, line.ask, line.grant)
        }
        self._worked = {name: self._outputs(name) for name in table.station.signals}

    def reason(self, wire: Wire) -> str:
        if wire.name in self._consents:
            return ""
        if not wire.role and wire.direction == "output":
            return f"the unit never works {wire.name}"
        if not wire.role and wire.name not in self._required:
            return f"no route requires {wire.name}"
        worked = self._worked.get(wire.owner)
        if wire.direction == "output" and worked and wire.role not in worked:
            return f"no aspect of {wire.owner} uses {wire.relay}"
        return ""

    def swap(self, a: Wire, b: Wire) -> str:
        if a.invert != b.invert:
            mirrored = a.owner == b.owner and {a.role, b.role} == {"KP", "KM"}
            return "one is inverted, so this only turns neither detection into both" * mirrored
        if self.reason(a) and self.reason(b):
            return f"{self.reason(a)}, and {self.reason(b)}"
        if not a.role and not b.role and self._consents.isdisjoint((a.name, b.name)):
            needs = [(r.requires.get(a.name), r.requires.get(b.name)) for r in self._table.routes]
            return "every route requires the same of both" * all(x == y for x, y in needs)
        if a.owner == b.owner and a.role == b.role == "J":
            return f"both report {a.owner}"
        crossing = self._table.station.crossings.get(a.owner)
        if (
            crossing
            and crossing.barriers
            and (a.owner, {a.role, b.role}) == (b.owner, {"KW", "KD"})
        ):
            return "the unit needs both at 1 for closed, and both at 0 for open"
        if a.owner == b.owner and self._never_lit(a) and self._never_lit(b):
            return f"both prove lamps that {a.owner} never lights, and either raises its one alarm"
        return ""

    def _never_lit(self, wire: Wire) -> bool:
        if wire.direction != "input" or wire.owner not in self._worked or not wire.role:
            return False
        letters = wire.role[:-1]
        return self._worked[wire.owner].isdisjoint(f"{flash}{letters}P" for flash in ("", "K", "R"))

    def _speeds(self, signal: str) -> set[str]:
        """All that it may show, also with burnt lamps."""
        table = self._table
        speeds = {"stop", "line"} if signal in table.blocks else {"stop"}
        for route in table.starting_at.get(signal, ()):
            speed = aspects.speed_of(route)
            bars = (("second-green-bar",), ("green-bar",), ("green-bar", "yellow-bar"))
            for burnt in ((), *bars, *((lamp,) for lamp in INDICATORS.values())):
                if route.kind == "train":
                    speeds.add(aspects.shown(table, signal, speed, burnt) or "stop")
        return speeds

    def _ahead(self, end: str) -> set[str]:
        """All that a signal may have to announce of this signal, or last section."""
        station = self._table.station
        if end in station.sections:
            return {"stop", "line"} if station.sections[end].open_line else {"stop"}
        if station.signals[end].repeats:
            return set(aspects.upper_of(self._table, end))
        return {aspects.to_announce(self._table, end, f"{v}/line") for v in self._speeds(end)}

    def _outputs(self, name: str) -> set[str]:
        table, station = self._table, self._table.station
        worked = {"KBP", *(f"{LAMPS[lamp]}P" for lamp in LIT_WHEN_DROPPED)}
        main = station.signals[name].main
        ahead = self._ahead(main) if main else set()
        if block := table.blocks.get(name):
            ahead |= self._ahead(block.to)
        for route in table.starting_at.get(name, ()):
            if route.kind == "shunt":
                worked.add("BP")
            else:
                ahead |= self._ahead(next_signal(station, route))
        if station.signals[name].repeats or station.practice.repeats_warning:
            worked.add("BP")
        upper = (aspects.announced(table, name, speed) for speed in ahead)
        worked.update(aspects.upper_of(table, name)[speed][1] for speed in upper if speed)
        lower = (table.lower(name).get(speed, ()) for speed in self._speeds(name))
        return worked | {f"{LAMPS[lamp]}P" for lamps in lower for lamp in lamps}


def _lights_unguarded(table: Table) -> bool:
    """Whether a proved lamp is ever lit with no stop lamp beside it. If not, waiting is safe."""
    if table.station.practice.stop_lamp_out == "at-once":
        return True
    return any(
        (table.starting_at.get(end) or end in table.blocks)
        and all(table.has(name, role) for role in ("ČP", "ŽP", "ZP"))
        and any(table.has(name, role) for role in ("ŽS", "ZS"))
        for name, end in table.announcing()
    )


def timer_mutants(table: Table) -> Iterator[Mutant]:
    """Each timer at half and at twice its time, or an upper limit at five times."""
    station = table.station
    approached = {route.kind for route in table.routes if table.detected(*route.approach)}
    calls_on = any(table.has(signal, "KBP") for signal in station.signals)
    proves = any(burnt_cases(table, s) for s in station.signals.values() if s.kind != "distant")
    proves |= any(table.has(name, role) for name in table.blocks for role in ("ŽS", "ZS"))
    timers = {
        "cancel_clear": ("setting", table.routes, "there is no route"),
        "cancel_train": ("approach", "train" in approached, "no train route has an approach"),
        "cancel_shunt": ("approach", "shunt" in approached, "no shunt route has an approach"),
        "emergency_release": ("emergency", table.routes, "there is no route"),
        "call_on": ("signals", calls_on, "no signal can show call-on"),
        "throw_limit": ("points", station.points, "there is no point"),
        "start_limit": ("points", station.points, "there is no point"),
        "lamp_proving": ("signals", proves, "no proceed lamp is lit and proved"),
    }
    for name, (tag, used, unused) in timers.items():
        for factor in (5,) if name in _UPPER_LIMITS else (0.5, 2):
            seconds = getattr(station.practice, name) * factor
            made = partial(replace, station, practice=replace(station.practice, **{name: seconds}))
            text, same = f"{name} is {time(seconds)}", "" if used else unused
            change = abs(seconds - getattr(station.practice, name))
            unsafe = _UNSAFE_TIMES.get(name) == factor and change > 2 * station.practice.reaction
            unsafe &= name != "lamp_proving" or _lights_unguarded(table)
            yield Mutant("wrong timer", text, made, same=same, unsafe=unsafe, clues=(tag,))
