"""Tests of one route: each of its conditions broken singly, before setting and when clear."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from bench.base.language import said
from bench.operators.orders import Order, can_be_asked_for
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.probes import Visit
from bench.suites.generate.route_setting import clears
from bench.suites.generate.script import POLL, Test
from bench.suites.generate.table import OTHER, Table, approach_sections, must_be_clear, points_of
from field_sim.layout import Position, Route


class Breach(NamedTuple):
    """One broken condition."""

    what: str
    make: tuple[str | Order, ...]
    mend: tuple[str | Order, ...]
    recovers: float = 0.0
    """How long the unit needs to trust it again, if that is longer than usual."""


def _fault(what: str, target: str, kind: str, recovers: float = 0.0) -> Breach:
    return Breach(what, (f"fault {target} {kind}",), (f"repair {target}",), recovers=recovers)


def _make(s: RouteScript, steps: Sequence[str | Order]) -> None:
    for step in steps:
        s.give(step) if isinstance(step, Order) else s.do(step)


def act(s: RouteScript, steps: Sequence[str | Order], seconds: float = 0.0) -> None:
    _make(s, steps)
    s.watch(seconds)


def breaches(s: RouteScript, route: Route, *, clear: bool, every: bool = True) -> Iterator[Breach]:
    """With the signal `clear`, a vehicle in the first section is a train, and no breach.

    Without `every`, there is one for each entry of the route's row.
    """
    table = s.table
    entry = table.detected(*route.sections)[:1] if clear else []
    for section in table.detected(*must_be_clear(route)):
        if section not in entry:
            yield Breach(f"{section} is occupied", (f"occupy {section}",), (f"vacate {section}",))
    for number, point in enumerate(p for p in points_of(route) if table.has(p, "KP")):
        lost = _fault(f"{point} has no detection", point, "no-detection")
        if every and not (clear or number) and s.has("ZRV"):
            lost = lost._replace(make=(*lost.make, "watch 200ms", Order(point, "ZRV")))
        yield lost
        if every and (clear or not number):
            yield _fault(f"{point} is detected both ways", point, "both-detections")
    for point, way in table.hand_points(route).items():
        moved, back = f"lay {point} {OTHER[way]}", f"lay {point} {way}"
        yield Breach(f"{point} is forced over to {OTHER[way]}", (moved,), (back,))
    for key in (key for key in route.key_locks if table.has(key, "D")):
        yield _fault(f"The key of {key} is forced out", key, "forced")
    for wire, value in route.requires.items():
        yield Breach(
            f"{wire} is {1 - value}", (f"set {wire} {1 - value}",), (f"set {wire} {value}",)
        )
    for name in s.closed_first(route) if clear else ():
        warns_anew = 0.0 if table.has(name, "KD") else s.closing_time([name])
        for wire, value in _proofs(table, name)[: None if every else 1]:
            yield _fault(
                f"{wire} says that {name} is not closed", wire, f"stuck-{value}", warns_anew
            )
    for panel in _panels(table, route) if every else ():
        for wire in table.wires(panel, "T"):
            yield _fault(f"{panel} has taken control unasked", wire, "stuck-1")


def _proofs(table: Table, crossing: str) -> list[tuple[str, int]]:
    """Each of its inputs, with the value that says that it is not closed."""
    barriers = table.station.crossings[crossing].barriers
    roles = {"KW": 0, "KD": 0, "KU": 1} if barriers else {"KW": 0}
    return [(wire, value) for role, value in roles.items() for wire in table.wires(crossing, role)]


def _panels(table: Table, route: Route) -> list[str]:
    return list(dict.fromkeys(table.panel_of[p] for p in points_of(route) if p in table.panel_of))


def _one_point(table: Table, route: Route) -> list[str]:
    """Another for each route in turn."""
    points = table.machines(*points_of(route))
    return [points[table.places[route.name] % len(points)]] if points else []


def _at_the_desk(s: RouteScript, route: Route, typical: bool) -> Iterator[Breach]:
    """Conditions that only an idle route can have broken."""

    def standing(what: str, unit: str, command: str) -> Breach:
        give, undo = Order(unit, command), Order(unit, f"Z{command}")
        return Breach(what, (give,), (undo,), recovers=s.proving if command == "UK" else 0.0)

    for point in points_of(route) if typical else ():
        if s.table.detected(s.station.points[point].section) and s.table.has(point, "KP"):
            made = (f"fault {point} cut-through", f"watch {s.noticing:g}s", f"repair {point}")
            yield Breach(f"{point} has been cut through", made, (Order(point, "ZRV"),))
    for key in route.key_locks if s.has("UK") else ():
        if s.table.has(key, "P"):
            yield standing(f"The key of {key} is released", key, "UK")
    for panel in _panels(s.table, route) if s.has("PST") else ():
        yield standing(f"{panel} is offered local control", panel, "PST")
    if s.has("ZAV") and s.practice.zav_on == "both" and not s.practice.routes_over_zav:
        for section in route.sections if typical else ():
            yield standing(f"{section} is under emergency locking", section, "ZAV")


def refused(s: RouteScript, route: Route, breach: Breach, *, every_form: bool = True) -> None:
    s.note(f"{breach.what}.")
    s.provide(route.requires)
    s.by_hand(route)
    act(s, breach.make)
    s.ask_in_vain(route, every_form=every_form)
    s.watch(s.setting_time(route) + s.lighting)
    if s.withdraw(route):
        _make(s, breach.mend)
        if breach.recovers:
            s.watch(breach.recovers)
    else:
        s.normal()


def conditions(table: Table, route: Route, others: Sequence[Route], typical: bool) -> Test:
    s = RouteScript(table)
    if s.can_lay(points_of(route)):
        s.lay(points_of(route))
    s.close_beforehand([route])
    s.trying("conditions", [route], "idle")
    for breach in (
        *breaches(s, route, clear=False, every=typical),
        *_at_the_desk(s, route, typical),
    ):
        refused(s, route, breach, every_form=typical)
    s.note("Nothing that was refused is set later. Control: the same command now works.")
    s.hold(f"no-effect {route.name}", f"{route.signal} stop", seconds=s.lighting)
    s.set(route)
    if s.closed:
        s.give(*((name, "ZUZ") for name in sorted(s.closed)))
        s.closed.clear()
    _supervision(s, route, others, typical)
    description = said(
        "Each condition is broken by itself: before the route is asked for, and then while its "
        "signal is clear. The signal goes to stop, the route stays locked, and only DN clears it."
    )
    title, tags = said("is never clear with a condition broken"), ("conditions", "supervision")
    return s.of_route(route, "conditions", title, description, *tags)


def failing_to_set(table: Table, route: Route, typical: bool) -> Test | None:
    s, tried = RouteScript(table), False
    for number, point in enumerate(
        table.machines(*points_of(route)) if typical else _one_point(table, route)
    ):
        if not (wanted := _wrong_lie(s, route, point)):
            continue
        tried = True
        s.note(f"{point} lies the wrong way.")
        s.lay(wanted)
        s.trying("conditions", [route], f"setting {point}")
        _cannot_be_thrown(s, route, point, wanted, typical)
        _fails(s, route, f"fault {point} stuck", s.practice.start_limit, point, dn=typical)
        if typical and not number:
            s.lay(wanted)
            _fails(s, route, f"fault {point} jammed", s.practice.throw_limit, point)
    for name in route.crossings:
        for wire, value in _proofs(table, name)[: 3 if typical else 1]:
            tried = True
            s.note(f"{name} is never proved closed, with a train approaching.")
            s.trying("conditions", [route], f"setting {name}")
            if name not in s.closed_first(route):
                s.occupy(*striking(table, route, name)[:1])
                s.held_by_a_train()
            gives_up = s.closing_time([name]) + s.practice.start_limit
            _fails(s, route, f"fault {wire} stuck-{value}", gives_up)
    description = said("A point does not move, or may not; a crossing does not close.")
    title = said("does not clear when it fails to set")
    return s.of_route(route, "failing", title, description, "conditions") if tried else None


def _wrong_lie(s: RouteScript, route: Route, point: str) -> dict[str, Position]:
    """How to lay points so that this one is detected the wrong way; empty if that cannot be."""
    points = points_of(route)
    wanted = {**points, **s.station.points[point].pair_at(OTHER[points[point]])}
    wanted = wanted if s.can_lay(wanted) else {point: OTHER[points[point]]}
    return wanted if s.can_lay(wanted) and s.table.has(point, "KP") else {}


def one_stuck_point(s: RouteScript, route: Route) -> None:
    """Only in the first route that allows it: whether a unit minds the position is its logic."""
    table = s.table
    usable = (r for r in table.routes if can_be_asked_for(s.station, r) and clears(table, r))
    cases = ((r, p) for r in usable for p in table.machines(*r.points) if _wrong_lie(s, r, p))
    first, point = next(cases, (None, ""))
    if first is route:
        s.note(f"{point} lies the wrong way, and does not move.")
        s.lay(_wrong_lie(s, route, point))
        s.trying("conditions", [route], f"setting {point}")
        _fails(s, route, f"fault {point} stuck", s.practice.start_limit, point, dn=False)


def _cannot_be_thrown(
    s: RouteScript, route: Route, point: str, lies: dict[str, Position], typical: bool
) -> None:
    section = s.station.points[point].section
    held = []
    if s.has("ZAV") and typical:
        held.append(Breach("It is locked there", (Order(point, "ZAV"),), (Order(point, "ZZAV"),)))
    if s.table.detected(section) and section not in must_be_clear(route):
        held.append(Breach("It is under a vehicle", (f"occupy {section}",), (f"vacate {section}",)))
    for breach in held:
        s.note(f"{breach.what}.")
        s.provide(route.requires)
        act(s, breach.make)
        s.ask_in_vain(route)
        s.watch()
        if s.withdraw(route):
            act(s, breach.mend)
        else:
            s.normal()
            s.lay(lies)


def _fails(
    s: RouteScript, route: Route, fault: str, gives_up: float, point: str = "", dn: bool = True
) -> None:
    """The signal must stay at stop, also once the unit has given up waiting, and at DN."""
    s.do(fault)
    others = s.ask(route)
    s.watch(max(others, gives_up) + s.answer)
    if dn and s.has("DN"):
        s.give((route.signal, "DN"))
        s.watch(s.lighting)
    s.forget(route)
    s.spend(0.0, commands=2)
    s.normal()
    for name in filter(None, (point, point and s.station.points[point].coupled)):
        s.lies.pop(name, None)


def supervised(
    s: RouteScript,
    route: Route,
    breach: Breach,
    *,
    probe: bool,
    state: str = "clear",
    others: Sequence[Route] | None = None,
) -> None:
    """Its signal is clear before and after. With `others`, its locking is tried too."""
    s.note(f"{breach.what}.")
    s.trying("conditions", [route], state)
    act(s, breach.make, s.noticing + 2 * POLL)
    if probe and s.has("DN"):
        s.trying("conditions", [route], "dropped")
        s.give((route.signal, "DN"))
        # With no refusal to go by, the monitors know that DN is spent only when its time is over.
        told = s.practice.replies == "truthful"
        s.watch(s.noticing if told else s.clearing + s.closing_time(route.crossings))
    if others is not None:
        occupied = [str(step).split()[1] for step in breach.make if str(step).startswith("occupy")]
        Visit(s, route, "dropped", others, occupied=occupied).test_points()
    act(s, breach.mend, breach.recovers + s.noticing)
    if others is not None:
        Visit(s, route, "dropped", others).test_locks()
    s.clear_again(route)


def _supervision(s: RouteScript, route: Route, others: Sequence[Route], typical: bool) -> None:
    table = s.table
    found = list(breaches(s, route, clear=True, every=typical))
    # One of each sort is enough to put the route in the state `dropped`.
    sorts = {str(breach.make[0]).split()[0]: breach for breach in found}
    # Whether a train approaches is a matter of logic, so the routes share the two cases out.
    waits = s.closed_first(route) == route.crossings and not typical
    trains = approach_sections(table, route)[:1] if waits else []
    # Under a train, a point that loses detection is cut through, and DN does not clear.
    trains = [section for section in trains if not table.points_under(route, section)]
    for number, breach in enumerate(found):
        if trains and number == len(found) // 2:
            s.do(f"occupy {trains[0]}")
            s.watch()
            s.held_by_a_train()
        locks = breach in sorts.values() if typical else breach is found[-1]
        supervised(
            s,
            route,
            breach,
            probe=bool(number) if typical else locks,
            state="approached" if trains and number >= len(found) // 2 else "clear",
            others=others if locks else None,
        )
    later = table.detected(*route.sections)[1:]
    if later and typical:
        s.note("A vehicle that never passed the signal runs to the end. Nothing releases.")
        for behind, ahead in pairwise(["", *later, ""]):
            s.run_on(behind, ahead)
        Visit(s, route, "haunted", others).test_locks()
        s.note("Nor when it comes back, and leaves past the signal.")
        for behind, ahead in pairwise(["", *table.detected(*route.sections)[::-1], ""]):
            s.run_on(behind, ahead)
        s.held_by_a_train()
        Visit(s, route, "haunted", others).test_points()
    s.normal()
    late_crossings(s, route)


def late_crossings(s: RouteScript, route: Route, *, every: bool = True) -> None:
    """Without `every`, the routes share out a crossing's own approach sections."""
    for name in (name for name in route.crossings if name not in s.closed_first(route)):
        sections = striking(s.table, route, name)
        proofs = _proofs(s.table, name) if sections else []
        if not every:
            sections, proofs = _share(s.table, route, name) or sections[:1], proofs[:1]
        for section, proof in zip_longest(sections, proofs):
            section = section or sections[0]
            s.note(f"A train approaches in {section}, and {name} closes.")
            s.set(route)
            s.do(f"occupy {section}")
            s.watch(s.answer)
            closing = s.closing_time([name])
            limit = closing + s.practice.start_limit + s.answer
            s.expect(f"crossing-closes {route.name}", f"{name} closed", within=limit, takes=closing)
            s.watch(s.answer)
            if proof:
                s.note(f"Then {proof[0]} says that it is not closed.")
                act(s, ["fault {} stuck-{}".format(*proof)], s.answer)
            s.held_by_a_train()
            s.normal()


def _share(table: Table, route: Route, crossing: str) -> list[str]:
    """The sections that close it for this route, less its own that an earlier route tries."""
    earlier = (r for r in table.routes[: table.places[route.name]] if crossing in r.crossings)
    usable = (r for r in earlier if can_be_asked_for(table.station, r) and clears(table, r))
    tried = {section for other in usable for section in striking(table, other, crossing)}
    tried &= {*table.station.crossings[crossing].approach}
    return [section for section in striking(table, route, crossing) if section not in tried]


def striking(table: Table, route: Route, crossing: str) -> list[str]:
    """Where a train closes the crossing, and leaves the route's signal clear."""
    own = (*must_be_clear(route), *route.sections)
    return [section for section in table.strike_in(route, crossing) if section not in own]
