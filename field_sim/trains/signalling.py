"""What lineside signals tell a train, and the driver who goes by them."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal, NamedTuple

from field_sim.layout import Signal
from field_sim.trains.driver import Control, CurveFollower
from field_sim.trains.forces import KMH
from field_sim.trains.road import Limit, Road

if TYPE_CHECKING:
    from field_sim.trains.train import Train

VEHICLE_MARGIN = 5.0
"""How far short of another train a driver on sight halts."""
LEAST_SIGHTING = 100.0

Movement = Literal["starting", "running", "signalled", "call-on", "shunt", "overrun"]
"""`starting` from rest and `running` from outside come before the first main signal."""


class Told(NamedTuple):
    """What the signals that a train has passed leave in force."""

    movement: Movement = "starting"
    announced: float = 0.0
    """The speed at the next main signal, in m/s. Until told otherwise, that is stop."""
    limits: tuple[Limit, ...] = ()


def speeds(aspect: str) -> tuple[float, float]:
    """An aspect's speeds in m/s, here and at the next main signal. All but proceed is (0, 0)."""
    if "/" not in aspect:
        return 0.0, 0.0
    words = {"line": math.inf, "stop": 0.0}
    here, ahead = (words[w] if w in words else float(w) / KMH for w in aspect.split("/"))
    return here, ahead


def sighting_distance(speed_kmh: float) -> float:
    return max(10 * speed_kmh / 3, LEAST_SIGHTING)


def read(told: Told, road: Road, at: float, signal: Signal, aspect: str) -> Told | None:
    """What is in force beyond a signal, or None if the train may not pass it."""
    if signal.kind == "distant":
        return told._replace(announced=speeds(aspect)[1])
    if signal.kind == "shunt" and told.movement not in ("starting", "shunt"):
        return told  # A shunt signal says nothing to a train movement.
    if aspect == "shunt":
        return Told("shunt", 0.0, told.limits)
    if aspect == "call-on":
        return Told("call-on", 0.0, told.limits)
    return _proceed(told, road, at, *speeds(aspect))


def _proceed(told: Told, road: Road, at: float, here: float, ahead: float) -> Told | None:
    """A signalled speed holds over the points that follow; with none, to the next main signal."""
    if here == 0:
        return None
    limits = told.limits
    if here < math.inf:
        mains = (place for place, s in road.signals if s.kind == "main" and place > at)
        end = next(mains, road.legs[-1].end)
        points = (leg.end for leg in road.legs if leg.run.track.element and at < leg.end <= end)
        limits += (Limit(at, max(points, default=end), here),)
    return Told("signalled", ahead, limits)


class SignalDriver:
    """Reads a signal's lamps only within sighting distance, and until then goes by what was
    announced. Trusts a proceed aspect blindly; without one, looks out for trains and turnouts."""

    def __init__(self) -> None:
        self._follower = CurveFollower()

    def drive(self, now: float, train: "Train") -> Control:
        if train.told.movement == "overrun" and "overlooks-signals" not in train.faults:
            return Control(brake=1.0, emergency=True)
        consist = train.consist
        on_sight = {"call-on": consist.call_on_speed, "shunt": consist.shunt_speed}
        limits: list[Limit] = []
        start, stop = -math.inf, math.inf
        for told, end, halt in self._blocks(train):
            limits += told.limits
            if halt:
                stop = min(stop, end - consist.signal_margin)
            if told.movement in on_sight:
                limits.append(Limit(start, end, on_sight[told.movement] / KMH))
            if told.movement != "signalled":
                limits += [limit for limit in train.road.turnouts if start <= limit.start < end]
            if told.movement not in ("signalled", "overrun"):
                stop = min(stop, train.obstacle(now, start, end) - VEHICLE_MARGIN)
            start = end
        return self._follower.follow(train, limits, stop)

    def _blocks(self, train: "Train") -> Iterator[tuple[Told, float, bool]]:
        """From signal to signal: what is in force, up to where, and whether to halt there."""
        told, road = train.told, train.road
        in_sight = train.body.head + sighting_distance(train.field.station.line_speed)
        beyond: Told | None
        for at, signal in road.signals:
            if at <= in_sight:
                beyond = read(told, road, at, signal, train.field.elements[signal.name].aspect)
            elif signal.kind == "main":
                beyond = _proceed(told, road, at, told.announced, 0.0)
            else:
                beyond = told if signal.kind == "distant" else read(told, road, at, signal, "stop")
            if beyond is None and "overlooks-signals" in train.faults:
                beyond = Told("overrun", 0.0, told.limits)
            yield told, at, beyond is None
            if beyond is None:
                return
            told = beyond
        yield told, math.inf, False
