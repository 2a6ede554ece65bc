"""Bringing the unit to normal before a scenario, by operator commands alone."""

import asyncio
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from bench.base.errors import BenchError, RigError
from bench.operators.prompt import NoOperator, Person
from bench.session.screen import Screen
from bench.session.session import Session
from field_sim.layout import Route

_LOCKED = ("green", "white", "turquoise")
_STEP = 0.5
_TAKE_BACK = {
    "key-lock": ("locked", "ZUK"),
    "crossing": ("open", "ZUZ"),
    "panel": ("central", "ZPST"),
}


class NotNormal(BenchError):
    """The unit cannot be brought to its normal state."""


class _Amiss(NamedTuple):
    what: str
    commands: tuple[tuple[str, str], ...] = ()
    """Each unit and command that may put it right."""


async def bring_to_normal(session: Session) -> None:
    """Record the event `normal`, with what could not be verified, or raise `NotNormal`."""
    if session.link_is_cut:
        session.cut_link(False)
    await _recover_link(session)
    await session.act(session.field.restore)
    for partner in session.partners:
        await partner.ready()
    await asyncio.sleep(session.station.practice.reaction)
    if session.screen:
        await _Restoring(session, session.screen).run()
        shown = session.screen.units
        station = session.station
        unlisted = [
            n for n in (*station.sections, *station.points, *station.signals) if n not in shown
        ]
        if session.screen.alarms is None:
            unlisted.append("any alarms")
        doubt = f"the screen does not list {_few(unlisted)}" if unlisted else ""
        session.record("normal", verified=not doubt, note=doubt)
    elif session.person:
        await _by_person(session, session.person)
    else:
        await let_points_settle(session)
        session.record("normal", verified=False, note="the rig has no operator")
    session.routes_asked.clear()


async def _recover_link(session: Session) -> None:
    """A unit that has shut down shows every signal at stop, and must pass no test by that."""
    while not await session.link.recover() or session.awaits_restart:
        question = "The unit has shut down. Restart it. Is it running again?"
        person = session.person
        if person is None or (await person.ask(question, ("yes", "no")))[0] != "yes":
            raise RigError("the unit has shut down. Restart it, and run the rest of the scenarios.")
        session.record("answer", question=question, answers=["yes"], by=person.name)
        session.awaits_restart = False


async def let_points_settle(session: Session) -> None:
    deadline = session.now + session.station.practice.throw_limit
    states = session.field.states
    while session.now < deadline and any(
        states[point, "state"] == "moving" for point in session.station.points
    ):
        await asyncio.sleep(0.1)


def signals_not_at_stop(session: Session) -> list[str]:
    """Those that the unit's outputs have allowing a movement, by the lamps really lit."""
    return [
        name
        for name, signal in session.station.signals.items()
        if session.field.states[name, "state"] not in ("stop", "dark")
        and (signal.kind != "distant" or session.field.states[name, "state"] != "line/stop")
    ]


def _in_the_field(session: Session) -> Iterator[_Amiss]:
    states = session.field.states
    for name in signals_not_at_stop(session):
        # No command works a distant signal: a wrong one is for the monitors to judge.
        if session.station.signals[name].kind != "distant":
            yield _Amiss(f"{name} shows {states[name, 'state']}", ((name, "STUJ"),))
    for name, point in session.station.points.items():
        if states[name, "state"] != point.home:
            home = ((name, _throw(point.home)),) if states[name, "state"] != "moving" else ()
            yield _Amiss(f"{name} is {states[name, 'state']}, not {point.home}", home)


def _throw(position: str) -> str:
    return "S+" if position == "plus" else "S-"


def _few(names: list[str]) -> str:
    return "; ".join(names[:6]) + (f"; and {len(names) - 6} more" if names[6:] else "")


async def _by_person(session: Session, person: Person) -> None:
    note = ""
    try:
        while True:
            amiss = [item.what for item in _in_the_field(session)]
            if amiss:
                person.tell(f">> The unit's outputs say: {_few(amiss)}.")
            question = (
                "Bring the unit to normal: no route or locking, no cut-through (ZRV), points "
                "home, signals at stop, no old alarm. Is it normal now?"
            )
            answer = (await person.ask(question, ("yes", "no")))[0]
            session.record("answer", question=question, answers=[answer], by=person.name)
            if answer == "no":
                raise NotNormal(f"{person.name} could not bring the unit to normal")
            await let_points_settle(session)
            if not any(_in_the_field(session)):
                note = f"on the word of {person.name}" if answer == "yes" else "nobody could see"
                break
    except NoOperator as error:
        answer, note = "", str(error)
    session.record("normal", verified=answer == "yes", note=note, by=person.name)


