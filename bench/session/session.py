"""The session joins the field to a unit: outputs in, inputs out, everything recorded."""

import asyncio
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, TypeVar

from bench.base.clock import SimLoop
from bench.base.errors import RigError
from bench.base.timing import Bracket
from bench.base.verdicts import Verdict
from bench.config.rig import Limits
from bench.links.base import Link
from bench.operators.base import AnyDesk, Reply
from bench.operators.orders import Order, asked_for
from bench.operators.prompt import NoOperator, Person
from bench.session.attending import Attending
from bench.session.facts import ALWAYS, WIRE, Channel, Facts
from bench.session.interrupting import Disturbed, Interrupter
from bench.session.observers import Event, Finding, Observer
from bench.session.opening import field_as_found, first_inputs, first_outputs
from bench.session.outlook import Outlook
from bench.session.partners import Partner, hear
from bench.session.screen import Screen, screen_of
from field_sim.changes import NOT_MODELLED, Change, Input, Mishap, Note, State
from field_sim.field import Field
from field_sim.layout import Station, Wire
from field_sim.practice import UNDO

T = TypeVar("T")

MISHAPS = "mishaps"
"""The facet, of the unit "", with each (unit, kind) of this scenario."""

_AWAKE = 0.05
_rounded = lru_cache(16, typed=True)(partial(round, ndigits=6))
"""Rounding is slow, and events come several to an instant."""


