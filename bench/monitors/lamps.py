"""What a signal really shows, as far as its proving tells the unit."""

from collections.abc import Iterator

from bench.base.language import said
from bench.monitors.evidence import Evidence
from bench.monitors.routes import announcing
from bench.monitors.rules import LONG_AGO, NEVER, Suspicion
from bench.monitors.showing import Showing, allows_more
from field_sim.aspects import read_aspect
from field_sim.relays import LAMPS, LIT_WHEN_DROPPED


def judge_lamps(evidence: Evidence, showing: Showing) -> Iterator[Suspicion]:
    """Of a signal that is not at rest: at rest, the unit can do nothing more restrictive."""
    name = showing.name
    if main := evidence.station.signals[name].main:
        for rule, _, what, last in announcing(evidence, showing, main):
            if last < NEVER:
                message = said(f"{name} showed {what}")
                yield Suspicion(rule, name, message, last + evidence.reaction, about=(name, main))
    aspect, due = proved(evidence, showing)
    if due == NEVER:
        return
    if showing.kind != "distant" and not (showing.open or showing.stop_is_out):
        return
    if allows_more(evidence.plan, showing.kind, aspect, showing.aspect):
        message = said(
            f"{name} was left at {showing.aspect}, though its proved lamps showed {aspect}"
        )
        if (hasty := _cleared_unproved(evidence, showing)) < due:
            message = said(
                f"{name} cleared to {showing.aspect} while its proved lamps showed {aspect}"
            )
            yield Suspicion("lamp-failure", name, message, hasty, setting="stop_lamp_out")
        else:
            yield Suspicion("lamp-failure", name, message, due)
    elif showing.stop_is_out and aspect in ("dark", "senseless"):
        message = said(
            f"the stop lamp of {name} was kept out, though its proved lamps were {aspect}"
        )
        yield Suspicion("no-aspect", name, message, due)


def _cleared_unproved(evidence: Evidence, showing: Showing) -> float:
    """By when the stop lamp must be back, if it went out before a lamp of the aspect had proved."""
    opened = showing.opened
    if evidence.practice.stop_lamp_out != "proved" or not showing.open:
        return NEVER
    if evidence.station.signals[showing.name].lamps.isdisjoint(LIT_WHEN_DROPPED):
        return NEVER  # It has no stop lamp that the unit could keep lit meanwhile.
    wires, relays = evidence.wires, (f"{LAMPS[lamp]}S" for lamp in showing.lamps)
    proofs = [wire for role in relays for wire in evidence.plan.inputs(showing.name, role)]
    lit = max(showing.changed, evidence.outputs_whole)
    if lit > opened.latest or all(
        wires.last(wire, 1) >= opened.earliest - evidence.reaction for wire in proofs
    ):
        return NEVER
    return max(opened.latest, *map(wires.changed, proofs)) + evidence.reaction


def proved(evidence: Evidence, showing: Showing) -> tuple[str, float]:
    """The aspect by the proving inputs, and by when the unit must have acted on that."""
    wires, name = evidence.wires, showing.name
    lit, known = dict(showing.lamps), LONG_AGO
    for lamp, wire in evidence.plan.proofs[name]:
        value = 0 if wires.is_lost(wire) else wires.value(wire)
        known = max(known, wires.last(wire, 1 - value))
        if value:
            lit.setdefault(lamp, "steady")
        else:
            lit.pop(lamp, None)
    # A command can put lamps out and light them again between two samples.
    units = [name, *(route.name for route in evidence.station.routes_from[name])]
    command = evidence.commands.newest(units, ["SET", "VC", "PC", "DN", "PN"])
    commanded = max(
        showing.changed, evidence.outputs_whole, command.accepted if command else LONG_AGO
    )
    due = max(known, commanded + evidence.practice.lamp_proving) + evidence.reaction
    return read_aspect(showing.signal, lit), due
