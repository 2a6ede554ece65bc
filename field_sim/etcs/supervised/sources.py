"""Where a supervised train's authority comes from: straight from the signals, or by radio."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, Protocol

from field_sim.changes import NOT_MODELLED, Note, State
from field_sim.etcs.radio.onboard import Onboard
from field_sim.etcs.radio.onboard_state import (
    Authority,
    Mode,
    Parameters,
    Position,
    Received,
    Stretch,
)
from field_sim.etcs.supervised.air import air_of
from field_sim.etcs.trackside.watch import watch_of
from field_sim.etcs.trackside.way import Way
from field_sim.timers import IDLE
from field_sim.trains.forces import KMH
from field_sim.trains.train import Train


def note_not_modelled(now: float, train: Train, what: str) -> None:
    text = f"{train.name} has met {what}, which the bench does not model"
    train.field.emit(Note(now, NOT_MODELLED, {"text": text}))


class Owner(Protocol):
    """The on-board unit, as its source sees it."""

    train: Train

    def position(self, now: float) -> Position: ...

    def reconsider(self, now: float) -> None:
        """The source has news."""


class Source(Protocol):
    @property
    def authority(self) -> Authority | None:
        """Its limits are for the front: each is already held for the train's length."""

    @property
    def on_sight(self) -> tuple[Stretch, ...]: ...

    @property
    def mode(self) -> Mode: ...

    @property
    def brake(self) -> Literal["service", "emergency"] | None: ...

    def start(self, now: float, at: Position) -> None: ...

    def advance(self, now: float, at: Position) -> None: ...

    def trip(self, now: float, at: Position) -> None: ...

    def acknowledge_trip(self, now: float, at: Position) -> None: ...

    def end_mission(self, now: float, at: Position) -> None: ...


class Direct:
    """An ideal trackside: the authority follows the signals with no delay and no message."""

    def __init__(self, owner: Owner, parameters: Parameters) -> None:
        self.authority: Authority | None = None
        self.on_sight: tuple[Stretch, ...] = ()
        self.mode: Mode = "SB"
        self._owner, self._train, self._parameters = owner, owner.train, parameters
        self._way: Way | None = None

    @property
    def brake(self) -> Literal["emergency"] | None:
        return "emergency" if self.mode == "TR" else None

    def start(self, now: float, at: Position) -> None:
        watch_of(self._train.field).listeners.append(self._changed)
        self._set_out(at)

    def advance(self, now: float, at: Position) -> None:
        if self.authority:
            self.mode = "OS" if any(s.start <= at.front < s.end for s in self.on_sight) else "FS"

    def trip(self, now: float, at: Position) -> None:
        self.mode, self.authority, self._way = "TR", None, None

    def acknowledge_trip(self, now: float, at: Position) -> None:
        if self.mode == "TR" and at.speed == 0:
            self._set_out(at)

    def end_mission(self, now: float, at: Position) -> None:
        watch_of(self._train.field).listeners.remove(self._changed)
        self.mode, self.authority, self._way = "SB", None, None

    def _set_out(self, at: Position) -> None:
        self._way = Way(self._train.field, self._train.body.legs, self._train.body.head)
        self._look(self._way, self._train.body.head)
        self.mode = "FS"

    def _changed(self, now: float) -> None:
        if self._way:
            self._look(self._way, self._train.head_at(now))
            self._owner.reconsider(now)

    def _look(self, way: Way, head: float) -> None:
        way.reached(head)
        if (place := way.dropped()) is not None:
            way.cut(place)
        offer, length = way.offer(self._train.wheels.sections), self._train.body.length
        limits = [replace(limit, end=limit.end + length) for limit in offer.limits]
        limits += [replace(s, value=self._parameters.on_sight_speed) for s in offer.on_sight]
        named = {"calculated": None, "national": self._parameters.national.v_nvrel}
        release = offer.release_speed
        self.on_sight = offer.on_sight
        self.authority = Authority(
            end=offer.end,
            supervised=offer.supervised,
            release_speed=named[release] if isinstance(release, str) else release / KMH,
            limits=tuple(limits),
            gradients=offer.gradients,
            national=self._parameters.national,
        )


class ByRadio:
    """The train's side of the radio, joined to the field's clock and to the air."""

    def __init__(self, owner: Owner, onboard: Onboard) -> None:
        self.onboard = onboard
        self._owner, self._train = owner, owner.train
        self._air = air_of(owner.train.field)
        self._timer, self._due = IDLE, math.inf

    @property
    def authority(self) -> Authority | None:
        return self.onboard.authority

    @property
    def on_sight(self) -> tuple[Stretch, ...]:
        state = self.onboard.state
        if state.mode == "SR":
            return (Stretch(-math.inf, math.inf, 0.0),)
        return tuple(area for area in state.track.modes if area.mode == "OS")

    @property
    def mode(self) -> Mode:
        return self.onboard.state.mode

    @property
    def brake(self) -> Literal["service", "emergency"] | None:
        return self.onboard.brake

    @property
    def version(self) -> str:
        return self.onboard.state.version

    def start(self, now: float, at: Position) -> None:
        self._air.join(now, self._train.number, self, moving=at.speed > 0)
        self.do(self.onboard.start_mission, now, at)

    def advance(self, now: float, at: Position) -> None:
        self.do(self.onboard.advance, now, at)

    def trip(self, now: float, at: Position) -> None:
        self.do(self.onboard.trip, now, at)

    def acknowledge_trip(self, now: float, at: Position) -> None:
        self.do(self.onboard.acknowledge_trip, now, at)

    def end_mission(self, now: float, at: Position) -> None:
        self.do(self.onboard.end_mission, now, at)

    def receive(self, now: float, data: bytes) -> Received:
        received = self.onboard.receive(now, self._owner.position(now), data)
        # The answers wait for the next timer, so that the record has this message first.
        self._set_timer(now)
        return received

    def switch_off(self, now: float) -> None:
        self.do(self.onboard.switch_off, now, Position(0))
        self._timer.cancel()
        self._publish(now, "")

    def do(self, action: Callable[[float, Position], None], now: float, at: Position) -> None:
        """Have the on-board unit act, and send what it has to say."""
        action(now, at)
        for data in self.onboard.drain():
            self._air.from_train(now, self._train.number, data, self.version)
        while self.onboard.not_modelled:
            note_not_modelled(now, self._train, self.onboard.not_modelled.pop(0))
        self._publish(now, self.onboard.state.session)
        if self._due > now or not self._timer.pending:
            self._set_timer(self.onboard.next_due)

    def _set_timer(self, due: float) -> None:
        if due != self._due or not self._timer.pending:
            self._timer.cancel()
            self._due = due
            if due < math.inf:
                self._timer = self._train.field.schedule(due, self._wake)

    def _wake(self, now: float) -> None:
        self.advance(now, self._owner.position(now))
        self._owner.reconsider(now)

    def _publish(self, now: float, session: str) -> None:
        field, name = self._train.field, self._train.name
        if field.states.get((name, "session")) != session:
            field.emit(State(now, name, "session", session))
