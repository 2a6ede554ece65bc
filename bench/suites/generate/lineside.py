"""Tests of one section, level crossing, key lock or local control panel."""

from itertools import pairwise

from bench.base.language import said
from bench.operators import orders
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.route_setting import clears
from bench.suites.generate.script import POLL, Test
from bench.suites.generate.table import OTHER, SIGN, Table, must_be_clear
from field_sim.layout import Crossing, KeyLock, Panel, Route, Section


def _test(s: RouteScript, kind: str, name: str, title: str, description: str) -> Test:
    return s.test("elements", name, f"{name} {title}", description, kind, "elements", name)


def _withdrawn_at_rest(s: RouteScript, name: str, command: str) -> None:
    s.note(f"With nothing to withdraw, {command} lets nothing go.")
    s.give((name, command))
    s.watch()


def section_test(table: Table, section: Section, *, full: bool) -> Test:
    s, name = RouteScript(table), section.name
    relays = table.wires(name, "J")
    changes = [(f"occupy {name}", f"vacate {name}")] if relays else []
    changes += [(f"fault {wire} stuck-0", f"repair {wire}") for wire in relays if relays[1:]]
    for make, mend in changes:
        s.do(make)
        s.shown("occupancy", f"{name} red")
        s.do(mend)
        s.shown("occupancy", f"{name} grey")
    for wire in relays if full and relays[1:] else ():
        s.note(f"{wire} alone says that it is occupied.")
        s.do(f"fault {wire} stuck-0")
        s.watch()
        _not_over(s, name)
    if full and s.has("ZAV") and s.practice.zav_on == "both" and s.shows("emergency-locks"):
        s.note("Emergency locking.")
        s.give((name, "ZAV"))
        s.shown("emergency-locks", f"{name} turquoise")
        s.give((name, "ZZAV"))
        s.shown("emergency-locks", f"{name} grey")
    if (
        section.detection == "axle-counter"
        and (reset := table.wires(name, "RES"))
        and s.has("RESET")
    ):
        s.note("An axle is missed on its way out. The section stays occupied until it is reset.")
        s.do(f"fault {name} miscount")
        s.occupy(name)
        s.do(f"vacate {name}", f"repair {name}")
        s.watch(s.practice.throw_limit if full else 0.0)
        s.shown("occupancy", f"{name} red")
        s.give((name, "RESET"))
        s.check("counter-resets", f"{relays[0]} 1", within=2 * s.answer, takes=2 * POLL)
        s.check("counter-resets", f"{reset[0]} 0", within=s.practice.throw_limit, takes=2 + POLL)
        if full:
            _reset_under_a_vehicle(s, name)
    s.watch(POLL)
    return _test(
        s, "sections", name, said("shows its state"), said("The screen follows the section.")
    )


def _reset_under_a_vehicle(s: RouteScript, section: str) -> None:
    s.note("RESET alone does not make it clear: here the counter does not follow.")
    relays = s.table.wires(section, "J")
    s.do(*(f"fault {wire} stuck-0" for wire in relays))
    s.watch()
    s.give((section, "RESET"))
    s.watch(s.proving)
    _not_over(s, section)


def _not_over(s: RouteScript, section: str) -> None:
    """It reads occupied: its points and a route over it are tried."""
    under = [point for point in s.station.points.values() if point.section == section]
    under = [point for point in under if not point.by_hand]
    s.give(*((p.name, word) for p in under for word in ("S+", "S-") if s.has(word)))
    usable = (r for r in s.table.routes if orders.can_be_asked_for(s.station, r))
    for route in [route for route in usable if section in must_be_clear(route)][:1]:
        s.watch(s.ask(route) + s.lighting)
    s.watch()
    s.normal()


def warning_is_seen(table: Table, crossing: Crossing) -> bool:
    """Whether it lasts for longer than the screen may take to show it."""
    lasts = crossing.closing_time if crossing.signal_delay is None else crossing.signal_delay
    if crossing.barriers and table.has(crossing.name, "KD"):
        lasts = crossing.clearing_time
    return lasts > table.station.practice.reaction + POLL


