"""All the trains of a field: placing, orders, faults, and what happens between trains."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from field_sim.changes import FieldError, Mishap, State
from field_sim.field import Field
from field_sim.layout import Station
from field_sim.trains.authority import AuthorityDriver, Part
from field_sim.trains.body import Body
from field_sim.trains.collisions import contact
from field_sim.trains.driver import Parked
from field_sim.trains.forces import KMH
from field_sim.trains.placing import Place, lay
from field_sim.trains.signalling import SignalDriver, Told, speeds
from field_sim.trains.stock import TRAINS
from field_sim.trains.train import Train, unit_name
from field_sim.trains.vehicles import Consist

HIGHEST_NUMBER = 99999
LASTING_FAULTS = ("brake-failure", "service-brake-failure", "overlooks-signals")
MISHAPS = ("passed-at-stop", "too-fast", "trailed", "moved-under-train", "derailment", "collision")


def consists_of(station: Station) -> Mapping[str, Consist]:
    """The ready-made trains and the station's own, which win where a name is the same."""
    return {**TRAINS, **station.trains}


def traffic_of(field: Field) -> "Traffic":
    """The field's trains. A field that has never had one pays nothing for them."""
    return next((a for a in field.actors if isinstance(a, Traffic)), None) or Traffic(field)


class Traffic:
    def __init__(self, field: Field) -> None:
        self.field = field
        self.trains: dict[int, Train] = {}
        field.attach(self)
        field.watch(self._notice)

    def train(self, now: float, number: int) -> Train:
        """The train as it is at `now`."""
        self.field.advance(now)
        if number not in self.trains:
            left = (unit_name(number), "state") in self.field.states
            raise FieldError(f"train {number} {'is gone' if left else 'has not been placed'}")
        return self.trains[number]

    def others(self, train: Train) -> Iterator[Train]:
        return (other for other in self.trains.values() if other is not train)

    def lies(self, point: str) -> str:
        return str(self.field.states[point, "state"])

    # Orders

    def place(
        self, now: float, number: int, consist: Consist, place: Place, speed_kmh: float = 0.0
    ) -> Train:
        """Put a train down. Until it is given a driver, it brakes and stands."""
        now = self.field.advance(now)
        station = self.field.station
        self._check_free(number)
        legs = lay(station, place, consist, speed_kmh > 0, self.lies)
        body = Body.of(consist.vehicles, 0.0, legs)
        for name in sorted(body.movables()):
            if station.points[name].kind == "derailer" and self.lies(name) != "minus":
                raise FieldError(f"the train would stand on {name}, which is on the rail")
        for other in self.trains.values():
            if met := contact(station, body, 0.0, other.body, other.head_at(now)):
                raise FieldError(f"train {number} would meet {other.name} {met.how}")
        train = self.trains[number] = Train(self, number, consist, body, speed_kmh / KMH)
        if speed_kmh:
            # It has come from somewhere, and was told there what the next main signal shows.
            mains = (signal for _, signal in train.road.signals if signal.kind == "main")
            aspect = next((self.field.elements[signal.name].aspect for signal in mains), "")
            train.told = Told("running", speeds(aspect)[0])
        train.wheels.put_down(now)
        train.publish(now)
        train.wake(now)
        return train

    def start(self, now: float, train: Train, *, shunting: bool = False) -> None:
        """Drive by the signals."""
        driver = train.driver if isinstance(train.driver, SignalDriver) else SignalDriver()
        train.drive_by(now, driver)
        if shunting:
            train.told = Told("shunt")
        elif train.told.movement == "overrun":
            train.told = Told()

    def authorise(self, now: float, train: Train, parts: Sequence[Part]) -> None:
        """Drive by a movement authority."""
        train.drive_by(now, AuthorityDriver(now, train, parts))
        if train.told.movement == "starting":
            train.told = train.told._replace(movement="running")

    def remove(self, now: float, number: int) -> None:
        train = self.train(now, number)
        now = self.field.now
        del self.trains[number]
        train.wheels.lift(now)
        train.halt(now, "gone")

    def restore(self, now: float) -> None:
        for number in list(self.trains):
            self.remove(now, number)

    def _check_free(self, number: int) -> None:
        if not 1 <= number <= HIGHEST_NUMBER:
            raise FieldError(f"a train's number is 1 to {HIGHEST_NUMBER}, not {number}")
        if number in self.trains:
            raise FieldError(f"there is a train {number} already")

    # Faults

    def part(
        self, now: float, train: Train, keeps: int | None = None, number: int | None = None
    ) -> Train:
        """Part a train behind its first `keeps` vehicles. The rest brakes, as train `number`."""
        vehicles = train.consist.vehicles
        keeps = len(vehicles) - 1 if keeps is None else keeps
        if not 0 < keeps < len(vehicles) or not train.can_move:
            what = f"{len(vehicles)} vehicle(s)" if train.can_move else train.state
            raise FieldError(f"{train.name} cannot part there: it has {what}")
        if number is None:
            number = next(n for n in range(HIGHEST_NUMBER, 0, -1) if n not in self.trains)
        self._check_free(number)
        train.catch_up(now)
        front, back = train.body.split(keeps)
        rear = Train(
            self, number, replace(train.consist, vehicles=vehicles[keeps:]), back, train.speed
        )
        rear.driver, rear.faults = Parked(emergency=True), train.faults & {"brake-failure"}
        rear.told = train.told
        self.trains[number] = rear
        train.refit(now, replace(train.consist, vehicles=vehicles[:keeps]), front)
        for half in (rear, train):  # In this order no section shows clear in between.
            half.wheels.settle(now)
            half.publish(now)
        rear.wake(now)
        train.wake(now)
        return rear

    def owns(self, target: str) -> bool:
        return target.startswith("train ") and target[6:].isdecimal()

    def fault(self, now: float, target: str, kind: str, args: tuple[str, ...]) -> None:
        if kind not in LASTING_FAULTS or args:
            raise FieldError(
                f"a train has no fault {' '.join((kind, *args))}", kind, LASTING_FAULTS
            )
        train = self.train(now, int(target[6:]))
        train.faults.add(kind)
        train.wake(now)

    def repair(self, now: float, target: str) -> None:
        if train := self.trains.get(int(target[6:])):
            train.faults.clear()
            train.wake(now)

    # Between trains, and between trains and points

    def collide(self, now: float, train: Train) -> bool:
        """Wreck `train` and whichever train it has run into, if any."""
        for other in self.others(train):
            met = contact(
                self.field.station, train.body, train.body.head, other.body, other.head_at(now)
            )
            if met:
                text = f"{train.name}, at {train.speed * KMH:.0f} km/h, hit {other.name} {met.how}"
                self.field.emit(Mishap(now, met.section, "collision", text))
                train.halt(now, "crashed")
                other.halt(now, "crashed")
                return True
        return False

    def _notice(self, change: State) -> None:
        station, now, unit = self.field.station, change.time, change.unit
        if not self.trains or change.facet not in ("state", "sections") or unit in station.sections:
            return
        for train in list(self.trains.values()):
            if unit in station.points:
                train.catch_up(now)
                if train.can_move and unit in train.body.movables():
                    text = f"{unit} moved under {train.name}"
                    self.field.emit(Mishap(now, unit, "moved-under-train", text))
                    train.halt(now, "derailed")
                train.look_again()
            if train.state == "standing" and unit != train.name:
                train.wake(now)
