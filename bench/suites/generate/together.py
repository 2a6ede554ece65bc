"""Tests that take many routes at once, so that faults are set up and timers run only once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, islice, pairwise

from bench.suites.generate.grouping import apart, rounds
from bench.suites.generate.route_release import long_delay
from bench.suites.generate.script import POLL, Script, Test, listing
from bench.suites.generate.table import Table, must_be_clear, points_of, wires_differ
from field_sim.layout import Route

_ROUNDS_IN_A_FILE = 12
_LEAST_ROUTES_IN_A_FILE = 6


def _test(s: Script, kind: str, number: int, title: str, description: str) -> Test:
    return s.test("together", f"{kind}-{number:03}", f"{title} ({number})", description, kind)


def pairs(table: Table, blocks: Sequence[Sequence[Route]]) -> Iterator[Test]:
    description = (
        "Over these scenarios, every two routes that do not conflict are set at the same time, "
        "and show their aspects."
    )
    numbers = count(1)
    for block in blocks:
        left = rounds(table, block)
        while batch := list(islice(left, _ROUNDS_IN_A_FILE)):
            s = Script(table)
            for routes in batch:
                s.note(f"{listing(route.name for route in routes)}.")
                if leaving := [route for route in s.routes.values() if route not in routes]:
                    s.cancel(*leaving)
                s.set(*(route for route in routes if route.signal not in s.routes))
            s.cancel(*s.routes.values())
            yield _test(s, "pairs", next(numbers), "Routes that can be set together", description)


def failures_elsewhere(table: Table, routes: Sequence[Route]) -> Iterator[Test]:
    station = table.station
    faults = {
        **{point: (point, "no-detection") for point in station.points},
        **{lock: (lock, "no-detection") for lock in station.key_locks},
        **{c: (wire, "stuck-1") for c in station.crossings for wire in table.wires(c, "KW")},
    }
    wrong = {wire: 1 - normal for wire, normal in table.plain_inputs.items()}
    if not faults and not wrong:
        return
    description = (
        "Every point has lost detection, every key lock and crossing has failed, and every plain "
        "input is off its normal value. Each route sets once its own conditions are put right."
    )
    # Breaking everything is paid for once a file, so a file has at least as many routes.
    size = max(_LEAST_ROUTES_IN_A_FILE, len(faults) + len(wrong))
    for number, start in enumerate(range(0, len(routes), size), 1):
        s = Script(table)
        s.do(*(f"fault {target} {kind}" for target, kind in faults.values()))
        s.provide(wrong)
        for route in routes[start : start + size]:
            s.note(f"{route.name}.")
            own = [
                e for e in (*points_of(route), *route.key_locks, *route.crossings) if e in faults
            ]
            s.do(*(f"repair {faults[element][0]}" for element in own))
            s.expect(*(f"no alarm {element}" for element in own))
            s.set(route)
            s.cancel(route)
            s.reopen(route.crossings, since=s.practice.cancel_clear)
            s.do(*("fault {} {}".format(*faults[element]) for element in own))
            s.provide({wire: wrong[wire] for wire in route.requires})
        s.do("repair all")
        s.provide(table.plain_inputs)
        title = "No failure elsewhere hinders a route"
        yield _test(s, "elsewhere", number, title, description)


def approach_sections(table: Table, route: Route) -> list[str]:
    """Those in which a train can be seen without breaking one of the route's conditions."""
    own = (*must_be_clear(route), *route.sections)
    return [section for section in table.detected(*route.approach) if section not in own]


def approach_locking(table: Table, routes: Sequence[Route]) -> Iterator[Test]:
    sections = {route.name: approach_sections(table, route) for route in routes}
    by_kind = sorted(routes, key=lambda route: route.kind != "train")
    numbers = count(1)
    for turn in range(max(map(len, sections.values()), default=0)):
        for group in apart(table, [route for route in by_kind if sections[route.name][turn:]]):
            yield _approached(table, group, [sections[r.name][turn] for r in group], next(numbers))


def _approached(table: Table, group: list[Route], sections: list[str], number: int) -> Test:
    s = Script(table)
    s.set(*group)
    s.occupy(*sections)
    # The three cases take turns, as each costs a long timer.
    case = number % 3
    if case == 2:
        s.note("The trains draw back before the routes are cancelled. The long delay stays.")
        s.vacate(*sections)
    for route in group:
        s.give(route.name, "RC")
    s.forget(*group)
    s.expect(*(f"{route.signal} stop" for route in group))
    if case == 1:
        s.note("The trains draw back. The long delay stays.")
        s.vacate(*sections)
    for delay in sorted({long_delay(s, route) for route in group}):
        due = [route for route in group if long_delay(s, route) == delay]
        _released_after(s, due, delay, len(group))
    if case == 0:
        s.vacate(*sections)
    description = f"With a train approaching, {listing(r.name for r in group)} cancel slowly."
    return _test(s, "approach", number, "Cancelling with a train approaching", description)


