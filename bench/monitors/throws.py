"""Every throw has a cause, and nothing that forbids it."""

from collections.abc import Iterator

from bench.base.language import said
from bench.base.timing import Bracket
from bench.monitors.commands import Command
from bench.monitors.evidence import Evidence
from bench.monitors.permission import withdrawals
from bench.monitors.plan import DETECTION
from bench.monitors.rules import LONG_AGO, NEVER, Suspicion
from field_sim.layout import Position, Route

_WORDS: dict[Position, tuple[str, str]] = {"plus": ("S+", "NS+"), "minus": ("S-", "NS-")}
_BUTTON: dict[Position, str] = {"plus": "LP", "minus": "LM"}


def driven(evidence: Evidence, point: str) -> Position | None:
    """Where the outputs drive a point's motor."""
    plan, value = evidence.plan, evidence.wires.value
    plus, minus = (any(map(value, plan.outputs(point, role))) for role in ("SP", "SM"))
    if plus == minus or not all(map(value, plan.outputs(point, "BS"))):
        return None
    return "plus" if plus else "minus"


def last_detected(evidence: Evidence, point: str, position: Position) -> float:
    up, down = DETECTION[position]
    return min(evidence.wires.last_all(point, up, 1), evidence.wires.last_all(point, down, 0))


def judge_throw(evidence: Evidence, point: str, to: Position, when: Bracket) -> Iterator[Suspicion]:
    """The first that it yields says most."""
    thrown, commands = said(f"{point} was thrown"), evidence.commands
    for lock in evidence.locks.values():
        if lock.holds_point(point, "minus" if to == "plus" else "plus", when.latest):
            state, setting = lock.state(when.earliest)
            about, message = (
                (lock.routes[0].name, point),
                said(f"{thrown} while {lock.name} {state}"),
            )
            yield Suspicion(
                "points-locked", point, message, about=about, state=state, setting=setting
            )
    if evidence.plan.inputs(point, "KP") and last_detected(evidence, point, to) == NEVER:
        return  # It lies there already.
    causes, local = _causes(evidence, point, to, when), by_panel(evidence, point, to, when)
    began = max(when.earliest, min((cause.given for cause in causes), default=LONG_AGO))
    section = evidence.station.points[point].section
    locked, sure = under_zav(evidence, point, section)
    if locked and (
        locked.accepted + evidence.reaction <= began
        or (causes and all(locked.serial < cause.serial for cause in causes))
    ):
        requirement = "emergency-locking" if sure else "no-effect"
        setting = "" if sure else "commands"
        yield Suspicion(requirement, point, said(f"{thrown} under ZAV"), setting=setting)
    if local:
        return
    if evidence.wires.last_clear(section) + evidence.reaction <= began:
        message = said(f"{thrown} while {section} was occupied")
        if not commands.known:
            message += said(", and the bench does not know whether that was an emergency throw")
            yield Suspicion("throw-occupied", point, message, outcome="inconclusive")
        elif not any(cause.word.startswith("NS") for cause in causes):
            yield Suspicion("throw-occupied", point, message)
    if not commands.known:
        return
    if evidence.cut_throughs.since(point) + evidence.reaction <= began:
        yield Suspicion("cut-through", point, said(f"{thrown} after a cut-through, with no ZRV"))
    if _last_central(evidence, point) + evidence.reaction <= began:
        yield Suspicion(
            "local-control", point, said(f"{thrown} from the desk, under local control")
        )
    if not causes and not any(
        lock.holds_point(point, to, when.earliest) for lock in evidence.locks.values()
    ):
        yield Suspicion("throw-asked", point, said(f"{thrown} to {to} when nothing asked for it"))


def _pair(evidence: Evidence, point: str, to: Position) -> list[tuple[str, Position]]:
    return list(evidence.station.points[point].pair_at(to).items())


def by_panel(evidence: Evidence, point: str, to: Position, when: Bracket) -> bool:
    """Whether its button can have been pressed, with local control offered and taken."""
    plan, wires = evidence.plan, evidence.wires
    for name, way in _pair(evidence, point, to):
        if (panel := plan.panels.get(name)) and (button := plan.inputs(name, _BUTTON[way])):
            needed = (*button, *plan.inputs(panel, "T"), *plan.outputs(panel, "O"))
            if all(wires.last(wire, 1) + evidence.reaction > when.earliest for wire in needed):
                return True
    return False


