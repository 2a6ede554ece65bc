"""A script that works routes, in whatever way the unit takes, and knows which it has set."""

from collections.abc import Iterable, Sequence

from bench.operators import orders
from bench.operators.orders import Order
from bench.suites.generate.aspects import aspect_of, distant_aspect
from bench.suites.generate.script import POLL, Script, Test
from bench.suites.generate.table import OTHER, Table, points_of
from field_sim.layout import Position, Route

_COLOUR = {"train": "green", "shunt": "white"}


def names(routes: Iterable[Route]) -> str:
    return " ".join(route.name for route in routes)


def is_clear(route: Route) -> str:
    return f"{route.signal} {'proceed' if route.kind == 'train' else 'shunt'}"


class RouteScript(Script):
    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self.routes: dict[str, Route] = {}
        """Those that are set, by their signal."""
        self.closed: set[str] = set()
        """The crossings that UZ keeps closed."""
        self.stores = self.practice.route_store != "none"
        self.way_made = 0.0
        """By `waited`: when the points that were thrown for a rival have come to rest."""
        self._stored = 0
        self._needs_vehicle = False

    def of_route(self, route: Route, stem: str, title: str, description: str, *tags: str) -> Test:
        """The first tag is its kind, which is `stem` unless one is given."""
        name, (kind, *more) = route.name, tags or (stem,)
        tags = (kind, *more, "routes", name)
        return self.test("routes", f"{name}-{stem}", f"{name} {title}", description, *tags)

    def trying(self, probes: str, routes: Iterable[Route], state: str) -> None:
        self._lines.append(f"trying {probes} on {names(routes)} when {state}")

    # Setting

    def closing_time(self, crossings: Iterable[str]) -> float:
        each = (self.station.crossings[name] for name in crossings)
        return max((c.clearing_time for c in each), default=0.0)

    def closed_first(self, route: Route) -> tuple[str, ...]:
        """The crossings that close when it is set, and for which its signal waits."""
        return tuple(name for name in route.crossings if not self.table.strike_in(route, name))

    def setting_time(self, *routes: Route) -> float:
        """The longest that their signals take to light, from wherever their points may lie."""
        moving = [p for r in routes for p, way in points_of(r).items() if self.lies.get(p) != way]
        closed = {name for route in self.routes.values() for name in self.closed_first(route)}
        closed |= self.closed
        closing = self.closing_time(
            {name for r in routes for name in self.closed_first(r)} - closed
        )
        return max(self.throw_time(moving), closing and closing + 2 * POLL)

    def ask(self, *routes: Route, order: Order | None = None) -> float:
        """Returns the usual time until the signals may start to clear."""
        self.provide({w: value for route in routes for w, value in route.requires.items()})
        self.by_hand(*routes)
        takes = self.setting_time(*routes)
        for route in routes:
            self.give(order or orders.setting(self.station, route))
            self.routes[route.signal] = route
            self.moved(points_of(route))
        return takes

    def by_hand(self, *routes: Route) -> None:
        """Lay their hand points, but for those of a route that is set."""
        held = self.table.hand_points(*self.routes.values())
        self.lay({p: way for p, way in self.table.hand_points(*routes).items() if p not in held})

    def limit(self, takes: float) -> float:
        """For a signal to clear, if its points and crossings usually take that long."""
        moving = takes and max(takes + self.practice.start_limit, self.practice.throw_limit)
        return moving + self.clearing

    def await_clear(self, routes: Sequence[Route], takes: float, label: str = "route-sets") -> None:
        lit = [route for route in routes if self.aspect(route.signal) != "stop"]
        if lit:
            shows = map(is_clear, lit)
            # A pair that fails must not hide the pairs after it.
            asks = self.check if label == "routes-together" else self.expect
            asks(f"{label} {names(lit)}", *shows, within=self.limit(takes), takes=takes + 3 * POLL)
        else:
            self.watch(takes + self.answer)

    def set(self, *routes: Route, label: str = "route-sets") -> None:
        unknown = [p for route in routes for p in points_of(route) if p not in self.lies]
        closing = any(map(self.closed_first, routes))
        self.await_clear(routes, self.ask(*routes), label)
        self.seconds -= 0 if closing else self.throw_time(unknown) / 2

    def close_beforehand(self, routes: Iterable[Route]) -> None:
        """Their crossings, by UZ, where the test is of something else and sets them often."""
        names = dict.fromkeys(name for route in routes for name in self.closed_first(route))
        if names and self.has("UZ") and self.practice.route_store != "until-set":
            self.note("With a crossing closed beforehand, no route has to wait for it.")
            self.give(*((name, "UZ") for name in names))
            closing = self.closing_time(names)
            limit = closing + self.practice.start_limit + self.answer
            self.check(
                "crossing-closes", *(f"{n} closed" for n in names), within=limit, takes=closing
            )
            self.watch()
            self.closed.update(names)

    def lay_against(self, route: Route, most: int | None = None) -> bool:
        """As many of its points as can be, up to `most`. Whether there was one."""
        against: dict[str, Position] = {}
        for point, way in points_of(route).items():
            wanted = self.table.thrown(point) and (most is None or len(against) < most)
            if wanted and self.can_lay({**against, point: OTHER[way]}):
                against[point] = OTHER[way]
        self.lay(against)
        return bool(against)

    def aspect(self, signal: str) -> str:
        return aspect_of(self.table, signal, self.routes, self._wires)

    def check_aspects(self, *signals: str) -> None:
        """Of these and their distants, once the unit has had a reason to change them."""
        shown = []
        for signal in signals:
            shown.append(f"{signal} {self.aspect(signal)}")
            for distant in self.table.distants[signal]:
                shown.append(
                    f"{distant} {distant_aspect(self.table, distant, self.aspect(signal))}"
                )
        self.watch(2 * POLL)
        # Each signal announces the next only when that one is proved.
        limit = self.clearing + (min(len(shown), 3) - 1) * self.proving
        own = names(self.routes[signal] for signal in signals if signal in self.routes)
        self.check(f"route-aspect {own}".strip(), *shown, within=limit)
        for signal in (name for name in signals if self.station.signals[name].repeats):
            if "/" in self.aspect(signal) and not self.aspect(signal).endswith("/line"):
                white = (f"{wire} 1" for wire in self.table.wires(signal, "BP"))
                self.check(f"route-aspect {own}".strip(), *white)

    def colours(self, route: Route, sections: Iterable[str] | None = None) -> list[str]:
        sections = route.sections if sections is None else sections
        return [f"{section} {_COLOUR[route.kind]}" for section in sections]

    def clear_again(self, route: Route) -> None:
        """After its signal was put back, with its conditions whole again."""
        if self.has("DN"):
            self.give((route.signal, "DN"))
            self.await_clear([route], 0.0, "clears-again")
        else:
            self.normal()
            self.set(route)

    # Asking in vain

    def ask_in_vain(self, route: Route, *, every_form: bool = False) -> None:
        """Something stands against it. A unit that stores routes may set it later."""
        station, practice = self.station, self.practice
        self.by_hand(route)
        self.give(orders.setting(station, route))
        alone = orders.asked_for(station, orders.by_ends(route)) == [route]
        if every_form and alone and practice.routes_by == "both" and not self.stores:
            self.give(orders.by_ends(route))

    def withdraw(self, *routes: Route) -> bool:
        """Take them from the unit's store. Whether none is left there."""
        practice = self.practice
        if practice.route_store == "until-cancelled" and practice.cancel_on != "element":
            self.give(*(orders.cancelling(self.station, route) for route in routes))
        elif self.stores:
            self._stored += len(routes)
        return not self._stored

    @property
    def is_sure(self) -> bool:
        """No stored route can begin to set."""
        return not self._stored

    # Ending

    def short_delay(self, *routes: Route) -> float:
        return max(orders.cancel_delay(self.station, route) for route in routes)

    def give_rc(self, *routes: Route) -> None:
        self.give(*(orders.cancelling(self.station, route) for route in routes))

    def forget(self, *routes: Route) -> None:
        for route in routes:
            del self.routes[route.signal]

    def cancel(self, *routes: Route, but: Iterable[str] = ()) -> None:
        """RC with the approach clear, and its delay."""
        self.give_rc(*routes)
        self.forget(*routes)
        self.expect(f"route-cancels {names(routes)}", *(f"{r.signal} stop" for r in routes))
        self.outwait(*routes, but=but)

    def outwait(self, *routes: Route, but: Iterable[str] = ()) -> None:
        """Their short delay, from their signals going to stop. The screen may end it sooner."""
        slack = POLL if self.shows("route-locks") else self.practice.reaction
        self.watch(self.short_delay(*routes) + slack)
        self.shown_free(*routes, but=but)

    def shown_free(self, *routes: Route, but: Iterable[str] = (), within: float = 0.0) -> None:
        """Of routes that are forgotten."""
        kept = {*but, *(s for route in self.routes.values() for s in route.sections)}
        for route in routes:
            own = (f"{section} grey" for section in route.sections if section not in kept)
            self.shown("route-locks", *own, of=route.name, within=within)

    def held_by_a_train(self) -> None:
        """RC would now be slow, or refused. This is for the estimate alone."""
        self._needs_vehicle = True

    def normal(self) -> None:
        """End whatever is going on, while the monitors watch for what was only put off."""
        takes, commands = 0.0, len(self.routes) + 2 * self._stored
        if self._needs_vehicle:
            lengths = (len(self.table.detected(*r.sections)) for r in self.routes.values())
            takes, commands = takes + sum(lengths) * self.practice.reaction, 2 * self._stored
        elif self.routes:
            takes += self.short_delay(*self.routes.values())
        # With no screen, a route that a vehicle has freed is set again and cancelled, as a proof.
        self.prompts += len(self.routes) * (1 + self._needs_vehicle) + self._stored
        self.restore(takes + self._stored * (self.practice.cancel_clear + 5), commands)
        if self._stored:
            self.lies.clear()
        self.routes.clear()
        self.closed.clear()
        self._stored, self._needs_vehicle = 0, False

    def leave(self, section: str) -> None:
        """A unit that releases late may need to see the train in its last section until then."""
        if section and self.practice.release_delay:
            self.watch(self.practice.release_delay + self.noticing)
        self.vacate(*filter(None, [section]))

    def run_on(self, behind: str, ahead: str) -> None:
        """A vehicle moves wholly from one section to the next; either may be empty."""
        if not ahead:
            return self.leave(behind)
        self.occupy(ahead)
        self.vacate(*filter(None, [behind]))
