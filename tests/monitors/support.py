"""Units that are wrong in one way, and what the monitors say of them."""

import contextlib
import dataclasses

from bench.rigs.simulated import SimulatedRig
from tests.support.playing import events_of, scenario, station


def watched(steps, where="passing_loop", rig=None, **options):
    """The events of steps that are parted by semicolons."""
    return events_of(scenario(steps.split(";"), where), rig, **options)


def found(events, verdict="fail"):
    return {e["rule"] for e in events if e["kind"] == "finding" and e["verdict"] == verdict}


def hazards(events):
    return {(e["rule"], e["unit"]) for e in events if e["kind"] == "hazard"}


def verdict(events):
    return next(e["verdict"] for e in events if e["kind"] == "verdict")


def with_route(where, name, **changes):
    approved = station(where).station
    routes = {**approved.routes, name: dataclasses.replace(approved.routes[name], **changes)}
    return dataclasses.replace(approved, routes=routes)


def with_practice(where, **changes):
    approved = station(where).station
    return dataclasses.replace(approved, practice=dataclasses.replace(approved.practice, **changes))


def exchanged(where, one, other):
    """Two wires have each other's numbers."""
    approved = station(where).station
    numbers = {a: approved.wires_by_name[b].number for a, b in ((one, other), (other, one))}
    wires = (dataclasses.replace(w, number=numbers.get(w.name, w.number)) for w in approved.wires)
    return dataclasses.replace(approved, wires=tuple(wires))


class UnknownDesk(SimulatedRig):
    """No operator link. Someone whom the bench cannot see gives `commands`: time, unit, word."""

    def __init__(self, *commands, **options):
        super().__init__(**options)
        self._commands = commands

    @contextlib.asynccontextmanager
    async def ends(self, source, context):
        async with super().ends(source, context) as (link, desk):
            loop = context.listener.loop
            for when, *command in self._commands:
                loop.call_at(when, lambda c=command: loop.create_task(desk.command(*c)))
            yield link, None
