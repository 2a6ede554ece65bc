"""The entries of the approved tables that a safety failure has shown the unit not to keep to."""

import re
from collections.abc import Iterator

from bench.base.requirements import REQUIREMENTS
from bench.record.results import Event
from bench.suites.coverage.cells import Cell, Item, conflict_cells, signal_cells
from bench.suites.coverage.replay import Replay
from bench.suites.coverage.wiring import unproved
from bench.suites.generate.table import points_of
from field_sim.layout import Route

_OF_LOCKING = ("points-locked", "early-release", "conflict")
_OF_CONDITIONS = ("points", "flank", "overlap", "sections", "crossings", "requires", "supervised")
_OF_ELEMENTS = (*_OF_LOCKING, *(f"route-{name}" for name in _OF_CONDITIONS), "safety")
_OF_ASPECTS = {"speed-shown": "speed", "speed-announced": "to"}


def safety_requirement(failure: Event) -> str:
    """Of a finding or a step's result; empty if it is no safety failure."""
    name = str(failure.get("requirement") or failure.get("rule", ""))
    name = "points-locked" if name == "throw-locked" else name
    known = REQUIREMENTS.get(name)
    return name if failure["verdict"] == "fail" and known and known.kind == "safety" else ""


def named_in(failure: Event) -> list[str]:
    """Findings of format 1 may name things in their message alone."""
    if "about" in failure:
        return list(map(str, failure["about"]))
    return re.findall(r"[^\s,;:]+", str(failure.get("message", "")))


def blamed(replay: Replay, failure: Event) -> Iterator[Item]:
    index, requirement, names = replay.index, safety_requirement(failure), named_in(failure)
    routes = [replay.station.routes[name] for name in names if name in replay.station.routes]
    unit = failure.get("unit", "")
    if requirement in ("lamp-failure", "no-aspect") and unit in replay.station.signals:
        yield from unproved(index, replay.relays, unit)
    elif requirement == "route-asked":
        yield from _misread(replay, unit)
    for route in routes:
        if column := _OF_ASPECTS.get(requirement):
            yield from filter(None, [signal_cells(route).get(column)])
        for name in names if requirement in _OF_ELEMENTS else ():
            yield from index.cells[route.name].get(name, ())
            if requirement not in _OF_LOCKING and name in replay.relays.broken(route):
                yield from replay.relays.telling(name, points_of(route).get(name))
            if requirement == "safety" and name in route.approach:
                yield Cell(route.name, "approach", name)
    if routes and requirement in _OF_LOCKING:
        yield from _approach(replay, routes[0])
    if routes[1:] and requirement in ("conflict", "safety"):
        yield from conflict_cells(*routes[:2])


def _approach(replay: Replay, route: Route) -> Iterator[Cell]:
    """It was let go too soon after RC, with a train near."""
    setting = replay.last_cleared.get(route.name)
    if setting and setting.cancel and not setting.entered:
        yield from (Cell(route.name, "approach", name) for name in sorted(setting.approached))


def _misread(replay: Replay, signal: str) -> Iterator[Cell]:
    """A signal cleared unasked, while the newest request was still to be answered."""
    setting = max(replay.settings.values(), key=lambda each: each.asked, default=None)
    if setting and not setting.cleared and not setting.order.to:
        cells = signal_cells(setting.route)
        if setting.route.signal != signal:
            yield cells["from"]
        elif not replay.relays.allows(setting.route):
            yield cells["kind"]
