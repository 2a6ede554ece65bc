"""A small RBC: one session for each train, with authorities from the field's signals."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from field_sim.etcs.braking.supervision import odometry_error
from field_sim.etcs.radio.decoding import decode
from field_sim.etcs.radio.encoding import encode
from field_sim.etcs.radio.errors import RadioError
from field_sim.etcs.radio.onboard_checks import ticks, ticks_after
from field_sim.etcs.radio.onboard_state import (
    AUTHORISED,
    UNKNOWN_GROUP,
    BaliseGroup,
    Received,
    Rejected,
)
from field_sim.etcs.radio.rules import Values
from field_sim.etcs.radio.values import SCALES
from field_sim.etcs.radio.variables import MODES
from field_sim.etcs.radio.versions import VERSIONS
from field_sim.etcs.trackside.balises import balises_of, etcs_of
from field_sim.etcs.trackside.packets import authority_message, whole
from field_sim.etcs.trackside.watch import watch_of
from field_sim.etcs.trackside.way import Offer, Way
from field_sim.field import Field
from field_sim.timers import IDLE
from field_sim.topology import Run
from field_sim.trains.body import Leg
from field_sim.trains.traffic import traffic_of
from field_sim.trains.train import Train

REPEAT_STOP = 2.0
REPEAT = 5.0
"""Seconds after which an unanswered emergency stop, or any other message, is sent again."""

Send = Callable[[float, int, bytes, str], None]
"""Takes the time, the train, the message and its version."""

_STOP, _AUTHORITY, _EXIT = (15, 0), (3, 0), (6, 0)
_CLOSE = {
    "NID_PACKET": 42,
    "Q_DIR": 2,
    "Q_RBC": 0,
    "NID_C": 0,
    "NID_RBC": 16383,
    "NID_RADIO": (1 << 64) - 1,
    "Q_SLEEPSESSION": 0,
}
_ROOM, _RETRIES = 100.0, 3
"""A train that stands with this many metres ahead is sent its authority again, so many times."""


class Rbc:
    def __init__(self, field: Field, send: Send) -> None:
        self._field, self._send = field, send
        self._sessions: dict[int, _Session] = {}
        watch_of(field).listeners.append(self._look)

    def receive(self, now: float, train: int, data: bytes, version: str) -> Received:
        """An RBC cannot know the train's `version`: it reads those that go with its own."""
        if data[:1] == bytes([155]) or train not in self._sessions:
            self.forget(train)
            self._sessions[train] = _Session(self._field, train, self._send)
        return self._sessions[train].receive(now, data)

    def admit(self, train: int) -> None:
        """Any train may call."""

    def forget(self, train: int) -> None:
        if session := self._sessions.pop(train, None):
            session.timer.cancel()

    def _look(self, now: float) -> None:
        for session in self._sessions.values():
            session.serve(now)


@dataclass
class _Unanswered:
    due: float = -math.inf
    stamps: list[int] = field(default_factory=list)


