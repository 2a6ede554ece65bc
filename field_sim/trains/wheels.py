"""What a train does to the track as it moves, and what the track does to the train."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from field_sim.changes import Mishap
from field_sim.layout import END
from field_sim.topology import Exit, topology_of
from field_sim.trains.body import Joint, Leg, outside
from field_sim.trains.forces import KMH
from field_sim.trains.signalling import Told, read

if TYPE_CHECKING:
    from field_sim.trains.train import Train

Event = Callable[[float], None]

TOO_FAST_KMH = 10
"""By how much a train must exceed a point's speed for that to be a mishap."""

_TOUCH = 1e-4
"""A train that stops exactly at a signal or a joint has not passed it."""


class Wheels:
    def __init__(self, train: "Train") -> None:
        self._train = train
        self._field = train.field
        self._topology = topology_of(train.field.station)
        self._no_shunt_until = 0.0
        self.sections: list[str] = []
        """Those that the field knows the train to occupy, from the first axle to the last."""

    # Occupancy

    def put_down(self, now: float) -> None:
        self._count_all(now, +1)
        self.settle(now)

    def lift(self, now: float) -> None:
        self._count_all(now, -1)
        self._occupy(now, [])

    def settle(self, now: float) -> None:
        """Occupy the sections under the body, and no others."""
        self._occupy(now, self._train.body.sections())

    def lose_shunt(self, now: float, seconds: float) -> None:
        self._no_shunt_until = now + seconds
        for section in self.sections:
            self._field.elements[section].lose_shunt(now, self._train.name, seconds)

    def _count_all(self, now: float, direction: int) -> None:
        for section, axles in self._train.body.axle_counts():
            for _ in range(axles if section != END else 0):
                self._field.elements[section].count_axle(now, END, direction)

    def _occupy(self, now: float, sections: list[str]) -> None:
        before, self.sections = self.sections, sections
        elements, name = self._field.elements, self._train.name
        for section in reversed(sections):
            if section not in before:
                if now < self._no_shunt_until:
                    elements[section].lose_shunt(now, name, self._no_shunt_until - now)
                elements[section].enter(now, name)
        for section in reversed(before):
            if section not in sections:
                elements[section].leave(now, name)

    # Events

    def next_event(self) -> tuple[float, Event]:
        """The next thing to happen, and where the head will then be."""
        body = self._train.body
        front = body.legs[-1]
        events: list[tuple[float, Event]] = [
            (joint.at + body.axles[joint.passed], partial(self._axle, joint))
            for joint in body.joints
            if joint.passed < len(body.axles)
        ]
        events.append((front.end + _TOUCH, self._run_on))
        if len(body.legs) > 1:
            events.append((body.legs[0].end + body.length, self._clear))
        for along, name in front.run.track.derailers:
            at = front.start + along if front.run.up else front.end - along
            if at + 2 * _TOUCH > body.head and self._field.elements[name].lies != "minus":
                events.append((at + _TOUCH, partial(self._derail, name, "is on the rail")))
        return min(events, key=lambda event: event[0])

    def _axle(self, joint: Joint, now: float) -> None:
        joint.passed += 1
        if joint.ahead != END:
            self._field.elements[joint.ahead].count_axle(now, joint.behind, +1)
        if joint.behind != END:
            self._field.elements[joint.behind].count_axle(now, joint.ahead, -1)
        if joint.passed in (1, len(self._train.body.axles)):
            self.settle(now)
            self._train.publish(now)

    def _clear(self, now: float) -> None:
        body = self._train.body
        body.shorten()
        if body.legs[0].section == END:
            self._train.traffic.remove(now, self._train.number)

    def _run_on(self, now: float) -> None:
        """The head is at the end of its track."""
        train = self._train
        front = train.body.legs[-1]
        self._pass_signals(now, front)
        if way := self._topology.after(front.run, train.traffic.lies):
            if way.point:
                self._pass_blades(now, way)
            train.body.extend(Leg(front.end, way.run, way.point))
        elif ways := self._topology.exits(front.run):
            self._derail(ways[0].point, "is in no end position", now)
        elif self._field.station.sections[front.section].open_line:
            train.body.extend(Leg(front.end, outside(front.run)))
        else:
            self._report(now, front.section, "collision", f"hit the buffer stop of {front.section}")
            train.halt(now, "crashed")
        train.look_again()

    def _pass_signals(self, now: float, front: Leg) -> None:
        train = self._train
        for at, signal in train.road.signals:
            if at > front.end:
                break
            aspect = self._field.elements[signal.name].aspect
            limits = tuple(limit for limit in train.told.limits if limit.end > train.body.tail)
            told = read(train.told._replace(limits=limits), train.road, at, signal, aspect)
            if told is None:
                text = f"passed {signal.name} ({aspect})"
                self._report(now, signal.name, "passed-at-stop", text)
            train.told = told or Told("overrun", 0.0, limits)

    def _pass_blades(self, now: float, way: Exit) -> None:
        point = self._field.elements[way.point]
        limit = self._field.station.points[way.point].speed
        if point.lies != way.leg:
            self._report(now, way.point, "trailed", f"trailed {way.point} from its {way.leg} leg")
            point.trail(now, way.leg)
        if way.leg == "minus" and limit and self._train.speed * KMH > limit + TOO_FAST_KMH:
            text = f"took {way.point}, which allows {limit} km/h in minus,"
            self._report(now, way.point, "too-fast", text)

    def _derail(self, unit: str, why: str, now: float) -> None:
        self._report(now, unit, "derailment", f"derailed on {unit}, which {why},")
        self._train.halt(now, "derailed")

    def _report(self, now: float, unit: str, kind: str, what: str) -> None:
        text = f"{self._train.name} {what} at {self._train.speed * KMH:.0f} km/h"
        self._field.emit(Mishap(now, unit, kind, text))
