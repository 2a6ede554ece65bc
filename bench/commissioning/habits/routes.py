"""How a unit stores, releases and cancels routes, and closes its crossings."""

import asyncio
import math
from functools import partial
from itertools import pairwise

from bench.commissioning.habits.trials import Trials
from bench.operators.orders import Order
from bench.session.laying import OTHER, SIGN, points_of
from field_sim.layout import Route
from field_sim.relays import LAMPS

_LONGEST_DELAY = 15.0
"""Against a loss of shunt. A section that is held for longer is held for another reason."""
_LONGEST_OVERLAP = 130.0
_ASK_AGAIN = 4.0


def _note(t: Trials, setting: str, about: str, bracket: tuple[float, float] | None) -> None:
    t.timers.append((setting, about, *(bracket or (math.inf, math.inf))))


async def find_store(t: Trials, route: Route) -> None:
    """A route is asked for while a vehicle stands in it, which then goes."""
    blocked = t.detected(route.sections[:-1] if route.kind == "shunt" else route.sections)[-1:]

    async def sets_later(*, cancelled: bool) -> bool:
        await t.provide(route)
        await t.occupy(*blocked)
        refused = (await t.give(t.asking(route))).refused
        await asyncio.sleep(t.limits.reaction)
        if cancelled:
            await t.give(t.cancelling(route))
        await t.vacate(*blocked)
        later = await t.until(lambda: t.is_clear(route), t.setting_time(route))
        if later and not refused and not cancelled:
            t.found["route_store"] = "until-set"
        await t.normal()
        return later and not refused

    if blocked and await sets_later(cancelled=False) and not await sets_later(cancelled=True):
        t.found["route_store"] = "until-cancelled"


async def find_cancelling(t: Trials, route: Route) -> None:
    limits = t.limits
    for each in [route, *[r for r in t.usable() if not r.approach and r is not route][:1]]:
        await t.set(each)
        await t.give(t.cancelling(each))
        long = limits.long_delay(each.kind)
        longest = limits.cancel_clear + _LONGEST_DELAY + long * (not each.approach)
        took = await t.time_release(each, longest, near=long)
        if took and not each.approach and took[0] > max(limits.cancel_clear + 5, long / 2):
            t.found["cancel_no_approach"] = "long"
        else:
            _note(t, "cancel_clear", each.name, took)
        await t.normal()
    for kind in ("train", "shunt"):
        near = [
            r for r in t.usable(kind) if t.detected(r.approach) and r.approach[0] not in r.sections
        ]
        for each in near[:1]:
            await _cancel_approached(t, each)


async def _cancel_approached(t: Trials, route: Route) -> None:
    train, long = t.detected(route.approach)[:1], t.limits.long_delay(route.kind)
    await t.set(route)
    await t.occupy(*train)
    await asyncio.sleep(t.limits.reaction)
    await t.give(t.cancelling(route))
    began = t.session.now
    if not await t.until(lambda: not t.is_clear(route)):
        t.found["cancel_approached"] = "ignored"
        await t.vacate(*train)
        await t.give(t.cancelling(route))
        began, train = t.session.now, []
    since = t.session.now - began
    took = await t.time_release(route, long + _LONGEST_DELAY, train, near=long)
    if train or t.limits.cancel_drawn_back == "long":
        _note(t, f"cancel_{route.kind}", route.name, took and (took[0] + since, took[1] + since))
    await t.normal()


async def find_nuz(t: Trials, route: Route) -> None:
    async def works(order: Order) -> bool:
        await t.give(order)
        return await t.until(lambda: not t.is_clear(route))

    await t.set(route)
    began = t.session.now
    on_section = "cancel_on" not in t.found and await works(Order(route.sections[-1], "NUZ"))
    if not on_section:
        began = t.session.now
        if not await works(t.releasing(route)):
            t.lacking("NUZ")
            return await t.normal()
        t.found.setdefault("cancel_on", "route")
    delay, since = t.limits.emergency_release, t.session.now - began
    took = await t.time_release(route, delay + _LONGEST_DELAY, near=delay - since)
    _note(t, "emergency_release", route.name, took and (took[0] + since, took[1] + since))
    await t.normal()


async def _run(t: Trials, sections: list[str]) -> None:
    """A vehicle comes as far as the last of them."""
    for behind, ahead in pairwise(["", *sections]):
        await t.occupy(ahead)
        await t.vacate(*filter(None, [behind]))


async def _run_out(t: Trials, route: Route) -> tuple[float, float] | None:
    """A train runs through and away. When the route is wholly free, from its arrival."""
    track = t.detected(route.sections)
    await t.set(route)
    await _run(t, track[:-1])
    await t.occupy(track[-1])
    await t.session.act(lambda now: t.session.field.vacate(now, track[-2]))
    began = t.session.now
    await asyncio.sleep(t.limits.reaction / 2)
    await t.session.act(lambda now: t.session.field.vacate(now, track[-1]))
    longest = _LONGEST_OVERLAP if route.overlap else _LONGEST_DELAY
    # Only a route that is wholly free can be set again. A unit may store each request.
    tried, stores = -math.inf, "route_store" in t.found
    while t.session.now - began < longest:
        if t.session.now - began >= tried + _ASK_AGAIN * stores:
            tried = t.session.now - began
            await t.give(t.asking(route))
        if await t.until(lambda: t.is_up(route.signal, "ŽP", "KŽP", "ZP", "BP"), 1.0):
            took = t.session.now - began
            await t.until(lambda: t.is_clear(route), t.setting_time(route))
            return (took - 1.0 if stores else tried - 1.0), took
    return None


