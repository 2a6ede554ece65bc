"""The long timers of every route, from both sides. Routes that do not touch share each wait."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice, pairwise

from bench.base.language import said
from bench.operators import orders
from bench.operators.orders import Order
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.grouping import apart
from bench.suites.generate.probes import Visit, dn
from bench.suites.generate.route_release import progress
from bench.suites.generate.route_setting import onward_routes
from bench.suites.generate.script import COMMAND, Test, listing
from bench.suites.generate.table import OTHER, Table, approach_sections, points_of
from field_sim.layout import Route
from field_sim.practice import Practice

Others = Callable[[Route], Sequence[Route]]

_SLOW_COMMAND = 1.3 * COMMAND
"""Probes begin early enough to be over in time, even if each takes this long."""


def _test(s: RouteScript, kind: str, number: int, title: str, group: Sequence[Route]) -> Test:
    listed = listing(route.name for route in group)
    description = said(f"{listed}: locked until just before the time, and free just after it.")
    tags = (kind, *(route.name for route in group))
    return s.test("together", f"{kind}-{number:03}", f"{title} ({number})", description, *tags)


def _gap(practice: Practice) -> float:
    """Between the timers of one scenario. One that another's command starts is then seen short."""
    return 2 * (2 * practice.reaction + _SLOW_COMMAND)


def _groups(
    table: Table, routes: Sequence[Route], delay: float, *, trains: bool
) -> list[list[Route]]:
    """No larger than lets every probe be given within the delay."""
    most = max(1, min(8, int(delay / (3 * _gap(table.station.practice)))))
    return apart(table, routes, most, trains=trains)


def approach_timers(table: Table, routes: Sequence[Route], others: Others) -> Iterator[Test]:
    practice, numbers = table.station.practice, count(1)
    if practice.cancel_approached == "ignored" and practice.cancel_drawn_back == "short":
        return
    for kind in ("train", "shunt"):
        own = [r for r in routes if r.kind == kind and approach_sections(table, r)]
        own.sort(key=lambda route: -len(route.sections) - len(route.overlap))
        for group in _groups(table, own, practice.long_delay(kind), trains=True):
            s = RouteScript(table)
            trains = list(dict.fromkeys(approach_sections(table, route)[0] for route in group))
            s.set(*group)
            s.occupy(*trains)
            if practice.cancel_approached == "ignored":
                s.note("RC is taken only once the trains have drawn back.")
                s.vacate(*trains)
                trains = []
            state = "approach-locked" if trains else "drawn-back"
            visits = [Visit(s, r, state, others(r), occupied=trains, timed=True) for r in group]
            given = [orders.cancelling(s.station, route) for route in group]
            _run_out(s, visits, given, practice.long_delay(kind), "route-cancels")
            yield _test(s, "approach", next(numbers), said("The long delay of RC"), group)


def emergency_timers(table: Table, routes: Sequence[Route], others: Others) -> Iterator[Test]:
    """NUZ is given in turn at a clear signal, and after a train has entered and vanished."""
    practice = table.station.practice
    if not practice.has("NUZ"):
        return
    groups = _groups(
        table, _adjoining_first(table, routes), practice.emergency_release, trains=False
    )
    for number, group in enumerate(groups):
        s = RouteScript(table)
        s.set(*group)
        for route, other in zip(group, [*group[1:], group[0]], strict=True) if group[1:] else ():
            visit = Visit(s, route, f"beside {other.name}")
            visit.attempt(throws=visit.one_throw_each()[-1:])
        given = [orders.releasing(s.station, route) for route in group]
        if number % 3 == 2:
            s.note("Trains enter, and are no longer detected.")
            firsts = [x for route in group for x in table.detected(*route.sections[:-1])[:1]]
            s.occupy(*firsts)
            s.vacate(*firsts)
        if number % 2 and practice.cancel_on == "both":
            given = [Order(route.sections[-1], "NUZ") for route in group]
        visits = [Visit(s, route, "in-emergency", others(route), timed=True) for route in group]
        _run_out(s, visits, given, practice.emergency_release, "emergency-release")
        yield _test(s, "emergency", number + 1, said("The delay of NUZ"), group)
    if not any(group[1:] for group in groups):
        yield from islice(_behind_a_train(table, routes, others), 1)


