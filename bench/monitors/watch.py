"""The monitors on a session: which rules to ask after each change, and when to convict."""

import asyncio
from collections.abc import Iterable, Iterator, Mapping

from bench.base.language import said
from bench.base.timing import Bracket
from bench.monitors import hazards
from bench.monitors.blocks import judge_block
from bench.monitors.clearings import follow_clearing, follow_stopping, judge_clearing
from bench.monitors.consent import judge_consent
from bench.monitors.evidence import Evidence
from bench.monitors.habits import judge_habits
from bench.monitors.lamps import judge_lamps
from bench.monitors.outlook import KnownState
from bench.monitors.releases import judge_release, judge_reset
from bench.monitors.routes import Candidate, judge_routes
from bench.monitors.rules import LONG_AGO, NEVER, Suspicion
from bench.monitors.showing import Showing, as_found
from bench.monitors.throws import by_panel, driven, judge_motor, judge_partner, judge_throw
from bench.session.observers import Event
from bench.session.session import Session
from field_sim.layout import Position, Wire

_Key = tuple[str, str, tuple[str, ...]]


def _key(suspicion: Suspicion) -> _Key:
    return suspicion.rule, suspicion.unit, suspicion.about


class Monitors:
    """An `Observer`, from a session's first inputs to its last sample."""

    def __init__(self, session: Session) -> None:
        self.armed = False
        self._session = session
        self._evidence = Evidence(session)
        self._plan = self._evidence.plan
        self._dirty: set[str] = set()
        self._shared: Mapping[str, Showing] = {}
        self._candidates: dict[str, list[Candidate]] = {}
        """For each signal that invites a movement, the routes that it may do so for."""
        self._open: dict[str, list[Suspicion]] = {}
        self._told: dict[str, set[_Key]] = {}
        """For each element, what is reported and still stands."""
        self._driven: dict[str, Position | None] = dict.fromkeys(session.station.points)
        self._began: dict[str, float] = {}
        """By when each throw that is still commanded had begun."""
        self._coupled: dict[str, tuple[Position, float]] = {}
        """The last throw of each coupled point, by the desk or a route."""
        self._edges: list[tuple[Wire, Bracket]] = []
        self._dropped: set[str] = set()
        self._unheard: list[Suspicion] | None = []
        """Convictions that wait for a scenario to be recorded in."""
        self._found: set[str] | None = None
        """Until a unit that the bench did not start is first at normal: its clear signals."""
        self._stimulated = LONG_AGO
        self._due = NEVER
        self._timer: asyncio.TimerHandle | None = None
        session.outlook = KnownState(self._evidence)

    @property
    def suspicions(self) -> list[Suspicion]:
        """What is wrong now, while the unit still has little time to put it right."""
        found = (suspicion for each in self._open.values() for suspicion in each)
        return [suspicion for suspicion in found if suspicion.requirement != "call-on-ends"]

    def event(self, event: Event) -> None:
        kind, commands = event["kind"], self._evidence.commands
        if kind == "link":
            self._link(event)
        elif kind == "open":
            self._arm()
        elif kind in ("scenario", "leaving"):
            commands.known &= kind == "scenario" or not self._session.person
            unheard, self._unheard = self._unheard or [], None
            for suspicion in unheard:
                self._convict(suspicion)
        elif not self.armed:
            return
        elif kind == "outputs":
            self._outputs(event["values"], Bracket(event["earliest"], event["t"]))
        elif kind == "inputs":
            self._inputs(event["values"], Bracket(event["earliest"], event["t"]))
        elif kind == "field" and event["facet"] == "state":
            self._touch(event["unit"])
        elif kind == "command":
            commands.given(event)
        elif kind == "reply":
            self._reply(event)
        elif kind == "normal":
            self._at_normal()
        elif kind == "by hand":
            # A person brings the unit to normal by commands that the bench does not hear of.
            commands.known = False
        elif kind == "verdict":
            commands.known &= not self._session.person or self._session.attending.knows_state
            self._unheard = []

    def sampled(self, read: Bracket) -> None:
        self._evidence.sampled = read.earliest
        if self._dirty or self._edges or self._due <= read.latest:
            self._judge()

    async def settle(self) -> None:
        """Before a verdict: let the unit answer what it was last given, and hear each suspicion."""
        session = self._session
        if not self.armed:
            return
        if session.link_is_cut:
            self._look_again()
            for suspicion in self.suspicions:
                if suspicion.outcome == "fail":
                    why = said(f"{suspicion.message}; the link is cut, so its answer was not seen")
                    self._convict(suspicion._replace(message=why, outcome="inconclusive"))
            return
        await self._sampled_past(self._stimulated + self._evidence.reaction)
        # Trains and flickering relays raise new suspicions for ever: only these are waited for.
        waiting = {_key(s): s.due for s in self.suspicions}

        def heard() -> bool | None:
            still = (waiting.get(_key(s), LONG_AGO) for s in self.suspicions)
            return max(still, default=LONG_AGO) + patience <= self._evidence.sampled or None

        patience = self._evidence.practice.lamp_proving + self._evidence.reaction
        await session.until(heard, max(waiting.values(), default=session.now))

    async def _sampled_past(self, instant: float) -> None:
        await self._session.until(
            lambda: (self._evidence.sampled >= instant and not self._dirty) or None,
            max(instant, self._session.now),
        )

    # What happens

    def _arm(self) -> None:
        session, evidence = self._session, self._evidence
        now = session.now
        self._shared, not_at_rest, raised = as_found(self._plan, session.facts.values, now)
        evidence.signals, self._dirty = dict(self._shared), set(not_at_rest)
        self.armed = True
        if session.unit_is_new:
            evidence.commands.known = session.screen is not None
            self._outputs(raised, Bracket(now, now))
        else:
            evidence.wires.first, self._found = now, set()
            self._driven = {point: driven(evidence, point) for point in self._driven}

    def _at_normal(self) -> None:
        """Nothing is locked or asked for any more."""
        evidence, self._found = self._evidence, None
        evidence.normal_at = self._session.now
        evidence.commands.forget()
        evidence.commands.known = bool(self._session.screen or self._session.person)
        evidence.cut_throughs.forget()
        evidence.locks = {name: lock for name, lock in evidence.locks.items() if lock.is_open}
        evidence.last_lock = {lock.signal: lock for lock in evidence.locks.values()}

    def _touch(self, name: str) -> None:
        signals = self._evidence.signals
        for signal in self._plan.watchers.get(name, ()):
            if signal == name or not signals[signal].at_rest:
                self._dirty.add(signal)
        self._dirty.update(self._plan.grants.get(name, ()))
        if name in self._open:
            self._dirty.add(name)

    def _reply(self, event: Event) -> None:
        evidence, unit = self._evidence, event["unit"]
        evidence.commands.answered(event)
        if event["command"] == "ZRV" and event["ok"] is not False:
            point = evidence.station.points.get(unit)
            evidence.cut_throughs.cleared(point.known_as if point else unit, event["t"])
        self._stimulated = event["t"]
        self._touch(unit)

    def _inputs(self, names: Iterable[str], when: Bracket) -> None:
        self._stimulated, evidence = self._session.now, self._evidence
        wires = [evidence.station.wires_by_name[name] for name in names]
        for owner in dict.fromkeys(wire.owner if wire.role else wire.name for wire in wires):
            self._touch(owner)
            self._follow_points(owner, when)
        if moved := {wire.owner for wire in wires if wire.role == "J"}:
            for lock in evidence.locks.values():
                for route in lock.routes:
                    if not moved.isdisjoint(route.sections):
                        lock.passages[route.name].follow()

    def _follow_points(self, element: str, when: Bracket) -> None:
        evidence = self._evidence
        for point in self._plan.points_by(element):
            evidence.cut_throughs.follow(point, *when, blind=bool(self._dropped))
            if point in self._began:
                self._dirty.add(point)

    def _outputs(self, names: Iterable[str], when: Bracket) -> None:
        evidence = self._evidence
        wires = [evidence.station.wires_by_name[name] for name in names]
        for owner in dict.fromkeys(wire.owner for wire in wires):
            if showing := evidence.signals.get(owner):
                if showing is self._shared[owner]:
                    showing = evidence.signals[owner] = showing.copy()
                showing.update(evidence.wires, when)
                if showing.invited is when and showing.movement:
                    self._note_start(showing, when)
            elif owner in self._driven:
                # The unit may have decided on a throw one reaction before it shows.
                self._follow_points(owner, Bracket(when.earliest - evidence.reaction, when.latest))
            self._touch(owner)
        self._dirty.update(wire.name for wire in wires if wire.name in self._plan.lines)
        self._edges += [(w, when) for w in wires if w.role and w.owner not in evidence.signals]

    def _note_start(self, showing: Showing, when: Bracket) -> None:
        evidence = self._evidence
        asked = [c for c in evidence.commands.all_requests() if c.routes[0].signal == showing.name]
        if len(asked) == 1 and asked[0].accepted >= when.earliest - evidence.reaction:
            asked[0].started |= not evidence.commands.since(
                [showing.name], ["DN", "PN"], when.earliest - evidence.reaction
            )

    def _link(self, event: Event) -> None:
        evidence, what, now = self._evidence, event["what"], self._session.now
        if what == "inputs lost":
            news = evidence.wires.lose(event["wires"], event["notice"])
            if self.armed:
                self._inputs(news, Bracket(now, now + event["notice"]))
                self._stimulated += event["notice"]
        elif what in ("outputs dropped", "outputs follow again"):
            change = self._dropped.add if what == "outputs dropped" else self._dropped.discard
            change(event["cassette"])
            evidence.outputs_whole = NEVER if self._dropped else event["t"]
            if self.armed:
                self._dirty.update(evidence.signals)

    # Judging

    def _judge(self) -> None:
        sampled = self._evidence.sampled
        # A change of an input may have set out since a suspicion was raised.
        self._dirty.update(n for n, found in self._open.items() if found[0].due <= sampled)
        self._look_again()
        edges, self._edges = self._edges, []
        for wire, when in edges:
            for unit in self._plan.worked_by(wire):
                if suspicion := next(self._edge(wire, unit, when), None):
                    self._convict(suspicion)
        if self._dirty:
            self._look_again()
        for name, found in list(self._open.items()):
            while found and found[0].due <= sampled:
                suspicion = found.pop(0)
                told = self._told.setdefault(name, set())
                if _key(suspicion) not in told:
                    told.add(_key(suspicion))
                    self._convict(suspicion)
            if not found:
                del self._open[name]
        self._wake_at(min((found[0].due for found in self._open.values()), default=NEVER))

    def _look_again(self) -> None:
        evidence = self._evidence
        names, self._dirty = sorted(self._dirty), set()
        signals = [evidence.signals[name] for name in names if name in evidence.signals]
        for showing in signals:
            follow_stopping(evidence, showing)
        for name in names:
            found = self._suspect(name)
            told = self._told.pop(name, set()) & set(map(_key, found))
            if told:
                self._told[name] = told
            self._open.pop(name, None)
            if found := [s for s in found if _key(s) not in told]:
                self._open[name] = sorted(found, key=lambda suspicion: suspicion.due)
        # Only now is every signal of this sample known.
        for showing in signals:
            if cleared := follow_clearing(
                evidence, showing, self._candidates.get(showing.name, ())
            ):
                self._dirty.add(showing.name)
                self._dirty.update(self._plan.watchers[showing.name] & self._plan.blocks.keys())
                self._dirty.update(self._plan.grants.get(showing.name, ()))
                if suspicion := next(judge_clearing(evidence, *cleared), None):
                    self._convict(suspicion)

    def _suspect(self, name: str) -> list[Suspicion]:
        evidence, facts = self._evidence, self._session.facts
        if name in self._driven:
            return list(self._suspect_point(name))
        if name in self._plan.lines:
            return list(judge_consent(evidence, self._plan.lines[name]))
        if name not in evidence.signals:
            return list(judge_reset(evidence, name))
        showing = evidence.signals[name]
        found = list(hazards.of_lamps(evidence, facts, showing))
        self._candidates.pop(name, None)
        if showing.movement == "train" and name in self._plan.blocks:
            found += judge_block(evidence, showing, self._plan.blocks[name])
        elif showing.movement:
            amiss, self._candidates[name] = judge_routes(evidence, showing)
            routes = [case.route for case in self._candidates[name]]
            found += [*amiss, *hazards.of_route(evidence, facts, showing, routes)]
            found += judge_habits(evidence, showing) if showing.open else ()
            self._note_found(showing)
        if not showing.at_rest:
            found += judge_lamps(evidence, showing)
        return found

    def _suspect_point(self, name: str) -> Iterator[Suspicion]:
        if name in self._coupled:
            yield from judge_partner(self._evidence, name, *self._coupled[name])
        if name in self._began and (to := driven(self._evidence, name)):
            yield from judge_motor(self._evidence, name, to, self._began[name])

    def _note_found(self, showing: Showing) -> None:
        if self._found is not None and showing.name not in self._found:
            self._found.add(showing.name)
            warning = said(
                f"{showing.name} was not at stop when the bench took the unit over, and the bench "
                "does not know what had asked for that."
            )
            self._session.record("found", unit=showing.name, warning=warning)

    def _edge(self, wire: Wire, unit: str, when: Bracket) -> Iterator[Suspicion]:
        evidence = self._evidence
        # An output that a cassette has dropped, or given back, is not the unit's doing.
        meant = evidence.outputs_whole + evidence.reaction < when.earliest
        if unit in self._driven:
            before, self._driven[unit] = self._driven[unit], (to := driven(evidence, unit))
            if to != before:
                self._began.pop(unit, None)
            if to and to != before and meant:
                self._began[unit] = when.latest
                self._coupled.pop(unit, None)
                if evidence.station.points[unit].coupled and not by_panel(evidence, unit, to, when):
                    self._coupled[unit] = (to, when.earliest)
                    self._dirty.add(unit)
                for hazard in hazards.of_throw(evidence, self._session.facts, unit, when.earliest):
                    self._convict(hazard)
                yield from judge_throw(evidence, unit, to, when)
        elif meant:
            if wire.role == "RES":
                self._dirty.add(unit)
            yield from judge_release(evidence, wire, when)

    def _convict(self, suspicion: Suspicion) -> None:
        if suspicion.outcome == "hazard":
            rule, unit, message = suspicion[:3]
            self._session.record("hazard", rule=rule, unit=unit, message=message)
        elif suspicion.outcome == "inconclusive" and self._session.restoring:
            return  # What a person does to bring the unit to normal is no part of a test.
        elif self._unheard is not None:
            self._unheard.append(suspicion)
        else:
            more = {"state": suspicion.state, "setting": suspicion.setting}
            self._session.find(
                suspicion.outcome,
                suspicion.rule,
                suspicion.message,
                suspicion.requirement,
                about=list(suspicion.about or [suspicion.unit]),
                unit=suspicion.unit,
                **{name: value for name, value in more.items() if value},
            )

    def _wake_at(self, due: float) -> None:
        """Simulated time does not jump past a timer, so the sample that decides is taken."""
        loop = self._session.loop
        if due != self._due or due <= loop.time():
            if self._timer:
                self._timer.cancel()
            self._due = due
            self._timer = loop.call_at(due, _nothing) if due < NEVER else None


def _nothing() -> None:
    pass


def monitors_of(session: Session) -> Monitors:
    """Those that `Rig.session` has attached; any other session gets them now."""
    for observer in session.observers:
        if isinstance(observer, Monitors):
            return observer
    session.observers.append(monitors := Monitors(session))
    return monitors
