"""The virtual unit as a bench finds a real one: switched on long ago, and at rest."""

import math

from bench.links.simcan.delivery import differing
from bench.virtual.core import Interlocking
from field_sim.changes import Input
from field_sim.field import Field
from field_sim.layout import Station

_SWITCHED_ON = -3600.0


def at_rest(station: Station) -> Interlocking | None:
    """With its field's lamps lit, before time 0. None if the two never come to rest."""
    logic, field = Interlocking(station, now=_SWITCHED_ON), Field(station, now=_SWITCHED_ON)
    logic.set_inputs(_SWITCHED_ON, field.inputs)
    now, sent = _SWITCHED_ON, bytes(len(logic.outputs))
    while now < _SWITCHED_ON / 2:
        logic.advance(now)
        before, sent = sent, bytes(logic.outputs)
        field.command(now, {n: sent[n - 1] for n in differing(before, sent)})
        logic.set_inputs(now, {c.number: c.level for c in field.drain() if type(c) is Input})
        now = min(logic.next_due, field.next_due)
    return logic if now == math.inf else None
