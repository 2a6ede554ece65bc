"""Tests of one point or derailer: published tests 1 to 6, each in both directions."""

from collections.abc import Iterator

from bench.suites.generate.script import POLL, Script, Test
from bench.suites.generate.table import OTHER, SIGN, Table
from field_sim.layout import Point, Position


def point_tests(table: Table, point: Point) -> Iterator[Test]:
    kinds = [
        (_throw, "throw", "throws", "Published test 1."),
        (_machine_failure, "machine-failure", "does not move", "Published tests 2 and 6."),
        (_detection, "detection", "loses detection", "Published test 3."),
    ]
    if table.detected(point.section):
        kinds += [
            (_cut_through, "cut-through", "is cut through", "Published test 4."),
            (_occupied, "occupied", "and a vehicle", "Published test 5, and the emergency throw."),
        ]
    for write, stem, title, description in kinds:
        s = Script(table)
        for way in (OTHER[point.home], point.home):
            write(s, point, way)
        name = point.name
        tags = ("points", "elements", name)
        yield s.test("elements", f"{name}-{stem}", f"{name} {title}", description, *tags)


def _throw(s: Script, point: Point, way: Position) -> None:
    name = point.name
    s.note(f"Under emergency locking it cannot be thrown to {way}.")
    s.give(name, "ZAV")
    s.refuse(name, f"S{SIGN[way]}")
    s.hold(f"{name} {OTHER[way]}")
    s.give(name, "ZZAV")
    s.note("Unlocked, it throws, and the motor is switched off at the end.")
    s.lay({name: way})
    motor = [f"{wire} 0" for role in ("SP", "SM", "BS") for wire in s.table.wires(name, role)]
    s.expect(*motor, f"no alarm {name}", within=s.practice.throw_limit + s.answer)


def _machine_failure(s: Script, point: Point, way: Position) -> None:
    name, back, limits = point.name, OTHER[way], s.practice
    partner = {point.coupled: way} if point.coupled else {}
    for command in ("S", "NS"):
        s.note(f"The machine ignores {command}{SIGN[way]}.")
        s.do(f"fault {name} stuck")
        s.give(name, f"{command}{SIGN[way]}")
        limit = limits.start_limit
        s.expect(f"alarm {name} not-moving", within=limit + s.answer, takes=limit + POLL)
        s.arrive(partner)
        s.hold(f"screen {name} {back}")
        s.do(f"repair {name}")
        s.give(name, f"S{SIGN[back]}")
        s.arrive(dict.fromkeys(partner, back))
        s.expect(f"no alarm {name}", within=limits.throw_limit)
    s.note("The blades seize half way.")
    s.do(f"fault {name} jammed")
    s.give(name, f"S{SIGN[way]}")
    limit = limits.throw_limit
    alarm = f"alarm {name} not-arrived"
    s.expect(alarm, after=limit - s.answer, within=limit + s.answer, takes=limit + POLL)
    s.note("Control: repaired, it throws.")
    s.do(f"repair {name}")
    s.lay({name: way})


def _detection(s: Script, point: Point, way: Position) -> None:
    name = point.name
    s.lay({name: way})
    for fault in ("no-detection", "both-detections"):
        s.note(f"In {way}: {fault}.")
        s.do(f"fault {name} {fault}")
        s.expect(f"screen {name} unknown", f"alarm {name} detection-lost")
        s.do(f"repair {name}")
        s.expect(f"screen {name} {way}", f"no alarm {name}")


def _cut_through(s: Script, point: Point, way: Position) -> None:
    name = point.name
    for fault in ("no-detection", "both-detections"):
        s.note(f"In {OTHER[way]}: {fault}, then a vehicle. The cut-through stands until ZRV.")
        s.do(f"fault {name} {fault}")
        s.expect(f"alarm {name} detection-lost")
        s.do(f"occupy {point.section}")
        s.expect(f"alarm {name} cut-through")
        s.do(f"repair {name}", f"vacate {point.section}")
        s.expect(f"screen {name} {OTHER[way]}", f"screen {point.section} grey")
        s.refuse(name, f"S{SIGN[way]}")
        s.hold(f"alarm {name} cut-through", f"{name} {OTHER[way]}")
        s.give(name, "ZRV")
        s.expect(f"no alarm {name}")
    s.note("Control: it throws again.")
    s.lay({name: way})


def _occupied(s: Script, point: Point, way: Position) -> None:
    name, section = point.name, point.section
    s.note(f"Under a vehicle, only the emergency throw takes it to {way}.")
    s.occupy(section)
    s.refuse(name, f"S{SIGN[way]}")
    s.hold(f"{name} {OTHER[way]}")
    s.lay({name: way}, "NS")
    s.vacate(section)
    s.lay({name: OTHER[way]})
    s.note("Control, and run-on: once it is moving, a vehicle does not stop it.")
    s.give(name, f"S{SIGN[way]}")
    s.expect(f"{name} moving")
    s.do(f"occupy {section}")
    s.arrive(s.moved({name: way}))
    s.vacate(section)