def _behind_a_train(table: Table, routes: Sequence[Route], others: Others) -> Iterator[Test]:
    """Where no two routes can be set side by side, one can still be locked while another is."""
    practice = table.station.practice
    if (practice.point_release, practice.section_release) != ("section", "each"):
        return
    pairs = ((r, o) for r in routes for o in others(r) if o in routes and table.can_follow(r, o))
    for route, other in pairs:
        s, detected = RouteScript(table), table.detected(*route.sections)
        on = (table.last_stand(route) or ("", 0))[0]
        ahead = Visit(s, route, f"entered {on}", (), progress(table, route, on, on), [on])
        if not (ahead.one_throw_each() or ahead.lineside()) or other.sections[-1] in route.sections:
            continue
        s.set(route)
        s.note(f"A train runs in, and stops in {on}. {other.name} is set behind it.")
        for behind, section in pairwise(["", *detected[: detected.index(on) + 1]]):
            s.run_on(behind, section)
        s.watch(practice.release_delay)
        s.forget(route)
        s.set(other, label=f"route-releases {route.name}")
        by_name = practice.cancel_on != "element"
        s.give(Order(other.name if by_name else other.sections[-1], "NUZ"))
        s.forget(other)
        s.watch(practice.emergency_release + s.answer)
        ahead.test_points()
        s.routes[route.signal] = route
        s.held_by_a_train()
        s.normal()
        name, tags = said("NUZ of one route frees no other"), ("emergency", route.name, other.name)
        yield s.test("together", "emergency-behind", name, f"{listing(tags[1:])}.", *tags)


def _adjoining_first(table: Table, routes: Sequence[Route]) -> list[Route]:
    """So that NUZ is given before that of the next route, and before that of the one before."""
    first: list[Route] = []
    for route in routes:
        for onward in onward_routes(table, route):
            free = route not in first and onward not in first and onward in routes
            if free and len(first) < 4 and onward.kind == "train":
                first += [onward, route] if first else [route, onward]
    return [*first, *sorted((r for r in routes if r not in first), key=lambda r: -len(r.sections))]


def overruns(table: Table, routes: Sequence[Route], others: Others) -> Iterator[Test]:
    """No timer frees a route that a train has entered, however long it is left."""
    long = [route for route in routes if table.detected(*route.sections)[1:]]
    long.sort(key=lambda route: route.kind != "train")
    for number, group in enumerate(apart(table, long, 8, trains=True), 1):
        s = RouteScript(table)
        _used_before(s, group)
        s.set(*group)
        _overrun(s, group, others)
        s.normal()
        name = said(f"No timer frees a route that a train has entered ({number})")
        tags = ("emergency", *(route.name for route in group))
        yield s.test("together", f"overrun-{number:03}", name, f"{listing(tags[1:])}.", *tags)


def _used_before(s: RouteScript, group: Sequence[Route]) -> None:
    """No timer of an earlier use may outlive it, and release the next."""
    s.note("Each route has been used before, and a train released it while its timers ran.")
    s.set(*group)
    s.occupy(*dict.fromkeys(x for route in group for x in approach_sections(s.table, route)[:1]))
    s.give_rc(*(route for route in group if approach_sections(s.table, route)))
    s.give(*(orders.releasing(s.station, route) for route in group if s.has("NUZ")))
    s.watch()
    s.held_by_a_train()
    s.normal()
    if s.has("NUZ"):
        s.note("Nor is a NUZ kept that found nothing to release.")
        s.give(orders.releasing(s.station, group[0]))


def _overrun(s: RouteScript, entered: Sequence[Route], others: Others) -> None:
    table, practice = s.table, s.practice
    trains = [x for route in entered for x in approach_sections(table, route)[:1]]
    s.note("Trains approach, the routes are cancelled, and the trains run past the signals.")
    s.occupy(*dict.fromkeys(trains))
    for route in entered:
        if approach_sections(table, route):
            s.give_rc(route)
    s.start_stopwatch()
    s.watch(s.answer)
    firsts = [table.detected(*route.sections)[0] for route in entered]
    s.occupy(*firsts)
    s.vacate(*dict.fromkeys(trains))
    s.trying("time", entered, "overrun")
    calling = [r for r in entered if s.has("PN") and table.has(r.signal, "KBP")]
    if calling:
        s.trying("time", calling, "calling-on")
        s.give(*((route.signal, "PN") for route in calling))
    s.note("They are no longer detected. Every timer passes.")
    s.vacate(*firsts)
    longest = max(practice.long_delay(route.kind) for route in entered)
    longest = max(longest, practice.emergency_release * any(r.kind == "train" for r in entered))
    s.watch_until(max(longest, practice.call_on + 2 * len(entered) * COMMAND) + 3 * s.answer)
    s.held_by_a_train()
    for route in entered:
        Visit(s, route, "overrun", () if s.stores else others(route)).test_locks()