def crossing_test(table: Table, crossing: Crossing, *, full: bool) -> Test:
    s, name = RouteScript(table), crossing.name
    closing = s.closing_time([name])

    def each_relay_fails(state: str, values: dict[str, int]) -> None:
        for role, value in values.items():
            for wire in table.wires(name, role):
                s.note(f"While it is {state}, {wire} goes to {value}.")
                s.do(f"fault {wire} stuck-{value}")
                s.shown("lineside", f"{name} failed")
                s.alarm(name, "crossing-failure")
                s.do(f"repair {wire}")
                again = closing if state == "closed" and not table.has(name, "KD") else 0.0
                s.shown("lineside", f"{name} {state}", within=again + s.answer, takes=again + POLL)
                s.no_alarm(name, within=again + s.answer)

    s.expect("crossing-opens", f"{name} open", within=closing + s.answer)
    s.watch()
    each_relay_fails("open", {"KW": 1, "KD": 1, "KU": 0})
    if s.has("UZ"):
        s.note("The operator closes it.")
        s.give((name, "UZ"))
        if warning_is_seen(table, crossing):
            s.shown("lineside", f"{name} warning", brief=not full)
        limit = closing + s.practice.start_limit + s.answer
        s.expect("crossing-closes", f"{name} closed", within=limit, takes=closing + 2 * POLL)
        s.shown("lineside", f"{name} closed", within=limit)
        each_relay_fails("closed", {"KW": 0, "KD": 0, "KU": 1})
        if full:
            _stays_closed(s, crossing)
        s.give((name, "ZUZ"))
        rising = crossing.barrier_time * crossing.barriers
        limit = rising + s.practice.start_limit + s.answer
        s.check("crossing-opens", f"{name} open", within=limit, takes=rising + 2 * POLL)
        s.shown("lineside", f"{name} open", within=limit)
    if full:
        _while_it_opens(s, crossing)
        _vehicle_on_the_road(s, crossing)
    s.watch()
    return _test(s, "crossings", name, said("closes, opens and fails"), said("By UZ and ZUZ."))


def _over(s: RouteScript, crossing: Crossing) -> list[Route]:
    usable = (r for r in s.table.routes if orders.can_be_asked_for(s.station, r))
    return [
        route for route in usable if crossing.name in route.crossings and clears(s.table, route)
    ]


def _stays_closed(s: RouteScript, crossing: Crossing) -> None:
    s.note("Only ZUZ opens it: no train, and no route that comes and goes.")
    for section in s.table.detected(*crossing.sections):
        s.run_on(section, section)
    for route in _over(s, crossing)[:1]:
        s.set(route)
        s.cancel(route)
        s.set(route)
        for behind, ahead in pairwise(["", *s.table.detected(*route.sections), ""]):
            s.run_on(behind, ahead)
        s.forget(route)
        s.watch(s.practice.release_delay + s.practice.overlap_hold + s.noticing)


def _while_it_opens(s: RouteScript, crossing: Crossing) -> None:
    for route in _over(s, crossing)[:1]:
        s.note("A route is set again just as the crossing has begun to open.")
        s.set(route)
        s.cancel(route)
        s.watch()
        s.watch(s.ask(route) + s.clearing)
        s.normal()


def _vehicle_on_the_road(s: RouteScript, crossing: Crossing) -> None:
    for route in _over(s, crossing)[:1] if s.has("NUZ") else ():
        detected = s.table.detected(*route.sections)
        for road in [section for section in detected[:-1] if section in crossing.sections][:1]:
            s.note(f"A train stops on the road, in {road}. NUZ frees its route, but not the road.")
            s.set(route)
            for behind, ahead in pairwise(["", *detected[: detected.index(road) + 1]]):
                s.run_on(behind, ahead)
            s.give(orders.releasing(s.station, route))
            s.forget(route)
            s.watch(s.practice.emergency_release + 2 * s.answer)
            s.normal()


def key_lock_test(table: Table, lock: KeyLock) -> Test:
    s, name = RouteScript(table), lock.name
    if s.has("UK") and table.has(name, "P"):
        _withdrawn_at_rest(s, name, "ZUK")
        s.note("The key is released, taken out, put back and locked.")
        s.give((name, "UK"))
        s.expect("key-works", f"{name} released", within=s.proving, takes=2 * POLL)
        s.shown("lineside", f"{name} released", within=s.proving)
        s.do(f"key {name} out")
        s.check("key-works", f"{name} out")
        _not_without_it(s, name)
        s.do(f"key {name} in")
        s.give((name, "ZUK"))
        s.check("key-works", f"{name} locked", within=s.clearing, takes=2 * POLL)
        s.shown("lineside", f"{name} locked", within=s.clearing)
        s.watch(s.practice.lamp_proving)
        _released_but_stuck(s, name)
    s.note("The key is forced out.")
    s.do(f"fault {name} forced")
    s.shown("lineside", f"{name} out")
    s.alarm(name, "key-lock-failure")
    s.do(f"repair {name}")
    s.shown("lineside", f"{name} locked")
    s.no_alarm(name)
    s.watch()
    return _test(s, "key-locks", name, said("releases its key"), said("By UK and ZUK."))


