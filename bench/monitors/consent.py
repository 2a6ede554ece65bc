"""A single line is granted only on command, and never under a train or a route towards it."""

from collections.abc import Iterator

from bench.base.language import said
from bench.monitors.evidence import Evidence
from bench.monitors.rules import NEVER, Suspicion
from field_sim.layout import Line


def judge_consent(evidence: Evidence, line: Line) -> Iterator[Suspicion]:
    wires, reaction = evidence.wires, evidence.reaction
    grant = evidence.station.wires_by_name[line.grant]
    if not wires.value(grant):
        return

    def suspicion(rule: str, what: str, due: float, *about: str) -> Suspicion:
        message = said(f"the consent of {line.name} was granted {what}")
        return Suspicion(rule, line.grant, message, due, about=about)

    for name in line.sections:
        if (last := wires.last_clear(name)) < NEVER:
            yield suspicion("consent-held", said(f"with {name} occupied"), last + reaction, name)
    for lock in evidence.locks.values():
        if lock.holds(lambda route, _: route.requires.get(line.held), evidence.now()):
            what, due = said(f"while {lock.name} was locked"), lock.opened.latest + reaction
            yield suspicion("consent-held", what, due, lock.routes[0].name, line.held)
    rose, commands = wires.began(grant), evidence.commands
    meant = rose > evidence.outputs_whole + reaction
    if commands.known and meant and wires.changed(grant) > evidence.normal_at:
        units = evidence.plan.names_of(line.sections[:1])
        if not commands.since(units, ["UTS"], rose - reaction):
            yield suspicion("release-asked", said("with no UTS"), rose)
