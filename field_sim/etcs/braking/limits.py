"""The curves of one target and the supervision limits that follow from them (3.13.8, 3.13.9.3)."""

from dataclasses import dataclass
from typing import Generic

import numpy as np

from field_sim.etcs.braking.basics import BrakingError, X, at_least, clamp, lesser
from field_sim.etcs.braking.curve import Curve
from field_sim.etcs.braking.model import BrakingModel
from field_sim.etcs.braking.values import A_EST2_MAX, T_DRIVER, T_WARNING, Speeds, ceiling


@dataclass(frozen=True, slots=True)
class Stop:
    """An end of authority (EOA), and the supervised location (SvL) at it or beyond."""

    position: float
    supervised: float
    speed = 0.0

    def __post_init__(self) -> None:
        if self.supervised < self.position:
            raise BrakingError("The supervised location lies before the end of authority")


@dataclass(frozen=True, slots=True)
class SpeedTarget:
    """A decrease of the speed profile, or a limit of authority (LOA)."""

    position: float
    speed: float


Target = Stop | SpeedTarget


@dataclass(slots=True)
class Limits(Generic[X]):
    """Where the estimated front of a train at a given speed meets each limit."""

    ebi: X
    sbi1: X | None
    """For the end of authority. A speed target has none."""
    sbi2: X
    sbi: X
    warning: X
    permitted: X
    indication: X


class TargetCurves:
    """EBD, SBD and GUI of a target, with the times that set the limits apart."""

    def __init__(self, model: BrakingModel, target: Target) -> None:
        self.model, self.target = model, target
        train, speed = model.train, target.speed
        t_bs = model.brakes.t_bs.towards(speed)
        self.t_bs = t_bs if model.service_brake_available else 0.0
        self.t_indication = max(0.8 * t_bs, 5.0) + T_DRIVER
        self.t_traction = train.traction_cut_off
        if train.traction_cut_off_interface:
            self.t_traction = max(train.traction_cut_off - (T_WARNING + self.t_bs), 0.0)
        self.t_berem = max(model.brakes.t_be.towards(speed) - self.t_traction, 0.0)

        self.sbd: Curve | None = None
        self.gui: Curve | None = None
        self._gui_supervised: Curve | None = None
        normal = model.normal_service
        if isinstance(target, Stop):
            self.floor = Speeds(0.0, 0.0, 0.0, 0.0)
            self.ebd = Curve(model.safe, target.supervised)
            self.sbd = Curve(model.expected, target.position)
            if normal:
                self.gui = self._gui_supervised = Curve(normal, target.position)
                if target.supervised > target.position:
                    self._gui_supervised = Curve(normal, target.supervised)
        else:
            self.floor = ceiling(speed)
            self.ebd = Curve(model.safe, target.position, self.floor.ebi, speed)
            if normal:
                self.gui = Curve(normal, self._permitted_foot(), speed, speed)
                self._gui_supervised = self.gui

    def require(self, speed: float, acceleration: float = 0.0) -> None:
        """Raise if a gradient keeps the train from braking for the target from `speed`."""
        self.ebd.require(self._build_up(speed, acceleration, self.model.v_delta0(speed))[0])
        for curve in (self.sbd, self.gui, self._gui_supervised):
            if curve:
                curve.require(speed)

    def limits(self, speed: X, acceleration: X | float = 0.0, error: float = 0.0) -> Limits[X]:
        """The limits at `speed`. The true front may be up to `error` ahead of the estimated one.

        A limit is -inf at a speed that `require` refuses.
        """
        return self._limits(speed, acceleration, error, self.model.v_delta0(speed))

    def limits_ahead(self, speed: float, error: float = 0.0) -> Limits[float]:
        """The limits for a speed not yet reached: no acceleration, the standard's inaccuracy."""
        return self._limits(speed, 0.0, error, self.model.standard_inaccuracy(speed))

    def speeds(
        self, position: float, speed: float, acceleration: float = 0.0, error: float = 0.0
    ) -> Speeds:
        """The limits as the speeds shown at `position` (3.13.9.3.3.7-8, 3.13.9.3.5.5-8)."""
        v_delta0 = self.model.v_delta0(speed)
        v_delta1 = max(acceleration, 0.0) * self.t_traction
        v_delta2 = clamp(acceleration, 0.0, A_EST2_MAX) * self.t_berem
        gain = v_delta0 + v_delta1 + v_delta2
        braking_from = (
            position
            + error
            + (speed + v_delta0 + v_delta1 / 2) * self.t_traction
            + (speed + gain - v_delta2 / 2) * self.t_berem
        )
        leads = (self.t_bs + T_DRIVER, self.t_bs + T_WARNING, self.t_bs, 0.0)
        shown = [
            max(self.ebd.speed(braking_from + speed * lead) - gain, floor)
            for lead, floor in zip(leads, self.floor, strict=True)
        ]
        if self.sbd:
            for index in range(3):
                shown[index] = min(shown[index], self.sbd.speed(position + speed * leads[index]))
        if self._gui_supervised:
            shown[0] = min(shown[0], self._gui_supervised.speed(position + error))
        if self.gui and self.sbd:
            shown[0] = min(shown[0], self.gui.speed(position))
        return Speeds(*shown)

    def _limits(
        self, speed: X, acceleration: X | float, error: float, v_delta0: X | float
    ) -> Limits[X]:
        v_bec, d_bec = self._build_up(speed, acceleration, v_delta0)
        ebi = self.ebd.position(v_bec) - d_bec - error
        service_run = speed * self.t_bs
        sbi = sbi2 = ebi - service_run
        sbi1 = None
        if self.sbd:
            sbi1 = self.sbd.position(speed) - service_run
            sbi = lesser(sbi1, sbi2)
        permitted = sbi - speed * T_DRIVER
        if self._gui_supervised:
            guided = self._gui_supervised.position(speed)
            permitted = lesser(permitted, guided - error)
            if self.gui and self.gui is not self._gui_supervised:
                permitted = lesser(permitted, self.gui.position(speed))
        indication = permitted - speed * self.t_indication
        return Limits(ebi, sbi1, sbi2, sbi, sbi - speed * T_WARNING, permitted, indication)

    def _build_up(self, speed: X, acceleration: X | float, v_delta0: X | float) -> tuple[X, X]:
        """V_bec and D_bec: the speed when the emergency brake bites, and the run until then."""
        true_speed = speed + v_delta0
        if not isinstance(acceleration, np.ndarray) and acceleration <= 0:
            held = at_least(true_speed, self.target.speed)
            return held, held * (self.t_traction + self.t_berem)
        rate = acceleration + 0 * speed  # In the shape of the speed.
        v_delta1 = at_least(rate, 0.0) * self.t_traction
        v_delta2 = clamp(rate, 0.0, A_EST2_MAX) * self.t_berem
        pulling = at_least(true_speed + v_delta1 / 2, self.target.speed)
        cut_off = at_least(true_speed + v_delta1, self.target.speed)
        run = pulling * self.t_traction + (cut_off + v_delta2 / 2) * self.t_berem
        return cut_off + v_delta2, run

    def _permitted_foot(self) -> float:
        """Where P reaches the speed of a speed target (3.13.9.3.5.9)."""
        speed = self.target.speed
        self.ebd.require(true_speed := speed + self.model.standard_inaccuracy(speed))
        return (
            self.ebd.position(true_speed)
            - true_speed * (self.t_berem + self.t_traction)
            - speed * (T_DRIVER + self.t_bs)
        )