class _Restoring:
    def __init__(self, session: Session, screen: Screen) -> None:
        self._session = session
        self._screen = screen
        self._station = session.station
        self._practice = practice = session.station.practice
        self._patience = 2 * practice.throw_limit + 2 * practice.reaction
        self._deadline = session.now + self._patience
        self._again_at: dict[tuple[str, str], float] = {}
        self._cancelling: dict[str, float] = {}
        """Until when a cancelled route may still hold each section."""
        self._waited_for: set[tuple[str, str]] = set()
        self._refusals: dict[str, str] = {}

    async def run(self) -> None:
        session = self._session
        await self._screen.refresh()
        # A route that is still setting may show no colour. An old alarm does not block.
        once = [(route, "RC") for route in session.routes_asked]
        for name, kinds in (self._screen.alarms or {}).items():
            if name in self._station.points and {"not-moving", "not-arrived"} & self._ours(kinds):
                once.append((name, _throw(self._station.points[name].home)))
            elif name in self._station.signals and "lamp-failure" in self._ours(kinds):
                once.append((name, "STUJ"))
        for unit, command in once:
            await self._give(unit, command)
        pause = bool(once)
        while True:
            if pause:
                await asyncio.sleep(_STEP)
                await self._screen.refresh()
            amiss = [*_in_the_field(session), *self._on_the_screen()]
            if not amiss:
                return
            if session.now > self._deadline:
                raise NotNormal(self._why(amiss))
            pause = True
            for item in amiss:
                for unit, command in item.commands:
                    await self._give(unit, command)

    def _why(self, amiss: list[_Amiss]) -> str:
        refused = [self._refusals[u] for a in amiss for u, _ in a.commands if u in self._refusals]
        return (
            f"the unit cannot be brought to normal: {_few([item.what for item in amiss])}. "
            + (f"The desk refused {_few(list(dict.fromkeys(refused)))}. " if refused else "")
            + "Put it right at the desk, or check the I/O table with `k2002-bench wiring`."
        )

    def _ours(self, kinds: tuple[str, ...]) -> set[str]:
        """Our names for these alarms."""
        renamed = self._practice.alarms
        return {ours for ours, theirs in renamed.items() if theirs in kinds} | set(kinds)

    async def _give(self, unit: str, command: str) -> None:
        session = self._session
        if session.now < self._again_at.get((unit, command), -math.inf):
            return
        if command == "NUZ" and session.now < self._cancelling.get(unit, -math.inf):
            return
        shown = self._screen.units.get(unit, {})
        if command in ("S+", "S-") and shown.get("locked") and not self._is_home(unit):
            return
        reply = await session.command(unit, command)
        route = self._station.routes.get(unit)
        timer = self._timer(command, route) if reply.ok else 0.0
        # An accepted command is not repeated while its timer runs, which could restart it.
        # Nor are guesses at what holds a locking, for they fill a real desk's log.
        guess = command == "ZZAV" or (command == "RC" and not reply.ok)
        pause = self._practice.cancel_train if guess else timer
        self._again_at[unit, command] = session.now + pause + 4 * self._practice.reaction
        if not reply.ok:
            self._refusals[unit] = f"{command} on {unit} ({reply.reason})"
        elif timer and (unit, command) not in self._waited_for:
            self._waited_for.add((unit, command))
            self._deadline = max(self._deadline, session.now + timer + self._patience)
            for section in (*route.sections, *route.overlap) if route else ():
                self._cancelling[section] = session.now + timer + self._practice.reaction

    def _is_home(self, point: str) -> bool:
        return self._session.field.states[point, "state"] == self._station.points[point].home

    def _timer(self, command: str, route: Route | None) -> float:
        practice = self._practice
        if command == "RC" and route:
            return practice.cancel_train if route.kind == "train" else practice.cancel_shunt
        return practice.emergency_release if command == "NUZ" else 0.0

    def _on_the_screen(self) -> Iterator[_Amiss]:
        station, shown = self._station, self._screen.units
        for name, kinds in (self._screen.alarms or {}).items():
            if "cut-through" in self._ours(kinds):
                yield _Amiss(f"{name} is cut through", ((name, "ZRV"),))
        for name, kind in station.kinds.items():
            if name in shown and (amiss := self._amiss(name, kind, shown[name])):
                yield amiss

    def _amiss(self, name: str, kind: str, shown: dict[str, Any]) -> _Amiss | None:
        colour, signal = shown.get("colour", "grey"), self._station.signals.get(name)
        if kind in ("point", "derailer"):
            home = self._station.points[name].home
            if shown.get("locked"):
                return _Amiss(f"{name} is locked", ((name, "ZZAV"),))
            if shown.get("position", home) != home:
                return _Amiss(f"the screen shows {name} {shown['position']}")
        elif kind in _TAKE_BACK:
            rest, command = _TAKE_BACK[kind]
            if shown.get("state", rest) != rest:
                return _Amiss(f"the screen shows {name} {shown['state']}", ((name, command),))
        elif colour != "grey" and not (signal and signal.kind == "distant"):
            return _Amiss(f"the screen shows {name} {colour}", self._remedies(name, kind, colour))
        return None

    def _remedies(self, name: str, kind: str, colour: str) -> tuple[tuple[str, str], ...]:
        if kind == "signal":
            return ((name, "STUJ"),)
        if colour == "red" and self._station.sections[name].detection == "axle-counter":
            return ((name, "RESET"),)
        if colour not in _LOCKED:
            return ()
        if colour == "turquoise":
            self._cancelling.pop(name, None)
            return ((name, "ZZAV"), (name, "NUZ"))
        routes = (r for r in self._station.routes.values() if name in r.sections)
        return (*((route.name, "RC") for route in routes if self._may_be_set(route)), (name, "NUZ"))

    def _may_be_set(self, route: Route) -> bool:
        shown = self._screen.units
        colours = (shown.get(name, {}).get("colour", "green") for name in route.sections)
        lie = (
            shown.get(name, {}).get("position", way) == way for name, way in route.points.items()
        )
        return all(colour in _LOCKED for colour in colours) and all(lie)
