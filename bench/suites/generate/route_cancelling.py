"""Tests of one route's first seconds after RC and NUZ. The long timers are run out elsewhere."""

from collections.abc import Sequence

from bench.base.language import said
from bench.operators.orders import Order
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.probes import Visit, cancels, dn
from bench.suites.generate.script import Test
from bench.suites.generate.table import Table, approach_sections, must_be_clear
from field_sim.layout import Route


def outlast_short_delay(
    s: RouteScript, route: Route, order: Order | None = None, *, timed: bool = False
) -> None:
    """Give RC, and wait until a route with a clear approach would have released."""
    s.give(order or cancels(s, route)[0])
    if timed:
        s.start_stopwatch()
    s.watch(s.practice.cancel_clear + s.noticing)
    s.held_by_a_train()


def time_short_delay(s: RouteScript, route: Route, others: Sequence[Route]) -> None:
    """Cancel it with the approach clear. On a slow desk the last probe may come late, and work."""
    delay, reaction = s.short_delay(route), s.practice.reaction
    visit = Visit(s, route, "cancelling", others, timed=True)
    probes = visit.one_throw_each()[-1:]
    if delay <= 2 * reaction or not probes:
        return s.cancel(route)
    s.trying("throws time", [route], "cancelling")
    s.give_rc(route)
    s.start_stopwatch()
    s.forget(route)
    s.give(*probes)
    s.in_time(delay)
    s.watch_until(delay - 2 * reaction)
    s.give(*probes)
    s.watch_until(delay + s.lighting)
    s.check(f"route-cancels {route.name}", f"{route.signal} stop")
    s.shown_free(route)


def in_short_delay(
    table: Table, route: Route, others: Sequence[Route], typical: bool
) -> Test | None:
    """What can only be done in those few seconds."""
    s = RouteScript(table)
    delay, reaction = s.practice.cancel_clear, s.practice.reaction
    visit = Visit(s, route, "cancelling", others, timed=True)
    if delay <= 3 * reaction:
        return None
    rivals = visit.telling_rivals(opposed=not visit.one_throw_each())
    rivals.sort(key=lambda rival: not table.opposed(route, rival))
    for rival in rivals[:1] if typical or not visit.one_throw_each() else ():
        s.set(route)
        s.provide(rival.requires)
        s.trying("rivals time", [route], "cancelling")
        s.give_rc(route)
        s.start_stopwatch()
        s.ask_in_vain(rival)
        s.in_time(delay)
        s.watch_until(delay - 2 * reaction)
        s.ask_in_vain(rival)
        s.watch_until(delay)
        s.normal()
        s.lies.clear()
    if typical:
        _events_in_it(s, route, others)
    if s.is_empty:
        return None
    description = said("With no train approaching, RC frees nothing before its time.")
    return s.of_route(
        route, "cancelling", said("stays locked while cancelled"), description, "approach"
    )


def _events_in_it(s: RouteScript, route: Route, others: Sequence[Route]) -> None:
    table, delay, reaction = s.table, s.practice.cancel_clear, s.practice.reaction
    if s.has("DN"):
        s.set(route)
        s.note("DN does not undo it.")
        s.give_rc(route)
        s.expect(f"route-cancels {route.name}", f"{route.signal} stop")
        s.give(*dn(s, route))
        s.watch(s.lighting)
        s.normal()
    for section in approach_sections(table, route)[:1]:
        s.set(route)
        s.note("A train comes into the approach during the delay, which becomes the long one.")
        s.give_rc(route)
        s.occupy(section)
        s.watch(delay)
        s.held_by_a_train()
        Visit(s, route, "approach-locked", others, occupied=[section], timed=True).test_points()
        s.normal()
    clear = table.detected(*(x for x in route.sections if x in must_be_clear(route)))
    for section in dict.fromkeys((*clear[:1], *clear[-1:])):
        s.set(route)
        s.note(f"A vehicle appears in {section} during the delay, which stops the timer.")
        s.give_rc(route)
        s.watch(1.3 * reaction)
        s.occupy(section)
        s.watch(delay - reaction)
        s.held_by_a_train()
        s.vacate(section)
        s.watch(delay)
        Visit(s, route, f"overrun {section}", others, timed=True).test_locks()
        s.normal()


def approached(s: RouteScript, route: Route, others: Sequence[Route], typical: bool) -> None:
    """The route is set, and has been clear. It ends at normal."""
    sections, practice = approach_sections(s.table, route), s.practice
    for section in sections:

        def visit(state: str, *occupied: str) -> Visit:
            return Visit(s, route, state, others, occupied=occupied, timed=True)

        if not s.routes:
            s.set(route)
        s.note(f"With a train in {section}, the short delay of RC frees nothing.")
        s.occupy(section)
        visit("approached", section).attack(typical=typical)
        outlast_short_delay(s, route)
        visit("approach-locked", section).attack(*dn(s, route), *cancels(s, route), typical=typical)
        if practice.cancel_drawn_back == "long" and section == sections[0]:
            s.note("It draws back. The long delay stays.")
            s.vacate(section)
            if typical:
                outlast_short_delay(s, route)
            visit("drawn-back").test_points()
        s.normal()
    if not sections:
        s.normal()


def standing_train(table: Table, route: Route, others: Sequence[Route]) -> Test | None:
    s = RouteScript(table)
    for section in approach_sections(table, route)[:1]:
        under = table.points_under(route, section)
        if not s.can_lay(under):
            continue
        s.lay(under)
        s.occupy(section)
        s.set(route)
        s.watch()
        outlast_short_delay(s, route)
        Visit(s, route, "approach-locked", others, occupied=[section], timed=True).test_locks()
        s.normal()
    if s.is_empty:
        return None
    title, description = (
        said("stays locked for a standing train"),
        said("It stood there before the route was set."),
    )
    return s.of_route(route, "standing", title, description, "approach")
