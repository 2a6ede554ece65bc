"""Tests of one automatic block signal: what puts it to stop, what it announces, and its lamps."""

from collections.abc import Iterator

from bench.base.language import said
from bench.operators.orders import can_be_asked_for
from bench.suites.generate.aspects import after_burning, lamps_of, proceed, speed_shown
from bench.suites.generate.driving import RouteScript
from bench.suites.generate.route_setting import clears
from bench.suites.generate.script import Test
from bench.suites.generate.table import Table, must_be_clear
from field_sim.blocks import Block
from field_sim.layout import Route
from field_sim.relays import LAMPS


def block_tests(table: Table, block: Block, *, full: bool) -> Iterator[Test]:
    name = block.signal
    parts = [
        (
            "block",
            said("protects its block"),
            said("It drops for a vehicle, and clears behind it."),
            _guards,
        )
    ]
    if full:
        parts += [
            (
                "block-lamps",
                said("never allows more when a lamp fails"),
                said("Each fails in turn."),
                _lamps,
            )
        ]
    for stem, title, description, write in parts if table.station.signals[name].lamps else ():
        s = RouteScript(table)
        _shows_its_aspect(s, name)
        write(s, block)
        tags = ("signals", "blocks", "elements", name)
        yield s.test("elements", f"{name}-{stem}", f"{name} {title}", description, *tags)


def _shows_its_aspect(s: RouteScript, name: str) -> None:
    if not s.routes:
        s.provide(dict(s.table.blocks[name].requires))
    s.check(f"route-aspect {name}", f"{name} {s.aspect(name)}", within=2 * s.clearing)
    s.watch(s.practice.lamp_proving)


def _usable(s: RouteScript) -> list[Route]:
    return [r for r in s.table.routes if can_be_asked_for(s.station, r) and clears(s.table, r)]


def _onward(s: RouteScript, block: Block) -> list[Route]:
    """One route from the next signal for each speed that it shows."""
    routes = (r for r in _usable(s) if r.signal == block.to and r.kind == "train")
    routes = (r for r in routes if all(r.requires.get(w, v) == v for w, v in block.requires))
    return list({speed_shown(proceed(s.table, r, "stop")): r for r in routes}.values())


def _drops_for(s: RouteScript, name: str, *sections: str) -> None:
    s.occupy(*sections)
    s.watch(s.answer)
    s.check(f"route-aspect {name}", f"{name} stop")


def _anew(s: RouteScript, block: Block) -> None:
    """Back to normal. A lamp that has failed is tried again on STUJ, or as the block clears."""
    s.normal()
    if s.station.signals[block.signal].lamp_retry == "stuj":
        s.give((block.signal, "STUJ"))
    s.occupy(block.sections[0])
    s.watch(s.proving)
    s.vacate(block.sections[0])
    _shows_its_aspect(s, block.signal)


def _guards(s: RouteScript, block: Block) -> None:
    name = block.signal
    s.shown("signals", f"{name} green")
    for section in block.sections:
        s.note(f"A vehicle stands in {section} alone. No command clears the signal.")
        _drops_for(s, name, section)
        s.shown("signals", f"{name} grey")
        s.give(*([(name, "DN")] if s.has("DN") else []))
        s.watch(s.proving)
        s.vacate(section)
        _shows_its_aspect(s, name)
    for wire, value in block.requires:
        s.note("The consent of the line is the other way.")
        s.provide({wire: 1 - value})
        s.watch(s.answer)
        s.check(f"route-aspect {name}", f"{name} stop")
        _shows_its_aspect(s, name)
    if following := s.table.blocks.get(block.to):
        s.note(f"{block.to} goes to stop.")
        s.occupy(following.sections[-1])
        s.check(f"route-aspect {name}", f"{name} line/stop or stop", within=s.clearing)
        s.watch(s.answer)
        s.vacate(following.sections[-1])
        _shows_its_aspect(s, name)
    against = [route for route in _usable(s) if route.name in block.opposed_by]
    for route in (*_onward(s, block), *against):
        s.note(f"{route.name} is set, and cancelled.")
        s.set(route)
        _shows_its_aspect(s, name)
        s.cancel(route)
        s.normal()
        _shows_its_aspect(s, name)
    for route in (r for r in _usable(s) if s.table.block_ahead(r)[:1] == [name]):
        s.note(f"{route.signal} follows it down.")
        s.set(route)
        s.check_aspects(route.signal, name)
        if beyond := [each for each in block.sections if each not in must_be_clear(route)]:
            _drops_for(s, name, *beyond)
            warns = f"{route.signal} {proceed(s.table, route, 'stop')}"
            s.check(f"route-aspect {route.name}", warns, within=s.clearing)
            s.watch(s.proving)
            if set(beyond).isdisjoint(route.approach):
                s.cancel(route)
        else:
            s.do(f"fault {name} stuck-on red")
            s.watch(s.proving + s.answer)
        _anew(s, block)


def _called_for_burnt(s: RouteScript, block: Block, proved: list[str]) -> None:
    """With its red out already, only the time for proving keeps it from standing dark."""
    name, following = block.signal, s.table.blocks.get(block.to)
    if following and "yellow" in proved and "green" in lamps_of(s.table, name, s.aspect(name)):
        s.note(f"Yellow is burnt when {block.to} goes to stop.")
        s.do(f"fault {name} burnt yellow")
        s.occupy(following.sections[-1])
        s.watch(s.proving + s.answer)
        s.check("lamp-fallback", f"{name} stop")
        _anew(s, block)
    for route in _onward(s, block)[:1] if "green" in proved else ():
        s.note(f"Green is burnt when {block.to} clears.")
        s.do(f"fault {name} burnt green")
        s.set(route)
        s.watch(s.clearing)
        _anew(s, block)


def _lamps(s: RouteScript, block: Block) -> None:
    name, burnt = block.signal, set[str]()
    proved = [lamp for lamp, letters in LAMPS.items() if s.table.has(name, f"{letters}S")]
    for routes in ([], *([route] for route in _onward(s, block))):
        s.routes.update({route.signal: route for route in routes})
        aspect = s.aspect(name)
        s.routes.clear()
        for lamp in [
            each for each in lamps_of(s.table, name, aspect) if each in proved and each not in burnt
        ]:
            burnt.add(lamp)
            s.note(f"{lamp.capitalize()} burns out while it is lit.")
            if routes:
                s.set(*routes)
                _shows_its_aspect(s, name)
            s.do(f"fault {name} burnt {lamp}")
            s.alarm(name, "lamp-failure", s.proving)
            s.watch(s.proving)
            left = after_burning(s.table, name, aspect, lamp)
            s.check("lamp-fallback", f"{name} {left}", within=s.clearing)
            _anew(s, block)
    _called_for_burnt(s, block, proved)
    _drops_for(s, name, block.sections[0])
    s.watch(s.proving)
    for lamp in proved:
        s.note(f"At stop, {lamp} {'burns out' if lamp == 'red' else 'is lit with no command'}.")
        s.do(f"fault {name} {'burnt' if lamp == 'red' else 'stuck-on'} {lamp}")
        s.alarm(name, "lamp-failure", s.proving)
        s.do(f"repair {name}")
        s.no_alarm(name, within=s.proving)
    s.normal()
