"""Putting a train of the field under ETCS, and what a scenario can ask of it there."""

import math
from dataclasses import dataclass
from functools import partial

from field_sim.changes import FieldError
from field_sim.etcs.braking.basics import KMH, Steps
from field_sim.etcs.braking.train import Gamma, TrainData
from field_sim.etcs.radio import onboard_state
from field_sim.etcs.radio.encoding import encode
from field_sim.etcs.radio.errors import RadioError
from field_sim.etcs.radio.onboard import Onboard
from field_sim.etcs.radio.onboard_checks import ticks
from field_sim.etcs.radio.rules import Values
from field_sim.etcs.radio.versions import VERSIONS
from field_sim.etcs.supervised.air import air_of
from field_sim.etcs.supervised.sources import ByRadio, Direct
from field_sim.etcs.supervised.unit import Equipment, Unit
from field_sim.etcs.trackside.balises import etcs_of
from field_sim.field import Field
from field_sim.trains.train import Train
from field_sim.trains.vehicles import Consist

_CATEGORIES = {"passenger-p": "passenger", "freight-p": "freight P", "freight-g": "freight G"}


@dataclass(frozen=True)
class Options:
    radio: bool = False
    attentive: bool = True
    drift: float = 0.0
    version: str | None = None
    """The only one that the train speaks; None for all."""
    level: onboard_state.Level = "2"


def assumed_data(consist: Consist) -> TrainData:
    """Gamma data from the train's own brakes, with assumed factors and build-up times."""
    emergency, service = Steps.of(consist.emergency_brake), Steps.of(consist.service_brake)
    brakes = Gamma(emergency, service, 2.0, 3.0, Steps.of(0.9), Steps.of(0.9))
    return TrainData(consist.length, consist.top_speed * KMH, "passenger-p", brakes)


def supervise(now: float, train: Train, equipment: Equipment, options: Options) -> Unit:
    """Drive under ETCS. For a train that already does, this acknowledges a trip."""
    unit = train.driver
    if isinstance(unit, Unit) and isinstance(unit.source, ByRadio) == options.radio:
        if options.version:
            raise FieldError(f"{train.name} is on a mission, and keeps its versions until it ends")
        unit.attentive, unit.drift = options.attentive, options.drift
        if (
            isinstance(source := unit.source, ByRadio)
            and source.onboard.state.level != options.level
        ):
            source.do(
                partial(source.onboard.set_level, level=options.level), now, unit.position(now)
            )
        unit.resume(now)
        return unit
    train.catch_up(now)
    unit = Unit(train, equipment)
    unit.attentive, unit.drift = options.attentive, options.drift
    parameters = _parameters(train, equipment, options)
    if options.radio:
        air_of(train.field).centre.admit(train.number)
        unit.take_over(now, ByRadio(unit, _onboard(unit, parameters, options)))
    else:
        unit.take_over(now, Direct(unit, parameters))
    if train.told.movement == "starting":
        train.told = train.told._replace(movement="running")
    return unit


def _parameters(train: Train, equipment: Equipment, options: Options) -> onboard_state.Parameters:
    etcs = etcs_of(train.field.station)
    reaction = etcs.contact_reaction
    return onboard_state.Parameters(
        versions=(options.version,) if options.version else tuple(VERSIONS),
        contact_time=etcs.contact_time or math.inf,
        contact_reaction="service brake" if reaction == "service-brake" else reaction,
        national=equipment.national,
    )


def _onboard(unit: Unit, parameters: onboard_state.Parameters, options: Options) -> Onboard:
    train, data = unit.train, unit.equipment.data
    load = max(vehicle.mass / len(vehicle.axles) for vehicle in train.consist.vehicles)
    number, category = train.number, _CATEGORIES[data.position]
    told = onboard_state.TrainData(number, data.length, data.max_speed, category, number, load)  # type: ignore[arg-type]
    try:
        return Onboard(told, parameters, options.level, unit.foresee)
    except RadioError as error:
        raise FieldError(f"the radio cannot carry the data of {train.name}: {error}") from None


def send_to_train(now: float, field: Field, number: int, message: Values) -> None:
    """Send a message as if from the RBC. Its header is one that the train would accept."""
    air = air_of(field)
    terminal = air.terminals.get(number)
    if not isinstance(terminal, ByRadio):
        raise FieldError(f"train {number} has no radio")
    state = terminal.onboard.state
    stamp = max(ticks(now), (state.accepted_stamp or 0) + 1) % (1 << 32)
    group = next(reversed(state.reported), onboard_state.UNKNOWN_GROUP)
    try:
        data = encode({"T_TRAIN": stamp, "M_ACK": 0, "NID_LRBG": group} | message, state.version)
    except RadioError as error:
        raise FieldError(f"in version {state.version}, {error}") from None
    air.to_train(now, number, data, state.version)