def _released_after(s: Script, routes: Sequence[Route], delay: float, commands: int) -> None:
    """Times count from the last of the commands, so the first may release a little sooner."""
    early = s.answer + commands * s.practice.reaction
    for route in routes:
        s.expect(
            *s.released(route), after=delay - early, within=delay + s.answer, takes=delay + POLL
        )


def emergency_release(table: Table, routes: Sequence[Route]) -> Iterator[Test]:
    """Each of the three ways to leave a route locked, on as many routes as fit side by side."""
    long = [route for route in routes if table.detected(*route.sections)[1:]]
    long.sort(key=lambda route: (route.kind != "train", -len(table.detected(*route.sections))))
    if not long:
        return
    group = apart(table, long)[0]
    cases = [_stays_occupied, _entered_after_cancel, _train_vanishes]
    for number in range(1, -(-len(cases) // len(group)) + 1):
        s = Script(table)
        s.set(*group)
        for place, route in enumerate(group, (number - 1) * len(group)):
            cases[place % len(cases)](s, route, table.detected(*route.sections))
        s.note("Only the emergency release frees them, after its delay.")
        for route in group:
            s.give(route.name, "NUZ")
        s.forget(*group)
        _released_after(s, group, s.practice.emergency_release, len(group))
        description = "Published test 8, and other ways in which a route must stay locked."
        yield _test(s, "emergency", number, "Emergency release", description)


def _stays_occupied(s: Script, route: Route, sections: list[str]) -> None:
    s.note(f"{route.name}: {sections[0]} stays occupied behind the train, so nothing releases.")
    for behind, section in zip(["", *sections], sections, strict=False):
        s.occupy(section)
        if behind not in ("", sections[0]):
            s.vacate(behind, shows="turquoise")
    s.vacate(sections[-1], shows="turquoise")
    s.hold(f"screen {sections[0]} red", *(f"screen {x} turquoise" for x in sections[1:]))
    s.vacate(sections[0], shows="turquoise")


def _entered_after_cancel(s: Script, route: Route, sections: list[str]) -> None:
    s.note(f"{route.name}: a train enters it while it is being cancelled, which stops the timer.")
    s.give(route.name, "RC")
    s.occupy(sections[0])
    s.hold(*s.colours(route, sections[0]), seconds=s.practice.cancel_clear + s.answer)
    s.vacate(sections[0], shows="turquoise")


def _train_vanishes(s: Script, route: Route, sections: list[str]) -> None:
    s.note(f"{route.name}: a train enters it and is no longer detected. Nothing releases.")
    s.occupy(sections[0])
    s.vacate(sections[0], shows="turquoise")
    s.hold(
        f"{route.signal} stop", f"screen {sections[0]} turquoise", *s.colours(route, *sections[:1])
    )


def diamonds(table: Table, routes: Sequence[Route]) -> Iterator[Test]:
    """Where flank points keep routes apart anyway, a diamond's own locking shows only once the
    points behind a train have released, and the train is no longer detected on it."""
    over: defaultdict[str, list[Route]] = defaultdict(list)
    for route in routes:
        for section in table.detected(*route.sections)[:-1]:
            over[section].append(route)
    sections = dict.fromkeys(diamond.section for diamond in table.station.diamonds.values())
    cases = (_kept_apart_by(table, section, over[section]) for section in sections)
    for number, (section, old, new) in enumerate(filter(None, cases), 1):
        s, detected = Script(table), table.detected(*old.sections)
        s.set(old)
        s.note(f"A train runs as far as {section}, and is no longer detected there.")
        s.occupy(detected[0])
        for behind, ahead in pairwise(detected[: detected.index(section) + 1]):
            s.occupy(ahead)
            s.vacate(behind, shows="grey")
        s.vacate(section, shows="turquoise")
        s.provide(new.requires)
        s.refuse(new.name, "SET")
        s.hold(f"{new.signal} stop")
        s.note("Control: after the emergency release, the same command works.")
        s.give(old.name, "NUZ")
        s.forget(old)
        _released_after(s, [old], s.practice.emergency_release, 1)
        s.set(new)
        s.cancel(new)
        description = f"Only the locking of {section} keeps {new.name} from {old.name}."
        yield _test(s, "diamonds", number, "A diamond stays locked", description)


def _kept_apart_by(
    table: Table, section: str, routes: Sequence[Route]
) -> tuple[str, Route, Route] | None:
    """Two routes for which that section alone is left, with the first one's train on it."""
    for old in routes:
        earlier = table.detected(*old.sections[: old.sections.index(section)])
        released = old.sections.index(earlier[-1]) + 1 if earlier else 0
        for new in routes:
            free = new.name not in table.listed[old.name] and not wires_differ(old, new)
            alone = table.shared(old, new, released) == {section}
            if free and alone and new is not old and not table.opposed(old, new, released):
                return section, old, new
    return None
