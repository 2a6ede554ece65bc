"""Which routes to set so that each lamp is lit apart from the others of its signal."""

from collections.abc import Iterator
from typing import NamedTuple

from field_sim.aspects import aspects_of
from field_sim.blocks import blocks_of, next_signal
from field_sim.layout import Route, Station
from field_sim.relays import LAMPS
from field_sim.wire_index import wire_index

Lamps = tuple[tuple[str, str], ...]
"""Each lit lamp's letters, and the relay that commands it."""

_PREFIXES = {"steady": "", "slow": "K", "fast": "R"}
_ABOVE = {"yellow", "green", "white"}


class Showing(NamedTuple):
    route: Route
    lamps: Lamps
    distants: dict[str, Lamps]


def lamps_of(station: Station, signal: str, aspect: str) -> Lamps | None:
    """None if the signal has not the outputs for it."""
    table = aspects_of(station.signals[signal])
    fitting = [sorted(lit) for lit, name in table.items() if name == aspect]
    here, _, ahead = aspect.partition("/")
    if own := here.isdecimal() and station.signals[signal].speeds.get(int(here)):
        fitting = [lit for lit in fitting if {lamp for lamp, _ in lit} - _ABOVE == {*own}]
    lit = min(fitting, key=len, default=[])
    if ahead and lit and _repeats(station, signal, ahead, lit):
        lit = [*lit, ("white", "steady")]
    lamps = tuple((LAMPS[lamp], f"{_PREFIXES[light]}{LAMPS[lamp]}P") for lamp, light in lit)
    wired = all(wire_index(station).has(signal, relay) for _, relay in lamps)
    return lamps if lamps and wired else None


def _repeats(station: Station, name: str, ahead: str, lit: list[tuple[str, str]]) -> bool:
    signal = station.signals[name]
    if not (station.routes_from[name] and wire_index(station).has(name, "BP")):
        return False
    by_habit = station.practice.repeats_warning and any(lamp == "yellow" for lamp, _ in lit)
    return by_habit or (signal.repeats and ahead != "line")


def _here(station: Station, route: Route) -> str:
    """The highest speed that its signal has an aspect for, up to its own."""
    names = {name.partition("/")[0] for name in aspects_of(station.signals[route.signal]).values()}
    fitting = [int(name) for name in names if name.isdecimal() and int(name) <= (route.speed or 0)]
    return str(max(fitting, default=route.speed or "line"))


def _told(station: Station, route: Route, ahead: str) -> str:
    """How the signal before announces this route's, while that announces `ahead`."""
    order = ["stop", *map(str, station.signals[route.signal].flashes), "line"]
    here = _here(station, route)
    if here != "line":
        most = station.announced_as.get(int(here), int(here))
        here = order[sum(int(each) <= most for each in order[1:-1])]
    return min(here, ahead, key=order.index) if station.signals[route.signal].repeats else here


def _announced(station: Station, route: Route, ahead: Route | None) -> str:
    if (following := next_signal(station, route)) in blocks_of(station):
        return "line" if station.signals[following].lamps else "stop"
    if ahead:
        return _told(station, ahead, _announced(station, ahead, None))
    open_line = route.to in station.sections and station.sections[route.to].open_line
    return "line" if open_line else "stop"


def worth_showing(station: Station) -> Iterator[tuple[Showing, ...]]:
    """Chains of one or two routes, the farther first. Each shows something new."""
    shown: set[tuple[str, str, str]] = set()
    for chain in _chains(station):
        last = chain[-1]
        news = set()
        for signal, lamps in {last.route.signal: last.lamps, **last.distants}.items():
            relays = {relay for _, relay in lamps}
            others = {w.role for w in station.outputs.values() if w.owner == signal} - relays
            news |= {(signal, on, off) for on in relays for off in ("", *others)}
        if news - shown:
            shown |= news
            yield chain


def _chains(station: Station) -> Iterator[tuple[Showing, ...]]:
    alone = {name: _showing(station, route, None) for name, route in station.routes.items()}
    yield from ((showing,) for showing in alone.values() if showing)
    for route in station.routes.values():
        for ahead in alone.values():
            follows = ahead and ahead.route.signal == route.to and ahead.route.kind == "train"
            if ahead and follows and (showing := _showing(station, route, ahead.route)):
                yield ahead, showing


def _showing(station: Station, route: Route, ahead: Route | None) -> Showing | None:
    here = _here(station, route)
    if route.kind == "shunt":
        lamps = lamps_of(station, route.signal, "shunt")
        return Showing(route, lamps, {}) if lamps and not ahead else None
    announced = _announced(station, route, ahead)
    lamps = lamps_of(station, route.signal, f"{here}/{announced}")
    distants = {}
    for name, signal in station.signals.items():
        if signal.main == route.signal:
            distants[name] = (
                lamps_of(station, name, f"line/{_told(station, route, announced)}") or ()
            )
    return Showing(route, lamps, distants) if lamps and all(distants.values()) else None
