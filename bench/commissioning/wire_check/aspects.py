"""Which routes to set so that each lamp is lit apart from the others of its signal."""

from collections.abc import Iterator
from typing import NamedTuple

from field_sim.aspects import ASPECTS
from field_sim.blocks import blocks_of, next_signal
from field_sim.layout import Route, Station
from field_sim.relays import LAMPS
from field_sim.wire_index import wire_index

Lamps = tuple[tuple[str, str], ...]
"""Each lit lamp's letters, and the relay that commands it."""

_PREFIXES = {"steady": "", "slow": "K", "fast": "R"}


class Showing(NamedTuple):
    route: Route
    lamps: Lamps
    distants: dict[str, Lamps]


def lamps_of(station: Station, signal: str, aspect: str) -> Lamps | None:
    """None if the signal has not the outputs for it."""
    table = ASPECTS[station.signals[signal].kind]
    lit = next((sorted(lit) for lit, name in table.items() if name == aspect), [])
    lamps = tuple((LAMPS[lamp], f"{_PREFIXES[light]}{LAMPS[lamp]}P") for lamp, light in lit)
    wired = all(wire_index(station).has(signal, relay) for _, relay in lamps)
    return lamps if lamps and wired else None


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
    here = str(route.speed or "line")
    if route.kind == "shunt":
        lamps = lamps_of(station, route.signal, "shunt")
        return Showing(route, lamps, {}) if lamps and not ahead else None
    open_line = route.to in station.sections and station.sections[route.to].open_line
    announced = str(ahead.speed or "line") if ahead else "line" if open_line else "stop"
    if (following := next_signal(station, route)) in blocks_of(station):
        announced = "line" if station.signals[following].lamps else "stop"
    lamps = lamps_of(station, route.signal, f"{here}/{announced}")
    distants = {}
    for name, signal in station.signals.items():
        if signal.main == route.signal:
            distants[name] = lamps_of(station, name, f"line/{here}") or ()
    return Showing(route, lamps, distants) if lamps and all(distants.values()) else None
