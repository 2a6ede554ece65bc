"""Tests of one route that no train has entered: it holds all that it locks, in every state."""

from collections.abc import Sequence

from bench.base.language import said
from bench.operators import orders
from bench.operators.orders import Order
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.probes import Visit, again
from bench.suites.generate.route_cancelling import approached
from bench.suites.generate.route_setting import clears
from bench.suites.generate.script import POLL, Test
from bench.suites.generate.table import Table, approach_sections, must_be_clear, points_of
from field_sim.layout import Route


def conflicts(table: Table, route: Route, others: Sequence[Route], typical: bool) -> Test:
    s = RouteScript(table)
    clear = Visit(s, route, "clear", others)
    clear.make_way(clear.rivals())
    for rival in clear.telling_rivals(opposed=False)[:1] or clear.rivals()[:1]:
        s.note(f"{rival.name} is asked for in the same breath.")
        s.provide({**rival.requires, **route.requires})
        takes = max(s.setting_time(route), s.setting_time(rival))
        s.ask(route)
        s.ask_in_vain(rival)
        s.await_clear([route], takes)
        s.watch(s.closing_time({*rival.crossings} - {*route.crossings}) + s.noticing)
        s.withdraw(rival)
    if not s.routes:
        s.set(route)
    s.note("Nothing that it locks can be worked, and no conflicting route can be set.")
    clear.attempt(
        commands=[*again(s, route), *(clear.harmless() if typical else ())],
        throws=clear.throws(),
        lineside=clear.lineside(),
    )
    clear.attempt(rivals=clear.rivals())
    opposed = [r for r in clear.rivals() if r.signal != route.signal and table.opposed(route, r)]
    for rival in opposed[: typical and not s.stores]:
        s.note(f"RC of {rival.name}, which is not set, frees nothing that they share.")
        s.give_rc(rival)
        s.watch(s.practice.cancel_clear + s.noticing)
        clear.test_points()
    if s.practice.routes_by == "both" and typical and not s.stores:
        for rival in clear.telling_rivals(opposed=False):
            if orders.asked_for(s.station, orders.by_ends(rival)) == [rival]:
                s.give(orders.by_ends(rival))
    s.hold(f"no-effect {route.name}", f"{route.signal} {s.aspect(route.signal)}")
    if s.has("STUJ"):
        _put_back(s, route, others, typical=typical)
        if approach_sections(table, route):
            s.clear_again(route)
    approached(s, route, others, typical)
    signals = dict.fromkeys(rival.signal for rival in clear.rivals())
    if not s.stores:
        s.note("None of them was kept for later.")
        s.hold(f"no-effect {route.name}", *(f"{signal} stop" for signal in signals))
    description = said(
        "While it is clear, put back, approached and cancelled. Each rival has a scenario like "
        "this one, which tests the other order. "
        "The controls are in the scenarios tagged `setting`."
    )
    tags = ("conflicts", "supervision", "approach")
    return s.of_route(
        route, "conflicts", said("locks points, and excludes rivals"), description, *tags
    )


def _put_back(s: RouteScript, route: Route, others: Sequence[Route], *, typical: bool) -> None:
    signal = route.signal
    s.note("The operator puts the signal to stop. The route stays locked.")
    s.give((signal, "STUJ"))
    s.watch(s.lighting)
    s.shown("route-locks", *s.colours(route), of=route.name)
    elsewhere = [Order(r.signal, "DN") for r in others if r.signal != signal and s.has("DN")]
    Visit(s, route, "stopped", others).attack(
        Order(signal, "STUJ"), *elsewhere[:1], typical=typical
    )
    if s.has("PN") and s.table.has(signal, "KBP"):
        s.give((signal, "PN"))
        s.check(f"call-on-shown {signal}", f"{signal} call-on", within=s.clearing, takes=2 * POLL)
        Visit(s, route, "calling-on", others).attack(Order(signal, "PN"), typical=typical)
        s.give((signal, "STUJ"))
        s.watch(s.lighting)


def companions(table: Table, route: Route, others: Sequence[Route]) -> list[Route]:
    """Routes that can be set beside it: enough to share each thing that any of them can share."""

    def shared(other: Route) -> set[str]:
        mine = {*points_of(route), *route.crossings, *route.key_locks, *route.overlap}
        its = {*points_of(other), *other.crossings, *other.key_locks, *other.sections}
        return mine & its | {*route.sections} & {*other.sections, *other.overlap}

    fitting = [r for r in others if table.compatible(route, r) and clears(table, r)]
    chosen, covered = list[Route](), set[str]()
    while fitting:
        best = max(fitting, key=lambda other: len(shared(other) - covered))
        if shared(best) <= covered:
            break
        chosen.append(best)
        covered |= shared(best)
    return chosen or fitting[:1]


def beside(table: Table, route: Route, others: Sequence[Route]) -> Test | None:
    s, chosen = RouteScript(table), companions(table, route, others)
    if not chosen:
        return None
    s.set(chosen[0], route, label="routes-together")
    Visit(s, route, f"beside {chosen[0].name}", others).test_locks()
    s.cancel(chosen[0])
    Visit(s, route, f"after {chosen[0].name}", others).test_locks()
    for other in chosen:
        if not s.is_sure:
            s.normal()
            s.set(route)
        s.set(other, label="routes-together")
        passed = table.detected(*other.sections)
        if passed and not {*passed} & {*must_be_clear(route), *route.sections, *route.approach}:
            s.note(f"A train runs over {other.name}.")
            for behind, ahead in zip(["", *passed], [*passed, ""], strict=True):
                s.run_on(behind, ahead)
            s.forget(other)
            if lag := s.practice.release_delay + s.practice.overlap_hold:
                s.watch(lag)
        else:
            s.cancel(other)
        Visit(s, route, f"after {other.name}", others).test_points()
    s.normal()
    description = said("A route that is set and released beside it takes none of its locking away.")
    return s.of_route(
        route, "beside", said("keeps its locking beside another"), description, "conflicts"
    )
