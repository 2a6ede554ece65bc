"""An outside RBC in the place of the built-in one: each message is one JSON object over MQTT."""

import json
import re

from bench.config.rbc import ENGINE, RbcSettings
from bench.links.mqtt import Broker
from bench.session.interrupting import Disturbed
from bench.session.session import Session
from field_sim.changes import FieldError
from field_sim.etcs.radio.decoding import decode
from field_sim.etcs.radio.encoding import encode, from_json
from field_sim.etcs.radio.errors import RadioError
from field_sim.etcs.radio.onboard_state import Received
from field_sim.etcs.supervised.air import Message, air_of
from field_sim.etcs.trackside.watch import watch_of

_LARGEST = 1 << 20


class OutsideRbc:
    """The air's `Centre`, and a `Partner` of the session.

    MQTT loses what is published while a listener is away. So a scenario that used the radio
    while the broker was down has no verdict, whatever its steps saw.
    """

    def __init__(self, session: Session, settings: RbcSettings) -> None:
        self._session, self._settings = session, settings
        self._air = air_of(session.field)
        self._air.centre, self._air.delay = self, 0.0
        before, _, after = map(re.escape, settings.to_train.partition(ENGINE))
        self._addressed = re.compile(f"{before}([0-9]{{1,8}}){after}")
        self._shown = ""
        levels = ("+" if ENGINE in level else level for level in settings.to_train.split("/"))
        self._broker = Broker(settings, "/".join(levels), self._received, self._changed)
        if settings.signals:
            watch_of(session.field).listeners.append(self._show_signals)

    async def close(self) -> None:
        await self._broker.close()

    # As the session's partner

    async def ready(self) -> None:
        await self._broker.wait_until_up()

    async def verify(self) -> None:
        if self._air.terminals and not await self._broker.answers():
            raise Disturbed(f"{self._broker.name} does not answer, so messages may be lost")

    # As the air's centre

    def admit(self, train: int) -> None:
        if ENGINE not in self._settings.to_train and self._air.terminals.keys() - {train}:
            raise FieldError(f"for a second train, the rig's to_train topic must hold {ENGINE}")
        if not self._broker.up:
            raise FieldError(f"{self._broker.name} is down")

    def forget(self, train: int) -> None:
        """The RBC hears of that from the train."""

    def receive(self, now: float, train: int, data: bytes, version: str) -> Received | None:
        try:
            message = decode(data, version)
        except RadioError as error:
            return Received(None, "format", f"it has no form in JSON: {error}")
        topic = self._settings.from_train.replace(ENGINE, str(train))
        self._broker.publish(topic, json.dumps(message))
        return None

    # From the broker

    def _changed(self, up: bool) -> None:
        session = self._session
        session.link_event("broker up" if up else "broker down")
        self._shown = ""
        if up:
            self._show_signals(session.now)
        elif self._air.terminals:
            session.abort(Disturbed(f"{self._broker.name} went down, so messages may be lost"))

    def _received(self, topic: str, payload: bytes, retained: bool) -> None:
        session = self._session
        if ENGINE not in self._settings.to_train:
            train = next(iter(self._air.terminals), None)
        else:
            train = int(match[1]) if (match := self._addressed.fullmatch(topic)) else None
        # A retained message is from some earlier time; other trains may share the broker.
        if retained or train is None or train not in self._air.terminals or not session.is_open:
            return
        now, version = session.field.advance(session.now), self._air.terminals[train].version
        try:
            if len(payload) > _LARGEST:
                raise RadioError("The JSON", f"has {len(payload)} bytes, which no message needs")
            data = encode(from_json(payload), version)
        except RadioError as error:
            self._air.note(
                now, Message("to train", train, b"", version), "rejected", str(error), "format"
            )
            self._air.terminals[train].receive(now, b"")  # So that the train reports the error.
        else:
            self._air.to_train(now, train, data, version)
        session.pump()

    def _show_signals(self, now: float) -> None:
        field, topic = self._session.field, self._settings.signals
        if not topic or not self._broker.up:
            return
        groups = ("signals", "points", "sections")
        shown = json.dumps(
            {g: {n: field.states[n, "state"] for n in getattr(field.station, g)} for g in groups}
        )
        if shown != self._shown:
            self._shown = shown
            self._broker.publish(topic, shown, retain=True)
