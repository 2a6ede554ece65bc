"""Which commands a unit has, in which forms, and what its desk replies.

A command counts as lacking only if it does nothing on any element. One that protects, such as
ZAV, does not count so if the desk or the screen claims that it was carried out: that is a danger.
"""

import asyncio
from collections.abc import Awaitable, Callable, Iterable
from functools import partial

from bench.commissioning.habits.trials import Trials
from bench.operators.orders import Order, asked_for, by_ends
from field_sim.layout import Route

_MOST_TRIED = 6


class NoRoute(Exception):
    """No route could be set, so little else can be found."""


async def _any_works(names: Iterable[str], works: Callable[[str], Awaitable[bool]]) -> bool | None:
    """None if the station has nothing to try it on."""
    tried = list(names)[:_MOST_TRIED]
    for name in tried:
        if await works(name):
            return True
    return False if tried else None


async def find_forms(t: Trials) -> Route:
    """Returns a route that sets."""
    routes = [r for r in t.usable() if asked_for(t.station, by_ends(r))[0] is r]
    routes.sort(key=lambda route: not t.detected(route.approach))
    for route in routes[:3]:
        forms = (("name", Order(route.name, "SET")), ("ends", by_ends(route)))
        for form, order in forms[t.by_picture :]:
            if await t.set(route, order):
                await _other_forms(t, route, form)
                return route
    raise NoRoute


async def _other_forms(t: Trials, route: Route, form: str) -> None:
    if form == "ends":
        t.found["routes_by"] = "ends"
    await t.give((route.signal, "RC"))
    if not await t.until(lambda: not t.is_clear(route)):
        t.found["cancel_on"] = "route"
    elif t.by_picture:
        t.found["cancel_on"] = "element"
    else:
        await t.normal()
        await t.set(route)
        await t.give((route.name, "RC"))
        if not await t.until(lambda: not t.is_clear(route)):
            t.found["cancel_on"] = "element"
    await t.normal()
    if form == "name":
        if not await t.set(route, by_ends(route)):
            t.found["routes_by"] = "name"
        await t.normal()


async def find_throws(t: Trials) -> None:
    async def moves(command: str, point: str) -> bool:
        await t.give(t.away(point, command))
        moved = await t.until(lambda: t.is_up(point, "SP", "SM"))
        await t.until(lambda: not t.is_up(point, "SP", "SM"), t.limits.throw_limit + t.answer)
        await asyncio.sleep(t.limits.reaction)
        return moved

    async def moves_if_occupied(point: str) -> bool:
        relays = t.track_relays(t.station.points[point].section)
        for relay in relays:
            await t.fault(relay, "stuck-0")
        await asyncio.sleep(t.limits.reaction)
        moved = bool(relays) and await moves("NS", point)
        await t.repair()
        return moved

    for command in ("S", "NS"):
        if await _any_works(t.machines(), partial(moves, command)) is not False:
            continue
        if command == "NS" and await _any_works(t.machines(), moves_if_occupied):
            t.found["ns_on"] = "occupied"
        else:
            t.lacking(f"{command}+", f"{command}-")


async def find_replies(t: Trials, route: Route) -> None:
    """With the route set, something is asked that no unit may do."""
    if probe := t.probe(route):
        await t.give(probe[0])
    await t.give((route.signal, "PN"))
    await asyncio.sleep(t.limits.reaction)


def judge_replies(t: Trials) -> None:
    t.found.pop("replies", None)
    if all(reply.ok is None for reply in t.replies):
        t.found["replies"] = "none"
    elif not any(reply.ok for reply in t.replies):
        t.found["replies"] = "refusals"
    elif not any(reply.refused for reply in t.replies):
        t.found["replies"] = "always-ok"


async def find_signal_commands(t: Trials, route: Route) -> None:
    """The route is set."""
    signal = route.signal
    if (await t.give((signal, "STUJ"))).unknown:
        t.lacking("STUJ")
    breach = [section for section in t.detected(route.sections)[1:] if route.kind == "train"]
    if not await t.until(lambda: not t.is_clear(route)) and breach:
        await t.occupy(breach[-1])
        await t.vacate(breach[-1])
    await asyncio.sleep(t.limits.lamp_proving)
    if not t.is_clear(route):
        await t.give((signal, "DN"))
        if not await t.until(lambda: t.is_clear(route), 2 * t.limits.lamp_proving + t.answer):
            t.lacking("DN")
    await t.normal()


async def find_zav(t: Trials, route: Route) -> None:
    """It is there if it keeps a point from moving, or a route from clearing."""
    claimed = False

    async def locks(unit: str, item: str, value: object) -> None:
        nonlocal claimed
        reply = await t.give((unit, "ZAV"))
        await asyncio.sleep(t.limits.reaction)
        refuses = any(earlier.refused for earlier in t.replies)
        claimed |= t.shown(unit, item) == value or bool(reply.ok and refuses)

    async def holds_point(point: str) -> bool:
        order = next((t.away(point, c) for c in ("S", "NS") if t.has(f"{c}+")), None)
        way = "minus" if t.state(point) == "plus" else "plus"
        routes = [r for r in t.usable() if r.points.get(point) == way]
        if not (order or routes):
            return True
        await t.provide(routes[0]) if not order else None
        await locks(point, "locked", True)
        await t.give(order or t.asking(routes[0]))
        held = not await t.until(lambda: t.is_up(point, "SP", "SM"))
        await t.normal()
        return held

    on_points = await _any_works(t.machines()[:3], holds_point)
    if on_points is False and not claimed:
        t.lacking("ZAV")
        t.notes.append(
            "ZAV did nothing, and nothing claimed that it had. Make sure that the desk offers no "
            "ZAV: if it does, it is ignored, which is unsafe."
        )
        return
    claimed = False
    await locks(route.sections[0], "colour", "turquoise")
    inside = [p for p in t.station.points.values() if p.section == route.sections[0]]
    inside = [point for point in inside if point.motor == "own"]
    if not claimed and not (inside and t.has("S+")):
        on_sections = not await t.set(route)
    elif not claimed:
        await t.give(t.away(inside[0].name))
        on_sections = not await t.until(lambda: t.is_up(inside[0].name, "SP", "SM"))
    if not claimed and not on_sections:
        t.found["zav_on"] = "points"
    await t.normal()


async def find_lineside(t: Trials) -> None:
    async def lifts(command: str, role: str, unit: str) -> bool:
        await t.give((unit, command))
        return await t.until(lambda: t.is_up(unit, role))

    station = t.station
    for command, role, units in (
        ("UK", "P", station.key_locks),
        ("UZ", "W", station.crossings),
        ("PST", "O", station.panels),
        ("RESET", "RES", station.sections),
    ):
        wired = (unit for unit in units if t.wired(unit, role))
        if await _any_works(wired, partial(lifts, command, role)) is False:
            t.lacking(command)
    await t.normal()


async def find_call_on(t: Trials) -> None:
    lit = ""

    async def lights(signal: str) -> bool:
        nonlocal lit
        await t.give((signal, "PN"))
        lit = signal
        return await t.until(lambda: t.state(signal) == "call-on", t.limits.lamp_proving + t.answer)

    works = await _any_works((n for n in t.station.signals if t.wired(n, "KBP")), lights)
    if works is False:
        t.lacking("PN")
    elif works:
        began = t.session.now
        if await t.until(lambda: t.state(lit) != "call-on", t.limits.call_on + 5 * t.answer):
            lasted = t.session.now - began
            t.timers.append(("call_on", lit, lasted - 0.5, lasted + 0.5))
    await t.normal()
