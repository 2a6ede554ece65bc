"""The one test of a route at the depth `table`: each entry of its row, once."""

from collections.abc import Sequence
from itertools import pairwise

from bench.base.language import said
from bench.monitors.holding import holding_of
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.probes import Visit
from bench.suites.generate.route_cancelling import outlast_short_delay
from bench.suites.generate.route_conditions import (
    breaches,
    late_crossings,
    one_stuck_point,
    refused,
    supervised,
)
from bench.suites.generate.route_release import progress
from bench.suites.generate.route_setting import (
    block_warns,
    clears,
    onward_routes,
    shows,
    warning_passed_on,
    warning_routes,
)
from bench.suites.generate.script import Test
from bench.suites.generate.table import OTHER, Table, approach_sections
from field_sim.layout import Route

_TAGS = ("entries", "setting", "conditions", "supervision", "conflicts", "approach", "release")


def entries(table: Table, route: Route, others: Sequence[Route]) -> Test:
    s = RouteScript(table)
    if s.has("DN") and clears(table, route):
        _at_rest(s, route)
    s.set(route)
    shows(s, route)
    _announces(s, route)
    if clears(table, route):
        _conditions(s, route)
        clear = Visit(s, route, "clear", others)
        throws = clear.one_throw_each()
        s.note("What it locks cannot be worked, and its rivals cannot be set.")
        rivals = clear.telling_rivals(opposed=not throws)
        listed = [rival for rival in clear.rivals() if rival.name in table.listed[route.name]]
        rivals += [rival for rival in listed if rival not in rivals]
        clear.attempt(throws=throws, lineside=clear.lineside(), rivals=rivals)
        _approach(s, route, others)
        _train(s, route, others)
    s.normal()
    if clears(table, route):
        late_crossings(s, route, every=False)
        one_stuck_point(s, route)
    description = said(
        "Its aspect, each condition, each lock, each conflict, its approach and its order."
    )
    return s.of_route(route, "entries", said("keeps to its row"), description, *_TAGS)


def _announces(s: RouteScript, route: Route) -> None:
    """One aspect of the next signal, its repeated warning, and each speed of `announced_as`."""
    table = s.table
    onwards = [r for r in onward_routes(table, route) if r.kind == "train"]
    warning = warning_routes(table, route)[:1]
    renamed = [r for r in onwards if r.speed in s.station.announced_as]
    block_warns(s, route)
    for onward in {r.name: r for r in [*warning, *renamed] or onwards[:1]}.values():
        s.note(f"It announces {route.to}.")
        s.set(onward)
        if onward in warning:
            warning_passed_on(s, route, onward)
            _warning_ends(s, route, onward)
        else:
            s.check_aspects(route.signal)
        s.cancel(onward)


def _warning_ends(s: RouteScript, route: Route, onward: Route) -> None:
    """So far it has announced only stop, as it would whatever its next signal was."""
    thirds = (r for r in onward_routes(s.table, onward) if s.table.compatible(route, r))
    for third in [r for r in thirds if r.kind == "train"][:1]:
        s.set(third)
        s.check_aspects(route.signal, onward.signal, third.signal)
        s.cancel(third)


def _at_rest(s: RouteScript, route: Route) -> None:
    """Once the signal is clear, a vehicle in the first section is a train, and no breach. One that
    closes a crossing would be a second cause for the signal to drop."""
    closing = (each for name in route.crossings for each in s.table.strike_in(route, name))
    for section in dict.fromkeys((*s.table.detected(*route.sections)[:1], *closing)):
        for breach in breaches(s, route, clear=False, every=False):
            if breach.make[0] != f"occupy {section}":
                continue
            # One that had to be thrown under the vehicle would be a second cause.
            under = {
                p: w for p, w in route.points.items() if s.station.points[p].section == section
            }
            if s.can_lay(under):
                s.lay(under)
            s.trying("conditions", [route], "idle")
            refused(s, route, breach, every_form=False)
            s.watch()
            if under:
                s.lay_against(route, 1)


def _conditions(s: RouteScript, route: Route) -> None:
    if s.has("DN"):
        for breach in breaches(s, route, clear=True, every=False):
            supervised(s, route, breach, probe=False)
        return
    s.normal()
    s.trying("conditions", [route], "idle")
    for breach in breaches(s, route, clear=False, every=False):
        refused(s, route, breach, every_form=False)
    s.watch()
    s.set(route)


def _approach(s: RouteScript, route: Route, others: Sequence[Route]) -> None:
    """It leaves the route set, with its signal clear."""
    for section in approach_sections(s.table, route):
        s.note(f"With a train in {section}, the short delay of RC frees nothing.")
        s.occupy(section)
        outlast_short_delay(s, route, timed=True)
        _one_probe(Visit(s, route, "approach-locked", others, occupied=[section], timed=True))
        long = s.practice.long_delay(route.kind)
        if s.practice.cancel_approached == "delayed" and long > s.practice.cancel_clear:
            # A probe that came later would be free to work.
            s.in_time(long)
        s.normal()
        s.set(route)


def _train(s: RouteScript, route: Route, others: Sequence[Route]) -> None:
    detected = s.table.detected(*route.sections)
    late = [name for name in route.crossings if name not in s.closed_first(route)]
    s.note("A train runs through. What lies ahead of it stays locked.")
    for behind, ahead in pairwise(["", *detected]):
        s.run_on(behind, ahead)
        if ahead != route.sections[-1]:
            train = progress(s.table, route, ahead, ahead)
            for name in late if not behind else ():
                if holding_of(s.station).holds(route, name, train):
                    s.check(f"crossing-closes {route.name}", f"{name} not open")
            _one_probe(Visit(s, route, f"entered {ahead}", others, train, [ahead]))
    if detected:
        s.leave(detected[-1])
        s.forget(route)
        lag = s.practice.release_delay + s.practice.overlap_hold
        if s.is_sure:
            _is_free(s, route, lag)


def _is_free(s: RouteScript, route: Route, lag: float) -> None:
    if lag:
        s.watch(lag)
    for point, way in list(route.points.items())[-1:]:
        if order := s.throw(point, OTHER[way]):
            s.give(order)
            s.check(f"route-releases {route.name}", f"{point} not {way}")
            s.spend(s.throw_time(s.moved({point: OTHER[way]})))
    s.shown_free(route)


def _one_probe(visit: Visit) -> None:
    throws = visit.one_throw_each()
    own = [order for order in throws if order.unit in visit.route.points]
    rivals = [] if throws else visit.telling_rivals()[:1]
    visit.attempt(throws=(own or throws)[:1], rivals=rivals)
