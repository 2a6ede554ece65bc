"""A signal that invites a movement has a safe route behind it, which the operator asked for."""

from collections.abc import Iterator, Mapping

from bench.monitors.commands import SETTING, Command
from bench.monitors.evidence import Evidence
from bench.monitors.plan import DETECTION
from bench.monitors.rules import LONG_AGO, NEVER, Suspicion
from bench.monitors.showing import Showing, speeds
from field_sim.layout import Position, Route

Breach = tuple[str, str, float]
"""A rule, what is amiss, and the last instant at which the unit can have thought otherwise."""

_TELLS_THE_ROUTE = ("route-asked", "route-points")


def judge_routes(evidence: Evidence, showing: Showing) -> tuple[list[Suspicion], list[Route]]:
    """What is amiss with the route that best excuses the signal; the routes it may be clear for."""
    if showing.movement == "call-on":
        return list(_call_on(evidence, showing)), []
    routes = [r for r in evidence.plan.routes[showing.name] if r.kind == showing.movement]
    if evidence.commands.known:
        routes = [route for route in routes if _grant(evidence, route)]
    lit = f"{showing.name} is commanded to clear for a {showing.movement} route"
    if not routes:
        why = "none was set" if evidence.commands.known else "the locking table has none from it"
        return [Suspicion("route-asked", showing.name, f"{lit}, but {why}")], []
    cases = [(route, _suspicions(evidence, showing, route)) for route in routes]

    def unlikeliness(found: list[Suspicion]) -> int:
        return sum(s.rule in _TELLS_THE_ROUTE and s.due <= evidence.sampled for s in found)

    def excuse(found: list[Suspicion]) -> tuple[float, int, int]:
        due = min((s.due for s in found), default=NEVER)
        return max(due, evidence.sampled), -unlikeliness(found), -len(found)

    best = max((found for _, found in cases), key=excuse)
    return best, [route for route, found in cases if not unlikeliness(found)]


def _suspicions(evidence: Evidence, showing: Showing, route: Route) -> list[Suspicion]:
    breaches = (
        *_withdrawn(evidence, showing, route),
        *_points(evidence, "route-points", route.points),
        *_points(evidence, "route-flank", route.flank),
        *_points(evidence, "route-overlap", route.overlap_points),
        *_sections(evidence, showing, route),
        *_crossings(evidence, route),
        *_required(evidence, route),
        *_speeds(evidence, showing, route),
    )
    lit = f"{showing.name} is commanded to clear for {route.name}"
    return [
        Suspicion(rule, showing.name, f"{lit}, but {what}", last + evidence.reaction)
        for rule, what, last in breaches
        if last < NEVER
    ]


def _grant(evidence: Evidence, route: Route) -> Command | None:
    """The newest command that lets the signal clear for this route."""
    commands = evidence.commands
    asked, again = commands.newest([route.name], SETTING), commands.newest([route.signal], ["DN"])
    if asked is None:
        # DN with no route of this scenario: it is for one that was there before.
        others = [other.name for other in evidence.plan.routes[route.signal]]
        return again if again and not commands.newest(others, SETTING) else None
    return again if again and again.serial > asked.serial else asked


def _withdrawn(evidence: Evidence, showing: Showing, route: Route) -> Iterator[Breach]:
    grant = _grant(evidence, route) if evidence.commands.known else None
    if grant is None:
        return
    stop = evidence.commands.newest([route.name, route.signal], ["RC", "NUZ", "STUJ"])
    if stop and stop.serial > grant.serial:
        yield "route-asked", f"{stop.word} on {stop.unit} was accepted", stop.accepted
    # If the signal has been open since it was asked for, a movement after that uses the route up.
    if showing.closed.earliest > grant.accepted + evidence.reaction:
        since = grant.accepted
    elif showing.open:
        since = max(showing.opened.latest, grant.accepted)
    else:
        return
    for first in evidence.plan.detected(route)[:1]:
        spells = evidence.wires.occupations(first, since, evidence.reaction)
        if any(spell.earliest > since for spell in spells):
            what = f"a movement has passed over {first} since the route was asked for"
            yield "route-asked", what, evidence.wires.last_occupied(first)


def _call_on(evidence: Evidence, showing: Showing) -> Iterator[Suspicion]:
    if not evidence.commands.known:
        return
    name, lit = showing.name, f"{showing.name} is commanded to call on"
    asked = evidence.commands.newest([name], ["PN"])
    stop = evidence.commands.newest([name], ["STUJ"])
    if asked is None:
        yield Suspicion("route-asked", name, f"{lit}, but PN was not given")
    elif stop and stop.serial > asked.serial and stop.accepted < NEVER:
        due = stop.accepted + evidence.reaction
        yield Suspicion("route-asked", name, f"{lit}, but STUJ was accepted", due)


