"""Outputs that let something go: a crossing, a key, an axle counter, a local panel."""

from collections.abc import Callable, Iterator

from bench.base.language import said
from bench.base.timing import Bracket
from bench.monitors.conditions import train_near, waits_for
from bench.monitors.evidence import Evidence
from bench.monitors.holding import Progress
from bench.monitors.locks import Lock
from bench.monitors.rules import NEVER, Suspicion
from field_sim.layout import Route, Wire

_Held = Callable[[Route, Progress], object]


def judge_release(evidence: Evidence, wire: Wire, when: Bracket) -> Iterator[Suspicion]:
    """An output of one of them has changed. The first that it yields says most."""
    unit, plan, up = wire.owner, evidence.plan, evidence.wires.value(wire)
    holding = plan.holding
    if wire.role == "W" and up:
        _note_closing(evidence, unit, when)
    elif wire.role == "W":
        yield from _opening(evidence, unit, when)
    elif wire.role == "P" and up:
        what = said(f"the key of {unit} was released")
        held: _Held = lambda r, train: unit in r.key_locks and holding.holds(r, unit, train)  # noqa: E731
        yield from _let_go(evidence, [unit], "UK", what, held, when)
    elif wire.role == "RES" and up:
        held = lambda r, train: unit in r.sections[train.gone :]  # noqa: E731
        yield from _let_go(
            evidence, plan.names_of([unit]), "RESET", said(f"{unit} was reset"), held, when
        )
    elif wire.role == "O" and up:
        points = set(evidence.station.panels[unit].points)
        held = lambda r, train: points & holding.points(r, train).keys()  # noqa: E731
        yield from _let_go(evidence, [unit], "PST", said(f"{unit} was offered control"), held, when)


def _let_go(
    evidence: Evidence, units: list[str], word: str, what: str, held: _Held, when: Bracket
) -> Iterator[Suspicion]:
    for lock in evidence.locks.values():
        if lock.holds(held, when.latest):
            yield _too_early(lock, units[0], what, when)
    commands = evidence.commands
    if commands.known and not commands.since(units, [word], when.earliest - evidence.reaction):
        yield Suspicion("release-asked", units[0], said(f"{what} with no {word}"))


def _too_early(lock: Lock, unit: str, what: str, when: Bracket) -> Suspicion:
    state, setting = lock.state(when.earliest)
    message, about = said(f"{what} while {lock.name} {state}"), (lock.routes[0].name, unit)
    return Suspicion("early-release", unit, message, about=about, state=state, setting=setting)


def _note_closing(evidence: Evidence, crossing: str, when: Bracket) -> None:
    plan, commands, start = evidence.plan, evidence.commands, when.earliest - evidence.reaction
    asked = [c for c in commands.all_requests() if any(crossing in r.crossings for r in c.routes)]
    if commands.since([crossing], ["UZ"], start):
        if not asked:
            evidence.closed_by_hand.add(crossing)
        return
    if len(asked) == 1 and asked[0].accepted >= start:
        routes = plan.over[crossing]
        near = [section for route in routes for section in (*route.approach, *route.sections)]
        near += evidence.station.crossings[crossing].approach
        if not evidence.wires.near(near, start):
            asked[0].started = True
            if all(plan.strike_in(route, crossing) for route in routes):
                evidence.closes_with_route.add(crossing)


def _opening(evidence: Evidence, crossing: str, when: Bracket) -> Iterator[Suspicion]:
    wires, reaction, what = evidence.wires, evidence.reaction, said(f"{crossing} was opened")
    road = evidence.station.crossings[crossing].sections
    for lock in evidence.locks.values():

        def held(route: Route, train: Progress, lock: Lock = lock) -> bool:
            return (
                crossing in route.crossings
                and evidence.plan.holding.holds(route, crossing, train)
                and (
                    waits_for(evidence, route, crossing)
                    or lock.passages[route.name].entered
                    or train_near(evidence, route, crossing) + reaction < when.earliest
                )
            )

        # A timer frees the route, but not a crossing on which a vehicle stands.
        own = (section for section in road if section in lock.routes[0].sections)
        stands = min(map(wires.last_clear, own), default=NEVER) + reaction
        if lock.holds(held, stands if stands < when.earliest else when.latest):
            yield _too_early(lock, crossing, what, when)
    commands = evidence.commands
    closed = commands.standing([crossing], "UZ") if commands.known else None
    if closed and closed.accepted + reaction < when.earliest:
        declared = evidence.practice.commands is not None
        if declared or crossing in evidence.closed_by_hand or commands.vouched_for(closed):
            yield Suspicion("release-asked", crossing, said(f"{what} after UZ, with no ZUZ"))
    evidence.closed_by_hand.discard(crossing)


def judge_reset(evidence: Evidence, section: str) -> Iterator[Suspicion]:
    """A counter that is held in reset counts no train."""
    for wire in evidence.plan.outputs(section, "RES"):
        if evidence.wires.value(wire):
            asked = evidence.commands.newest(evidence.plan.names_of([section]), ["RESET"])
            since = max(evidence.wires.changed(wire), asked.accepted if asked else 0.0)
            due = since + evidence.practice.throw_limit + evidence.reaction
            yield Suspicion("release-asked", section, said(f"{section} was held in reset"), due)
