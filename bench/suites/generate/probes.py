"""Trying to break what a route must hold. No wire shows a lock, and a screen can lie about one."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from bench.monitors.holding import Progress, holding_of
from bench.operators import orders
from bench.operators.orders import Order
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.table import OTHER, SIGN, must_be_clear, points_of, wires_differ
from field_sim.layout import Position, Route

_AT_THE_SIGNAL = Progress()


@dataclass(frozen=True)
class Visit:
    """A route in one state."""

    s: RouteScript
    route: Route
    state: str
    others: Sequence[Route] = ()
    """The routes among which its rivals are looked for."""
    train: Progress = _AT_THE_SIGNAL
    occupied: Collection[str] = ()
    timed: bool = False
    """A timer runs, or the points may still move, so the script cannot say how they must lie."""

    @property
    def points(self) -> dict[str, Position]:
        return holding_of(self.s.station).points(self.route, self.train)

    @property
    def thrown(self) -> dict[str, Position]:
        """Those of them that the unit could move."""
        return {point: way for point, way in self.points.items() if self.s.table.thrown(point)}

    def throws(self, commands: Sequence[str] = ("S", "NS")) -> list[Order]:
        s, found = self.s, []
        for point, way in self.thrown.items():
            words = [word for c in commands if s.has(word := f"{c}{SIGN[OTHER[way]]}")]
            found += [Order(point, word) for word in words]
        return found

    def one_throw_each(self) -> list[Order]:
        """With the mildest command that occupancy does not forbid anyway."""
        chosen: dict[str, Order] = {}
        for order in self.throws():
            under = self.s.station.points[order.unit].section in self.occupied
            if order.unit not in chosen or under:
                chosen[order.unit] = order
        return list(chosen.values())

    def lineside(self) -> list[Order]:
        s, route, holding = self.s, self.route, holding_of(self.s.station)
        panels = dict.fromkeys(s.table.panel_of[p] for p in self.points if p in s.table.panel_of)
        keys = [key for key in route.key_locks if holding.holds(route, key, self.train)]
        roads = [name for name in route.crossings if holding.holds(route, name, self.train)]
        counters = [x for x in route.sections[self.train.gone :] if s.table.has(x, "RES")]
        found = [
            *(Order(key, "UK") for key in keys),
            *(Order(panel, "PST") for panel in panels),
            *(Order(name, word) for name in roads for word in ("UZ", "ZUZ")),
            *(Order(section, "RESET") for section in counters),
        ]
        return [order for order in found if s.has(order.command)]

    def harmless(self) -> list[Order]:
        """Commands that lock and unlock for themselves, and must take no other lock with them."""
        units = [*self.thrown]
        if self.s.practice.zav_on == "both":
            units += self.route.sections[self.train.gone :]
        found = [Order(unit, word) for unit in units for word in ("ZAV", "ZZAV")]
        found += [Order(point, "ZRV") for point in self.thrown]
        found += [Order(point, f"S{SIGN[way]}") for point, way in self.thrown.items()]
        return [order for order in found if self.s.has(order.command)]

    def rivals(self) -> list[Route]:
        """All that it must keep from being set, and that no vehicle keeps from it anyway."""
        return [rival for rival, _ in self._rivals()]

    def telling_rivals(self, *, opposed: bool = True) -> list[Route]:
        """One for each thing that alone keeps a route away: each section, overlap and listed
        conflict against each kind and direction of route, and each point."""
        chosen: dict[object, Route] = {}
        for rival, points in sorted(self._rivals(), key=lambda pair: self._weight(*pair)):
            if not points:
                chosen.setdefault(self._why(rival), rival)
            elif opposed and (untried := [point for point in points if point not in chosen]):
                chosen.update(dict.fromkeys(untried, rival))
        return list({rival.name: rival for rival in chosen.values()}.values())

    def _why(self, rival: Route) -> object:
        held = (*self.route.sections[self.train.gone :], *self.route.overlap)
        shared = [section for section in (*rival.sections, *rival.overlap) if section in held]
        listed = rival.name in self.s.table.listed[self.route.name]
        return rival.name if listed else (rival.kind, *shared)

    def _weight(self, rival: Route, points: list[str]) -> tuple[bool, bool, int, float]:
        """Less is better: no other route stands in its way, one thing alone keeps it off,
        and it would be quick to set."""
        s, route = self.s, self.route
        masked = any(s.table.conflict(r, rival) for r in s.routes.values() if r is not route)
        conflicts = holding_of(s.station).conflict(route, rival, self.train)
        return masked, bool(points and conflicts), len(points), s.setting_time(rival)

    def _rivals(self) -> Iterator[tuple[Route, list[str]]]:
        """Each with the held points that it wants the other way."""
        s, route, held = self.s, self.route, self.points
        for rival in self.others:
            if rival is route or rival in s.routes.values():
                continue
            if any(wires_differ(rival, other) for other in (route, *s.routes.values())):
                continue
            if any(section in self.occupied for section in must_be_clear(rival)):
                continue
            points = [p for p, way in points_of(rival).items() if held.get(p, way) != way]
            if points or holding_of(s.station).conflict(route, rival, self.train):
                yield rival, points

    def attempt(
        self,
        *,
        commands: Sequence[Order] = (),
        throws: Sequence[Order] = (),
        lineside: Sequence[Order] = (),
        rivals: Sequence[Route] = (),
    ) -> None:
        """They must all do nothing, so they share one wait."""
        s = self.s
        given = {"commands": commands, "throws": throws, "lineside": lineside, "rivals": rivals}
        if not any(given.values()):
            return
        quiet = self._quiet(rivals)
        self.make_way(quiet)
        if quiet and s.way_made > s.waited:
            s.watch(s.way_made - s.waited)
        s.trying(" ".join(probe for probe in given if given[probe]), [self.route], self.state)
        s.give(*commands, *lineside)
        for rival in rivals:
            s.provide(rival.requires)
            s.ask_in_vain(rival)
        # Last, or a rival that is wrongly set could undo a throw before any sample showed it.
        s.give(*throws)
        lights = quiet or any(order.command in ("DN", "SET", "VC", "PC") for order in commands)
        seconds = s.setting_time(*quiet) + s.lighting if lights else s.noticing
        kept = () if self.timed else (f"{point} {way}" for point, way in self.thrown.items())
        s.hold(f"no-effect {self.route.name}", *kept, seconds=seconds)
        s.withdraw(*rivals)

    def _quiet(self, rivals: Sequence[Route]) -> list[Route]:
        """A rival that wants a held point betrays itself at once, and these by their signal."""
        held = self.points.items()
        return [r for r in rivals if all(points_of(r).get(p, way) == way for p, way in held)]

    def make_way(self, rivals: Sequence[Route]) -> None:
        """Throw the free points that these need, so that not every attempt waits for them."""
        s = self.s
        wanted = [pair for rival in self._quiet(rivals) for pair in points_of(rival).items()]
        held = {point for route in (self.route, *s.routes.values()) for point in points_of(route)}
        for name, way in dict.fromkeys(wanted) if not s.stores else ():
            point, order = s.station.points[name], s.throw(name, way)
            free = name not in held and not point.coupled and point.section not in self.occupied
            if order and free and s.lies.get(name) != way and (name, OTHER[way]) not in wanted:
                s.give(order)
                s.way_made = max(s.way_made, s.waited + s.throw_time(s.moved({name: way})))

    def attack(self, *commands: Order, typical: bool = True) -> None:
        """Every probe of its locking, after these commands; on other routes than the typical
        ones, only one form of each."""
        if not typical:
            return self.test_locks(*commands[:1])
        self.attempt(
            commands=commands,
            throws=self.throws(),
            lineside=self.lineside(),
            rivals=self.telling_rivals(),
        )

    def test_locks(self, *commands: Order) -> None:
        """The fewest probes that show each part to be held still."""
        throws = self.one_throw_each()
        rivals = self.telling_rivals(opposed=not throws)
        self.attempt(
            commands=commands,
            throws=throws,
            lineside=self.lineside(),
            rivals=rivals[:1] if throws else rivals,
        )

    def test_points(self, *commands: Order) -> None:
        """With no rival, unless the unit has no single throws."""
        if throws := self.one_throw_each():
            self.attempt(commands=commands, throws=throws, lineside=self.lineside())
        else:
            self.test_locks(*commands)


def again(s: RouteScript, route: Route) -> list[Order]:
    """What might clear its signal once more. A unit that stores routes may keep a second SET."""
    return dn(s, route) if s.stores else [*dn(s, route), orders.setting(s.station, route)]


def cancels(s: RouteScript, route: Route) -> list[Order]:
    """RC in each form that the unit takes."""
    forms = {"route": route.name, "element": route.signal}
    return [Order(unit, "RC") for on, unit in forms.items() if s.practice.cancel_on in (on, "both")]


def dn(s: RouteScript, route: Route) -> list[Order]:
    return [Order(route.signal, "DN")] if s.has("DN") else []
