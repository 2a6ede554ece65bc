"""A field with trains, whose signals and points a test works by hand."""

import math
from dataclasses import replace

from field_sim.changes import Mishap, Note, State
from field_sim.field import Field
from field_sim.trains.authority import Part
from field_sim.trains.placing import Place
from field_sim.trains.stock import TRAINS
from field_sim.trains.traffic import traffic_of
from field_sim.trains.vehicles import Consist, Resistance, Traction, Vehicle


def ideal(force=1e4, power=1e6, resistance=(0, 0, 0), rotating=0.0, **more):
    """100 t and 20 m, with axles 2 m from each end, no saw-tooth, and no limit of adhesion."""
    traction = Traction(force, power, 1e6) if force else None
    vehicle = Vehicle(100, 20, 300, (2, 18), Resistance(*resistance), rotating, traction)
    rates = {"service_brake": 0.5, "emergency_brake": 1.0, "acceleration": 1.0, "band": 0}
    return replace(Consist((vehicle,), **rates), **more)


class Yard:
    def __init__(self, station, **positions):
        self.field = Field(station, positions=positions)
        self.traffic = traffic_of(self.field)
        self.log = []

    @property
    def now(self):
        return self.field.now

    def place(self, consist, section=None, at=None, heading="up", speed=0, number=1):
        consist = TRAINS[consist] if isinstance(consist, str) else consist
        return self.traffic.place(self.now, number, consist, Place(section, at, heading), speed)

    def start(self, *args, shunting=False, **kwargs):
        train = self.place(*args, **kwargs)
        self.traffic.start(self.now, train, shunting=shunting)
        return train

    def send(self, train, *parts):
        self.traffic.authorise(self.now, train, [Part(*part) for part in parts])
        return train

    def show(self, **aspects):
        for signal, aspect in aspects.items():
            self.field.emit(State(self.now, signal, "state", aspect))

    def throw(self, point, position):
        self.field.elements[point].crank(self.now, position)

    def run(self, seconds=None, until=lambda: False):
        """For a time, or until a condition holds, or until nothing moves any more."""
        end = self.now + (3600 if seconds is None else seconds)
        while self.field.next_due <= end and not until():
            self.field.advance(self.field.next_due)
        if seconds is not None:
            self.field.advance(end)
        else:
            assert until() or self.field.next_due == math.inf, "still moving after an hour"
        self.log += self.field.drain()
        return self

    def changes(self, unit, facet="state"):
        states = (c for c in self.log if isinstance(c, State))
        return [(c.time, c.value) for c in states if (c.unit, c.facet) == (unit, facet)]

    @property
    def mishaps(self):
        return [(c.unit, c.kind) for c in self.log if isinstance(c, Mishap)]

    @property
    def tachogram(self):
        return [c.data for c in self.log if isinstance(c, Note) and c.kind == "tachogram"]

    def trace(self, number=1):
        """(position, speed) whenever either changed."""
        facts, trace = {}, {}
        for change in self.log:
            if isinstance(change, State) and change.unit == f"train {number}":
                facts[change.facet] = change.value
                trace[change.time] = (facts["position"], facts.get("speed"))
        return list(trace.values())

    def fastest(self, low=-math.inf, high=math.inf):
        return max(speed for position, speed in self.trace() if low <= position <= high)
