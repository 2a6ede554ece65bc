"""Working the station, to see what only that shows: positions, pages, routes and their alarms."""

import asyncio
from functools import partial

from bench.commissioning.desk.fingers import Fingers
from bench.commissioning.desk.notebook import Notebook
from bench.commissioning.desk.relief import colour_at, find_section
from bench.commissioning.habits.screen import provocations
from bench.operators.jop.colours import BLACK, GREY
from bench.session.laying import OTHER, SIGN, at_the_desk, lay_hand_points
from field_sim.layout import Position, Route
from field_sim.relays import LAMPS, LIT_WHEN_DROPPED

_MOST_LAMPS = 6


class Workings:
    def __init__(self, book: Notebook, fingers: Fingers) -> None:
        self._book, self._fingers, self._t = book, fingers, book.trials
        self._station, self._wordings = book.station, fingers.wordings

    async def _rest(self, longer: float = 0.0) -> None:
        await asyncio.sleep(longer + self._t.limits.reaction + self._book.camera.lag)

    def _lies(self, point: str) -> Position:
        return "minus" if self._t.state(point) == "minus" else "plus"

    def _is_driven(self, point: str) -> bool:
        plan = self._station.points[point]
        machine = plan.coupled if plan.coupled and plan.motor == "partner" else point
        return self._t.is_up(machine, "SP", "SM")

    async def _is_gone(self, name: str, command: str) -> bool:
        await self._rest()
        return self._book.kept.item(command) not in await self._fingers.menus.look_at(name)

    async def _starts(self, point: str) -> bool:
        return await self._t.until(lambda: self._is_driven(point))

    def routes(self, kind: str = "") -> list[Route]:
        return [
            r
            for r in self._t.usable(kind)
            if len(self._book.placed((r.signal, r.sections[-1]))) == 2
        ]

    # Points

    async def end_cut_throughs(self) -> bool:
        """A unit that was left with no field has them. Whether that has changed the picture."""
        book, fingers = self._book, self._fingers

        for name in book.placed(self._station.points):
            await fingers.give(name, "ZRV", partial(self._is_gone, name, "ZRV"))
        await self._rest()
        changed = book.grid.shares(book.camera.changes(book.rest))
        cells = (place for name in self._station.points for place in book.elements[name].cells)
        return any(changed.get(place, 0) > 0.1 for place in cells)

    async def _throw(self, point: str, way: Position) -> Route | None:
        """Returns the route that it had to set for that, if any."""
        t, fingers = self._t, self._fingers
        if self._station.points[point].by_hand:
            await lay_hand_points(t.session, {point: way})
            await self._rest()
            return None
        point, way = at_the_desk(self._station, point, way)
        for command in ("S", "NS"):
            if await fingers.give(point, command + SIGN[way], partial(self._starts, point)):
                await t.until(lambda: t.state(point) == way, t.limits.throw_limit + t.answer)
                await self._rest()
                return None
        for route in [route for route in self.routes() if route.points.get(point) == way][:1]:
            await fingers.set(route)
            return route
        return None

    async def _lay(self, point: str, way: Position) -> None:
        if self._lies(point) != way and (route := await self._throw(point, way)):
            await self._fingers.cancel(route)

    async def points(self) -> None:
        book, t = self._book, self._t
        for name in book.placed(self._station.points):
            was, section = self._lies(name), self._station.points[name].section
            if self._station.points[name].detection == "none":
                continue  # The unit cannot tell how it lies, so it has one look.
            await self._lay(name, OTHER[was])
            if t.state(name) != OTHER[was]:
                book.missing.append(f"what {name} looks like in {OTHER[was]}: it was not thrown")
                continue
            book.saw(name, OTHER[was], book.camera.shot())
            if t.detected([section]):
                await find_section(book, section, self._wordings.area)
            await self._lay(name, was)

    async def risky_throws(self) -> None:
        """NS is offered for a point that is occupied."""
        t, fingers = self._t, self._fingers
        points = self._book.placed(t.machines())
        for name in [n for n in points if t.detected([self._station.points[n].section])][:2]:
            section, was = self._station.points[name].section, self._lies(name)
            await t.occupy(section)
            await self._rest()
            await fingers.give(name, "NS" + SIGN[OTHER[was]], confirm=False)
            await t.vacate(section)
            await self._lay(name, OTHER[was])
            await t.occupy(section)
            await self._rest()
            await fingers.give(name, "NS" + SIGN[was], confirm=False)
            await t.vacate(section)
            await self._lay(name, was)

    async def find_confirming(self) -> None:
        """By a command that is safe here, and that the relays show."""
        t, fingers = self._t, self._fingers
        for name in self._book.placed(self._station.signals):
            if t.wired(name, "KBP") and not fingers.pages.confirms:
                lit = partial(t.is_up, name, "KBP")
                if await fingers.give(name, "PN", partial(t.until, lit)):
                    if lit():
                        await self._call_on_flash(name)
                    await fingers.menus.look_at(name)
                    await fingers.give(name, "STUJ") or await fingers.give(name, "ZPN")
                    await self._rest()
                    break
        for name in self._book.placed(t.machines())[:1]:
            if not fingers.pages.confirms:
                await self._throw_by_ns(name)

    async def _throw_by_ns(self, name: str) -> None:
        """The section only reads occupied, so nothing stands on the point."""
        t, was = self._t, self._lies(name)
        for relay in t.track_relays(self._station.points[name].section):
            await t.fault(relay, "stuck-0")
        await self._rest()
        await self._fingers.give(name, "NS" + SIGN[OTHER[was]], partial(self._starts, name))
        await t.until(lambda: t.state(name) != "moving", t.limits.throw_limit)
        await self._rest()
        await t.repair()
        await self._lay(name, was)

    async def _call_on_flash(self, signal: str) -> None:
        book = self._book
        await self._rest(self._t.limits.lamp_proving)
        cells = book.elements[signal].cells
        colours = {colour_at(book, shot, p) for shot in await book.camera.flashes() for p in cells}
        if cells and GREY in colours and BLACK not in colours:
            book.call_on_dark = GREY

    async def locking(self) -> None:
        for name in self._book.placed(self._t.machines())[:1]:
            if await self._fingers.give(name, "ZAV"):
                await self._rest()
                await self._fingers.give(name, "ZZAV", partial(self._is_gone, name, "ZZAV"))
                await self._rest()

    async def point_alarms(self) -> None:
        t, fingers, wanted = self._t, self._fingers, provocations(self._t)
        for kind in ("detection-lost", "not-moving", "not-arrived", "cut-through"):
            if kind not in wanted or not self._book.placed(wanted[kind][:1]):
                continue
            name, *fault = wanted[kind]
            was, thrown = self._lies(name), kind.startswith("not-")
            await self._wordings.take()
            await t.fault(name, *fault)
            if thrown and not await fingers.give(name, "S" + SIGN[OTHER[was]]):
                await t.repair()
                continue
            await asyncio.sleep(t.limits.throw_limit * (kind == "not-arrived"))
            await self._wordings.take(kind, name, t.limits.start_limit + t.answer)
            await t.repair()
            await t.until(lambda name=name: not self._is_driven(name), t.limits.throw_limit)  # type: ignore[misc]
            await self._rest()
            await fingers.give(name, "ZRV")
            if thrown:
                await self._throw(name, OTHER[was] if t.state(name) == was else was)
            await self._lay(name, was)

    async def lost_inputs(self) -> None:
        """Only a cassette can be taken away."""
        t = self._t
        if hasattr(t.session.link, "faults"):
            for wire in [w for w in self._station.inputs.values() if w.role == "J"][:1]:
                await self._book.step("fault", "cassette", wire.name, "silent")
                await self._wordings.take("io-lost", wire.owner, 2 * t.answer)
                await self._book.step("repair", "cassette", wire.name)
                await self._rest(2 * t.answer)

    # Routes

    async def find_starts(self) -> None:
        book, fingers = self._book, self._fingers
        found: dict[str, str] = {}
        for kind, usual in (("train", ("left", "Enter")), ("shunt", ("middle", "F1"))):
            for route in self.routes(kind)[:1]:
                for gesture in book.ways(kind, *usual):
                    if (colour := await fingers.start(route.signal, gesture)) not in ("", "menu"):
                        book.gestures[kind], found[kind] = gesture, colour
                        await fingers.back()
                        break
                else:
                    book.missing.append(f"how a {kind} route is started, tried on {route.signal}")
        book.routes = book.routes.model_copy(update=found)
        usual_ends = type(book.kept.gestures)()
        for later, first in (("end", "train"), ("via", "shunt")):
            if book.gestures[later] == getattr(usual_ends, later):
                book.gestures[later] = book.gestures[first]

    async def with_route_set(self, route: Route) -> None:
        book, fingers = self._book, self._fingers
        came = await fingers.start(route.signal, book.gestures[route.kind])
        if came in ("", "menu"):
            book.routes = book.routes.model_copy(update={"no_start": came or "nothing"})
        else:
            await fingers.back()
        for name in book.placed((*list(route.points)[:1], route.sections[-1])):
            await fingers.menus.look_at(name)
        if await fingers.give(route.signal, "STUJ"):
            await self._rest(self._t.limits.lamp_proving)
        else:
            fingers.miss("STUJ", route.signal)

    async def refusal(self) -> None:
        t = self._t
        for route in [r for r in self.routes("train") if t.detected(r.sections[:1])][:1]:
            await t.occupy(route.sections[0])
            await self._fingers.ask(route, in_vain=True)
            await self._fingers.give(route.signal, "RC")
            await t.vacate(route.sections[0])
            await self._rest()
            await self._fingers.cancel(route)

    async def lamps(self) -> None:
        """A message may name the lamp, so each colour is burnt while it is lit."""
        t, station = self._t, self._station
        kinds = {(r.kind, r.speed, r.to in station.signals): r for r in self.routes()[::-1]}
        tried = set(LIT_WHEN_DROPPED)
        for route in kinds.values():
            while len(tried) < _MOST_LAMPS + 2 and await self._fingers.set(route):
                name = route.signal
                lit = [
                    lamp
                    for lamp, letters in LAMPS.items()
                    if t.is_up(name, f"{letters}P")
                    and t.wired(name, f"{letters}S")
                    and lamp not in tried
                ]
                for lamp in lit[:1]:
                    tried.add(lamp)
                    await t.fault(name, "burnt", lamp)
                    await self._wordings.take(
                        "lamp-failure", name, t.limits.lamp_proving + t.answer
                    )
                    await t.repair()
                await self._fingers.cancel(route)
                await self._fingers.give(route.signal, "STUJ")
                if not lit[1:]:
                    break