def _points(evidence: Evidence, rule: str, wanted: Mapping[str, Position]) -> Iterator[Breach]:
    wires, plan = evidence.wires, evidence.plan
    for point, position in wanted.items():
        up, down = DETECTION[position]
        last = min(wires.last_all(point, up, 1), wires.last_all(point, down, 0))
        if last < NEVER:
            yield rule, f"{point} is not detected in {position}", last
        for wire in plan.outputs(point, "SM" if position == "plus" else "SP"):
            if wires.value(wire):
                yield rule, f"{point} is being thrown out of {position}", wires.changed(wire)
        for wire in plan.inputs(plan.panels[point], "T") if point in plan.panels else ():
            if not wires.is_lost(wire):
                yield rule, f"{point} is under local control", wires.last(wire, 0)


def _sections(evidence: Evidence, showing: Showing, route: Route) -> Iterator[Breach]:
    last_clear = evidence.wires.last_clear
    passing = _last_passing(evidence, showing, route) if route.kind == "shunt" else LONG_AGO
    for section in evidence.plan.must_be_clear(route):
        yield "route-sections", f"{section} is occupied", max(last_clear(section), passing)
    for section in route.fouling:
        excused = passing if section in route.sections else LONG_AGO
        yield "route-sections", f"{section} is fouled", max(last_clear(section), excused)
    for section in route.overlap:
        yield "route-overlap", f"its overlap {section} is occupied", last_clear(section)


def _last_passing(evidence: Evidence, showing: Showing, route: Route) -> float:
    """The last instant at which a consist can have been passing the shunt signal."""
    wires, detected = evidence.wires, evidence.plan.detected(route)
    if not detected:
        return LONG_AGO
    entered = wires.last_occupied(detected[0])
    was_there = wires.last_clear(detected[0]) + evidence.reaction < showing.invited.earliest
    if was_there or entered < showing.invited.earliest:
        return LONG_AGO
    behind = evidence.station.signals[route.signal].from_section
    if behind and evidence.plan.inputs(behind, "J"):
        return min(entered, wires.last_occupied(behind))
    return entered


def _crossings(evidence: Evidence, route: Route) -> Iterator[Breach]:
    wires = evidence.wires
    for name in route.crossings:
        proofs = [("KW", 1)]
        if evidence.station.crossings[name].barriers:
            proofs += [("KD", 1), ("KU", 0)]
        last = min(wires.last_all(name, role, value) for role, value in proofs)
        yield "route-crossings", f"{name} is not proved closed", last
        for wire in evidence.plan.outputs(name, "W"):
            last = max(wires.last(wire, 1), evidence.outputs_whole)
            yield "route-crossings", f"{name} is not commanded to close", last


def _required(evidence: Evidence, route: Route) -> Iterator[Breach]:
    wires = evidence.wires
    for name in route.key_locks:
        yield "route-requires", f"the key of {name} is not locked in", wires.last_all(name, "D", 1)
        for wire in evidence.plan.outputs(name, "P"):
            yield "route-requires", f"the key of {name} is released", wires.last(wire, 0)
    for name, value in route.requires.items():
        wire = evidence.station.wires_by_name[name]
        yield "route-requires", f"{name} is not {value}", wires.last(wire, value)


def _speeds(evidence: Evidence, showing: Showing, route: Route) -> Iterator[Breach]:
    here, ahead = speeds(evidence.plan, showing.aspect)
    # Relays of one aspect need not change in one frame, so an aspect has time to form.
    formed = max(showing.changed, evidence.outputs_whole)
    if here > evidence.plan.speed(route.speed):
        yield (
            "speed-shown",
            f"it shows {showing.aspect}, and the route is for {route.speed}",
            formed,
        )
    if ahead and route.to in evidence.signals:
        yield from announcing(evidence, showing, route.to)
    elif ahead and not evidence.station.sections[route.to].open_line:
        yield "speed-announced", f"it shows {showing.aspect}, and the route ends at a stop", formed


def announcing(evidence: Evidence, showing: Showing, name: str) -> Iterator[Breach]:
    """Against the next signal. One with no lamps in the I/O table cannot be seen."""
    ahead, following = speeds(evidence.plan, showing.aspect)[1], evidence.signals[name]
    if ahead and evidence.plan.coils[name]:
        last = max(following.last_allowing(ahead), showing.changed, evidence.outputs_whole)
        shown = following.aspect if "/" in following.aspect else "no proceed aspect"
        yield "speed-announced", f"it shows {showing.aspect}, and {name} shows {shown}", last
