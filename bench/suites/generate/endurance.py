"""What has no timer does not end by itself. All of it shares one wait, longer than any timer."""

from collections.abc import Callable, Sequence

from bench.base.language import said
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.points import try_all
from bench.suites.generate.probes import Visit
from bench.suites.generate.script import Test
from bench.suites.generate.table import OTHER, Table, approach_sections, must_be_clear, points_of
from field_sim.layout import Point, Route


def endurance(
    table: Table, routes: Sequence[Route], others: Callable[[Route], Sequence[Route]]
) -> Test | None:
    s, practice = RouteScript(table), table.station.practice
    fitting = sorted(routes, key=lambda r: (r.kind != "train", not approach_sections(table, r)))
    if not fitting:
        return None
    route = fitting[0]
    barred = _apart(s, route)[:1]
    for point in barred:
        s.lay({point.name: point.home})
    s.set(route)
    for point in barred:
        s.note(f"{point.name} is cut through and repaired, and put under ZAV.")
        s.do(f"fault {point.name} cut-through")
        s.watch(s.lighting)
        s.do(f"repair {point.name}")
        s.give(*((point.name, word) for word in ("ZAV",) if s.has(word)))
    s.give(*((name, "UZ") for name in table.station.crossings if s.has("UZ")))
    s.watch(max(practice.emergency_release, practice.cancel_train, practice.call_on) + s.answer)
    for point in barred:
        _still_barred(s, point, [r for r in routes if table.compatible(route, r)])
    s.occupy(*approach_sections(table, route)[:1])
    s.held_by_a_train()
    if s.has("STUJ"):
        s.give((route.signal, "STUJ"))
        s.watch()
    Visit(s, route, "stopped" if s.has("STUJ") else "clear", others(route)).test_locks()
    s.normal()
    description = said(f"{route.name}, a cut-through, ZAV and UZ all outlast the longest timer.")
    name = said("No lock lapses by itself")
    return s.test("together", "endurance", name, description, "emergency", route.name)


def _apart(s: RouteScript, route: Route) -> list[Point]:
    used = {*points_of(route), *must_be_clear(route), *route.sections, *route.approach}
    return [
        point
        for point in s.station.points.values()
        if used.isdisjoint((point.name, point.section)) and not point.coupled
        if not point.by_hand
        if s.table.detected(point.section) and s.table.has(point.name, "KP")
        if s.can_lay({point.name: point.home})
    ]


def _still_barred(s: RouteScript, point: Point, beside: Sequence[Route]) -> None:
    s.note("ZAV would allow a route over it as it lies. The cut-through does not.")
    over = [route for route in beside if route.points.get(point.name) == point.home]
    for route in over[: 0 if s.stores else 1]:
        s.provide(route.requires)
        s.ask_in_vain(route)
        s.watch(s.setting_time(route) + s.lighting)
    if s.has("ZAV") and s.has("ZRV"):
        s.give((point.name, "ZRV"))
    try_all(s, point, OTHER[point.home], "S", "NS")
