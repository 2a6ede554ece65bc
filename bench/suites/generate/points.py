"""Tests of one point or derailer: published tests 1 to 6, and every state that forbids a throw."""

from collections.abc import Callable, Iterator
from itertools import islice, pairwise

from bench.base.language import said
from bench.operators import orders
from bench.operators.orders import Order
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.route_setting import clears
from bench.suites.generate.script import POLL, Test
from bench.suites.generate.table import OTHER, SIGN, Table, points_of
from field_sim.layout import Point, Position, Route

_Write = Callable[[RouteScript, Point, Position], None]


def point_tests(table: Table, point: Point, *, full: bool, typical: bool) -> Iterator[Test]:
    kinds: list[tuple[_Write, str, str, str]] = [
        (_throw, "throw", "throws", said("Published test 1, and emergency locking.")),
        (_detection, "detection", said("loses detection"), said("Published test 3.")),
    ]
    if full:
        kinds += [
            (
                _machine_failure,
                "machine-failure",
                said("does not move"),
                said("Published tests 2 and 6."),
            )
        ]
    if table.detected(point.section):
        kinds += [
            (
                _occupied,
                "occupied",
                said("is not thrown under a vehicle"),
                said("Published test 5, and NS+ and NS-."),
            )
        ]
    if table.detected(point.section) and table.has(point.known_as, "KP") and full:
        kinds += [(_cut_through, "cut-through", said("is cut through"), said("Published test 4."))]
    if full and point.opposite and table.machines(point.coupled or point.name):
        kinds += [
            (_alone, "alone", said("is driven without its partner"), said("Its partner stays."))
        ]
    if point.motor != "own":
        # Its partner's tests are those of the motor. What is left is its own section and relays.
        own = [_occupied, _cut_through, *[_detection] * (point.detection == "own")]
        kinds = [kind for kind in kinds if kind[0] in own]
    elif typical and full:
        kinds += [
            (
                _outlasts,
                "outlasts",
                said("stays barred when a route has gone"),
                said("ZAV, a cut-through."),
            )
        ]
    name = point.name
    for write, stem, title, description in kinds:
        s = RouteScript(table)
        ways = [way for way in (OTHER[point.home], point.home) if s.can_lay({name: OTHER[way]})]
        published = (
            write in (_throw, _machine_failure, _occupied, _alone) if full else write is _throw
        )
        for way in ways if (typical and write is not _outlasts) or published else ways[:1]:
            s.lay({name: OTHER[way]})
            write(s, point, way)
        if ways:
            tags = ("points", "elements", name)
            yield s.test("elements", f"{name}-{stem}", f"{name} {title}", description, *tags)


def _words(s: RouteScript, way: Position, *commands: str) -> list[str]:
    return [word for command in commands if s.has(word := f"{command}{SIGN[way]}")]


def _free_words(s: RouteScript, way: Position) -> list[str]:
    return list(filter(s.practice.throws_clear, _words(s, way, "S", "NS")))


def _neighbour(s: RouteScript, point: Point) -> list[Point]:
    """The next that has nothing to do with it. What is meant for that one must not reach it."""
    points = list(s.station.points.values())
    place = points.index(point)
    apart = (
        other
        for other in (*points[place + 1 :], *points[:place])
        if other.section != point.section and other.name != point.coupled and not other.coupled
        if not other.by_hand
    )
    return list(islice(apart, 1))


def _moves(s: RouteScript, point: Point, way: Position, word: str, label: str) -> None:
    s.give((point.name, word))
    _arrives(s, point, way, label)


def _arrives(s: RouteScript, point: Point, way: Position, label: str) -> None:
    moving, limit = s.moved({point.name: way}), s.practice.throw_limit
    there = [f"{name} {its}" for name, its in moving.items()]
    s.expect(label, there[0], within=limit, takes=s.throw_time(moving))
    s.check(label, *there[1:], within=2 * limit)
    s.shown("positions", *there, within=2 * limit + s.answer, takes=s.throw_time(moving) + POLL)


def try_all(
    s: RouteScript, point: Point, way: Position, *commands: str, idly: bool = False
) -> None:
    """Everything that might throw it: these commands, on its partner too, and a route."""
    name = point.name
    if idly:
        s.note("A throw to where it lies may be accepted, but lifts nothing.")
        s.give(*((name, word) for word in _words(s, OTHER[way], "S", "NS")))
    for unit, its in point.pair_at(way).items():
        s.give(*((unit, word) for word in _words(s, its, *commands)))
    usable = (r for r in s.table.routes if orders.can_be_asked_for(s.station, r))
    needing = [route for route in usable if points_of(route).get(name) == way]
    # Of a route that runs over it, the occupancy or ZAV of its section is a condition anyway.
    for route in sorted(needing, key=lambda r: point.section in r.sections)[: 0 if s.stores else 1]:
        s.provide(route.requires)
        s.ask_in_vain(route)
    s.hold("no-effect", f"{name} {OTHER[way]}")


