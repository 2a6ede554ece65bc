"""`train`: place a train, give it orders, and make it fail."""

import math
from collections.abc import Callable
from typing import Any

from bench.session.session import Session
from bench.steps.actions import FAULTS, REPAIRS
from bench.steps.language import Form, Perform, Words, on_field, verb
from bench.steps.train_words import metres, speed_kmh, train_number, whole
from field_sim.changes import FieldError
from field_sim.trains.authority import MOST_PARTS, Part
from field_sim.trains.driver import STEP, Parked
from field_sim.trains.placing import Place, locate
from field_sim.trains.traffic import HIGHEST_NUMBER, LASTING_FAULTS, consists_of, traffic_of
from field_sim.trains.train import Train
from field_sim.trains.vehicles import MOST_VEHICLES

Order = Callable[[float, Train], object]

_PLACING = (
    "train NUMBER KIND [on SECTION] [at km 60.0] [up|down|towards NAME] [speed 50] "
    "[standing|shunt|authority ...]"
)


def _start(words: Words) -> Order:
    return lambda now, train: train.traffic.start(now, train)


def _shunt(words: Words) -> Order:
    return lambda now, train: train.traffic.start(now, train, shunting=True)


def _stop(words: Words) -> Order:
    emergency = words.skip("emergency")
    return lambda now, train: train.drive_by(now, Parked(emergency=emergency))


def _authority(words: Words) -> Order:
    words.usage = "train NUMBER authority 500m|to km 61.3 [speed 50] [then ...], or authority none"
    if words.skip("none"):
        return lambda now, train: train.drive_by(now, Parked())
    parts: list[Part] = []
    while not parts or words.skip("then"):
        to = words.skip("to")
        distance = metres(words, "a place" if to else "a length")
        speed = speed_kmh(words) if words.skip("speed") else math.inf
        if speed < 1 or (distance <= 0 and not to):
            raise words.error("each part of an authority needs some length, and at least 1 km/h")
        parts.append(Part(distance, speed, to))
    if len(parts) > MOST_PARTS:
        raise words.error(f"an authority has at most {MOST_PARTS} parts")
    return lambda now, train: train.traffic.authorise(now, train, parts)


def _fault(words: Words) -> Order:
    kinds = (*LASTING_FAULTS, "parts", "loses-shunt")
    kind = words.keyword("a fault of a train", kinds)
    if kind == "loses-shunt":
        seconds = words.duration()
        return lambda now, train: train.wheels.lose_shunt(now, seconds)
    if kind == "parts":
        keeps = (
            whole(words, "the last vehicle kept", MOST_VEHICLES) if words.skip("after") else None
        )
        rear = whole(words, "the rear's number", HIGHEST_NUMBER) if words.skip("as") else None
        return lambda now, train: train.traffic.part(now, train, keeps, rear)
    return lambda now, train: train.field.fault(now, train.name, kind)


DRIVING: dict[str, Callable[[Words], Order]] = {
    "start": _start,
    "shunt": _shunt,
    "authority": _authority,
}
"""The ways to drive. Each is an order, and may also end the line that places a train."""

_ORDERS: dict[str, Callable[[Words], Order]] = {
    "stop": _stop,
    "reverse": lambda words: lambda now, train: train.reverse(now),
    "remove": lambda words: lambda now, train: train.traffic.remove(now, train.number),
}

FAULTS["train"] = Form(
    f"fault train NUMBER {'|'.join(LASTING_FAULTS)}|parts [after N] [as NUMBER]|loses-shunt TIME",
    "Make a train or its driver fail.",
    lambda words: _give(train_number(words), _fault(words)),
)
REPAIRS["train"] = Form(
    "repair train NUMBER",
    "Mend a train's brakes and its driver.",
    lambda words: _give(train_number(words), lambda now, t: t.field.repair(now, t.name)),
)


@verb("train NUMBER KIND [WHERE] | start|shunt|stop|reverse|remove|authority ...")
def _train(words: Words) -> Perform:
    """Place and start a train, such as `train 1 regional on TS speed 50`, or give it an order."""
    number = train_number(words)
    orders, consists = DRIVING | _ORDERS, consists_of(words.station)
    what, valid = "a kind of train or an order", (*consists, *orders)
    word = words.take(what, valid)
    if word.casefold() in orders:
        return _give(number, orders[word.casefold()](words))
    if word not in consists:
        raise words.error(f"'{word}' is not {what}", word, valid)
    return _placing(words, number, word)


def _give(number: int, order: Order) -> Perform:
    def change(session: Session, now: float) -> None:
        train = traffic_of(session.field).train(now, number)
        order(session.field.now, train)
        _allow_for_steps(session)

    return on_field(change)


def _placing(words: Words, number: int, kind: str) -> Perform:
    consist = consists_of(words.station)[kind]
    place, speed, order = _where(words)
    locate(words.station, place)
    if speed > consist.top_speed:
        raise words.error(f"the top speed of {kind} is {consist.top_speed:g} km/h")
    if speed and order is None:
        raise words.error("a train cannot both stand and have a speed")

    def change(session: Session, now: float) -> None:
        traffic = traffic_of(session.field)
        train = traffic.place(now, number, consist, place, speed)
        _allow_for_steps(session)
        try:
            if order:
                order(session.field.now, train)
        except FieldError:
            traffic.remove(now, number)  # So that the corrected line can place it.
            raise

    return on_field(change)


def _where(words: Words) -> tuple[Place, float, Order | None]:
    """The rest of a line that places a train. Its options come in any order."""
    given: dict[str, Any] = {}
    options = ("on", "at", "up", "down", "towards", "speed", "standing", *DRIVING)
    while words.left:
        words.usage = _PLACING
        word = words.keyword("an option of a new train", options)
        key, value = _option(words, word)
        if key in given:
            raise words.error(f"the {key} is given twice")
        given[key] = value
    words.usage = _PLACING
    place = Place(given.get("section"), given.get("position"), given.get("direction", "up"))
    return place, given.get("speed", 0.0), given.get("way to drive", _start(words))


def _option(words: Words, word: str) -> tuple[str, object]:
    station = words.station
    if word == "on":
        return "section", words.section()
    if word == "at":
        return "position", metres(words, "a place")
    if word == "speed":
        return "speed", speed_kmh(words)
    if word == "towards":
        names = (*station.sections, *station.points, *station.diamonds, *station.signals)
        return "direction", words.name("a section, a point or a signal", names)
    if word in ("up", "down"):
        return "direction", word
    return "way to drive", None if word == "standing" else DRIVING[word](words)


def _allow_for_steps(session: Session) -> None:
    """A train's speed and position are published once a step, so a time may be a step late."""
    session.lag.update({train.name: STEP for train in traffic_of(session.field).trains.values()})
