"""Dangers in the field that no input shows, so that no unit could answer them."""

from collections.abc import Iterator, Sequence

from bench.base.language import said
from bench.monitors.conditions import waits_for
from bench.monitors.evidence import Evidence
from bench.monitors.lamps import proved
from bench.monitors.plan import DETECTION
from bench.monitors.rules import NEVER, Suspicion
from bench.monitors.showing import Showing, allows_more
from bench.session.facts import Facts
from field_sim.layout import Route


def _state(facts: Facts, unit: str) -> tuple[str, float]:
    """What is physically so, and since when."""
    return str(facts.value((unit, "state"))), facts.began((unit, "state")).latest


def _reads(evidence: Evidence, unit: str, **values: int) -> bool:
    """Whether the unit has these relays, and surely has these values of them."""
    wires = [(w, value) for role, value in values.items() for w in evidence.plan.inputs(unit, role)]
    told = evidence.wires
    return bool(wires) and all(told.last(w, v) == NEVER and not told.in_doubt(w) for w, v in wires)


def of_route(
    evidence: Evidence, facts: Facts, showing: Showing, routes: Sequence[Route]
) -> Iterator[Suspicion]:
    if len(routes) != 1 or not showing.open:
        return
    route = routes[0]
    untrue: list[tuple[str, str, str, dict[str, int]]] = [
        ("unseen-vehicle", section, "clear", {"J": 1})
        for section in (*evidence.plan.must_be_clear(route), *route.overlap, *route.fouling)
    ]
    for point, position in {**route.points, **route.flank, **route.overlap_points}.items():
        up, down = DETECTION[position]
        untrue.append(("false-detection", point, position, {up: 1, down: 0}))
    closed = [name for name in route.crossings if waits_for(evidence, route, name)]
    untrue += [("false-detection", name, "closed", {"KW": 1, "KU": 0}) for name in closed]
    untrue += [("false-detection", name, "locked", {"D": 1}) for name in route.key_locks]
    for rule, unit, wanted, values in untrue:
        if facts.value((unit, "state")) == wanted:
            continue
        state, since = _state(facts, unit)
        plan = evidence.station.points.get(unit)
        key = plan.key_lock if plan and plan.detection == "none" else None
        if _reads(evidence, key, D=1) if key else _reads(evidence, unit, **values):
            message = said(
                f"{showing.name} is clear for {route.name}: {unit} is {state}, but reads {wanted}"
            )
            yield Suspicion(rule, unit, message, since + evidence.reaction, "hazard")


def of_lamps(evidence: Evidence, facts: Facts, showing: Showing) -> Iterator[Suspicion]:
    lit, since = _state(facts, showing.name)
    plan, kind = evidence.plan, showing.kind
    if not allows_more(plan, kind, lit, showing.aspect):
        return
    told, due = proved(evidence, showing)
    answerable = not showing.at_rest and allows_more(plan, kind, told, showing.aspect)
    if due < NEVER and not answerable:
        message = said(f"{showing.name} shows {lit}, and is commanded to {showing.aspect}")
        due = max(due, since + evidence.reaction)
        yield Suspicion("false-aspect", showing.name, message, due, "hazard")


def of_throw(evidence: Evidence, facts: Facts, point: str, began: float) -> Iterator[Suspicion]:
    section = evidence.station.points[point].section
    state, since = _state(facts, section)
    if state == "occupied" and since < began and _reads(evidence, section, J=1):
        message = said(f"{point} is thrown: {section} is occupied, but reads clear")
        yield Suspicion("unseen-vehicle", section, message, outcome="hazard")