def _released_but_stuck(s: RouteScript, key: str) -> None:
    needing = [route for route in s.table.routes if key in route.key_locks]
    for route, wire in zip(needing[:1], s.table.wires(key, "D"), strict=False):
        s.note("The key is released, and its contact does not show that.")
        s.do(f"fault {wire} stuck-1")
        s.give((key, "UK"))
        s.watch()
        s.watch(s.ask(route) + s.lighting)
        s.normal()
        s.watch(s.proving)


def _not_without_it(s: RouteScript, key: str) -> None:
    needing = [route for route in s.table.routes if key in route.key_locks]
    for route in needing[: 0 if s.stores else 1]:
        s.note("The release is withdrawn while the key is still out.")
        s.give((key, "ZUK"))
        s.watch(s.proving)
        s.provide(route.requires)
        s.ask_in_vain(route)
        s.watch(s.setting_time(route) + s.answer)


def panel_test(table: Table, panel: Panel) -> Test:
    s, name = RouteScript(table), panel.name
    home = {point: s.station.points[point].home for point in panel.points}
    worked = [p for p in panel.points if table.has(p, "LP") and table.has(p, "LM")]
    worked = table.thrown(*worked)
    if s.can_lay(home):
        s.lay(home)
    else:
        worked = []

    def press_all(why: str) -> None:
        s.note(f"{why}, the buttons do nothing.")
        s.do(*(f"panel {name} {point} {OTHER[s.lies[point]]}" for point in worked))
        s.hold("no-effect", *(f"{point} {s.lies[point]}" for point in worked), seconds=s.answer)

    press_all("Under central control")
    for wire in table.wires(name, "T"):
        s.do(f"fault {wire} stuck-1")
        s.watch()
        press_all("With control taken but never offered")
        s.do(f"repair {wire}")
        s.watch()
    if not s.has("PST"):
        return _test(s, "panels", name, said("does nothing unasked"), said("The unit has no PST."))
    _withdrawn_at_rest(s, name, "ZPST")
    for point in worked[:1] if s.has("ZAV") and table.has(name, "T") else ():
        s.give((point, "ZAV"))
        s.watch(s.answer)
        s.give((name, "PST"))
        s.watch()
        s.do(f"fault {table.wires(name, 'T')[0]} stuck-1")
        s.watch()
        s.note(f"With ZAV on {point}, its button does nothing.")
        s.do(f"panel {name} {point} {OTHER[s.lies[point]]}")
        s.watch(s.answer)
        s.normal()
    s.note("Control is handed over.")
    s.give((name, "PST"))
    s.expect("panel-works", f"{name} offered", takes=2 * POLL)
    s.shown("lineside", f"{name} offered")
    press_all("Offered but not taken")
    s.do(f"panel {name} take")
    s.shown("lineside", f"{name} local")
    s.shown("occupancy", *(f"{point} blue" for point in panel.points))
    s.watch()
    _not_from_the_desk(s, worked)
    for point in worked:
        s.note(f"The panel throws {point}, and throws it back under a vehicle.")
        for vehicles in ([], table.detected(s.station.points[point].section)):
            s.occupy(*vehicles)
            way = OTHER[s.lies[point]]
            s.do(f"panel {name} {point} {way}")
            takes, limit = s.throw_time(s.moved({point: way})), s.practice.throw_limit
            s.expect("panel-works", f"{point} {way}", within=limit, takes=takes)
            s.watch()
            s.vacate(*vehicles)
    s.note("The desk withdraws its offer, but the panel has not let go.")
    s.give((name, "ZPST"))
    s.watch()
    _not_from_the_desk(s, worked)
    s.do(f"panel {name} return")
    s.check("panel-works", f"{name} central", takes=2 * POLL)
    s.shown("lineside", f"{name} central")
    press_all("With control given back")
    s.note("Control: the desk can throw the points again.")
    if s.can_lay(away := {point: OTHER[s.lies[point]] for point in worked}):
        s.lay(away)
    return _test(
        s, "panels", name, said("takes local control"), said("The whole cycle of handing over.")
    )


def _not_from_the_desk(s: RouteScript, points: list[str]) -> None:
    for point in points:
        words = (f"{command}{SIGN[OTHER[s.lies[point]]]}" for command in ("S", "NS"))
        s.give(*((point, word) for word in words if s.has(word)))
    s.hold("no-effect", *(f"{point} {s.lies[point]}" for point in points))
