"""The logic of a point: every command and every event, in every situation."""

from collections.abc import Sequence

from bench.base.language import said
from bench.operators import orders
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.script import POLL, Test
from bench.suites.generate.table import OTHER, SIGN, Table, points_of
from bench.suites.generate.tours import OVER, Event, Flags, Step, tour
from field_sim.layout import Point, Position

_START: Flags = {"vehicle": "no", "detection": "sound", "machine": "at rest", "ZAV": "no"}


def _set(flag: str, value: str, strength: int = 2) -> Event:
    def effect(flags: Flags) -> Flags | None:
        return None if flags[flag] == value else {flag: value, **_arrives(flags)}

    return Event(f"{flag} {value}", effect, strength)


def _arrives(flags: Flags) -> Flags:
    """A throw is over before a second event can come."""
    return {"machine": "at rest"} if flags["machine"] == "running" else {}


def _throw(s: RouteScript, command: str, fault: str = "") -> Event:
    def effect(flags: Flags) -> Flags | None:
        clear = flags["vehicle"] == "no"
        takes = s.practice.throws_clear(f"{command}+") if clear else command == "NS"
        free = flags["ZAV"] == "no" and takes
        if fault:
            return {"machine": fault} if free and flags["machine"] == "at rest" else None
        return {"machine": "running"} if free and flags["machine"] == "at rest" else _arrives(flags)

    return Event(f"{command} {fault}".strip(), effect, 1 if fault else 2)


def _events(s: RouteScript) -> list[Event]:
    def failing(flags: Flags) -> Flags | None:
        return {"machine": "at rest"} if flags["machine"] in ("stuck", "jammed") else None

    commands = [command for command in ("S", "NS") if s.has(f"{command}+") and s.has(f"{command}-")]
    return [
        *(_throw(s, command) for command in commands),
        *(_throw(s, command, fault) for command in commands[:1] for fault in ("jammed", "stuck")),
        *(_set("vehicle", value) for value in ("yes", "no")),
        *(_set("detection", value, 1) for value in ("lost", "sound")),
        *(_set("ZAV", value, 1) for value in ("yes", "no") if s.has("ZAV")),
        Event("ZRV", _arrives, 1),
        Event("time", failing),
        Event("route", lambda flags: OVER if flags != _START else None, 1),
    ]


def _play(s: RouteScript, point: Point, step: Step, lies: Position) -> Position:
    """Returns where the point is thought to be going."""
    name, (what, _, how) = point.name, step.event.partition(" ")
    if what in ("S", "NS"):
        if how:
            s.do(f"fault {name} {how}")
        s.give((name, f"{what}{SIGN[OTHER[lies]]}"))
        if step.before["machine"] == "at rest" and step.after["machine"] == "running":
            lies = OTHER[lies]
    elif what == "vehicle":
        s.do(f"{'occupy' if how == 'yes' else 'vacate'} {point.section}")
    elif what == "detection":
        wire = s.table.wires(name, "KP" if lies == "plus" else "KM")[0]
        others = s.table.wires(name, "KP") + s.table.wires(name, "KM")
        s.do(*([f"fault {wire} stuck-0"] if how == "lost" else [f"repair {w}" for w in others]))
    elif what in ("ZAV", "ZRV"):
        s.give((name, "ZZAV" if how == "no" else what))
    elif what == "time":
        s.watch(
            s.practice.start_limit if step.before["machine"] == "stuck" else s.practice.throw_limit
        )
        s.do(f"repair {name}")
    else:
        usable = (r for r in s.table.routes if orders.can_be_asked_for(s.station, r))
        needing = [route for route in usable if points_of(route).get(name) == OTHER[lies]]
        for route in sorted(needing, key=lambda r: point.section in r.sections)[:1]:
            s.ask(route)
    s.watch()
    if step.before["machine"] == "running" and step.after.get("machine") == "at rest":
        s.watch(max(POLL, point.throw_time - 2 * s.noticing))
    return lies


def point_tour(table: Table, point: Point) -> Test | None:
    s = RouteScript(table)
    usable = (
        table.detected(point.section)
        and table.has(point.name, "KP")
        and table.has(point.name, "KM")
    )
    if not (usable and s.throw(point.name, "plus") and s.throw(point.name, "minus")):
        return None
    lies = point.home
    for steps in tour(_START, _events(s)):
        lies = _visit(s, point, steps, lies)
    description = said(
        "Each command and each event comes with each two of: a vehicle, the detection, what the "
        "machine is doing, and ZAV."
    )
    name, title = point.name, said("stays safe whatever comes in whatever order")
    tags = ("sequences", "points", "elements", name)
    return s.test("elements", f"{name}-sequences", f"{name} {title}", description, *tags)


def _visit(s: RouteScript, point: Point, steps: Sequence[Step], lies: Position) -> Position:
    """Returns where the point most likely lies afterwards, for the next visit to start from."""
    s.note(f"{', '.join(step.event for step in steps)}.")
    s.lay({point.name: lies})
    for step in steps:
        lies = _play(s, point, step, lies)
    s.normal()
    s.lies.clear()
    return point.home if any(step.after.get("machine") == "jammed" for step in steps) else lies
