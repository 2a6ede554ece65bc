"""The monitors on a session: which rules to ask after each change, and when to convict."""

import asyncio
from collections.abc import Iterable, Iterator

from bench.base.timing import Bracket
from bench.monitors import hazards
from bench.monitors.commands import Commands
from bench.monitors.evidence import Evidence
from bench.monitors.lamps import judge_lamps
from bench.monitors.locks import Lock, Locks
from bench.monitors.routes import judge_routes
from bench.monitors.rules import LONG_AGO, NEVER, RULES, Suspicion
from bench.monitors.showing import Showing
from bench.monitors.throws import driven, judge_release, judge_throw
from bench.session.facts import ALWAYS
from bench.session.session import Event, Session
from field_sim.layout import Position, Route, Wire


class Monitors:
    """An `Observer`, armed from a scenario's `normal` to its `verdict`."""

    rules = RULES

    def __init__(self, session: Session) -> None:
        self.armed = False
        self._session = session
        self._evidence = Evidence(session)
        self._plan = self._evidence.plan
        self._locks = Locks(self._evidence)
        self._dirty: set[str] = set()
        self._routes: dict[str, list[Route]] = {}
        """For each signal that invites a movement, the routes that it may do so for."""
        self._open: dict[str, list[Suspicion]] = {}
        self._told: dict[str, set[tuple[str, str]]] = {}
        """For each signal, the rules and units that are reported and still stand."""
        self._driven: dict[str, Position | None] = {}
        self._edges: list[tuple[Wire, Bracket]] = []
        self._dropped: set[str] = set()
        self._stimulated = LONG_AGO
        self._due = NEVER
        self._timer: asyncio.TimerHandle | None = None

    @property
    def suspicions(self) -> list[Suspicion]:
        """What is wrong now, while the unit still has time to put it right."""
        return [suspicion for found in self._open.values() for suspicion in found]

    def event(self, event: Event) -> None:
        kind = event["kind"]
        if kind == "link":
            self._link(event)
        elif kind == "normal":
            self._arm()
        elif not self.armed:
            return
        elif kind == "outputs":
            self._outputs(event)
        elif kind == "inputs":
            self._inputs(event["values"])
        elif kind == "field" and event["facet"] == "state":
            self._touch(event["unit"])
        elif kind == "command":
            self._evidence.commands.given(event)
        elif kind == "reply":
            self._evidence.commands.answered(event)
            self._stimulated = event["t"]
            self._touch(event["unit"])
        elif kind in ("verdict", "scenario", "leaving"):
            self._disarm()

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
                    why = f"{suspicion.message}; the link is cut, so its answer was not seen"
                    session.find("inconclusive", suspicion.rule, why, about=[suspicion.unit])
            return
        await self._sampled_past(self._stimulated + self._evidence.reaction)
        # Trains and flickering relays raise new suspicions for ever: only these are waited for.
        waiting = {(s.rule, s.unit): s.due for s in self.suspicions}

        def heard() -> bool | None:
            still = (waiting.get((s.rule, s.unit), LONG_AGO) for s in self.suspicions)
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
        self._disarm()
        session, evidence = self._session, self._evidence
        evidence.commands = Commands(known=bool(session.screen or session.person))
        evidence.signals = {name: Showing(self._plan, name) for name in session.station.signals}
        for showing in evidence.signals.values():
            showing.update(evidence.wires, Bracket(ALWAYS.earliest, session.now))
        self._dirty = {name for name, showing in evidence.signals.items() if not showing.at_rest}
        self._driven = {point: driven(evidence, point) for point in session.station.points}
        self._locks = Locks(evidence)
        self.armed = True

    def _disarm(self) -> None:
        self.armed = False
        for state in (self._dirty, self._routes, self._open, self._told, self._edges):
            state.clear()
        self._wake_at(NEVER)

    def _touch(self, name: str) -> None:
        signals = self._evidence.signals
        for signal in self._plan.watchers.get(name, ()):
            if signal == name or not signals[signal].at_rest:
                self._dirty.add(signal)

    def _inputs(self, names: Iterable[str]) -> None:
        self._stimulated = self._session.now
        for name in names:
            wire = self._session.station.wires_by_name[name]
            self._touch(wire.owner if wire.role else name)

    def _outputs(self, event: Event) -> None:
        evidence, when = self._evidence, Bracket(event["earliest"], event["t"])
        wires = [evidence.station.wires_by_name[name] for name in event["values"]]
        for owner in {wire.owner for wire in wires}:
            if owner in evidence.signals:
                evidence.signals[owner].update(evidence.wires, when)
            self._touch(owner)
        self._edges += [(w, when) for w in wires if w.role and w.owner not in evidence.signals]

    def _link(self, event: Event) -> None:
        evidence, what = self._evidence, event["what"]
        if what == "inputs lost":
            news = evidence.wires.lose(event["wires"], event["notice"])
            if self.armed:
                self._inputs(news)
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
            for suspicion in self._edge(wire, when):
                self._convict(suspicion)
        for name, found in list(self._open.items()):
            while found and found[0].due <= sampled:
                suspicion = found.pop(0)
                told = self._told.setdefault(name, set())
                if (suspicion.rule, suspicion.unit) not in told:
                    told.add((suspicion.rule, suspicion.unit))
                    self._convict(suspicion)
            if not found:
                del self._open[name]
        self._wake_at(min((found[0].due for found in self._open.values()), default=NEVER))

    def _look_again(self) -> None:
        names, self._dirty = sorted(self._dirty), set()
        for name in names:
            found = self._of_signal(self._evidence.signals[name])
            told = self._told.pop(name, set()) & {(s.rule, s.unit) for s in found}
            if told:
                self._told[name] = told
            self._open.pop(name, None)
            if found := [s for s in found if (s.rule, s.unit) not in told]:
                self._open[name] = sorted(found, key=lambda suspicion: suspicion.due)
        # Only now is every signal of this sample known.
        signals = [self._evidence.signals[name] for name in names]
        locks = [self._locks.follow(s, self._routes.get(s.name, ())) for s in signals]
        for showing, lock in zip(signals, locks, strict=True):
            if lock and (conflict := next(self._conflicts(showing, lock), None)):
                self._convict(conflict)

    def _of_signal(self, showing: Showing) -> list[Suspicion]:
        evidence, facts = self._evidence, self._session.facts
        found = list(hazards.of_lamps(evidence, facts, showing))
        self._routes.pop(showing.name, None)
        if showing.movement:
            amiss, routes = judge_routes(evidence, showing)
            self._routes[showing.name] = routes
            found += [*amiss, *hazards.of_route(evidence, facts, showing, routes)]
        if not showing.at_rest:
            found += judge_lamps(evidence, showing)
        return found

    def _conflicts(self, showing: Showing, new: Lock) -> Iterator[Suspicion]:
        plan, now = self._plan, self._session.now
        cleared = f"{showing.name} clears for {new.name}"

        def shared(route: Route) -> list[str]:
            if route in new.routes:
                return []
            first, *others = (plan.shared(route, mine) for mine in new.routes)
            return [section for section in first if all(section in other for other in others)]

        for lock in self._locks:
            if lock is new:
                continue
            other = self._evidence.signals[lock.routes[0].signal]
            if other.open and other is not showing and lock.opened is other.opened:
                reasons = [plan.conflict(mine, its) for mine in new.routes for its in lock.routes]
                if all(reasons):
                    message = f"{cleared} while {other.name} is clear for {lock.name}: {reasons[0]}"
                    yield Suspicion("conflict", showing.name, message)
            elif lock.holds_any(shared, now):
                message = f"{cleared} over track that {lock.name} still locks"
                yield Suspicion("conflict", showing.name, message)

    def _edge(self, wire: Wire, when: Bracket) -> Iterator[Suspicion]:
        evidence, unit = self._evidence, wire.owner
        # An output that a cassette has dropped, or given back, is not the unit's doing.
        meant = evidence.outputs_whole + evidence.reaction < when.earliest
        if unit in self._driven:
            before, self._driven[unit] = self._driven[unit], (to := driven(evidence, unit))
            if to and to != before and meant:
                yield from judge_throw(evidence, self._locks, unit, to, when)
                yield from hazards.of_throw(evidence, self._session.facts, unit, when.earliest)
        elif meant and (wire.role, evidence.wires.value(wire)) in (("W", 0), ("P", 1)):
            yield from judge_release(evidence, self._locks, unit, when)

    def _convict(self, suspicion: Suspicion) -> None:
        rule, unit, message, _, outcome = suspicion
        if outcome == "hazard":
            self._session.record("hazard", rule=rule, unit=unit, message=message)
        else:
            self._session.find(outcome, rule, message, about=[unit])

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
