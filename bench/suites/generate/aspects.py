"""The aspect that a signal must show, from the published table and the lamps that it has."""

import math
from collections.abc import Collection, Iterable, Mapping

from bench.suites.generate.table import Table
from field_sim.blocks import next_signal
from field_sim.layout import Route
from field_sim.relays import LAMPS

_FLASHING = (("yellow", "KŽP"), ("yellow", "RŽP"), ("green", "KZP"), ("green", "RZP"))


def upper_of(table: Table, signal: str) -> dict[str, tuple[str, str]]:
    """The lamp, and the output, that announce each speed at the next signal."""
    flashing = zip(map(str, table.station.signals[signal].flashes), _FLASHING, strict=True)
    return {"stop": ("yellow", "ŽP"), **dict(flashing), "line": ("green", "ZP")}


def speed_of(route: Route) -> str:
    return str(route.speed or "line")


def speed_shown(aspect: str) -> str:
    return aspect.partition("/")[0] if "/" in aspect else "stop"


def rank(speed: str) -> float:
    return {"stop": 0.0, "line": math.inf}[speed] if speed.isalpha() else int(speed)


def to_announce(table: Table, signal: str, aspect: str) -> str:
    """The most that the signal before may announce, while this one shows that aspect."""
    here = speed_shown(aspect)
    if here.isdecimal():
        here = str(table.station.announced_as.get(int(here), here))
    if "/" in aspect and table.station.signals[signal].repeats:
        return min(here, aspect.partition("/")[2], key=rank)
    return here


def lamps_of(table: Table, signal: str, aspect: str) -> tuple[str, ...]:
    if "/" not in aspect:
        return ("white",) if aspect == "shunt" else ()
    here, ahead = aspect.split("/")
    return (upper_of(table, signal)[ahead][0], *table.lower(signal).get(here, ()))


def _down_from(speed: str, among: Iterable[str]) -> list[str]:
    return sorted((each for each in among if rank(each) <= rank(speed)), key=rank, reverse=True)


def shown(table: Table, signal: str, speed: str, burnt: Collection[str] = ()) -> str | None:
    """The highest speed, up to this one, that the lower lamps can make."""
    lower = table.lower(signal)
    for each in _down_from(speed, lower):
        if all(lamp not in burnt and table.has(signal, f"{LAMPS[lamp]}P") for lamp in lower[each]):
            return each
    return None


def announced(table: Table, signal: str, speed: str) -> str | None:
    """The highest speed, up to this one, that the upper lamps can announce."""
    upper = upper_of(table, signal)
    return next((v for v in _down_from(speed, upper) if table.has(signal, upper[v][1])), None)


def proceed(table: Table, route: Route, ahead: str) -> str:
    """The route's aspect while its next signal shows the speed `ahead`; stop if it has none."""
    if route.kind == "shunt":
        return "shunt" if table.has(route.signal, "BP") else "stop"
    end = table.station.sections.get(next_signal(table.station, route))
    if end:
        ahead = "line" if end.open_line else "stop"
    here, upper = shown(table, route.signal, speed_of(route)), announced(table, route.signal, ahead)
    return f"{here}/{upper}" if here and upper else "stop"


def _open_blocks(
    table: Table, routes: Mapping[str, Route], wires: Mapping[str, int]
) -> dict[str, Route]:
    """Each block signal that nothing is set against, as if a route were set over its block."""
    names = {route.name for route in routes.values()}
    needed = {wire: value for route in routes.values() for wire, value in route.requires.items()}
    values = {**table.plain_inputs, **wires, **needed} if table.blocks else {}
    return {
        name: Route(name, "train", name, block.to, sections=block.sections)
        for name, block in table.blocks.items()
        if names.isdisjoint(block.opposed_by) and all(values[w] == v for w, v in block.requires)
    }


def aspect_of(
    table: Table, signal: str, routes: Mapping[str, Route], wires: Mapping[str, int] = {}
) -> str:
    """With these routes set, by their signal, every block clear, and these wires off normal."""
    chain: dict[str, Route] = {}
    routes = {**_open_blocks(table, routes, wires), **routes}
    while signal in routes and signal not in chain:
        chain[signal] = routes[signal]
        signal = next_signal(table.station, routes[signal])
    # Round a loop of signals, the last one announces what the first shows by itself.
    aspect = proceed(table, routes[signal], "stop") if signal in chain else "stop"
    for route in reversed(chain.values()):
        aspect = proceed(table, route, to_announce(table, signal, aspect))
        signal = route.signal
    return aspect


def distant_aspect(table: Table, distant: str, main_aspect: str) -> str:
    main = table.station.signals[distant].main or distant
    upper = announced(table, distant, to_announce(table, main, main_aspect))
    return f"line/{upper}" if upper else "dark"


def after_burning(table: Table, signal: str, aspect: str, lamp: str) -> str:
    """What a signal that shows `aspect` falls back to when that lamp burns out."""
    distant = table.station.signals[signal].kind == "distant"
    stop = "dark" if distant else "stop"
    if "/" not in aspect or (table.station.practice.fallback == "stop" and not distant):
        return stop
    here, ahead = aspect.split("/")
    if lamp == "green":
        return f"{here}/stop" if table.has(signal, "ŽP") else stop
    lower = None if lamp == "yellow" else shown(table, signal, here, (lamp,))
    return f"{lower}/{ahead}" if lower else stop