def _run_out(
    s: RouteScript, visits: Sequence[Visit], given: Sequence[Order], delay: float, label: str
) -> None:
    """Give these commands, one for each visit, and try both sides of the timers that they start."""
    group, gap = [visit.route for visit in visits], _gap(s.practice)
    if not given[1:]:
        s.note("A timer that counts from an earlier event is now short by enough to be seen.")
        s.watch(gap)
    for number, order in enumerate(given):
        if number:
            s.watch_until(number * gap)
        s.give(order)
        if not number:
            s.start_stopwatch()
        s.check(f"{label} {group[number].name}", f"{group[number].signal} stop")
    before = 2 * s.practice.reaction + _SLOW_COMMAND
    if delay > len(given) * gap + 2 * before:
        _fill(s, visits, given, delay - before - s.answer)
    last = [_last_probe(visit) for visit in visits]
    for number, (visit, probe) in enumerate(zip(visits, last, strict=True)):
        s.trying("time", [visit.route], visit.state)
        if number and probe:
            s.trying("throws", [visit.route], f"after {group[number - 1].name}")
        if visit.state != "in-emergency":
            # So early that a screen which fails it cannot make the probe late.
            s.watch_until(max(0.0, number * gap + delay - before - s.answer))
            s.shown("route-locks", *s.colours(visit.route), of=visit.route.name)
        s.watch_until(max(0.0, number * gap + delay - before))
        s.give(*filter(None, [probe]))
        s.in_time(number * gap + delay)
    s.watch_until((len(given) - 1) * gap + delay + _SLOW_COMMAND + s.practice.reaction)
    s.forget(*group)
    if s.is_sure and all(not order or order.command.endswith(("+", "-")) for order in last):
        _now_free(s, visits, label)
    s.normal()
    s.lies.clear()


def _fill(s: RouteScript, visits: Sequence[Visit], given: Sequence[Order], until: float) -> None:
    """Every probe that fits, as late as it fits: what has been let go stays so."""
    rivals = [visit.telling_rivals() if not s.stores else _one_rival(visit) for visit in visits]
    again = [[order, *dn(s, visit.route)] for visit, order in zip(visits, given, strict=True)]

    def takes() -> float:
        commands = sum(len(v.throws()) + len(v.lineside()) for v in visits)
        commands += len({p for each in rivals for rival in each for p in points_of(rival)})
        commands += sum(len(each) * (1 + s.stores) for each in rivals)
        return commands * _SLOW_COMMAND + sum(s.setting_time(*r) + s.answer + 1 for r in rivals)

    room = until - (len(given) - 1) * _gap(s.practice) - s.answer
    repeating = sum(map(len, again)) * _SLOW_COMMAND + s.answer
    while takes() + repeating > room and any(each[1:] for each in rivals):
        max(rivals, key=len).pop()
    if takes() + repeating > room:
        visits, rivals = [visit for visit in visits if visit.one_throw_each()][:1], [[]]
        if not visits or takes() + repeating > room:
            return
    s.watch_until(until - takes() - repeating)
    s.trying("commands", [visit.route for visit in visits], visits[0].state)
    s.give(*(order for each in again for order in each))
    s.watch(s.answer)
    for visit, own in zip(visits, rivals, strict=False):
        visit.attempt(throws=visit.throws(), lineside=visit.lineside(), rivals=own)


def _one_rival(visit: Visit) -> list[Route]:
    """A unit that stores it would upset the controls, so there the throws must do."""
    if visit.s.stores and visit.one_throw_each():
        return []
    return visit.telling_rivals(opposed=not visit.one_throw_each())[:1]


def _last_probe(visit: Visit) -> Order | None:
    if throws := visit.one_throw_each():
        return throws[0]
    opposed = [r for r in visit.telling_rivals() if visit.s.table.opposed(visit.route, r)]
    return orders.setting(visit.s.station, opposed[0]) if opposed else None


def _now_free(s: RouteScript, visits: Sequence[Visit], label: str) -> None:
    s.note("Control: the time is over.")
    for visit in visits:
        s.shown_free(visit.route, but=visit.occupied)
    for visit in visits:
        route = visit.route
        points = [p for p in visit.thrown if s.station.points[p].section not in visit.occupied]
        if points and (order := s.throw(points[0], OTHER[way := points_of(route)[points[0]]])):
            partner = s.station.points[points[0]].coupled
            if not (partner and s.station.points[partner].section in visit.occupied):
                s.give(order)
                s.check(f"{label} {route.name}", f"{points[0]} not {way}")
    s.spend(s.throw_time(s.station.points) / 2)
