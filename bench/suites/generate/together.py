"""Tests that a route needs nothing but what its row names, and that no route lacks a row."""

from collections.abc import Collection, Iterator, Sequence
from itertools import count, islice

from bench.base.language import said
from bench.operators import orders
from bench.operators.orders import ASKS, Order
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.grouping import rounds
from bench.suites.generate.script import POLL, Test, listing
from bench.suites.generate.table import Table, points_of
from field_sim.layout import Route, Signal

_ROUNDS_IN_A_FILE = 12
_LEAST_ROUTES_IN_A_FILE = 6


def _test(s: RouteScript, kind: str, number: int, title: str, description: str) -> Test:
    return s.test("together", f"{kind}-{number:03}", f"{title} ({number})", description, kind)


def pairs(
    table: Table, blocks: Sequence[Sequence[Route]], wanted: Collection[str]
) -> Iterator[Test]:
    """Those in which one of the `wanted` routes takes part."""
    description = said(
        "Over these scenarios, every two routes that do not conflict are set at the same time, "
        "and show their aspects."
    )
    numbers = count(1)
    for block in blocks:
        left = rounds(table, block, wanted)
        while batch := list(islice(left, _ROUNDS_IN_A_FILE)):
            s = RouteScript(table)
            s.close_beforehand(route for routes in batch for route in routes)
            for routes in batch:
                s.note(f"{listing(route.name for route in routes)}.")
                if leaving := [route for route in s.routes.values() if route not in routes]:
                    s.cancel(*leaving)
                s.set(*(r for r in routes if r.signal not in s.routes), label="routes-together")
                trains = [route for route in routes if route.kind == "train"]
                if trains[1:] and any(route.to in table.station.signals for route in trains):
                    s.watch(s.lighting + POLL)  # One may announce the other, and not its own next.
                s.check_aspects(*s.routes)
            s.cancel(*s.routes.values())
            yield _test(
                s, "pairs", next(numbers), said("Routes that can be set together"), description
            )


def failures_elsewhere(table: Table, routes: Sequence[Route]) -> Iterator[Test]:
    station = table.station
    faults = {
        **{point: (point, "no-detection") for point in station.points if table.has(point, "KP")},
        **{lock: (lock, "no-detection") for lock in station.key_locks},
        **{c: (wire, "stuck-1") for c in station.crossings for wire in table.wires(c, "KW")},
    }
    wrong = {wire: 1 - normal for wire, normal in table.plain_inputs.items()}
    if not faults and not wrong:
        return
    description = said(
        "Every point has lost detection, every key lock and crossing has failed, and every plain "
        "input is off its normal value. Each route sets once its own conditions are put right."
    )
    # Breaking everything is paid for once a file, so a file has at least as many routes.
    size = max(_LEAST_ROUTES_IN_A_FILE, len(faults) + len(wrong))
    for number, start in enumerate(range(0, len(routes), size), 1):
        s = RouteScript(table)
        s.do(*(f"fault {target} {kind}" for target, kind in faults.values()))
        s.provide(wrong)
        for route in routes[start : start + size]:
            s.note(f"{route.name}.")
            own = [
                e for e in (*points_of(route), *route.key_locks, *route.crossings) if e in faults
            ]
            s.do(*(f"repair {faults[element][0]}" for element in own))
            s.watch()
            s.set(route, label="route-unhindered")
            s.cancel(route)
            if route.crossings:
                s.watch(s.closing_time(route.crossings))
            s.do(*("fault {} {}".format(*faults[element]) for element in own))
            s.provide({wire: wrong[wire] for wire in route.requires})
        s.normal()
        yield _test(
            s, "elsewhere", number, said("No failure elsewhere hinders a route"), description
        )


def lacking_routes(table: Table, signal: Signal, ends: Sequence[str]) -> Test | None:
    """Every pair of this start and one of those ends that the table lacks, of both kinds."""
    station, s = table.station, RouteScript(table)
    lit = {"train": {"green", "yellow"} & signal.lamps, "shunt": {"white"} & signal.lamps}
    asked = [Order(signal.name, ASKS[kind], end) for kind in ASKS if lit[kind] for end in ends]
    asked = [order for order in asked if not orders.asked_for(station, order)]
    if signal.kind == "distant" or s.practice.routes_by == "name" or not asked:
        return None
    own = table.starting_at[signal.name]
    longest = max(s.throw_time(station.points), s.closing_time(station.crossings))
    # Where its routes need a wire both ways, an extra one may need either.
    needs = [
        {w: v for route in each for w, v in route.requires.items()} for each in (own, own[::-1])
    ]
    for wires in needs[: 1 + (needs[0] != needs[1])]:
        s.provide(wires)
        s.give(*asked)
        s.hold(f"no-effect {signal.name}", f"{signal.name} stop", seconds=longest + s.lighting)
        s.normal()
    description = said(
        "Each is asked for by its ends. The controls are in the tests tagged `unhindered`."
    )
    name = said(f"{signal.name} has no route that the table lacks")
    return s.test(
        "elements", f"{signal.name}-ends", name, description, "ends", "elements", signal.name
    )
