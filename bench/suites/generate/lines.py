"""Tests of a single line's consent. The field plays the next station."""

from collections.abc import Iterator

from bench.base.language import said
from bench.operators.orders import can_be_asked_for
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.route_setting import clears
from bench.suites.generate.script import Test
from bench.suites.generate.table import Table, approach_sections
from field_sim.layout import Line, Route


def line_tests(table: Table, line: Line, *, full: bool) -> Iterator[Test]:
    desk = line.sections[0]

    def test(s: RouteScript, stem: str, title: str, description: str) -> Test:
        name, tags = said(f"The line at {desk} {title}"), ("lines", "elements", desk)
        return s.test("elements", f"{desk}-{stem}", name, description, *tags)

    s = RouteScript(table)
    _changes_hands(s, line, full)
    yield test(
        s,
        "consent",
        said("changes hands"),
        said("It is asked for and granted, each only on command."),
    )
    s = RouteScript(table)
    _under_vehicles(s, line)
    yield test(
        s, "consent-occupied", said("is held under a train"), said("Each of its sections holds it.")
    )
    for route in table.routes:
        usable = can_be_asked_for(table.station, route) and clears(table, route)
        if usable and route.requires.get(line.held):
            s = RouteScript(table)
            _under_a_route(s, line, route, full)
            title = said(f"is held for {route.name}")
            yield test(
                s, f"consent-{route.name}", title, said("From its clearing to its train's leaving.")
            )


def _wanted(s: RouteScript, line: Line) -> None:
    """This station holds the consent, and the next one asks for it."""
    s.provide({line.held: 1})
    s.do(f"set {line.held} 1", f"set {line.asked} 1")
    s.watch()


def _try(s: RouteScript, line: Line) -> None:
    s.give((line.sections[0], "UTS"))
    s.watch(s.answer)


def _granted(s: RouteScript, line: Line) -> None:
    """The control for each refusal."""
    label = f"consent-works {line.sections[0]}"
    s.give((line.sections[0], "UTS"))
    s.expect(label, f"{line.held} 0", within=line.answer_time + s.answer, takes=line.answer_time)
    s.watch()
    s.check(label, f"{line.grant} 0", within=line.lapse + s.answer)


def _changes_hands(s: RouteScript, line: Line, full: bool) -> None:
    desk, label = line.sections[0], f"consent-works {line.sections[0]}"
    s.note("The next station holds the consent, and grants it on ZTS.")
    s.do(f"set {line.held} 0")
    s.hold(label, f"{line.ask} 0", seconds=s.answer)
    s.give((desk, "ZTS"))
    # The request may be over before a person says that it is given. Only it brings the consent.
    if full:
        s.expect(label, f"{line.ask} 1")
    if full and line.pulse:
        s.check(label, f"{line.ask} 0", within=line.pulse + s.answer)
    s.expect(label, f"{line.held} 1", within=line.answer_time + s.answer, takes=line.answer_time)
    s.check(label, f"{line.ask} 0", within=line.lapse + s.answer)
    if line.grants == "asked":
        s.note("It has not asked, so UTS does nothing.")
        s.give((desk, "UTS"))
        s.hold(label, f"{line.grant} 0", seconds=s.answer)
        s.note("It asks for the consent back, and gets it only on UTS.")
        s.do(f"set {line.asked} 1")
    s.watch(line.answer_time + s.answer)
    _granted(s, line)
    s.normal()


def _under_vehicles(s: RouteScript, line: Line) -> None:
    for section in line.sections:
        s.note(f"A vehicle stands in {section}.")
        _wanted(s, line)
        s.occupy(section)
        _try(s, line)
        s.vacate(section)
        s.watch(s.answer)
    _granted(s, line)
    s.normal()


def _under_a_route(s: RouteScript, line: Line, route: Route, full: bool) -> None:
    _wanted(s, line)
    s.set(route)
    s.watch()
    _try(s, line)
    if s.has("STUJ"):
        s.note("Its signal is put back.")
        s.give((route.signal, "STUJ"))
        s.watch(s.answer)
        _try(s, line)
    s.cancel(route)
    _granted(s, line)
    s.normal()
    if not full:
        return
    _wanted(s, line)
    s.note("The route is asked for while the grant is on its way.")
    s.give((line.sections[0], "UTS"))
    s.ask_in_vain(route)
    s.watch(line.answer_time + s.answer)
    s.withdraw(route)
    s.lies.clear()
    s.normal()
    for section in approach_sections(s.table, route)[:1]:
        s.note("It is cancelled with a train approaching.")
        _wanted(s, line)
        s.set(route)
        s.occupy(section)
        s.held_by_a_train()
        s.give_rc(route)
        s.watch(s.practice.cancel_clear + s.answer)
        _try(s, line)
        s.do(f"set {line.asked} 0")
        s.normal()
    s.note("A train leaves by it, and runs along the line.")
    _wanted(s, line)
    s.set(route)
    s.watch()
    s.held_by_a_train()
    way = list(dict.fromkeys((*route.sections, *line.sections)))
    for behind, ahead in zip(("", *way), way, strict=False):
        s.run_on(behind, ahead)
        _try(s, line)
        s.do(f"set {line.held} 1", f"set {line.asked} 1")
    s.do(f"set {line.asked} 0")
    if line.pulse or line.grants == "unasked":
        s.watch(line.lapse)  # Nothing else ends a grant that is on its way.
    s.normal()