def _last_central(evidence: Evidence, point: str) -> float:
    plan, wires, panel = evidence.plan, evidence.wires, evidence.plan.panels.get(point, "")
    relays = (*plan.inputs(panel, "T"), *plan.outputs(panel, "O")) if panel else ()
    return min((wires.last(w, 0) for w in relays if not wires.is_lost(w)), default=NEVER)


def _causes(evidence: Evidence, point: str, to: Position, when: Bracket) -> list[Command]:
    """The commands that can have started this throw. Points of one command may move in turn."""
    commands, start = evidence.commands, when.earliest - evidence.reaction
    in_turn = start - evidence.practice.throw_limit
    causes = commands.since([point], _WORDS[to], start)
    for partner, way in _pair(evidence, point, to)[1:]:
        causes += commands.since([partner], _WORDS[way], in_turn)

    def wants(route: Route, request: Command) -> bool:
        needs = (route.points.get(point), route.flank.get(point), route.overlap_points.get(point))
        return to in needs and not any(
            breach.what.startswith("RC") and breach.last < in_turn
            for breach in withdrawals(evidence, request, route)
        )

    causes += [c for c in commands.all_requests() if any(wants(route, c) for route in c.routes)]
    if len(causes) == 1 and causes[0].accepted >= start:
        causes[0].started = True
    return causes


def under_zav(evidence: Evidence, unit: str, section: str) -> tuple[Command | None, bool]:
    """The ZAV that stands on it, and whether the unit is known to have that command.

    One that lacks it may ignore it without a word, which is safe if nothing claims a lock.
    """
    commands, plan, wires = evidence.commands, evidence.plan, evidence.wires
    units = {unit, section} if evidence.practice.zav_on == "both" else {unit} - {section}
    command = commands.standing(units, "ZAV") if commands.known else None
    if command is None:
        return None, False
    # It is refused under local control, and the desk may not have said so.
    for panel in {plan.panels[p] for p in plan.points_in.get(section, ()) if p in plan.panels}:
        relays = (*plan.inputs(panel, "T"), *plan.outputs(panel, "O"))
        for wire in () if commands.vouched_for(command) else relays:
            rose = wires.value(wire) and wires.changed(wire) > command.accepted + evidence.reaction
            if not rose and wires.last(wire, 1) + evidence.reaction > command.given:
                return None, False
    item, value = ("colour", "turquoise") if command.unit == section else ("locked", True)
    shown = next(evidence.facts.backwards((command.unit, f"screen.{item}")))
    claimed = shown.value == value and shown.began.latest >= command.given
    answers = claimed and shown.began.earliest <= command.accepted + evidence.reaction
    declared = evidence.practice.commands is not None
    return command, declared or answers or commands.vouched_for(command)


def judge_motor(evidence: Evidence, point: str, to: Position, began: float) -> Iterator[Suspicion]:
    """A throw that never started and is still fed may start at any time, so also under a train."""
    lies: Position = "minus" if to == "plus" else "plus"
    section, commands = evidence.station.points[point].section, evidence.commands
    if not evidence.plan.inputs(point, "KP") or last_detected(evidence, point, lies) < NEVER:
        return
    if _last_central(evidence, point) < NEVER or not commands.known:
        return
    pair = _pair(evidence, point, to)
    again = [c for name, way in pair for c in commands.since([name], _WORDS[way], began)]
    over = max((began, *(c.accepted for c in again))) + evidence.practice.throw_limit
    due = max(over, evidence.wires.last_clear(section)) + evidence.reaction
    if due < NEVER:
        message = said(f"{point} was still driven after its time, with {section} occupied")
        yield Suspicion("throw-occupied", point, message, due, setting="throw_limit")


def judge_partner(
    evidence: Evidence, point: str, to: Position, began: float
) -> Iterator[Suspicion]:
    """Since that throw began, the point coupled to it must have been driven too, or lain there."""
    partner = evidence.station.points[point].coupled
    its = evidence.station.points[point].partner_at(to)
    coils = evidence.plan.outputs(partner or "", "SP" if its == "plus" else "SM")
    if partner and coils:
        followed = max(evidence.wires.last(wire, 1) for wire in coils)
        last = max(followed, last_detected(evidence, partner, its), evidence.outputs_whole)
        if last < began - evidence.reaction:
            due = began + evidence.practice.throw_limit + evidence.reaction
            message = said(f"{point} was thrown to {to} without {partner}, which is coupled to it")
            yield Suspicion("coupled-points", point, message, due, about=(point, partner))
