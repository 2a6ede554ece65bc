"""What every trial on a unit is made of: giving commands, and seeing what the relays then do."""

import asyncio
from collections.abc import Callable, Iterable
from functools import partial

from bench.operators.base import Reply
from bench.operators.orders import Order, by_ends, can_be_asked_for
from bench.session.facts import WIRE
from bench.session.laying import OTHER, SIGN, points_of
from bench.session.normal import bring_to_normal
from bench.session.session import Session
from field_sim.layout import Route
from field_sim.practice import COMMANDS


class Trials:
    """`found` has each setting that is known to differ from its default."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.station = session.station
        self.limits = session.station.practice
        self.answer = 2 * self.limits.reaction
        self.found: dict[str, object] = {}
        self.lacks: set[str] = set()
        self.notes: list[str] = []
        self.timers: list[tuple[str, str, float, float]] = []
        """The setting, the route or signal, and the bracket of what was measured."""
        self.replies: list[Reply] = []

    # The field

    def state(self, unit: str) -> str:
        return str(self.session.field.states[unit, "state"])

    def is_up(self, unit: str, *roles: str) -> bool:
        """Whether one of these outputs of it is at 1."""
        own = (w for w in self.station.outputs.values() if w.owner == unit and w.role in roles)
        return any(self.session.facts.value((wire.name, WIRE)) for wire in own)

    def wired(self, unit: str, role: str) -> bool:
        return any((wire.owner, wire.role) == (unit, role) for wire in self.station.wires)

    def track_relays(self, section: str) -> list[str]:
        return [w.name for w in self.station.inputs.values() if (w.owner, w.role) == (section, "J")]

    def is_clear(self, route: Route) -> bool:
        shown = self.state(route.signal)
        return "/" in shown if route.kind == "train" else shown == "shunt"

    def detected(self, sections: Iterable[str]) -> list[str]:
        return [name for name in sections if self.station.sections[name].detection != "none"]

    async def occupy(self, *sections: str) -> None:
        await self._each(self.session.field.occupy, sections)

    async def vacate(self, *sections: str) -> None:
        await self._each(self.session.field.vacate, sections)

    async def _each(self, change: Callable[[float, str], None], sections: Iterable[str]) -> None:
        for section in sections:
            await self.session.act(partial(_at, change, section))
        await asyncio.sleep(self.limits.reaction)

    async def fault(self, unit: str, kind: str, *words: str) -> None:
        await self.session.act(lambda now: self.session.field.fault(now, unit, kind, words))

    async def repair(self) -> None:
        await self.session.act(self.session.field.repair_all)
        if self.session.screen:
            self.session.screen.mended()
        await asyncio.sleep(self.limits.reaction)

    async def until(self, so: Callable[[], object], longest: float = 0.0) -> bool:
        session, due = self.session, self.session.now + (longest or self.answer)
        await session.until(lambda: bool(so()) or session.now >= due or None, due)
        return bool(so())

    # The desk

    def shown(self, unit: str, item: str) -> object:
        return self.session.facts.value((unit, f"screen.{item}"))

    @property
    def by_picture(self) -> bool:
        """Then routes have no names, and alarms are messages."""
        return bool(self.session.screen and self.session.screen.by_picture)

    def has(self, command: str) -> bool:
        return command not in self.lacks

    def lacking(self, *commands: str) -> None:
        self.lacks.update(commands)
        self.found["commands"] = tuple(word for word in COMMANDS if word not in self.lacks)

    async def give(self, order: Order | tuple[str, str]) -> Reply:
        self.replies.append(reply := await self.session.command(*order))
        return reply

    def asking(self, route: Route) -> Order:
        return by_ends(route) if self.found.get("routes_by") == "ends" else Order(route.name, "SET")

    def cancelling(self, route: Route) -> Order:
        return Order(route.signal if self.found.get("cancel_on") == "element" else route.name, "RC")

    def releasing(self, route: Route) -> Order:
        on_section = self.found.get("cancel_on") == "element"
        return Order(route.sections[-1] if on_section else route.name, "NUZ")

    def away(self, point: str, command: str = "S") -> Order:
        """The throw to where it does not lie."""
        return Order(point, command + SIGN["minus" if self.state(point) == "plus" else "plus"])

    # Routes

    def setting_time(self, route: Route) -> float:
        crossings = (self.station.crossings[name] for name in route.crossings)
        closing = max((c.warning_time + c.barrier_time for c in crossings), default=0.0)
        moving = max(self.limits.throw_limit, closing + self.limits.start_limit)
        return moving + 2 * self.limits.lamp_proving + self.answer

    async def provide(self, route: Route) -> None:
        for wire, value in route.requires.items():
            if self.session.facts.value((wire, WIRE)) != value:
                await self.session.act(partial(_set, self.session, wire, value))
                await asyncio.sleep(self.limits.reaction)

    async def set(self, route: Route, order: Order | None = None) -> bool:
        await self.provide(route)
        if (await self.give(order or self.asking(route))).unknown:
            return False
        cleared = await self.until(lambda: self.is_clear(route), self.setting_time(route))
        await asyncio.sleep(self.limits.reaction)
        return cleared

    def machines(self, points: Iterable[str] | None = None) -> list[str]:
        """Of these points, or of all, those with a motor of their own."""
        plans = self.station.points
        return [
            name for name in (plans if points is None else points) if plans[name].motor == "own"
        ]

    def usable(self, kind: str = "") -> list[Route]:
        """Those whose signal has an aspect whatever the next one shows, the quickest first."""
        station = self.session.station

        def lights(route: Route) -> bool:
            if route.kind == "shunt":
                return self.wired(route.signal, "BP")
            end = station.sections.get(route.to)
            upper = self.wired(route.signal, "ŽP") or bool(end and end.open_line)
            return upper and (not route.speed or self.wired(route.signal, "Ž2P"))

        routes = [r for r in station.routes.values() if kind in ("", r.kind) and lights(r)]
        routes = [route for route in routes if can_be_asked_for(station, route)]
        by_hand = {(name, OTHER[p.home]) for name, p in station.points.items() if p.by_hand}
        routes = [route for route in routes if by_hand.isdisjoint(points_of(route).items())]
        return sorted(routes, key=lambda route: (bool(route.crossings), not route.points))

    def opposed(self, route: Route, clear_of: Iterable[str] = ()) -> tuple[Route, str] | None:
        """A route that wants one of its points the other way, and that point."""
        busy, held = set(clear_of), points_of(route)
        for rival in self.usable():
            needs = {*rival.sections, *rival.overlap, *rival.fouling}
            needs |= {self.station.points[point].section for point in points_of(rival)}
            same = all(route.requires.get(w, v) == v for w, v in rival.requires.items())
            for point, way in points_of(rival).items():
                if held.get(point) == OTHER[way] and same and busy.isdisjoint(needs):
                    return rival, point
        return None

    def probe(self, route: Route, occupied: Iterable[str] = ()) -> tuple[Order, str] | None:
        """What moves one of its points as soon as the route lets go of it, and that point."""
        busy = set(occupied)
        for command in (word for word in ("S", "NS") if self.has(f"{word}+")):
            for point in self.machines(route.points):
                plan = self.station.points[point]
                pair = (self.station.points[name] for name in filter(None, (point, plan.coupled)))
                if all(each.section not in busy for each in pair):
                    return Order(point, command + SIGN[OTHER[route.points[point]]]), point
        found = self.opposed(route, busy)
        return found and (self.asking(found[0]), found[1])

    async def time_release(
        self, route: Route, longest: float, occupied: Iterable[str] = (), *, near: float = 0.0
    ) -> tuple[float, float] | None:
        """The bracket in which it lets go, from now; None if it does not, or nothing can tell.

        Around `near` it is tried every second, and else less often.
        """
        session, began = self.session, self.session.now
        probe = self.probe(route, occupied)
        last = route.sections[-1]
        by_screen = not probe and self.shown(last, "colour") in ("green", "white", "turquoise")
        tried, asked = 0.0, False
        while (probe or by_screen) and session.now - began < longest:
            before = session.now - began
            dense = before < 15 or abs(before - near) < 12
            if probe and not (asked and self.found.get("route_store")):
                await self.give(probe[0])
                asked = probe[0].command in ("SET", "VC", "PC")
            moved = partial(self._let_go, probe, last)
            if await self.until(moved, self.limits.reaction if dense else 8.0):
                return tried, session.now - began
            tried = before
        return None

    def _let_go(self, probe: tuple[Order, str] | None, section: str) -> bool:
        return (
            self.is_up(probe[1], "SP", "SM") if probe else self.shown(section, "colour") == "grey"
        )

    async def normal(self) -> None:
        """By what is known of the unit so far."""
        self.session.adopt(self.found)
        await bring_to_normal(self.session, home=False)


def _at(change: Callable[[float, str], None], section: str, now: float) -> None:
    change(now, section)


def _set(session: Session, wire: str, value: int, now: float) -> None:
    session.field.set_wire(now, wire, value)
