"""The radio between the field's trains and their RBC: it delays, tampers and keeps the record."""

from contextlib import suppress
from functools import partial
from typing import NamedTuple, Protocol

from field_sim.changes import Note
from field_sim.etcs.radio.decoding import decode
from field_sim.etcs.radio.errors import RadioError
from field_sim.etcs.radio.onboard_state import Received
from field_sim.etcs.radio.summary import summary, title
from field_sim.etcs.radio.tampering import Direction, Tampering, corrupted
from field_sim.etcs.trackside.balises import etcs_of
from field_sim.etcs.trackside.rbc import Rbc
from field_sim.field import Field
from field_sim.timers import Timer
from field_sim.trains.traffic import traffic_of

RADIO = "radio"
"""The kind of its notes, and its name as the target of a fault."""


class Centre(Protocol):
    """An RBC. It answers through `Air.to_train`."""

    def admit(self, train: int) -> None:
        """A train is about to call. Raises FieldError if it cannot be served."""

    def receive(self, now: float, train: int, data: bytes, version: str) -> Received | None:
        """None if the message was passed on, and what became of it is not known."""

    def forget(self, train: int) -> None: ...


class Terminal(Protocol):
    """A train's radio."""

    @property
    def version(self) -> str: ...

    def receive(self, now: float, data: bytes) -> Received: ...

    def switch_off(self, now: float) -> None: ...


class Message(NamedTuple):
    direction: Direction
    train: int
    data: bytes
    version: str


class Air:
    def __init__(self, field: Field) -> None:
        traffic_of(field)  # It must be restored first, so that its trains sign off.
        self._field = field
        self.centre: Centre = Rbc(field, self.to_train)
        self.delay = etcs_of(field.station).radio_delay
        self.terminals: dict[int, Terminal] = {}
        self._tamperings: dict[Tampering, float] = {}
        """Each with the number of messages that it is still to act on."""
        self._idle: dict[Tampering, None] = {}
        self._flying: list[tuple[int, Timer]] = []
        self._at_once: tuple[int, float] | None = None
        field.attach(self)

    def join(self, now: float, train: int, terminal: Terminal, *, moving: bool) -> None:
        """A `moving` train comes from elsewhere with a session, so its opening takes no time."""
        self.centre.admit(train)
        self._leave(now, train)
        self.terminals[train] = terminal
        self._at_once = (train, now) if moving else None

    def to_train(self, now: float, train: int, data: bytes, version: str) -> None:
        self._send(now, Message("to train", train, data, version))

    def from_train(self, now: float, train: int, data: bytes, version: str) -> None:
        self._send(now, Message("from train", train, data, version))

    def tamper(self, now: float, tampering: Tampering) -> None:
        self._field.fault(now, RADIO, tampering.kind)
        self._tamperings[tampering] = tampering.times
        self._idle[tampering] = None

    def take_idle(self) -> list[str]:
        """Each tampering since the last call that has changed no message."""
        idle, self._idle = self._idle, {}
        return list(dict.fromkeys(map(str, idle)))

    def note(self, now: float, message: Message, fate: str, reason: str, check: str = "") -> None:
        direction, train, data, version = message
        number, text = data[0] if data else None, ""
        with suppress(RadioError):
            text = summary(decode(data, version), version)
        name = title(number or 0, version)
        what = {"direction": direction, "train": train, "message": number, "name": name}
        how = {"fate": fate, "check": check, "reason": reason, "text": text, "hex": data.hex()}
        self._field.emit(Note(now, RADIO, {**what, **how, "version": version}))

    # As an actor of the field

    def owns(self, target: str) -> bool:
        return target == RADIO and RADIO not in self._field.station.kinds

    def fault(self, now: float, target: str, kind: str, args: tuple[str, ...]) -> None:
        """`tamper` has the field list the fault, so that `repair all` ends it."""

    def repair(self, now: float, target: str) -> None:
        self._tamperings.clear()

    def restore(self, now: float) -> None:
        for train in list(self.terminals):
            self._leave(now, train)

    # Carrying

    def _leave(self, now: float, train: int) -> None:
        if terminal := self.terminals.pop(train, None):
            terminal.switch_off(now)
        self.centre.forget(train)
        for number, timer in self._flying:
            if number == train:
                timer.cancel()

    def _send(self, now: float, message: Message) -> None:
        delay = 0.0 if self._at_once == (message.train, now) else self.delay
        tampering = self._tampering_for(message)
        if tampering and tampering.kind != "corrupt":
            self._idle.pop(tampering, None)
        match tampering:
            case Tampering(kind="drop"):
                self.note(now, message, "dropped", "by the scenario")
                return
            case Tampering(kind="delay", seconds=seconds):
                self.note(now, message, "delayed", f"by {seconds:g} s")
                delay += seconds
            case Tampering(kind="repeat", seconds=seconds):
                self.note(now, message, "repeated", f"a copy follows in {seconds:g} s")
            case Tampering(kind="corrupt"):
                message = self._corrupt(now, message, tampering)
        if not delay and message.direction == "from train" and not isinstance(self.centre, Rbc):
            self._arrive(message, now)  # The last words of a train that is taken away get out too.
        else:
            self._fly(now + delay, message)
        if tampering and tampering.kind == "repeat":
            self._fly(now + delay + tampering.seconds, message)

    def _tampering_for(self, message: Message) -> Tampering | None:
        for each, left in self._tamperings.items():
            if left and each.choice.covers(message.data[0], *message[:2]):
                self._tamperings[each] -= 1
                return each
        return None

    def _corrupt(self, now: float, message: Message, tampering: Tampering) -> Message:
        values = tampering.values
        what = ", ".join(f"{name} set to {value}" for name, value in values)
        try:
            data = corrupted(message.data, message.version, values)
        except RadioError as error:
            self.note(now, message, "untouched", str(error))
            return message
        self._idle.pop(tampering, None)
        self.note(now, message, "corrupted", what or "its last byte is lost")
        return message._replace(data=data)

    def _fly(self, when: float, message: Message) -> None:
        self._flying = [flight for flight in self._flying if flight[1].pending]
        timer = self._field.schedule(when, partial(self._arrive, message))
        self._flying.append((message.train, timer))

    def _arrive(self, message: Message, now: float) -> None:
        direction, train, data, version = message
        if direction == "from train":
            received = self.centre.receive(now, train, data, version)
        elif terminal := self.terminals.get(train):
            received = terminal.receive(now, data)
        else:
            self.note(now, message, "dropped", f"train {train} has no radio")
            return
        if received is None:
            self.note(now, message, "sent", "")
        elif received.failed:
            self.note(now, message, "rejected", received.reason, received.failed)
        else:
            ignored = ", ".join(received.ignored)
            self.note(now, message, "accepted", ignored and f"ignored: {ignored}")


def air_of(field: Field) -> Air:
    return next((a for a in field.actors if isinstance(a, Air)), None) or Air(field)
