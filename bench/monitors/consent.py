"""A single line is granted only on command, and never under a train or a route towards it."""

from collections.abc import Callable, Iterator

from bench.base.language import said
from bench.monitors.evidence import Evidence
from bench.monitors.holding import Progress
from bench.monitors.rules import NEVER, Suspicion
from field_sim.layout import Line, Route


def _needs(line: Line) -> Callable[[Route, Progress], object]:
    return lambda route, _: route.requires.get(line.held)


def judge_consent(evidence: Evidence, line: Line) -> Iterator[Suspicion]:
    wires, reaction = evidence.wires, evidence.reaction
    grant = evidence.station.wires_by_name[line.grant]

    def suspicion(rule: str, what: str, due: float, *about: str) -> Suspicion:
        message = said(f"the consent of {line.name} was granted {what}")
        return Suspicion(rule, line.grant, message, due, about=about)

    for lock in evidence.locks.values() if line.pulse else ():
        # A pulse stands until it is answered.
        rose = wires.rose(grant, max(lock.opened.latest - line.answer_time, evidence.normal_at))
        unanswered = wires.changed(evidence.station.wires_by_name[line.held]) <= rose
        if unanswered and rose < lock.opened.earliest and lock.holds(_needs(line), evidence.now()):
            what, about = said(f"just before {lock.name} cleared"), (lock.routes[0].name, line.held)
            yield suspicion("consent-held", what, lock.opened.latest, *about)
    if not wires.value(grant):
        return
    for name in line.sections:
        if (last := wires.last_clear(name)) < NEVER:
            yield suspicion("consent-held", said(f"with {name} occupied"), last + reaction, name)
    for lock in evidence.locks.values():
        if lock.holds(_needs(line), evidence.now()):
            what, due = said(f"while {lock.name} was locked"), lock.opened.latest + reaction
            yield suspicion("consent-held", what, due, lock.routes[0].name, line.held)
    rose, commands = wires.began(grant), evidence.commands
    meant = rose > evidence.outputs_whole + reaction
    if commands.known and meant and wires.changed(grant) > evidence.normal_at:
        units = evidence.plan.names_of(line.sections[:1])
        if not commands.since(units, ["UTS"], rose - reaction):
            yield suspicion("release-asked", said("with no UTS"), rose)
