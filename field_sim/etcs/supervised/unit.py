"""The on-board unit of a train in the field. To the train it is a driver."""

import math
from dataclasses import dataclass
from functools import lru_cache

from field_sim.changes import FieldError, State
from field_sim.etcs.braking.basics import BrakingError, Profile
from field_sim.etcs.braking.limits import Stop, TargetCurves
from field_sim.etcs.braking.model import BrakingModel, Track
from field_sim.etcs.braking.supervision import Supervision, Supervisor, odometry_error
from field_sim.etcs.braking.train import TrainData, brakes_of
from field_sim.etcs.braking.values import NationalValues
from field_sim.etcs.radio.onboard_state import Authority, BaliseGroup, Position
from field_sim.etcs.supervised import driver
from field_sim.etcs.supervised.authority import (
    NO_AUTHORITY,
    end_name,
    model_for,
    supervised,
    target,
)
from field_sim.etcs.supervised.sources import Source, note_not_modelled
from field_sim.etcs.trackside.balises import balises_of
from field_sim.trains.driver import STEP, Control
from field_sim.trains.train import Train

_FACETS = ("mode", "status", "brake", "authority", "odometry")


@dataclass(frozen=True)
class Equipment:
    data: TrainData
    national: NationalValues


class Unit:
    source: Source

    def __init__(self, train: Train, equipment: Equipment) -> None:
        """Raises FieldError if the train cannot be located, or cannot stop on this line."""
        self.train, self.equipment = train, equipment
        self.attentive = True
        self.supervisor: Supervisor | None = None
        self.drift = 0.0
        """By what share the odometer reads too much."""
        self._balises = balises_of(train.field.station)
        group = self._balises.locate(train.body.legs[-1], train.body.head, train.traffic.lies)
        if group is None:
            raise FieldError(f"no balise group lies behind {train.name}, or ahead in its section")
        self._group: BaliseGroup = group
        self._check_gradients()
        self._brakes = brakes_of(equipment.data, equipment.national)
        self._held: tuple[Authority | None, BaliseGroup] | None = None
        self._end_name = NO_AUTHORITY
        self._last = (train.field.now, train.speed)
        self._acceleration = 0.0
        self._end_curves = lru_cache(8)(
            lambda a: TargetCurves(model_for(a, equipment.data), target(a))
        )
        self._commanded = {"service": math.inf, "emergency": math.inf}
        """Since when each brake has been commanded."""
        self._seen: object = None
        self._gave_up_at: float | None = None
        """The end of authority before which an inattentive driver was brought to a stand."""
        self._ended: Position | None = None

    def take_over(self, now: float, source: Source) -> None:
        self.source = source
        self.train.drive_by(now, self)
        self.train.on_relief = self._end
        source.start(now, self.position(now))

    def resume(self, now: float) -> None:
        """The driver acknowledges a trip, if the train stands, and drives on."""
        self._gave_up_at = None
        self.source.acknowledge_trip(now, self.position(now))
        self.train.drive_by(now, self)

    def position(self, now: float) -> Position:
        if self._ended:
            return self._ended
        self.train.catch_up(now)
        return self._read_odometer()

    def _read_odometer(self) -> Position:
        """Passing a balise group sets it right."""
        train = self.train
        head = train.body.head
        self._group = self._balises.last(train.body.legs, head) or self._group
        run = (head - self._group.at) * (1 + self.drift)
        return Position(self._group.at + run, train.speed, self._group, doubt=odometry_error(run))

    def foresee(self, authority: Authority, at: Position) -> tuple[float, float]:
        """Where the train would meet the limits I and P for the end of `authority`."""
        try:
            limits = self._end_curves(authority).limits(at.speed, self._acceleration, at.doubt)
        except BrakingError:
            return -math.inf, -math.inf
        return limits.indication, limits.permitted

    def reconsider(self, now: float) -> None:
        if not self._ended and self._news() != self._seen:
            self.train.drive_by(now, self)

    def drive(self, now: float, train: Train) -> Control:
        at = self._read_odometer()
        self._measure(now, at)
        self.source.advance(now, at)
        self._adopt(now)
        state = None
        if self.supervisor:
            state = self.supervisor.update(at.front, at.speed, self._acceleration, at.doubt)
            if state.tripped:
                self.source.trip(now, at)
                self._adopt(now)
                state = None
        self._seen, authority = self._news(), self._held and self._held[0]
        brake = self._command(now, state)
        self._publish(now, state, brake, at)
        curves = self._curves(state, at) if state else {}
        if state is None or self.supervisor is None:
            control = Control(brake=1.0)
        elif self.attentive and "overlooks-signals" not in train.faults:
            on_sight, creep = self.source.on_sight, bool(authority and authority.temporary)
            wanted = driver.acceleration(now, train, self.supervisor, at, on_sight, creep=creep)
            stays = at.speed == 0 and wanted <= 0
            control = Control(brake=1.0) if stays else train.control_for(wanted, curves)
        else:
            control = self._inattentive(at, self.supervisor)
        if brake != "none" or (state and state.traction_cut_off):
            control = self._intervene(now, control, at)
        if control.brake == 1.0 and (at.speed == 0 or state is None):
            # Roll-away protection: a train that must stand is held, whichever brake it takes.
            unheld = "service-brake-failure" in train.faults
            control = control._replace(emergency=control.emergency or unheld)
        return control._replace(curves=curves)

    def _check_gradients(self) -> None:
        steepest = max(
            (abs(s.value) for s in self.train.field.station.profiles.gradient), default=0
        )
        data, track = self.equipment.data, Track(Profile.of([(0.0, -steepest)]))
        try:
            model = BrakingModel(data, track, self.equipment.national)
            TargetCurves(model, Stop(0.0, 0.0)).require(self.train.top_speed)
        except BrakingError:
            cause = f"by its ETCS data, {self.train.name} cannot stop on a fall of {steepest:g} ‰"
            raise FieldError(cause) from None

    def _news(self) -> object:
        return self.source.authority, self.source.mode, self.source.brake

    def _measure(self, now: float, at: Position) -> None:
        then, speed = self._last
        if now - then > 1e-6:
            self._acceleration = (at.speed - speed) / (now - then) if at.speed else 0.0
            self._last = (now, at.speed)
            if speed and not at.speed and self._held and self._held[0]:
                self._gave_up_at = self._held[0].end

    def _adopt(self, now: float) -> None:
        """Take a new authority. A new group may raise a calculated release speed."""
        authority = self.source.authority
        if (authority, self._group) == self._held:
            return
        self._held = (authority, self._group)
        if authority is None:
            self.supervisor, self._end_name = None, NO_AUTHORITY
            return
        given = supervised(authority, self.equipment.data.max_speed, self._group.at)
        try:
            model = model_for(authority, self.equipment.data)
            if self.supervisor:
                self.supervisor.authorise(given, model)
            else:
                self.supervisor = Supervisor(model, given)
            self._end_name = end_name(authority, self.train.road)
        except BrakingError as error:  # Only an outside RBC can send such gradients or values.
            cause = f"data that give no braking curve ({error.message})"
            note_not_modelled(now, self.train, cause)
            self.supervisor, self._end_name = None, f"{NO_AUTHORITY} ({error.message})"

    def _command(self, now: float, state: Supervision | None) -> str:
        """The strongest brake that is commanded now."""
        commands = {
            "service": self.source.brake == "service" or bool(state and state.service_brake),
            "emergency": self.source.brake == "emergency" or bool(state and state.emergency_brake),
        }
        if commands["service"] and "service-brake-failure" in self.train.faults:  # 3.14.1.2
            commands["emergency"] |= now >= self._commanded["service"] + self._brakes.t_bs.to_stop
        for name, commanded in commands.items():
            self._commanded[name] = min(self._commanded[name], now) if commanded else math.inf
        return next((name for name in ("emergency", "service") if commands[name]), "none")

    def _intervene(self, now: float, control: Control, at: Position) -> Control:
        """Traction ends at once, and a brake acts when its build-up time is over."""
        brakes = self._brakes
        # A build-up time includes the step in which the limit was passed, and the one that ends it.
        service, emergency = (
            now + 2 * STEP >= self._commanded[name] + build_up.to_stop
            for name, build_up in (("service", brakes.t_bs), ("emergency", brakes.t_be))
        )
        return Control(brake=1.0 if service or not at.speed else control.brake, emergency=emergency)

    def _inattentive(self, at: Position, supervisor: Supervisor) -> Control:
        """Full power, until ETCS has brought the train to a stand."""
        end = supervisor.authority.end
        if at.speed == 0 and end and end.position == self._gave_up_at:
            return Control(brake=1.0)
        train = self.train
        return train.control_for(max(train.consist.acceleration, train.coasting), {})

    def _curves(self, state: Supervision, at: Position) -> dict[str, float]:
        assert self.supervisor
        indication = state.speeds.permitted
        for curves in self.supervisor.targets(at.front, at.doubt):
            ahead = at.front + at.speed * curves.t_indication
            speeds = curves.speeds(ahead, at.speed, self._acceleration, at.doubt)
            indication = min(indication, speeds.permitted)
        return {"indication": indication, **state.speeds._asdict()}

    def _publish(self, now: float, state: Supervision | None, brake: str, at: Position) -> None:
        status = state.status.name.lower() if state else "normal"
        status = status if brake == "none" else "intervention"
        self._tell(now, self.source.mode, status, brake, self._end_name, round(at.doubt, 1))

    def _tell(self, now: float, *values: str | float) -> None:
        field, name = self.train.field, self.train.name
        for facet, value in zip(_FACETS, values, strict=True):
            if field.states.get((name, facet)) != value:
                field.emit(State(now, name, facet, value))

    def _end(self, now: float) -> None:
        """The train has another driver, or has turned, crashed or gone."""
        self._ended = self.position(now)
        self.source.end_mission(now, self._ended)
        self._tell(now, *[""] * len(_FACETS))
