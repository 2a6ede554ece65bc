"""One train on one track under one set of national values: its decelerations (3.13.4 to 3.13.6)."""

import math
from dataclasses import dataclass

from field_sim.etcs.braking.basics import LEVEL, Profile, X
from field_sim.etcs.braking.curve import Deceleration
from field_sim.etcs.braking.train import TrainData, brakes_of
from field_sim.etcs.braking.values import (
    M_ROTATING_MAX,
    M_ROTATING_MIN,
    G,
    NationalValues,
    f41,
)

EVERYWHERE = ((-math.inf, math.inf),)
"""Reduced adhesion as the driver selects it."""


@dataclass(frozen=True, slots=True)
class Track:
    gradients: Profile = LEVEL
    """In per mille, uphill positive."""
    reduced_adhesion: tuple[tuple[float, float], ...] = ()
    """The start and the end of each slippery stretch."""


_LEVEL_TRACK = Track()
_DEFAULTS = NationalValues()


class BrakingModel:
    """Holds A_safe, A_expected and A_normal_service, which all of a train's curves share."""

    def __init__(
        self,
        train: TrainData,
        track: Track = _LEVEL_TRACK,
        national: NationalValues = _DEFAULTS,
        under_reading: float | None = None,
    ) -> None:
        """`under_reading` is V_ura; without it, the most that SUBSET-041 allows at each speed."""
        self.train, self.track, self.national = train, track, national
        self.under_reading = under_reading
        self.brakes = brakes = brakes_of(train, national)
        self.service_brake_available = train.service_brake_interface and national.q_nvsbtsmperm

        profile = track.gradients.under_train(train.length)
        slippery = [(start, end + train.length) for start, end in track.reduced_adhesion]
        changes = {*profile.starts[1:], *(edge for stretch in slippery for edge in stretch)}
        self._edges = edges = sorted(changes - {-math.inf, math.inf})
        starts = [-math.inf, *edges]
        self._gradients = gradients = [profile(start) for start in starts]
        self._slopes = slopes = [self._slope(gradient) for gradient in gradients]
        caps = [math.inf] * len(starts)
        for start, end in slippery:
            for zone, position in enumerate(starts):
                if start <= position < end:
                    caps[zone] = brakes.reduced_adhesion_cap

        safe, service = brakes.safe.values, brakes.service.values
        self.safe = Deceleration(
            "safe emergency",
            brakes.safe.bounds,
            edges,
            gradients,
            lambda band, zone: min(safe[band], caps[zone]) + slopes[zone],
        )
        self.expected = Deceleration(
            "service",
            brakes.service.bounds,
            edges,
            gradients,
            lambda band, zone: service[band] + slopes[zone],
        )
        self.normal_service = self._normal_service() if national.q_nvguiperm else None

    def v_delta0(self, speed: X) -> X | float:
        """What is added to the measured speed for its inaccuracy."""
        if self.national.q_nvinhsmicperm:
            return 0.0
        return f41(speed) if self.under_reading is None else self.under_reading

    def standard_inaccuracy(self, speed: float) -> float:
        """V_delta0 for what is worked out ahead, before there is a measurement."""
        return 0.0 if self.national.q_nvinhsmicperm else f41(speed)

    def _slope(self, gradient: float) -> float:
        """A_gradient (3.13.4.3.2)."""
        rotating = self.train.rotating_mass
        if rotating is None:
            rotating = M_ROTATING_MAX if gradient > 0 else M_ROTATING_MIN
        return G * gradient / (1000 + 10 * rotating)

    def _normal_service(self) -> Deceleration | None:
        normal = self.train.normal_service
        if normal is None:
            return None
        model = normal.model(self.brakes.service(0))
        bounds = sorted({*model.bounds, *normal.kn_uphill.bounds, *normal.kn_downhill.bounds})
        uppers, gradients, slopes = [*bounds, math.inf], self._gradients, self._slopes

        def value(band: int, zone: int) -> float:
            speed, gradient = uppers[band], gradients[zone]
            kn = normal.kn_uphill if gradient > 0 else normal.kn_downhill
            return model(speed) + slopes[zone] - kn(speed) * gradient / 1000

        return Deceleration("normal service", bounds, self._edges, gradients, value)
