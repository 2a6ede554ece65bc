"""The moments at which a signal clears and goes to stop: a lock begins, and must fit the others."""

from collections.abc import Iterator, Sequence

from bench.base.language import said
from bench.base.timing import Bracket
from bench.monitors.conditions import broken_conditions
from bench.monitors.evidence import Evidence
from bench.monitors.locks import Cause, Lock
from bench.monitors.routes import Candidate
from bench.monitors.rules import NEVER, Suspicion
from bench.monitors.showing import Showing
from bench.monitors.throws import last_detected, under_zav
from field_sim.layout import Route


def follow_stopping(evidence: Evidence, showing: Showing) -> None:
    """Before a signal is judged."""
    if showing.movement == "call-on":
        _follow_call_on(evidence, showing)
    lock = evidence.last_lock.get(showing.name)
    if lock is None:
        return
    if lock.is_open and not (showing.open and lock.opened is showing.opened):
        lock.closed = showing.opened if showing.open else showing.closed
        lock.cause = _cause(evidence, showing, lock)
    lit, changed = lock.call_on.latest == NEVER, showing.invited
    if showing.movement == "call-on" and not lit:
        lock.call_on = Bracket(changed.latest, NEVER)
    elif lit and showing.movement != "call-on":
        lock.call_on = Bracket(lock.call_on.earliest, changed.earliest)


def _follow_call_on(evidence: Evidence, showing: Showing) -> None:
    """A train that is called on over a route relies on it, though its signal never cleared."""
    commands, last, lit = evidence.commands, evidence.last_lock.get(showing.name), showing.invited
    asked = [c for c in commands.all_requests() if c.routes[0].signal == showing.name and c.started]
    if len(asked) != 1 or asked[0].routes[1:] or (last and last.opened.latest >= asked[0].given):
        return
    [route] = asked[0].routes
    lock = Lock(evidence, [route], lit, asked[0].serial)
    wanted = {**route.points, **route.flank, **route.overlap_points}
    lies = all(last_detected(evidence, point, way) == NEVER for point, way in wanted.items())
    used = evidence.wires.near(evidence.plan.must_be_clear(route), asked[0].given)
    if lies and not (used or lock.cancels(route) or lock.emergencies(route)):
        lock.closed, lock.cause, lock.is_presumed = lit, "STUJ", True
        evidence.locks[lock.name] = evidence.last_lock[showing.name] = lock


def _cause(evidence: Evidence, showing: Showing, lock: Lock) -> Cause:
    closed, route = lock.closed, lock.routes[0]
    start = closed.earliest - evidence.reaction
    if evidence.outputs_whole > start:
        return ""
    if any(b.last <= closed.latest for b in broken_conditions(evidence, showing, route)):
        return "condition"
    if evidence.commands.since([lock.signal], ["STUJ"], start):
        return "STUJ"
    cancels = [c for c in (*lock.cancels(route), *lock.emergencies(route)) if c.accepted >= start]
    # The unit may have ignored the command, and put the signal to stop for something else.
    watched = (*route.sections, *route.overlap, *route.fouling)
    alone = not evidence.wires.near(watched, start) and showing.proved_as_commanded
    return "cancel" if cancels and alone else ""


def follow_clearing(
    evidence: Evidence, showing: Showing, candidates: Sequence[Candidate]
) -> tuple[Lock, Lock | None] | None:
    """After it is judged. Returns a lock that is new, and the one whose place it takes."""
    last = evidence.last_lock.get(showing.name)
    if not (showing.open and candidates):
        return None
    if last and last.is_open:
        if any(last.is_for(case.route) for case in candidates):
            return None
        # The signal has gone to stop and cleared for another route, between two samples.
        evidence.locks.pop(last.name, None)
    serial, granted = evidence.commands.serial, [case.permission.command for case in candidates]
    if (command := granted[0]) and all(other is command for other in granted):
        evidence.commands.spend(command)
        serial = command.serial if command.started or command.word == "DN" else serial
        # An RC that came within the same sample may have found a stored route already clear.
        units = [showing.name, *(case.route.name for case in candidates)]
        crossed = evidence.commands.since(units, ["RC", "NUZ"], showing.opened.earliest)
        serial = min(
            (serial, *(c.serial - 1 for c in crossed if c.given >= showing.opened.earliest))
        )
    elif last and not any(granted):
        # It cleared again as it was cancelled, and the unit may have had that only afterwards.
        late = showing.opened.earliest - evidence.reaction
        ends = (c for r in last.routes for c in (*last.cancels(r), *last.emergencies(r)))
        serial = min((c.serial - 1 for c in ends if c.accepted >= late), default=serial)
    lock = Lock(evidence, [case.route for case in candidates], showing.opened, serial)
    before = evidence.locks.get(lock.name)
    evidence.locks[lock.name] = evidence.last_lock[showing.name] = lock
    return lock, before


def judge_clearing(evidence: Evidence, new: Lock, before: Lock | None) -> Iterator[Suspicion]:
    conflict, now = evidence.plan.holding.conflict, evidence.now()
    others = [lock for lock in evidence.locks.values() if lock is not new]
    for lock in (*others, *([before] if before else [])):
        if not evidence.plan.holding.can_conflict(lock.routes[0], new.routes[0]):
            continue
        # A route may clear again while it is still locked, but not behind its own train.
        own = any(map(lock.is_for, new.routes))
        if own and not all(passage.entered for passage in lock.passages.values()):
            continue
        if lock.holds(lambda old, t: all(conflict(old, mine, t) for mine in new.routes), now):
            old = lock.routes[0]
            element, how = conflict(old, new.routes[0], lock.passages[old.name].progress) or (
                "",
                "",
            )
            state, setting = lock.state(new.opened.earliest)
            message = said(f"{new.name} cleared {how} while {lock.name} {state}")
            about = tuple(dict.fromkeys((old.name, new.routes[0].name, element)))
            if element in old.overlap and element in new.routes[0].overlap:
                setting = "shared_overlaps"
            yield Suspicion(
                "conflict", new.signal, message, about=about, state=state, setting=setting
            )
    if len(new.routes) == 1 and not evidence.practice.routes_over_zav:
        yield from _over_zav(evidence, new, new.routes[0])


def _over_zav(evidence: Evidence, lock: Lock, route: Route) -> Iterator[Suspicion]:
    if evidence.practice.zav_on == "points":
        return
    for section in route.sections:
        locked, sure = under_zav(evidence, section, section)
        asked = evidence.commands.newest([route.name, route.signal], ["SET", "VC", "PC"])
        # Only a route that was set after it: ZAV on a set route takes nothing away.
        if locked and asked and locked.serial < asked.serial == lock.serial:
            yield Suspicion(
                "emergency-locking" if sure else "no-effect",
                lock.signal,
                said(f"{route.name} cleared over {section}, which was under ZAV"),
                about=(route.name, section),
                setting="routes_over_zav" if sure else "zav_on",
            )