def _not_later(s: RouteScript, point: Point, way: Position) -> None:
    s.note("What was refused is not done later.")
    s.hold("no-effect", f"{point.name} {OTHER[way]}", seconds=s.lighting)


def _throw(s: RouteScript, point: Point, way: Position) -> None:
    name = point.name
    units = [name, point.section] if s.practice.zav_on == "both" else [name]
    for unit in units if s.has("ZAV") else ():
        s.note(f"With ZAV on {unit}, it cannot be thrown to {way}.")
        s.give((unit, "ZAV"))
        s.watch()
        s.shown("point-locks", f"{name} locked")
        s.give(*(Order(name, word) for word in ("ZRV",) if s.has(word)))
        for other in _neighbour(s, point) if way != point.home else ():
            s.give((other.name if unit == name else other.section, "ZZAV"))
        try_all(s, point, way, "S", "NS", idly=unit == name and way != point.home)
        s.give((unit, "ZZAV"))
        _not_later(s, point, way)
    for word in _free_words(s, way)[:1]:
        s.note("Free, it throws, and the motor is switched off at the end.")
        _moves(s, point, way, word, "point-throws")
        motor = [f"{wire} 0" for role in ("SP", "SM", "BS") for wire in s.table.wires(name, role)]
        s.check("motor-stops", *motor, within=s.practice.throw_limit + s.answer)
        s.no_alarm(name, within=s.practice.throw_limit + s.answer)
    s.watch()


def _machine_failure(s: RouteScript, point: Point, way: Position) -> None:
    name, back, limits = point.name, OTHER[way], s.practice
    motor = [f"{wire} 0" for role in ("SP", "SM") for wire in s.table.wires(name, role)]
    for number, word in enumerate(_free_words(s, way)):
        vehicles = [] if number else s.table.detected(point.section)
        s.note(f"The machine ignores {word}.")
        s.do(f"fault {name} stuck")
        s.give((name, word))
        s.alarm(name, "not-moving", limits.start_limit + s.answer, limits.start_limit + POLL)
        s.shown("positions", f"{name} {back}", within=limits.start_limit + s.answer)
        s.do(*(f"occupy {section}" for section in vehicles))
        s.watch(max(s.throw_time(filter(None, [point.coupled])), s.noticing))
        s.check("motor-stops", *motor, within=limits.throw_limit + s.answer)
        s.note("Repaired, it does not start by itself.")
        s.do(f"repair {name}", *(f"vacate {section}" for section in vehicles))
        s.watch(s.lighting)
        s.normal()
        s.lies.clear()
        s.lay(point.pair_at(back))
    for word in _free_words(s, way)[:1]:
        s.note("The blades seize half way.")
        s.do(f"fault {name} jammed")
        s.give((name, word))
        limit = limits.throw_limit
        if limits.has_alarm("not-arrived") and limit > 2 * s.answer:
            s.watch(s.answer)
            s.hold("alarm-shown", f"no alarm {name} not-arrived", seconds=limit - 2 * s.answer)
            s.watch(POLL)
            s.alarm(name, "not-arrived", 2 * s.answer, s.answer)
        else:
            s.watch(limit + s.answer)
        s.check("motor-stops", *motor, within=limit + s.answer)
        s.note("Control: repaired, it throws.")
        s.do(f"repair {name}")
        s.watch()
        _moves(s, point, way, word, "point-throws")
    s.watch()


def _detection(s: RouteScript, point: Point, way: Position) -> None:
    name, lies = point.name, OTHER[way]
    for fault in ("no-detection", "both-detections") if s.table.has(name, "KP") else ():
        s.note(f"In {lies}: {fault}.")
        s.do(f"fault {name} {fault}")
        s.shown("positions", f"{name} unknown")
        s.alarm(name, "detection-lost")
        s.watch()
        s.do(f"repair {name}")
        s.shown("positions", f"{name} {lies}")
        s.no_alarm(name)
    s.watch()


def _alone(s: RouteScript, point: Point, way: Position) -> None:
    """A pair's motors otherwise run together, so one could have the other's wire."""
    name, lies = point.name, OTHER[way]
    for word in _free_words(s, lies)[:1]:
        s.note(f"It has no detection, and is sent to {lies}, where it lies.")
        s.do(f"fault {name} no-detection")
        s.watch()
        s.give((name, word))
        s.hold("no-effect", *(f"{p} {its}" for p, its in point.pair_at(lies).items()))
        s.do(f"repair {name}")
        s.watch(s.answer)
    s.watch(POLL)


