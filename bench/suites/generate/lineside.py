"""Tests of one section, level crossing, key lock or local control panel."""

from bench.suites.generate.script import POLL, Script, Test
from bench.suites.generate.table import OTHER, SIGN, Table
from field_sim.layout import Crossing, KeyLock, Panel, Section


def _test(s: Script, kind: str, name: str, title: str, description: str) -> Test:
    return s.test("elements", name, f"{name} {title}", description, kind, "elements", name)


def section_test(table: Table, section: Section) -> Test:
    s, name = Script(table), section.name
    if table.detected(name):
        s.occupy(name)
        s.vacate(name, shows="grey")
    relays = table.wires(name, "J")
    for wire in relays if relays[1:] else ():
        s.note(f"{wire} drops by itself.")
        s.do(f"fault {wire} stuck-0")
        s.expect(f"screen {name} red")
        s.do(f"repair {wire}")
        s.expect(f"screen {name} grey")
    s.note("Emergency locking.")
    s.give(name, "ZAV")
    s.expect(f"screen {name} turquoise")
    s.give(name, "ZZAV")
    s.expect(f"screen {name} grey")
    if section.detection == "axle-counter" and (reset := table.wires(name, "RES")):
        s.hold(f"{reset[0]} 0")
        s.note("An axle is missed on its way out. The section stays occupied until it is reset.")
        s.do(f"fault {name} miscount")
        s.occupy(name)
        s.do(f"vacate {name}", f"repair {name}")
        s.hold(f"screen {name} red")
        s.give(name, "RESET")
        s.expect(f"screen {name} grey", within=2 * s.answer, takes=2 * POLL)
        s.expect(f"{reset[0]} 0", within=s.practice.throw_limit, takes=2 + POLL)
    return _test(s, "sections", name, "shows its state", "The screen follows the section.")


def crossing_test(table: Table, crossing: Crossing) -> Test:
    s, name = Script(table), crossing.name
    closing = s.closing_time([name])

    def each_relay_fails(state: str, values: dict[str, int]) -> None:
        for role, value in values.items():
            for wire in table.wires(name, role):
                s.note(f"While it is {state}, {wire} goes to {value}.")
                s.do(f"fault {wire} stuck-{value}")
                s.expect(f"screen {name} failed", f"alarm {name} crossing-failure")
                s.do(f"repair {wire}")
                again = s.warns_anew(name) if state == "closed" else 0.0
                shown = f"screen {name} {state}", f"no alarm {name}"
                s.expect(*shown, within=again + s.answer, takes=again + POLL)

    each_relay_fails("open", {"KW": 1, "KD": 1, "KU": 0})
    s.note("The operator closes it.")
    s.give(name, "UZ")
    s.expect(f"screen {name} warning")
    limit = closing + s.practice.start_limit + s.answer
    s.expect(f"{name} closed", f"screen {name} closed", within=limit, takes=closing + 2 * POLL)
    each_relay_fails("closed", {"KW": 0, "KD": 0, "KU": 1})
    s.give(name, "ZUZ")
    s.reopen([name])
    return _test(s, "crossings", name, "closes, opens and fails", "By UZ and ZUZ, with no route.")


def key_lock_test(table: Table, lock: KeyLock) -> Test:
    s, name = Script(table), lock.name
    s.note("The key is released, taken out, put back and locked.")
    s.give(name, "UK")
    s.expect(f"{name} released", f"screen {name} released", within=s.proving, takes=2 * POLL)
    s.do(f"key {name} out", "expect accepted", f"key {name} in", "expect accepted")
    s.give(name, "ZUK")
    locked = f"{name} locked", f"screen {name} locked", f"no alarm {name}"
    s.expect(*locked, within=s.clearing, takes=2 * POLL)
    s.wait(s.practice.lamp_proving)
    s.note("The key is forced out.")
    s.do(f"fault {name} forced")
    s.expect(f"screen {name} out", f"alarm {name} key-lock-failure")
    s.do(f"repair {name}")
    s.expect(*locked)
    return _test(s, "key-locks", name, "releases its key", "By UK and ZUK, with no route.")


def panel_test(table: Table, panel: Panel) -> Test:
    s, name = Script(table), panel.name
    s.hold(f"{name} central")
    worked = [p for p in panel.points if table.has(p, "LP") and table.has(p, "LM")]
    for point in worked:
        s.note(f"Under central control, the button of {point} does nothing.")
        s.do(f"panel {name} {point} {OTHER[s.lies(point)]}")
        s.hold(f"{point} {s.lies(point)}", seconds=s.answer)
    s.note("Control is handed over.")
    s.give(name, "PST")
    s.expect(f"{name} offered", f"screen {name} offered", takes=2 * POLL)
    s.do(f"panel {name} take")
    s.expect(f"screen {name} local", *(f"screen {point} blue" for point in panel.points))
    for point in panel.points:
        s.refuse(point, f"S{SIGN[OTHER[s.lies(point)]]}")
    for point in worked:
        s.note(f"The panel throws {point}, and throws it back under a vehicle.")
        section = table.detected(s.station.points[point].section)
        for vehicles in ([], section):
            s.occupy(*vehicles)
            way = OTHER[s.lies(point)]
            s.do(f"panel {name} {point} {way}")
            s.arrive(s.moved({point: way}))
            s.vacate(*vehicles)
    s.note("Control is given back, and the desk can throw the points again.")
    s.do(f"panel {name} return")
    s.expect(f"screen {name} offered-back")
    s.give(name, "ZPST")
    s.expect(f"{name} central", f"screen {name} central", takes=2 * POLL)
    s.lay({point: OTHER[s.lies(point)] for point in panel.points})
    return _test(s, "panels", name, "takes local control", "The whole cycle of handing over.")
