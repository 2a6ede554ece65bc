"""A train with round numbers, for calculations by hand."""

from field_sim.etcs.braking.basics import Steps
from field_sim.etcs.braking.train import Gamma, TrainData
from field_sim.etcs.braking.values import NationalValues

EXACT = NationalValues(q_nvinhsmicperm=True)


def gamma(emergency=1.0, service=0.8, t_be=3.0, t_bs=4.0, **more):
    brakes = Gamma(Steps.of(emergency), Steps.of(service), t_be, t_bs, Steps.of(1), Steps.of(1))
    data = {"length": 200, "max_speed": 40, "position": "passenger-p", "brakes": brakes}
    return TrainData(**data | more)
