"""The test of one hand point. What a route asks of it is among that route's conditions."""

from bench.base.language import said
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.script import POLL, Test
from bench.suites.generate.table import OTHER, Table
from field_sim.layout import Point


def hand_point_test(table: Table, point: Point) -> Test | None:
    s, name, key = RouteScript(table), point.name, point.key_lock
    if not table.has(name, "KP"):
        return None
    s.lay({name: point.home})
    released = key if key and table.has(key, "P") and s.has("UK") else None
    if released:
        s.note("Staff are given its key.")
        s.give((released, "UK"))
        s.expect("key-works", f"{released} released", within=s.proving, takes=2 * POLL)
        s.do(f"key {released} out")
    for way in (OTHER[point.home], point.home):
        s.do(f"{'lay' if key and not released else 'hand'} {name} {way}")
        s.shown("positions", f"{name} {way}")
        for fault in ("no-detection", "both-detections"):
            s.note(f"In {way}: {fault}.")
            s.do(f"fault {name} {fault}")
            s.shown("positions", f"{name} unknown")
            s.watch()
            s.do(f"repair {name}")
            s.shown("positions", f"{name} {way}")
    s.normal()
    title, description = said("is thrown by hand"), said("The screen follows its detection.")
    tags = ("points", "elements", name)
    return s.test("elements", f"{name}-by-hand", f"{name} {title}", description, *tags)
