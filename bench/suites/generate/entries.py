"""The one test of a route at the depth `table`: each entry of its row, once."""

from collections.abc import Sequence
from itertools import pairwise

from bench.base.language import said
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.probes import Visit
from bench.suites.generate.route_cancelling import outlast_short_delay
from bench.suites.generate.route_conditions import breaches, refused, supervised
from bench.suites.generate.route_release import progress
from bench.suites.generate.route_setting import clears, onward_routes, shows
from bench.suites.generate.script import Test
from bench.suites.generate.table import OTHER, Table, approach_sections
from field_sim.layout import Route

_TAGS = ("entries", "setting", "conditions", "supervision", "conflicts", "approach", "release")


def entries(table: Table, route: Route, others: Sequence[Route]) -> Test:
    s = RouteScript(table)
    if s.has("DN") and clears(table, route):
        _first_section(s, route)
    s.set(route)
    shows(s, route)
    for onward in [r for r in onward_routes(table, route) if r.kind == "train"][:1]:
        s.note(f"It announces {route.to}.")
        s.set(onward)
        s.check_aspects(route.signal)
        s.cancel(onward)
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
    description = said(
        "Its aspect, each condition, each lock, each conflict, its approach and its order."
    )
    return s.of_route(route, "entries", said("keeps to its row"), description, *_TAGS)


def _first_section(s: RouteScript, route: Route) -> None:
    """Once the signal is clear, a vehicle there is a train, and no breach."""
    for section in s.table.detected(*route.sections)[:1]:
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
    s.note("A train runs through. What lies ahead of it stays locked.")
    for behind, ahead in pairwise(["", *detected]):
        s.run_on(behind, ahead)
        if ahead != route.sections[-1]:
            train = progress(s.table, route, ahead, ahead)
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