async def find_release(t: Trials) -> None:
    routes = [r for r in t.usable("train") + t.usable("shunt") if t.detected(r.sections)[1:]]
    routes = [route for route in routes if not route.crossings] or routes
    delay = 0.0
    for route in sorted(routes, key=lambda route: bool(route.overlap))[:1]:
        took = await _run_out(t, route)
        if took is None:
            t.notes.append(
                f"{route.name} could not be set again behind its train. No setting describes that, "
                "so how routes release was not found."
            )
            return await t.normal()
        if took[0] > 0:
            t.found["release_delay"] = delay = float(math.ceil(took[1]))
        await t.normal()
    for route in [route for route in routes if route.overlap][:1]:
        took = await _run_out(t, route)
        if took and took[0] > delay:
            t.found["overlap_hold"] = float(math.ceil(took[1] - delay) + 1)
        await t.normal()
    await _find_sectional(t, routes, delay)


async def _find_sectional(t: Trials, routes: list[Route], delay: float) -> None:
    """A train stands just past a point. What cannot be seen to be free is taken to be held."""
    cases = []
    for route in routes:
        track = t.detected(route.sections)
        for point in t.machines(route.points):
            plan = t.station.points[point]
            if plan.section in track[:-2] and not plan.coupled:
                cases.append((route, point, track[: track.index(plan.section) + 2]))
    chosen = list({point: (r, point, run) for r, point, run in cases[::-1]}.values())
    for route, point, run in chosen[:3]:
        await t.set(route)
        await _run(t, run)
        await asyncio.sleep(delay)
        if t.shown(run[-2], "colour") in ("green", "white", "turquoise"):
            t.found["section_release"] = "together"
        order = _frees(t, route, point, run[-1])
        if order:
            await t.give(order)
            if not await t.until(partial(t.is_up, point, "SP", "SM")):
                t.found["point_release"] = "route"
        elif t.shown(point, "locked") is not False:
            t.found["point_release"] = "route"
        await t.normal()


def _frees(t: Trials, route: Route, point: str, train: str) -> Order | None:
    """What throws that point behind a train in that section."""
    way = OTHER[route.points[point]]
    for command in ("S", "NS"):
        if t.has(command + SIGN[way]):
            return Order(point, command + SIGN[way])
    held = {*route.sections[route.sections.index(train) :], *route.overlap}
    kept = {p: w for p, w in points_of(route).items() if p != point}
    for rival in t.usable():
        free = held.isdisjoint((*rival.sections, *rival.overlap, *rival.fouling))
        listed = rival.name in route.conflicts or route.name in rival.conflicts
        agrees = all(kept.get(p, w) == w for p, w in points_of(rival).items())
        if (
            free
            and agrees
            and not (listed or rival.requires)
            and points_of(rival).get(point) == way
        ):
            return t.asking(rival)
    return None


async def find_shunting(t: Trials) -> None:
    for route in t.usable("shunt"):
        behind = t.station.signals[route.signal].from_section
        waits = t.detected([behind] if behind else route.approach)
        if waits and t.detected(route.sections)[1:]:
            await t.set(route)
            await t.occupy(*waits)
            await t.occupy(t.detected(route.sections)[0])
            await asyncio.sleep(t.limits.reaction)
            if not t.is_clear(route):
                t.found["shunt_signal_drops"] = "head"
            return await t.normal()


async def find_crossings(t: Trials) -> None:
    cases = [(r, name) for r in t.usable() if t.detected(r.approach) for name in r.crossings]
    for route, name in [case for case in cases if not t.station.crossings[case[1]].closes][:1]:
        if await t.set(route) and t.wired(name, "W") and not t.is_up(name, "W"):
            await t.occupy(t.detected(route.approach)[0])
            if await t.until(partial(t.is_up, name, "W")):
                t.found["crossing_closes"] = "approach"
            await asyncio.sleep(t.answer)
        await t.normal()


async def find_aspects(t: Trials) -> None:
    """White beside a proceed aspect, on each signal that has one; and a lamp's fall-back."""
    by_signal = {r.signal: r for r in t.usable("train")[::-1] if t.wired(r.signal, "BP")}
    plain = [route for name, route in by_signal.items() if not t.station.signals[name].repeats]
    for route in plain[::-1][:8]:
        if await t.set(route) and t.is_up(route.signal, "BP"):
            t.found["repeats_warning"] = True
        await t.normal()
        if "repeats_warning" in t.found:
            break
    for route in t.usable("train"):
        end = t.station.sections.get(route.to)
        onward = [r for r in t.usable("train") if r.signal == route.to and not r.speed]
        proved = all(t.wired(route.signal, role) for role in (f"{LAMPS['green']}S", "ZP", "ŽP"))
        if proved and ((end and end.open_line) or onward):
            for each in (*onward[:1], route):
                await t.set(each)
            await asyncio.sleep(t.limits.lamp_proving)
            if t.is_up(route.signal, "ZP"):
                await t.fault(route.signal, "burnt", "green")
                await asyncio.sleep(2 * t.limits.lamp_proving + t.answer)
                if t.state(route.signal) == "stop":
                    t.found["fallback"] = "stop"
            return await t.normal()
