"""Outputs that must not start: a throw, a crossing's opening, a key's release."""

from collections.abc import Iterator

from bench.base.timing import Bracket
from bench.monitors.commands import SETTING, THROWING, Command
from bench.monitors.evidence import Evidence
from bench.monitors.locks import Locks
from bench.monitors.rules import NEVER, Suspicion
from field_sim.layout import Position, Route


def driven(evidence: Evidence, point: str) -> Position | None:
    """Where the outputs drive a point's motor."""
    plan, value = evidence.plan, evidence.wires.value
    plus, minus = (any(map(value, plan.outputs(point, role))) for role in ("SP", "SM"))
    if plus == minus or not all(map(value, plan.outputs(point, "BS"))):
        return None
    return "plus" if plus else "minus"


def judge_throw(
    evidence: Evidence, locks: Locks, point: str, to: Position, when: Bracket
) -> Iterator[Suspicion]:
    thrown = f"{point} is thrown to {to}"
    for lock in locks:
        if lock.holds_point(point, "minus" if to == "plus" else "plus", when.latest):
            yield Suspicion("throw-locked", point, f"{thrown} while {lock.name} locks it")
            break
    if _local(evidence, point, when):
        return
    cause = _first_cause(evidence, point, when)
    began = max(when.earliest, cause.given) if cause else when.earliest
    section = evidence.station.points[point].section
    if _emergency_locked(evidence, [point, section], cause, began):
        yield Suspicion("throw-locked", point, f"{thrown} while it is locked by ZAV")
    if evidence.wires.last_clear(section) + evidence.reaction > began:
        return
    message = f"{thrown} while {section} is occupied"
    if not evidence.commands.known:
        message += ", and the bench does not know whether that is an emergency throw"
        yield Suspicion("throw-occupied", point, message, outcome="inconclusive")
    elif not evidence.commands.since(
        _with_partner(evidence, point),
        ["NS+" if to == "plus" else "NS-"],
        when.earliest - evidence.practice.throw_limit,
    ):
        yield Suspicion("throw-occupied", point, message)


def _with_partner(evidence: Evidence, point: str) -> list[str]:
    partner = evidence.station.points[point].coupled
    return [point, partner] if partner else [point]


def _local(evidence: Evidence, point: str, when: Bracket) -> bool:
    """Whether a panel can have had control of it."""
    panels = evidence.plan.panels
    return any(
        evidence.wires.last_all(panels[name], "T", 1) + evidence.reaction > when.earliest
        for name in _with_partner(evidence, point)
        if name in panels
    )


def _first_cause(evidence: Evidence, point: str, when: Bracket) -> Command | None:
    """The earliest command that can have started this throw."""
    start, commands = when.earliest - evidence.reaction, evidence.commands
    if not commands.known:
        return None
    causes = commands.since(_with_partner(evidence, point), THROWING, start)
    causes += commands.since(evidence.station.routes, SETTING, start)
    return min(causes, key=lambda command: command.serial, default=None)


def _emergency_locked(
    evidence: Evidence, units: list[str], cause: Command | None, began: float
) -> bool:
    locked, freed = (evidence.commands.newest(units, [word]) for word in ("ZAV", "ZZAV"))
    if not evidence.commands.known or locked is None or locked.accepted == NEVER:
        return False
    if freed and freed.serial > locked.serial:
        return False
    if cause and locked.serial < cause.serial:
        return True
    return locked.accepted + evidence.reaction <= began


def judge_release(
    evidence: Evidence, locks: Locks, unit: str, when: Bracket
) -> Iterator[Suspicion]:
    """A crossing's command has dropped, or a key's release has picked up."""
    crossing = evidence.station.crossings.get(unit)

    def held_with(route: Route) -> list[str]:
        if unit not in (*route.crossings, *route.key_locks):
            return []
        under = [section for section in route.sections if crossing and section in crossing.sections]
        return under or [route.sections[0]]

    for lock in locks:
        if lock.holds_any(held_with, when.latest):
            what = f"{unit} is commanded to open" if crossing else f"the key of {unit} is released"
            yield Suspicion("early-release", unit, f"{what} while {lock.name} locks it")
            return
