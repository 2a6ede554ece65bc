"""What a unit's screen shows. What it shows wrongly is a fault, and is never taken as a habit."""

import asyncio

from bench.commissioning.habits.trials import Trials
from field_sim.blocks import blocks_of
from field_sim.layout import Route
from field_sim.practice import ALARMS, NO_ALARM, SHOWS
from field_sim.relays import LAMPS


def _hides(t: Trials, part: str) -> None:
    shows = t.found.get("shows", SHOWS)
    assert isinstance(shows, tuple)
    t.found["shows"] = tuple(each for each in shows if each != part)


def find_items(t: Trials, route: Route) -> None:
    """The route is set."""
    station = t.station
    lineside = (*station.crossings, *station.key_locks, *station.panels)
    for part, units, item in (
        ("positions", station.points, "position"),
        ("occupancy", station.sections, "colour"),
        ("signals", station.signals, "colour"),
        ("lineside", lineside, "state"),
    ):
        if units and all(t.shown(unit, item) is None for unit in units):
            _hides(t, part)
    machines = t.machines(route.points)
    if machines and not any(t.shown(point, "locked") for point in machines):
        _hides(t, "point-locks")
    if not any(t.shown(section, "colour") in ("green", "white") for section in route.sections):
        _hides(t, "route-locks")


async def find_held_colour(t: Trials, route: Route) -> None:
    first = t.detected(route.sections[:-1])[:1]
    if first and await t.set(route):
        await t.occupy(*first)
        await t.vacate(*first)
        if not await t.until(lambda: t.shown(first[0], "colour") == "turquoise"):
            _hides(t, "emergency-locks")
    await t.normal()


def provocations(t: Trials) -> dict[str, tuple[str, ...]]:
    """For each alarm, the unit and the fault that raise it."""
    station, found = t.station, dict[str, tuple[str, ...]]()
    for name, point in reversed(list(station.points.items())):
        if t.wired(name, "KP"):
            found["detection-lost"] = (name, "no-detection")
            if t.detected([point.section]):
                found["cut-through"] = (name, "cut-through")
            if t.has("S+") and not (point.coupled or point.by_hand):
                found |= {"not-moving": (name, "stuck"), "not-arrived": (name, "jammed")}
    for name in station.signals:
        if t.wired(name, f"{LAMPS['red']}S") and name not in blocks_of(station):
            found["lamp-failure"] = (name, "burnt", "red")
    for wire in station.inputs.values():
        if wire.role == "KW":
            found["crossing-failure"] = (wire.name, "stuck-1")
        elif wire.role == "D":
            found["key-lock-failure"] = (wire.owner, "forced")
    return {kind: found[kind] for kind in ALARMS if kind in found}


async def find_alarms(t: Trials) -> None:
    screen, names = t.session.screen, dict[str, str]()
    if screen is None or screen.alarms is None:
        return _hides(t, "alarms")
    if t.by_picture:
        t.found["alarms_as"] = "messages"
    provoked = provocations(t)
    for kind, (target, *fault) in provoked.items():
        wire = t.station.wires_by_name.get(target)
        unit = wire.owner if wire and wire.role else target
        await t.fault(target, *fault)
        if kind in ("not-moving", "not-arrived"):
            await t.give(t.away(unit))
            await asyncio.sleep(t.limits.throw_limit)
        await asyncio.sleep(t.limits.lamp_proving + t.answer)
        listed = set((screen.alarms or {}).get(unit, ()))
        if kind == "cut-through":
            listed.discard(names.get("detection-lost", "detection-lost"))
        if kind == "not-arrived" and listed - {"detection-lost"}:
            listed.discard("detection-lost")
        if kind not in listed:
            names[kind] = min(listed, default=NO_ALARM)
        await t.repair()
        if kind == "cut-through":
            await t.give((unit, "ZRV"))
        t.found["alarms"] = names
        await t.normal()
    if provoked and list(names.values()).count(NO_ALARM) == len(provoked):
        names.clear()
        _hides(t, "alarms")
