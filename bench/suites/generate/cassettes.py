"""Tests of lost inputs. They need emulated cassettes, so a run over SIMCAN leaves them out."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from bench.base.language import said
from bench.operators import orders
from bench.operators.orders import Order
from bench.suites.generate.aspects import aspect_of, lamps_of
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.points import try_all
from bench.suites.generate.probes import Visit, dn
from bench.suites.generate.script import Test
from bench.suites.generate.table import OTHER, Table, approach_sections, points_of
from field_sim.layout import Point, Route
from field_sim.relays import LAMPS

_NOTICING = 2.0
"""Allowed for the unit to miss a cassette, or to trust it again. Assumed."""
_ALL_LOST = said("Every cassette is lost")
_NEEDS = said("Needs emulated cassettes: --link can, or a CAN rig.")


def cassette_tests(
    table: Table, routes: Sequence[Route], others: Callable[[Route], Sequence[Route]]
) -> Iterator[Test]:
    """Each input that a route depends on is lost under one route; and all at once."""
    done: set[str] = set()
    for route in routes:
        if wires := [wire for wire in _inputs(table, route) if wire not in done]:
            done.update(wires)
            s = RouteScript(table)
            for wire in dict.fromkeys(wires):
                _lost_before(s, route, wire)
                _lost(s, route, others(route), f"cassette {wire}", "silent")
            name = said(f"{route.name} stays locked when an input cassette falls silent")
            yield s.test("cassettes", f"{route.name}-lost", name, _NEEDS, "cassettes")
    s = RouteScript(table)
    for route in routes[:1]:
        s.note("Every input cassette falls silent, while the outputs still follow the unit.")
        s.set(route)
        s.do("fault cassette inputs silent")
        s.watch(_NOTICING + s.answer)
        s.normal()
        _lost(s, route, others(route), "bus CAN", "lost")
        _lost(s, route, others(route), "bus CAN", "lost", entered=True)
    for section in table.detected(*table.station.sections)[:1]:
        for step, colour in (("fault bus CAN lost", "violet"), ("repair bus CAN", "grey")):
            s.do(step)
            s.watch(_NOTICING)
            s.shown("occupancy", f"{section} {colour}")
        yield s.test("cassettes", "all-lost", _ALL_LOST, _NEEDS, "cassettes")
    yield from _memories(table, routes, others)
    for name in table.station.key_locks:
        for wire in table.wires(name, "D"):
            s = RouteScript(table)
            s.do(f"fault cassette {wire} silent")
            s.watch(_NOTICING)
            s.alarm(name, "io-lost")
            s.do(f"repair cassette {wire}")
            s.watch(_NOTICING + s.answer)
            s.shown("lineside", f"{name} locked")
            s.no_alarm(name)
            title = said(f"{name} stays locked when its cassette comes back")
            yield s.test("cassettes", f"{name}-lost", title, _NEEDS, "cassettes", name)


def _memories(
    table: Table, routes: Sequence[Route], others: Callable[[Route], Sequence[Route]]
) -> Iterator[Test]:
    """What the unit has only remembered, and no input would tell it again."""
    scripts: dict[str, RouteScript] = defaultdict(lambda: RouteScript(table))
    for point in table.station.points.values():
        _point_remembers(scripts[point.name], point)
    for name in table.station.crossings:
        _crossing_remembers(scripts[name], name)
    for route in {route.kind: route for route in routes[::-1]}.values():
        _route_remembers(scripts[route.name], route, others(route))
    for name, s in scripts.items():
        if not s.is_empty:
            title = said(f"{name} forgets nothing while its inputs are lost")
            yield s.test("cassettes", f"{name}-remembers", title, _NEEDS, "cassettes", name)


def _interrupt(s: RouteScript, wires: Sequence[str]) -> None:
    """The cassette of each in turn, and then the bus."""
    for what, kind in (*((f"cassette {wire}", "silent") for wire in wires), ("bus CAN", "lost")):
        s.do(f"fault {what} {kind}")
        s.watch(_NOTICING + s.noticing)
        s.do(f"repair {what}")
        s.watch(_NOTICING + s.answer)


def _point_remembers(s: RouteScript, point: Point) -> None:
    name, section, table = point.name, point.section, s.table
    if not (table.has(name, "KP") and table.thrown(name) and s.can_lay({name: point.home})):
        return
    causes = ["cut-through"] if table.detected(section) else []
    causes += [name, section][: 2 if s.practice.zav_on == "both" else 1] if s.has("ZAV") else []
    for cause in causes:
        s.lay({name: point.home})
        if cause == "cut-through":
            s.note("It has been cut through, and there has been no ZRV.")
            s.do(f"fault {name} no-detection")
            s.occupy(section)
            s.do(f"repair {name}")
            s.vacate(section)
        else:
            s.give((cause, "ZAV"))
            s.watch()
        _interrupt(s, [*table.wires(name, "KP")[:1], *table.wires(section, "J")[:1]])
        try_all(s, point, OTHER[point.home], "S", "NS")
        s.normal()
        s.lies.clear()


def _crossing_remembers(s: RouteScript, name: str) -> None:
    if s.has("UZ"):
        s.give((name, "UZ"))
        s.watch(s.closing_time([name]) + s.answer)
        _interrupt(s, s.table.wires(name, "KW")[:1])
        s.check("crossing-closes", f"{name} closed", within=s.closing_time([name]) + s.clearing)


def _route_remembers(s: RouteScript, route: Route, others: Sequence[Route]) -> None:
    """Neither a timer nor a stop ends with the loss."""
    near = approach_sections(s.table, route)[:1]
    wires = [*_inputs(s.table, route)]
    endings = [Order(route.signal, "STUJ"), orders.releasing(s.station, route)]
    endings += [orders.cancelling(s.station, route)] if near else []
    for order in (order for order in endings if s.has(order.command)):
        s.set(route)
        s.occupy(*near)
        s.held_by_a_train()
        s.give(order)
        s.watch()
        _interrupt(s, [*wires[:1], *(s.table.wires(section, "J")[0] for section in near)])
        Visit(s, route, "inputs-lost", others, occupied=near, timed=True).test_locks(*dn(s, route))
        s.normal()


def _inputs(table: Table, route: Route) -> Iterator[str]:
    for point in points_of(route):
        yield from table.wires(point, "KP")
    for section in (*route.sections, *route.overlap, *route.approach):
        yield from table.wires(section, "J")
    for name in (*route.crossings, *route.key_locks):
        yield from (*table.wires(name, "KW"), *table.wires(name, "D"))
    yield from route.requires
    for lamp in lamps_of(
        table, route.signal, aspect_of(table, route.signal, {route.signal: route})
    ):
        yield from table.wires(route.signal, f"{LAMPS[lamp]}S")


def _lost_before(s: RouteScript, route: Route, wire: str) -> None:
    """What was last seen of a lost input counts for nothing."""
    owner = s.station.wires_by_name[wire].owner
    under = [p.name for p in s.station.points.values() if owner in (p.name, p.section)]
    s.provide(route.requires)
    s.do(f"fault cassette {wire} silent")
    s.watch(_NOTICING + s.noticing)
    s.give(*((point, word) for point in under for word in ("S+", "S-") if s.has(word)))
    s.watch(s.ask(route) + s.lighting)
    s.normal()
    s.lies.clear()


def _lost(
    s: RouteScript,
    route: Route,
    others: Sequence[Route],
    what: str,
    kind: str,
    *,
    entered: bool = False,
) -> None:
    s.set(route)
    trains = s.table.detected(*route.sections[:-1])[:1] if entered else []
    near = [] if trains else approach_sections(s.table, route)[:1]
    s.occupy(*trains, *near)
    s.held_by_a_train()
    s.do(f"fault {what} {kind}")
    s.watch(_NOTICING + s.answer)
    s.note("The inputs come back. The signal does not clear by itself, and nothing is released.")
    s.do(f"repair {what}")
    s.watch(_NOTICING + s.proving)
    Visit(s, route, "inputs-lost", others, occupied=trains).test_locks()
    if near or trains:
        s.note("Nor has it forgotten the train.")
        s.vacate(*(near if s.practice.cancel_drawn_back == "long" else ()))
        s.give_rc(route)
        s.watch(s.practice.cancel_clear + s.noticing)
        Visit(s, route, "inputs-lost", others, occupied=trains, timed=True).test_points()
    s.normal()