class _Session:
    def __init__(self, field: Field, train: int, send: Send) -> None:
        self.timer = IDLE
        self._field, self._train, self._send = field, train, send
        self._etcs = etcs_of(field.station)
        self._version = self._etcs.rbc_version
        self._open = self._wants_authority = False
        self._mode, self._level = "SB", 0
        self._retries, self._retry_at = 0, math.inf
        self._stands_beyond = -math.inf
        """The max safe front of a train that has reported a standstill."""
        self._heard: int | None = None
        self._stamp, self._spoke_at = -1, 0.0
        self._group = BaliseGroup(UNKNOWN_GROUP, 0.0)
        self._front = 0.0
        self._way: Way | None = None
        self._offer: Offer | None = None
        self._cut_short_at: BaliseGroup | None = None
        """The group from which the last message could not carry the whole authority."""
        self._stop_id, self._stop_at = 0, math.inf
        self._unanswered: dict[tuple[int, int], _Unanswered] = {}
        """By the message's number, and for a revocation its NID_EM."""

    # Listening

    def receive(self, now: float, data: bytes) -> Received:
        try:
            message = decode(data, self._version)
        except RadioError as error:
            return Received(None, "format", str(error))
        try:
            self._check(message)
        except Rejected as rejection:
            return Received(message, rejection.check, str(rejection))
        self._heard = message["T_TRAIN"]
        if report := _report(message):
            self._locate(report)
            if self._level >= 3 > report["M_LEVEL"]:  # 5.10.3.15.3
                self._end(now)
            self._level = report["M_LEVEL"]
        self._answer(now, message)
        self.serve(now)
        return Received(message)

    def _check(self, message: Values) -> None:
        number, stamp = message["NID_MESSAGE"], message["T_TRAIN"]
        if message.get("NID_ENGINE") != self._train:
            raise Rejected("format", f"it does not carry the NID_ENGINE of train {self._train}")
        if self._heard is not None and ticks_after(stamp, self._heard) <= 0:
            cause = f"T_TRAIN {stamp} is not later than {self._heard}, the last accepted"
            raise Rejected("time stamp", cause)
        if not self._open and number not in (154, 155, 156, 159):
            raise Rejected("order", f"message {number} came while the session was closed")
        report = _report(message)
        if report and report["NID_LRBG"] not in balises_of(self._field.station).sites:
            raise Rejected("balise group", f"NID_LRBG {report['NID_LRBG']} is not in this station")

    def _locate(self, report: Values) -> None:
        mode, before = MODES.split("|")[report["M_MODE"]], self._mode
        self._mode = mode
        if mode in ("TR", "PT") and mode != before:
            self._withdraw()
            if mode == "PT":
                self._unanswered = {_EXIT: _Unanswered(), **self._unanswered}
        site = balises_of(self._field.station).sites[report["NID_LRBG"]]
        run, scale = Run(site.track, report["Q_DIRLRBG"] == 1), SCALES[report["Q_SCALE"]]
        distance = report["D_LRBG"] * scale
        # Short of the group, rounding must not put the front ahead of where it is.
        beyond = distance if report["Q_DLRBG"] == run.up else -distance - scale
        legs = [leg for leg in self._way.legs if leg.run == run] if self._way else []
        leg = min(legs, key=lambda leg: abs(leg.start - self._front), default=Leg(0.0, run))
        self._group = site.seen_on(leg)
        self._front = self._group.at + beyond
        doubt = report["L_DOUBTUNDER"] * scale
        self._stands_beyond = -math.inf if report["V_TRAIN"] else self._front + doubt
        if self._way and legs:
            # The front is beyond its group for certain, and otherwise only within its doubt.
            least = self._front - report["L_DOUBTOVER"] * scale
            self._way.reached(max(least, min(self._front, self._group.at)))
        else:
            self._way, self._offer = Way(self._field, [leg], self._front - 1), None

    def _withdraw(self) -> None:
        """The train has no authority, and gets none until it asks."""
        if self._unanswered.pop(_STOP, None):
            self._unanswered[18, self._stop_id] = _Unanswered()
        self._unanswered.pop(_AUTHORITY, None)
        self._way, self._offer, self._wants_authority = None, None, False

    def _answer(self, now: float, message: Values) -> None:
        match message["NID_MESSAGE"]:
            case 155:
                self._say(now, {"NID_MESSAGE": 32, "M_VERSION": VERSIONS[self._version]})
            case 159:
                self._open, self._spoke_at = True, now
                # A train of 2.0 sends its telephone numbers in place of its versions (6.5.2.3.3).
                if self._version == "3.6.0" and message["packets"][0]["NID_PACKET"] == 3:
                    self._version = "3.4.0"
            case 129:
                self._say(now, {"NID_MESSAGE": 8, "T_TRAIN_2": message["T_TRAIN"]})
                self._wants_authority |= self._mode in AUTHORISED  # Its session is a new one.
            case 132:
                if self._mode in ("SB", "PT") and _STOP in self._unanswered:
                    self._withdraw()  # No stop is answered in these modes.
                    self._locate(_report(message) or {})
                self._wants_authority = True
                self._unanswered.pop(_EXIT, None)
                self._unanswered.setdefault(_AUTHORITY, _Unanswered())
            case 136 if self._stands_beyond > -math.inf and self._retries < _RETRIES:
                self._retry_at = min(self._retry_at, now + REPEAT)
            case 146:
                self._acknowledged(now, message["T_TRAIN_2"])
            case 147 if message["NID_EM"] == self._stop_id and message["Q_EMERGENCYSTOP"] != 2:
                self._stop_answered(message["Q_EMERGENCYSTOP"])
            case 150:
                self._end(now)
            case 156:
                self._open = False
                self._say(now, {"NID_MESSAGE": 39})

    def _end(self, now: float) -> None:
        """Orders the train to close the session (5.5.3.1.3)."""
        self._withdraw()
        self._unanswered.clear()
        self._say(now, {"NID_MESSAGE": 24, "packets": [_CLOSE]})

    def _acknowledged(self, now: float, stamp: int) -> None:
        """That tells only that the message came, not that it was used (3.16.3.5.1)."""
        tripped = self._mode == "TR" or _EXIT in self._unanswered
        for key in [key for key, sent in self._unanswered.items() if stamp in sent.stamps]:
            if key[0] != 18 or not tripped:  # A tripped train takes no revocation (4.8.4).
                del self._unanswered[key]
            if key == _EXIT:
                self._wants_authority = True
            elif key == _AUTHORITY and self._retries < _RETRIES:
                self._retry_at = now + REPEAT

    def _stop_answered(self, answer: int) -> None:
        if not self._way or not self._unanswered.pop(_STOP, None):
            return
        if answer == (1 if self._version == "2.3.0" else 3):
            # The train had passed the signal, and has most likely put it to stop itself.
            self._way.reached(math.nextafter(self._stop_at, math.inf))
        else:
            self._way.cut(self._stop_at)
            self._unanswered[18, self._stop_id], self._offer = _Unanswered(), None

    # Speaking

    def serve(self, now: float) -> None:
        """Send whatever is new or overdue."""
        self.timer.cancel()
        if not self._open:
            return
        self._plan(now)
        due = self._retry_at
        for key, sent in self._unanswered.items():
            if self._mode == "TR" or (key == _AUTHORITY and len(self._unanswered) > 1):
                continue
            if sent.due <= now:
                sent.stamps.append(self._say(now, self._message(*key), asks=key != _STOP))
                sent.due = now + (REPEAT_STOP if key == _STOP else REPEAT)
            due = min(due, sent.due)
        if self._etcs.contact_time:
            if self._spoke_at + self._etcs.contact_time / 3 <= now:
                self._say(now, {"NID_MESSAGE": 24})
            due = min(due, self._spoke_at + self._etcs.contact_time / 3)
        if due < math.inf:
            self.timer = self._field.schedule(due, self.serve)

    def _plan(self, now: float) -> None:
        train = traffic_of(self._field).trains.get(self._train)
        if retry := now >= self._retry_at:
            self._retry_at = math.inf
        if not self._way or not self._wants_authority:
            return
        place, stopping = self._way.dropped(), _STOP in self._unanswered
        if place is not None and train and self._just_beyond(now, train, place):
            self._way.reached(math.nextafter(place, math.inf))
            place = self._way.dropped()
        if place is not None and (not stopping or place < self._stop_at):
            if stopping:
                self._unanswered[18, self._stop_id] = _Unanswered()
            self._stop_id, self._stop_at = (self._stop_id + 1) % 16, place
            self._unanswered[_STOP] = _Unanswered()
        elif not stopping:
            offer = self._way.offer(train.wheels.sections if train else ())
            if offer != self._offer or self._cut_short_at not in (None, self._group):
                self._offer, self._retries = offer, 0
                self._unanswered[_AUTHORITY] = _Unanswered()
            elif retry and train and not train.speed and offer.end - self._front > _ROOM:
                self._retries += 1
                self._unanswered.setdefault(_AUTHORITY, _Unanswered())

    def _just_beyond(self, now: float, train: Train, signal: float) -> bool:
        """Whether the train has passed `signal` so narrowly that a stop there would trip it."""
        assert self._way
        runs = [leg.run for leg in self._way.legs if leg.end == signal]
        run = next((train.head_at(now) - g.end for g in train.body.legs if g.run in runs), 0.0)
        delay = self._etcs.radio_delay
        braked = max(train.speed - train.consist.emergency_brake * delay / 2, 0.0) * delay
        # Its estimate may be short by the odometry error, and its min safe front by that again.
        return run > 0 and run + braked < odometry_error(
            2 * (signal + run + braked - self._group.at)
        )

    def _message(self, number: int, stop_id: int) -> Values:
        if number == 3 and self._offer:
            # A train that stands beyond the start of the overlap's timer would drop it at once.
            lapsed = self._stands_beyond > self._offer.end
            offer = self._offer._replace(overlap=0.0) if lapsed else self._offer
            message, complete = authority_message(offer, self._group, self._front)
            self._cut_short_at = None if complete else self._group
            if self._version == "2.3.0":
                for area in (a for p in message["packets"] for a in (p, *p.get("areas", ()))):
                    area.pop("Q_MAMODE", None)
            return message
        if number == 15:
            distance = max(whole(self._stop_at - self._group.at), 0)
            message = {"NID_MESSAGE": 15, "NID_EM": self._stop_id, "D_EMERGENCYSTOP": distance}
            message |= {"Q_SCALE": 1, "Q_DIR": int(self._group.nominal)}
            return message if self._version == "2.3.0" else message | {"D_REF": 0}
        return {"NID_MESSAGE": number} | ({"NID_EM": stop_id} if number == 18 else {})

    def _say(self, now: float, message: Values, *, asks: bool = False) -> int:
        self._stamp, self._spoke_at = max(ticks(now), self._stamp + 1), now
        stamp = self._stamp % (1 << 32)
        header = {"T_TRAIN": stamp, "M_ACK": int(asks), "NID_LRBG": self._group.identity}
        self._send(now, self._train, encode(header | message, self._version), self._version)
        return stamp


def _report(message: Values) -> Values | None:
    return next((p for p in message["packets"] if p["NID_PACKET"] in (0, 1)), None)
