"""The conditions of a route, by the relays: each as a breach, whose time may be NEVER."""

from collections.abc import Iterator, Mapping

from bench.base.language import said
from bench.monitors.evidence import Evidence
from bench.monitors.plan import DETECTION
from bench.monitors.rules import LONG_AGO, NEVER, Breach
from bench.monitors.showing import Showing
from field_sim.layout import Position, Route


def broken_conditions(evidence: Evidence, showing: Showing, route: Route) -> list[Breach]:
    breaches = (
        *_points(evidence, "route-points", route.points),
        *_points(evidence, "route-flank", route.flank),
        *_points(evidence, "route-overlap", route.overlap_points),
        *_sections(evidence, showing, route),
        *(b for name in route.crossings for b in _crossing(evidence, showing, route, name)),
        *_required(evidence, route),
    )
    return [breach for breach in breaches if breach.last < NEVER]


def _points(evidence: Evidence, rule: str, wanted: Mapping[str, Position]) -> Iterator[Breach]:
    wires, plan = evidence.wires, evidence.plan
    for point, position in wanted.items():
        up, down = DETECTION[position]
        last = min(wires.last_all(point, up, 1), wires.last_all(point, down, 0))
        if last < NEVER:
            yield Breach(rule, point, said(f"{point} not detected in {position}"), last)
        elif (since := evidence.cut_throughs.since(point)) < NEVER and evidence.commands.known:
            yield Breach(
                "cut-through", point, said(f"{point} cut through, and no ZRV since"), since
            )
        for wire in plan.outputs(point, "SM" if position == "plus" else "SP"):
            if wires.value(wire):
                what = said(f"{point} being thrown out of {position}")
                yield Breach(rule, point, what, wires.changed(wire))
        if panel := plan.panels.get(point):
            for wire in (*plan.inputs(panel, "T"), *plan.outputs(panel, "O")):
                if not wires.is_lost(wire):
                    yield Breach(
                        rule, panel, said(f"{point} under local control"), wires.last(wire, 0)
                    )


def _sections(evidence: Evidence, showing: Showing, route: Route) -> Iterator[Breach]:
    last_clear = evidence.wires.last_clear
    passing = _last_passing(evidence, showing, route) if route.kind == "shunt" else LONG_AGO
    for name in evidence.plan.must_be_clear(route):
        yield Breach(
            "route-sections", name, said(f"{name} occupied"), max(last_clear(name), passing)
        )
    for name in route.fouling:
        last = max(last_clear(name), passing if name in route.sections else LONG_AGO)
        yield Breach("route-sections", name, said(f"its fouling section {name} occupied"), last)
    for name in route.overlap:
        yield Breach("route-overlap", name, said(f"its overlap {name} occupied"), last_clear(name))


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


def waits_for(evidence: Evidence, route: Route, crossing: str) -> bool:
    """Whether the crossing must be closed before the signal clears. If not, the unit may be one
    that closes it only for a train in the approach."""
    stated = evidence.station.crossings[crossing].closes == "route"
    early = stated or crossing in evidence.closes_with_route
    return early or not evidence.plan.strike_in(route, crossing)


def train_near(evidence: Evidence, route: Route, crossing: str) -> float:
    """Since when a train has surely been in the approach or the route; NEVER if none is."""
    sections = (*evidence.plan.strike_in(route, crossing), *evidence.plan.must_be_clear(route))
    return min(map(evidence.wires.last_clear, sections), default=NEVER)


def _crossing(evidence: Evidence, showing: Showing, route: Route, name: str) -> Iterator[Breach]:
    wires, plan, crossing = evidence.wires, evidence.plan, evidence.station.crossings[name]
    proofs = [("KW", 1), ("KD", 1), ("KU", 0)] if crossing.barriers else [("KW", 1)]
    proved = min(wires.last_all(name, role, value) for role, value in proofs)
    coils = plan.outputs(name, "W")
    commanded = max(min((wires.last(w, 1) for w in coils), default=NEVER), evidence.outputs_whole)
    began = max(map(wires.changed, coils), default=LONG_AGO)
    if waits_for(evidence, route, name):
        yield Breach("route-crossings", name, said(f"{name} not proved closed"), proved)
        yield Breach("route-crossings", name, said(f"{name} not commanded to close"), commanded)
        timed = crossing.signal_delay is not None or not (
            crossing.barriers and plan.inputs(name, "KD")
        )
        delay = crossing.closing_time if crossing.signal_delay is None else crossing.signal_delay
        warned = began + delay - 2 * evidence.reaction
        whole = evidence.outputs_whole + evidence.reaction < began
        if timed and whole and showing.invited.latest < warned:
            yield Breach(
                "route-crossings", name, said(f"{name} still within its warning time"), began
            )
    elif commanded < NEVER or not all(map(wires.value, coils)):
        last = max(commanded, train_near(evidence, route, name), showing.invited.latest)
        yield Breach("route-crossings", name, said(f"a train approaching, and {name} open"), last)
    else:
        closed_by = began + plan.closing_time(name) + evidence.practice.start_limit
        # One proof may fail before another has come. Then it has not been closed yet.
        right = (w for role, to in proofs for w in plan.inputs(name, role) if wires.value(w) == to)
        closed = max((began + evidence.reaction, *map(wires.changed, right)))
        was_closed = proved > closed + evidence.reaction
        last = proved if was_closed else closed_by
        yield Breach("route-crossings", name, said(f"{name} not proved closed"), last)


def _required(evidence: Evidence, route: Route) -> Iterator[Breach]:
    wires, rule = evidence.wires, "route-requires"
    for name in route.key_locks:
        yield Breach(
            rule, name, said(f"the key of {name} not locked in"), wires.last_all(name, "D", 1)
        )
        for wire in evidence.plan.outputs(name, "P"):
            yield Breach(rule, name, said(f"the key of {name} released"), wires.last(wire, 0))
    for name, value in route.requires.items():
        wire = evidence.station.wires_by_name[name]
        yield Breach(rule, name, said(f"{name} not at {value}"), wires.last(wire, value))
