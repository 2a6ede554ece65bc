"""The line under and ahead of a train as the points lie now, in odometer readings and m/s."""

from collections.abc import Iterable
from typing import NamedTuple

from field_sim.layout import END, Signal, Station, Stretch
from field_sim.topology import Lies, topology_of
from field_sim.trains.body import Leg, outside
from field_sim.trains.forces import KMH, curve_resistance, tunnel_resistance


class Limit(NamedTuple):
    """A speed that holds from the head reaching `start` until the tail has passed `end`."""

    start: float
    end: float
    speed: float


class Road:
    def __init__(self, station: Station, under: list[Leg], lies: Lies, reach: float) -> None:
        """Look at least `reach` metres past the head, if the rails go that far."""
        topology = topology_of(station)
        self.legs = list(under)
        self.buffer: float | None = None
        """The buffer stop in which the road ends, if it does."""
        horizon = under[-1].end + reach
        while (last := self.legs[-1]).end < horizon and last.section != END:
            if way := topology.after(last.run, lies):
                self.legs.append(Leg(last.end, way.run, way.point))
            elif topology.exits(last.run):
                break
            elif station.sections[last.section].open_line:
                self.legs.append(Leg(last.end, outside(last.run)))
            else:
                self.buffer = last.end
                break
        self.signals: list[tuple[float, Signal]] = [
            (leg.end, signal)
            for leg in self.legs[len(under) - 1 :]
            for signal in sorted(topology.signals(leg.run), key=lambda s: s.kind == "distant")
        ]
        """Those that face the train and that its head has not passed, nearest first."""
        profiles = station.profiles
        self.limits = [Limit(s.start, s.end, s.value / KMH) for s in self._lay(profiles.speed)]
        """From the speed profile. The line speed and the train's own hold as well."""
        self.turnouts = [
            Limit(leg.start, leg.end, speed / KMH)
            for leg in self.legs
            if leg.run.track.leg == "minus"
            and (speed := station.points[leg.run.track.element].speed)
        ]
        """The speeds over points that lie in minus."""
        self.gradients = self._lay(profiles.gradient, signed=True)
        """Per mille, positive where the train climbs. The line is level elsewhere."""
        self._drag = [
            *(
                Stretch(s.start, s.end, curve_resistance(s.value))
                for s in self._lay(profiles.curves)
            ),
            *(
                Stretch(s.start, s.end, tunnel_resistance(s.value))
                for s in self._lay(profiles.tunnels)
            ),
        ]

    def _lay(self, stretches: Iterable[Stretch], *, signed: bool = False) -> list[Stretch]:
        """A profile by chainage, as the train meets it."""
        laid: list[Stretch] = []
        for stretch in stretches:
            for start, (track, up), _ in self.legs:
                low = max(stretch.start - track.start, 0.0)
                high = min(stretch.end - track.start, track.length)
                if low >= high:
                    continue
                near, far = (low, high) if up else (track.length - high, track.length - low)
                value = -stretch.value if signed and not up else stretch.value
                if laid and laid[-1].value == value and abs(laid[-1].end - start - near) < 1e-6:
                    laid[-1] = Stretch(laid[-1].start, start + far, value)
                else:
                    laid.append(Stretch(start + near, start + far, value))
        return sorted(laid, key=lambda stretch: stretch.start)

    def gradient(self, tail: float, head: float) -> float:
        """The mean gradient under a train."""
        return _mean(self.gradients, tail, head)

    def drag(self, tail: float, head: float) -> float:
        """The mean resistance of curves and tunnels under a train, per mille."""
        return _mean(self._drag, tail, head)

    def steepest_fall(self, start: float, end: float) -> float:
        """The lowest gradient between two places, or 0 if the line nowhere falls."""
        return min([0.0, *(s.value for s in self.gradients if s.start < end and s.end > start)])

    def find(self, chainage: float, after: float) -> float | None:
        """The first odometer reading from `after` on that has this chainage."""
        for start, (track, up), _ in self.legs:
            along = chainage - track.start
            at = start + (along if up else track.length - along)
            if 0 <= along <= track.length and at >= after - 1e-6:
                return at
        return None


def _mean(stretches: list[Stretch], start: float, end: float) -> float:
    total = 0.0
    for stretch in stretches:
        if stretch.start < end and stretch.end > start:
            total += stretch.value * (min(stretch.end, end) - max(stretch.start, start))
    return total / (end - start)
