"""How far one train may run, by the lamps that are really lit and the points as they really lie.

Nothing here judges the unit: a signal that is wrongly clear gives an authority.
"""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from field_sim.etcs.radio.onboard_state import Stretch
from field_sim.etcs.trackside.balises import etcs_of
from field_sim.etcs_layout import Release
from field_sim.field import Field
from field_sim.layout import END, Route
from field_sim.topology import topology_of
from field_sim.trains.body import Leg
from field_sim.trains.forces import KMH
from field_sim.trains.road import Road
from field_sim.trains.signalling import speeds
from field_sim.trains.traffic import traffic_of

BEYOND_THE_EDGE = 10_000.0
"""How far an authority reaches onto the open line, out of the model."""

_REACH = 20_000.0


class Offer(NamedTuple):
    """An authority with its profiles, in the places of its way. Speeds are in m/s."""

    end: float
    danger_point: float
    overlap: float
    """Both count from `end`. The farther is the supervised location."""
    release_speed: Release
    """In km/h, as the station gives it."""
    limits: tuple[Stretch, ...]
    gradients: tuple[Stretch, ...]
    on_sight: tuple[Stretch, ...]

    @property
    def supervised(self) -> float:
        return self.end + max(self.danger_point, self.overlap)


class _Block(NamedTuple):
    """What a signal showed when the authority was extended past it."""

    signal: str
    aspect: str
    route: Route | None


def _permits(aspect: str) -> bool:
    return "/" in aspect or aspect == "call-on"


class Way:
    """The path given to a train. It is kept, as points behind the train may move again."""

    def __init__(self, field: Field, legs: list[Leg], front: float) -> None:
        self._field = field
        self._topology = topology_of(field.station)
        self._lies = traffic_of(field).lies
        self.legs = list(legs)
        self._blocks: dict[float, _Block] = {}
        self._behind = front
        if self.legs[-1].end < front:
            self.legs = [leg for leg in self._road().legs if leg.start < front]

    def reached(self, place: float) -> None:
        """The train's front is known to be at `place` or beyond it."""
        self._behind = max(self._behind, place)

    def dropped(self) -> float | None:
        """The nearest signal in the authority that no longer permits it, and may lie ahead."""
        ahead = (item for item in self._blocks.items() if item[0] >= self._behind)
        return min((at for at, b in ahead if not _permits(self._aspect(b.signal))), default=None)

    def cut(self, place: float) -> None:
        """Take back all that lies beyond the signal at `place`."""
        self._blocks = {at: block for at, block in self._blocks.items() if at < place}
        self.legs = [leg for leg in self.legs if leg.end <= place]

    def offer(self, own: Collection[str]) -> Offer:
        """Extend the way as far as it is free. `own` are the sections that this train occupies."""
        for at, block in self._blocks.items():
            if at >= self._behind and _permits(aspect := self._aspect(block.signal)):
                self._blocks[at] = block._replace(aspect=aspect)
        road = self._road()
        while len(self.legs) < len(road.legs) and self._may_enter(road, own):
            self.legs.append(road.legs[len(self.legs)])
        last, station = self.legs[-1], self._field.station
        etcs, signal = etcs_of(station), self._main_signal(last)
        terms = etcs.signals.get(signal, etcs.default) if signal else None
        entry = self._last_block()
        route = entry.route if entry and entry.aspect != "call-on" else None
        overlap = route.overlap if route and route.to == signal else ()
        return Offer(
            last.start + BEYOND_THE_EDGE if last.section == END else last.end,
            terms.danger_point if terms else 0.0,
            sum(station.sections[name].length for name in overlap),
            terms.release_speed if terms else "calculated",
            tuple(self._limits(road)),
            tuple(Stretch(s.start, s.end, s.value) for s in road.gradients),
            tuple(Stretch(a, b, 0.0) for a, b, aspect in self._spans() if aspect == "call-on"),
        )

    def _road(self) -> Road:
        return Road(self._field.station, self.legs, self._lies, _REACH)

    def _aspect(self, signal: str) -> str:
        return str(self._field.elements[signal].aspect)

    def _main_signal(self, leg: Leg) -> str:
        return next((s.name for s in self._topology.signals(leg.run) if s.kind == "main"), "")

    def _last_block(self) -> _Block | None:
        return self._blocks[max(self._blocks)] if self._blocks else None

    def _may_enter(self, road: Road, own: Collection[str]) -> bool:
        """Whether the next leg of `road` may be given. Notes the signal that lets it."""
        last, ahead = self.legs[-1], road.legs[len(self.legs) :]
        if last.end > self._behind + _REACH:
            return False
        if signal := self._main_signal(last):
            aspect = self._aspect(signal)
            if _permits(aspect):
                self._blocks[last.end] = _Block(signal, aspect, self._route(signal, ahead))
            return _permits(aspect)
        section = ahead[0].section
        if section == END:
            return True
        if block := self._last_block():
            ends_here = block.route and block.route.to == last.section != section
            sections = self._field.station.sections
            return not ends_here or sections[last.section].open_line or sections[section].open_line
        # No signal vouches for this track, so it must be plain and clear.
        movable = ahead[0].run.track.element or ahead[0].run.track.derailers
        return not movable and (section in own or self._field.states[section, "state"] == "clear")

    def _route(self, signal: str, ahead: list[Leg]) -> Route | None:
        """The train route of the locking table that runs as the points lie."""
        sections = tuple(dict.fromkeys(leg.section for leg in ahead))
        for route in self._field.station.routes.values():
            ours = route.kind == "train" and route.signal == signal
            if ours and route.sections == sections[: len(route.sections)]:
                return route
        return None

    def _spans(self) -> Iterator[tuple[float, float, str]]:
        """From each signal in the authority to the next main signal, with its aspect."""
        for start, block in self._blocks.items():
            mains = (leg.end for leg in self.legs if leg.end > start and self._main_signal(leg))
            last = self.legs[-1]
            yield start, next(mains, last.start if last.section == END else last.end), block.aspect

    def _limits(self, road: Road) -> Iterator[Stretch]:
        yield Stretch(-math.inf, math.inf, self._field.station.line_speed / KMH)
        for limit in (*road.limits, *road.turnouts):
            yield Stretch(*limit)
        for start, end, aspect in self._spans():
            if 0 < (speed := speeds(aspect)[0]) < math.inf:
                # A signalled speed holds over the route's points; with none, from the signal.
                over = [g for g in self.legs if g.run.track.element and start < g.end <= end]
                yield Stretch(*((over[0].start, over[-1].end) if over else (start, end)), speed)
