"""One train in the field: it moves by its driver and by the forces, on the field's own timers."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from field_sim.changes import FieldError, State
from field_sim.timers import IDLE, Callback
from field_sim.trains.body import Body
from field_sim.trains.driver import STEP, Control, Driver, Parked
from field_sim.trains.forces import KMH, Forces
from field_sim.trains.motion import Motion
from field_sim.trains.road import Road
from field_sim.trains.signalling import Told
from field_sim.trains.tachogram import Tachograph
from field_sim.trains.vehicles import Consist
from field_sim.trains.wheels import Event, Wheels

if TYPE_CHECKING:
    from field_sim.trains.traffic import Traffic

STATES = ("standing", "running", "derailed", "crashed", "gone")

_LEAST_REACH = 10_000.0


def unit_name(number: int) -> str:
    """How the field's changes and faults name a train."""
    return f"train {number}"


class Train:
    """Speeds are in m/s, and places are odometer readings (see `body`)."""

    def __init__(
        self, traffic: "Traffic", number: int, consist: Consist, body: Body, speed: float
    ) -> None:
        self.traffic = traffic
        self.field = traffic.field
        self.number = number
        self.name = unit_name(number)
        self.speed = speed
        self.state = "running" if speed else "standing"
        self.driver: Driver = Parked()
        self.on_relief: Callback | None = None
        """Called once, when the present driver's duty ends for any reason."""
        self.told = Told()
        self.faults: set[str] = set()
        self.coasting = 0.0
        """The acceleration in this step with neither traction nor brake."""
        self.pull = 0.0
        """What full traction adds to that."""
        self.wheels = Wheels(self)
        self._timer = IDLE
        self._tachograph = Tachograph(body.head)
        self._control = Control()
        self.refit(self.field.now, consist, body)

    def refit(self, now: float, consist: Consist, body: Body) -> None:
        """Become these vehicles, at the present speed. Nothing moves until `wake`."""
        self.consist, self.body, self.forces = consist, body, Forces(consist)
        self.top_speed = min(consist.top_speed, self.field.station.line_speed) / KMH
        self._motion = Motion(now, body.head, self.speed)
        self._road: Road | None = None
        self._timer.cancel()

    # What a driver sees

    @property
    def road(self) -> Road:
        """The line ahead. It is a new object whenever the head or a point has changed it."""
        if self._road is None:
            reach = max(_LEAST_REACH, self.top_speed**2 / self.consist.service_brake)
            self._road = Road(self.field.station, self.body.legs, self.traffic.lies, reach)
        return self._road

    def look_again(self) -> None:
        """The head is on a new track, or a point has moved."""
        self._road = None
        if self.state == "running":
            self._plan()

    @property
    def chainage(self) -> float:
        return self.body.legs[-1].chainage(self.body.head)

    @property
    def direction(self) -> str:
        return "up" if self.body.legs[-1].run.up else "down"

    @property
    def can_move(self) -> bool:
        return self.state in ("standing", "running")

    def head_at(self, now: float) -> float:
        """`body.head` is as of the train's last event; this is exact at any time since."""
        return self._motion.place_at(now)

    def obstacle(self, now: float, start: float, end: float) -> float:
        """Where the nearest other train stands on the road between two places, or infinity."""
        nearest = math.inf
        for other in self.traffic.others(self):
            head = other.head_at(now)
            for track, low, high in other.body.spans(head, head - other.body.length):
                for leg in self.road.legs:
                    if leg.run.track is track:
                        at = leg.start + low if leg.run.up else leg.end - high
                        if max(start, self.body.tail) <= at < end:
                            nearest = min(nearest, at)
        return nearest

    def control_for(self, acceleration: float, curves: Mapping[str, float]) -> Control:
        """The traction or service brake that comes nearest to giving this acceleration."""
        effort = acceleration - self.coasting
        if effort > 0:
            return Control(traction=effort / max(self.pull, effort), curves=curves)
        return Control(brake=min(-effort / self.consist.service_brake, 1.0), curves=curves)

    # Orders. The field must have been advanced to `now`, as `Traffic.train` does.

    def drive_by(self, now: float, driver: Driver) -> None:
        """Hand the train to a driver, who decides at once."""
        self._check_can_move()
        if driver is not self.driver:
            self._relieve(now)
        self.driver = driver
        self.catch_up(now)
        self._motion = Motion(now, self.body.head, self.speed)
        self._timer.cancel()
        self.wake(now)

    def wake(self, now: float) -> None:
        """Have the driver of a standing train look again."""
        if self.can_move and not self._timer.pending:
            self._timer = self.field.schedule(now, self._step)

    def reverse(self, now: float) -> None:
        """Change ends. The train then stands until it is given a driver."""
        self._check_can_move()
        if self.state != "standing":
            raise FieldError(f"{self.name} is moving, and can reverse only when it stands")
        self._turn(now)

    def halt(self, now: float, state: str) -> None:
        """Stop dead, for good."""
        self.catch_up(now)
        self.state = state
        self._tachograph.sample(now, self, self._control)
        self.speed = 0.0
        self._motion = Motion(now, self.body.head)
        self._timer.cancel()
        self._relieve(now)
        self.publish(now)

    def catch_up(self, now: float) -> None:
        self.body.head, self.speed = self.head_at(now), self._motion.speed_at(now)

    def _check_can_move(self) -> None:
        if not self.can_move:
            raise FieldError(f"{self.name} has {self.state}, and can only be removed")

    def _relieve(self, now: float) -> None:
        callback, self.on_relief = self.on_relief, None
        if callback:
            callback(now)

    def _turn(self, now: float) -> None:
        self._relieve(now)
        self.body.turn()
        self.driver, self.told = Parked(), Told()
        self.refit(now, replace(self.consist, vehicles=self.consist.vehicles[::-1]), self.body)
        self.wheels.settle(now)
        self.publish(now)
        self.wake(now)

    # Moving

    def _step(self, now: float) -> None:
        body, road, before = self.body, self.road, self._motion
        body.head, self.speed = before.last_place, before.last_speed
        if self.speed and self.traffic.collide(now, self):
            return
        # The forces are taken at the middle of the step, as the last step foretells it.
        speed = max(self.speed + before.acceleration * STEP / 2, 0.0) if self.speed else 0.0
        head = body.head + speed * STEP / 2
        gradient, drag = (
            road.gradient(head - body.length, head),
            road.drag(head - body.length, head),
        )
        self.coasting = self.forces.coasting(speed, gradient + drag)
        self.pull = self.forces.pull(speed)
        self._control = control = self.driver.drive(now, self)
        acceleration = self.coasting + self._effort(control)
        moves = self.speed > 0 or acceleration > 1e-9
        self.state = "running" if moves else "standing"
        if moves:
            self._motion = Motion.lasting(STEP, now, body.head, self.speed, acceleration)
            self._plan()
        else:
            self._motion = Motion(now, body.head)
        self.publish(now)
        self._tachograph.sample(now, self, control)
        unbraked = "brake-failure" in self.faults
        if not moves and unbraked and self.forces.coasting(0.0, drag - gradient) > 1e-9:
            self._turn(now)  # It rolls back.

    def _effort(self, control: Control) -> float:
        if not (control.emergency or control.brake):
            return control.traction * self.pull
        if "brake-failure" in self.faults:
            return 0.0
        if control.emergency:
            return -self.consist.emergency_brake
        if "service-brake-failure" in self.faults:
            return 0.0
        return -control.brake * self.consist.service_brake

    def _plan(self) -> None:
        """Set the one timer: for the next event of this step, or else for its end."""
        self._timer.cancel()
        motion = self._motion
        place, event = self.wheels.next_event()
        if place < motion.last_place:
            self._timer = self.field.schedule(motion.time_at(place), partial(self._meet, event))
        else:
            self._timer = self.field.schedule(motion.time + motion.duration, self._step)

    def _meet(self, event: Event, now: float) -> None:
        self.catch_up(now)
        event(now)
        if self.can_move:
            self._plan()

    def publish(self, now: float) -> None:
        """Tell the field whichever of the train's facts have changed."""
        sections = self.wheels.sections
        facts: dict[str, str | float] = {
            "position": round(self.chainage, 2),
            "speed": round(self.speed * KMH, 2),
            "direction": self.direction,
            "sections": " ".join(sections),
            "section": sections[0] if sections else "",
            "state": self.state,
        }
        if self.state == "gone":  # It has no speed, or leaving would pass for stopping.
            facts.update(position="", speed="", direction="")
        for facet, value in facts.items():
            if self.field.states.get((self.name, facet)) != value:
                self.field.emit(State(now, self.name, facet, value))