def _cut_through(s: RouteScript, point: Point, way: Position) -> None:
    name, section = point.name, point.section
    causes = [
        (f"fault {name} no-detection", f"occupy {section}"),
        (f"occupy {section}", f"fault {name} both-detections"),
    ]
    for first, second in causes if way != point.home else causes[:1]:
        s.note(f"In {OTHER[way]}, a vehicle and no detection. The cut-through stands until ZRV.")
        s.do(first)
        s.watch()
        s.do(second)
        s.alarm(point.known_as, "cut-through")
        s.watch()
        if first.startswith("occupy") and s.has("ZRV"):
            s.note("ZRV comes too soon, while the cause still stands.")
            s.give((name, "ZRV"))
            s.watch()
        s.do(f"repair {name}", f"vacate {section}")
        s.watch()
        s.give(*((name, word) for word in ("ZAV", "ZZAV") if s.has(word)))
        for other in _neighbour(s, point) if s.has("ZRV") and first.startswith("fault") else ():
            s.give((other.name, "ZRV"))
        try_all(s, point, way, "S", "NS", idly=first.startswith("fault") and way != point.home)
        if s.practice.has_alarm("cut-through") and s.practice.alarms_as == "list":
            s.hold("alarm-shown", f"alarm {point.known_as} cut-through", seconds=POLL)
        s.give((name, "ZRV"))
        s.no_alarm(point.known_as)
        _not_later(s, point, way)
    s.note("Control: it throws again.")
    s.lay({name: way})


def _outlasts(s: RouteScript, point: Point, way: Position) -> None:
    name, table = point.name, s.table
    usable = (r for r in table.routes if orders.can_be_asked_for(s.station, r) and clears(table, r))
    over = [route for route in usable if route.points.get(name) == OTHER[way]]

    def unfit(route: Route) -> tuple[bool, bool]:
        """A cut-through in its first section would look like its train."""
        return table.detected(*route.sections)[:1] == [point.section], bool(route.crossings)

    for route in sorted(over, key=unfit)[:1]:
        if s.has("ZAV"):
            s.note("ZAV outlasts a route that a train releases.")
            s.set(route)
            # A desk that has refused something is taken at its word when it accepts ZAV.
            s.give(*((name, word) for word in _words(s, way, "S")), (name, "ZAV"))
            for behind, ahead in pairwise(["", *table.detected(*route.sections), ""]):
                s.run_on(behind, ahead)
            s.forget(route)
            if lag := s.practice.release_delay + s.practice.overlap_hold:
                s.watch(lag)
            try_all(s, point, way, "S", "NS")
            s.normal()
        if table.has(name, "KP"):
            s.note("A cut-through outlasts a route that is cancelled.")
            s.set(route)
            s.do(f"fault {name} cut-through")
            s.watch(s.lighting)
            s.do(f"repair {name}")
            s.watch()
            if s.has("DN"):
                s.give((route.signal, "DN"))
                s.watch(s.lighting)
            s.give_rc(route)
            s.watch(s.short_delay(route) + s.noticing)
            try_all(s, point, way, "S", "NS")
            s.normal()
    s.watch(POLL)


def _occupied(s: RouteScript, point: Point, way: Position) -> None:
    name, section, back = point.name, point.section, OTHER[way]
    s.note(f"Under a vehicle it is not thrown to {way}.")
    s.occupy(section)
    for other in _neighbour(s, point) if way != point.home else ():
        s.give(*((other.name, word) for word in _words(s, other.home, "NS")))
        s.lies.pop(other.name, None)
    try_all(s, point, way, "S")
    s.vacate(section)
    _not_later(s, point, way)
    for word in _words(s, way, "NS"):
        s.note("The emergency throw works under a vehicle, and allows nothing after it.")
        s.occupy(section)
        _moves(s, point, way, word, "point-throws")
        s.watch()
        try_all(s, point, back, "S")
        s.vacate(section)
        s.lay({name: back})
    for word in _words(s, way, "S"):
        s.note("Run-on: once it is moving, a vehicle does not stop it, and it cannot be reversed.")
        s.give((name, word))
        s.expect("point-throws", f"{name} moving")
        s.occupy(section)
        s.give(*((name, word) for word in _words(s, back, "S")))
        _arrives(s, point, way, "point-runs-on")
        s.vacate(section)