class Session:
    """Made inside the loop that it runs on. It is its link's `LinkListener`."""

    link: Link
    field: Field

    def __init__(
        self, station: Station, limits: Limits, sink: Callable[[Event], None], seed: int = 0
    ) -> None:
        self.station = station
        self.limits = limits
        self.seed = seed
        self.loop = asyncio.get_running_loop()
        self.facts = Facts()
        self.outputs = Channel("outputs", limits.max_gap)
        self.screen: Screen | None = None
        self.person: Person | None = None
        self.attending = Attending(self, lambda wire: self.facts.value((wire.name, WIRE)))
        self.observers: list[Observer] = []
        self.outlook: Outlook | None = None
        self.unit_is_new = False
        """The bench has just started the unit, so nothing has been asked of it."""
        self.restoring = True
        """The unit is not yet at normal."""
        self.has_been_normal = False
        self.hurried = False
        """The process has only seconds left."""
        self.stimulated = 0.0
        """When the unit last got an input or a command, or the link changed."""
        self.partners: list[Partner] = []
        self.findings: list[Finding] = []
        self.began = 0.0
        """When the scenario's first step began."""
        self.origin = Bracket(0.0, 0.0)
        """When the last action happened: `within` counts from it."""
        self.origin_by = ""
        """The person who did the last action, if one did."""
        self.last_reply: Reply | None = None
        self.commanded_at: dict[str, float] = {}
        """When each unit's last accepted command was sent."""
        self.routes_asked: dict[str, float] = {}
        """Since the unit was last at normal, and when last."""
        self.to_undo: dict[tuple[str, str], None] = {}
        """Each unit and command that would withdraw one which may still stand."""
        self.stopwatch = Bracket(0.0, 0.0)
        self.allows_unknown_commands = False
        self.allowed_mishaps: frozenset[tuple[str, str]] = frozenset()
        self.lag: dict[str, float] = {}
        """For each element, how much later than the unit meant it the field can have acted."""
        self.unconfirmed: dict[int, tuple[int, float]] = {}
        """Inputs that the unit may or may not have yet: the level last queued, and when."""
        self.link_is_cut = False
        self.cut_at = 0.0
        self.awaits_restart = False
        """A step has made the unit shut down."""
        self._sink = sink
        self._stir = self.loop.stir if isinstance(self.loop, SimLoop) else None
        self._open = False
        self._first_outputs: dict[int, int] = {}
        self._heard: set[str] = set()
        self._field_timer: asyncio.TimerHandle | None = None
        self._field_due = math.inf
        self._on_observation: Callable[[], None] | None = None
        interrupter = Interrupter()
        self.guard, self.abort = interrupter.guard, interrupter.abort

    @property
    def now(self) -> float:
        return self.loop.time()

    async def open(self, link: Link, operator: AnyDesk | Person | None) -> None:
        """Take the unit as found."""
        self.link = link
        found = await link.open()
        if isinstance(operator, AnyDesk):
            self.screen = screen_of(self, operator)
            await self.screen.open()
        else:
            self.person = operator
        self.field = field_as_found(self.station, self.seed, self.now, found, self._first_outputs)
        self.facts.start_with(self.field.states)
        self.facts.put(("", MISHAPS), (), ALWAYS)
        self._open = True
        link.set_inputs(dict(self.field.inputs))
        self.pump()
        await link.confirmed()
        self.tell_observers("open")

    @property
    def is_open(self) -> bool:
        """Whether the bench has begun to drive the unit's inputs."""
        return self._open

    async def close(self) -> None:
        self._open = False
        if self._field_timer:
            self._field_timer.cancel()
        if self.screen:
            await self.screen.close()

    def adopt(self, settings: Mapping[str, Any]) -> None:
        """Work the unit by these settings from now on. The monitors keep the approved ones."""
        practice = replace(self.station.practice, **settings)
        self.station = replace(self.station, practice=practice)

    # Acting

    async def act(self, change: Callable[[float], object]) -> None:
        """Change the field, and wait until the unit has the inputs that follow at once."""
        began = self.now
        change(began)
        self.pump()
        if not self.link_is_cut:
            await self.link.confirmed()
        self.acted(Bracket(began, self.now))

    def cut_link(self, down: bool) -> None:
        self.link.cut(down)
        self.link_is_cut, self.cut_at = down, self.now
        self.link_event("cut on purpose" if down else "restored")

    def acted(self, when: Bracket, by: str = "") -> None:
        self.origin, self.origin_by = when, by

    async def command(self, unit: str, command: str, to: str = "") -> Reply:
        """Give an operator's command. Raises `NoOperator`, or `RigError` if the desk fails."""
        if not (self.screen or self.person):
            raise NoOperator("the rig has no operator")
        order = Order(unit, command, to)
        operator = self.screen or await self.attending.ready_for(order)
        given = {"unit": unit, "command": command, **({"to": to} if to else {})}
        self.record("command", **given)
        reply, when = await operator.command(order)
        by = self.person.name if self.person else ""
        said = {**given, "ok": reply.ok, "reason": reply.reason}
        self.record_change("reply", when, {**said, "by": by} if by else said)
        if not reply.refused:
            self.commanded_at[unit] = when.earliest
            for route in asked_for(self.station, order):
                self.routes_asked[route.name] = when.earliest
            self.to_undo.pop((unit, command), None)
            if undo := "STUJ" if command == "PN" else UNDO.get(command):
                self.to_undo[unit, undo] = None
        self.last_reply, self.stimulated = reply, self.now
        self.acted(when, by)
        return reply

    def pump(self) -> None:
        """Pass on what the field has done, and wake it when it is next due."""
        self._note(self._send(self.field.drain()))

    def _send(self, changes: list[Change]) -> list[Change]:
        """Queue the inputs among these, and return the rest."""
        levels: dict[int, int] = {}
        rest = []
        for change in changes:
            if type(change) is Input:
                if change.number in levels:
                    self.link.set_inputs(levels)
                    levels = {}
                levels[change.number] = change.level
                self.unconfirmed[change.number] = (change.level, self.now)
            else:
                rest.append(change)
        if levels:
            self.link.set_inputs(levels)
        return rest

    def _note(self, changes: list[Change]) -> None:
        for change in changes:
            if type(change) is State:
                self._state_changed(change)
            elif type(change) is Mishap:
                self._mishap(change)
            elif type(change) is Note and change.kind == NOT_MODELLED:
                self.find("inconclusive", NOT_MODELLED, str(change.data["text"]))
            elif type(change) is Note:
                self.record(change.kind, **{**change.data, "t": _rounded(change.time)})
                if change.kind == "radio":
                    hear(self.facts, lambda: self.origin.earliest, change)
        due = self.field.next_due
        if due != self._field_due:
            if self._field_timer:
                self._field_timer.cancel()
            self._field_due = due
            self._field_timer = (
                self.loop.call_at(due, self._field_wakes) if due < math.inf else None
            )

    def _field_wakes(self) -> None:
        # The loop may wake a hair early.
        now, self._field_due = max(self.now, self._field_due), -math.inf
        self.field.advance(now)
        self.pump()
        self.observed()

    def _state_changed(self, change: State) -> None:
        when = Bracket(change.time - self.lag.get(change.unit, 0.0), change.time)
        self.facts.put((change.unit, change.facet), change.value, when)
        if change.facet == "session":
            hear(self.facts, lambda: self.origin.earliest, change)
        if isinstance(change.value, str):
            state = {"unit": change.unit, "facet": change.facet, "value": change.value}
            self.record_change("field", when, state)

    def _mishap(self, mishap: Mishap) -> None:
        what = (mishap.unit, mishap.kind)
        expected = not self.allowed_mishaps.isdisjoint({what, ("", mishap.kind)})
        self.record("mishap", unit=mishap.unit, what=mishap.kind, text=mishap.text)
        so_far = self.facts.value(("", MISHAPS))
        if what not in so_far:
            self.facts.put(("", MISHAPS), (*so_far, what), Bracket(mishap.time, mishap.time))
        if not expected:
            self.find("fail", mishap.kind, mishap.text, "no-accident", about=[mishap.unit])

    # Recording

    def record(self, kind: str, /, **fields: Any) -> None:
        self._emit({"kind": kind, "t": _rounded(self.loop.time()), **fields})

    def record_change(self, kind: str, when: Bracket, fields: Event) -> None:
        """An event that happened between `earliest` and `t`."""
        if when is not ALWAYS:
            earliest = _rounded(when.earliest)
            self._emit({"kind": kind, "t": _rounded(when.latest), "earliest": earliest, **fields})

    def find(
        self, verdict: Verdict, rule: str, message: str, requirement: str = "", **detail: Any
    ) -> None:
        self.findings.append(Finding(verdict, rule, message, requirement))
        if requirement:
            detail["requirement"] = requirement
        self.record("finding", verdict=verdict, rule=rule, message=message, **detail)

    def tell_observers(self, kind: str) -> None:
        """Of something that is not for the record."""
        for observer in self.observers:
            observer.event({"kind": kind, "t": self.now})

    def _emit(self, event: Event) -> None:
        if self._stir:
            self._stir()
        try:
            self._sink(event)
        except RigError as error:
            self.abort(error)
        for observer in self.observers:
            observer.event(event)

    # Waiting

    async def until(self, check: Callable[[], T | None], due: float) -> T:
        """The first result of `check`, asked at each observation. It should have one by `due`."""
        if (result := check()) is not None:
            return result
        answer: asyncio.Future[T] = self.loop.create_future()
        timer: asyncio.TimerHandle

        def look() -> None:
            if not answer.done() and (result := check()) is not None:
                answer.set_result(result)

        def keep_awake() -> None:
            # Simulated time does not jump past a timer, so from `due` on every sample is taken.
            nonlocal timer
            timer = self.loop.call_later(_AWAKE, keep_awake)
            look()

        timer = self.loop.call_at(due, keep_awake)
        self._on_observation = look
        try:
            return await answer
        finally:
            self._on_observation = None
            timer.cancel()

    def observed(self) -> None:
        if self._on_observation:
            self._on_observation()

    # What the link tells us

    def outputs_sampled(self, changed: Mapping[int, int], read: Bracket, skipped: float) -> None:
        when = self.outputs.sampled(read, skipped)
        wires = self.station.outputs
        if changed and self._open:
            for number in changed:
                self.lag[wires[number].owner] = when.latest - when.earliest
            self.field.command(self.now, changed)
            # The unit gets its answer first, and need not wait for the record and the monitors.
            rest = self._send(self.field.drain())
            self._wires_changed("outputs", wires, changed, when)
            self._note(rest)
        elif changed:
            self._first_outputs.update(changed)
            self._wires_changed("outputs", wires, changed, when)
        for observer in self.observers:
            observer.sampled(read)
        self.observed()

    def inputs_delivered(self, levels: Mapping[int, int], when: Bracket) -> None:
        for number, level in levels.items() if self.unconfirmed else ():
            queued = self.unconfirmed.get(number)
            if queued and queued[0] == level and queued[1] <= when.earliest:
                del self.unconfirmed[number]
        self.stimulated = self.now
        self._wires_changed("inputs", self.station.inputs, levels, when)
        self.observed()

    def _wires_changed(
        self, kind: str, wires: Mapping[int, Wire], levels: Mapping[int, int], when: Bracket
    ) -> None:
        values, facts = {}, self.facts
        if kind not in self._heard:
            self._heard.add(kind)
            first = first_inputs if kind == "inputs" else first_outputs
            return facts.start_with(first(self.station, dict(levels)))
        for number, level in levels.items():
            wire = wires[number]
            key, value = (wire.name, WIRE), level ^ wire.invert
            if facts.value(key) is None:
                facts.put(key, value, ALWAYS)
                continue
            values[wire.name] = value
            lag = self.lag.get(wire.owner, 0.0) if kind == "inputs" else 0.0
            facts.put(key, value, Bracket(when.earliest - lag, when.latest) if lag else when)
        if values:
            self.record_change(kind, when, {"values": values})

    def link_event(self, what: str, **detail: object) -> None:
        self.stimulated = self.now
        self.record("link", what=what, **detail)

    def link_doubted(self, reason: str) -> None:
        self.find("inconclusive", "link", reason)

    def link_disturbed(self, reason: str) -> None:
        self.link_event("disturbed", reason=reason)
        self.abort(Disturbed(reason))

    def link_failed(self, reason: str) -> None:
        self.link_event("down", reason=reason)
        self.abort(RigError(reason))
