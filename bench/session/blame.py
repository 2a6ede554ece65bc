"""What a failed expectation is a failure of."""

from collections.abc import Sequence
from dataclasses import replace

from bench.base.verdicts import Outcome
from bench.session.facts import WIRE, Condition
from bench.session.session import Session

_LOOKS_CLEAR = ("grey", "green", "white", "blue")
_DETECTION = {"plus": {"KP": 1, "KM": 0}, "minus": {"KP": 0, "KM": 1}}


def blamed(session: Session, outcome: Outcome, culprits: Sequence[Condition]) -> Outcome:
    """With the elements that failed, and the class that a step has unless it states one."""
    wires = session.station.wires_by_name
    units = (condition.key[0] for condition in culprits)
    owners = (wires[unit].owner or unit if unit in wires else unit for unit in units)
    return replace(
        outcome,
        requirement="indication" if all(c.on_screen for c in culprits) else "function",
        about=tuple(dict.fromkeys(filter(None, owners))),
        misleading=any(_misleads(session, *condition.key) for condition in culprits),
    )


def _misleads(session: Session, unit: str, facet: str) -> bool:
    """Whether the screen shows clear what is occupied, or a position that is not detected."""
    shown = session.facts.value((unit, facet))
    if facet == "screen.position":
        true_if = _DETECTION.get(shown, {})
    else:
        true_if = {"J": 1} if facet == "screen.colour" and shown in _LOOKS_CLEAR else {}
    return any(
        session.facts.value((wire.name, WIRE)) != true_if[wire.role]
        for wire in session.station.inputs.values()
        if wire.owner == unit and wire.role in true_if
    )
