"""The train's side of a radio session. Time and position are arguments; bytes go in and out."""

import math
from dataclasses import replace
from typing import Literal

from field_sim.etcs.radio import onboard_track as tracks
from field_sim.etcs.radio.decoding import decode
from field_sim.etcs.radio.errors import RadioError
from field_sim.etcs.radio.onboard_checks import check, ticks, ticks_after
from field_sim.etcs.radio.onboard_sending import BRAKING_AHEAD, DESCRIPTION_DELETED, START, Sender
from field_sim.etcs.radio.onboard_state import (
    AUTHORISED,
    Authority,
    Level,
    Mode,
    Parameters,
    Position,
    Received,
    Rejected,
    State,
    Track,
    TrainData,
)
from field_sim.etcs.radio.rules import Values
from field_sim.etcs.radio.values import SCALES
from field_sim.etcs.radio.versions import VERSIONS, language

_PACKETS_IN_USE = (3, 15, 21, 27, 42, 57, 58, 65, 66, 80)
_NO_SAFE_CONNECTION = {"NID_PACKET": 4, "M_ERROR": 5}


class Onboard:
    """Call `advance` as the train moves and at `next_due`; send what `drain` gives."""

    def __init__(
        self, train: TrainData, parameters: Parameters | None = None, level: Level = "2"
    ) -> None:
        """Raises RadioError if a version is unknown, or the radio cannot carry the train's data."""
        parameters = parameters or Parameters()
        if not parameters.versions:
            raise RadioError("versions", "is empty: a train needs at least one")
        for version in parameters.versions:
            trial = Sender(State(parameters, language(version).version, level), train)
            trial.start_of_mission(0, Position(0))
            trial.send_until_answered(0, Position(0), 129)
        self.train = train
        self._newest = max(parameters.versions, key=VERSIONS.__getitem__)
        self.state = State(parameters, self._newest, level)
        self._sender = Sender(self.state, train)

    @property
    def authority(self) -> Authority | None:
        """What the train may run on now. Without one it must stand."""
        state = self.state
        return state.authority and tracks.described(state.authority, state.track, self.train.length)

    @property
    def brake(self) -> Literal["service", "emergency"] | None:
        """The brake that the radio's side commands, whatever the authority."""
        state = self.state
        if state.mode == "TR":
            return "emergency"
        braking = state.contact_lost and state.parameters.contact_reaction == "service brake"
        return "service" if braking else None

    @property
    def next_due(self) -> float:
        """When `advance` has work even if the train stands still; math.inf for never."""
        state = self.state
        return min(state.repeat_at, state.request_at, self._report_due(), self._contact_due())

    def drain(self) -> list[bytes]:
        """The messages sent since the last call, oldest first."""
        sent, self._sender.outbox = self._sender.outbox, []
        return sent

    def start_mission(self, now: float, at: Position) -> None:
        """Opens a session, reports, sends the train data and asks for an authority."""
        state = self.state
        if state.mode != "SB" or state.starting:
            return
        state.starting = True
        if state.session == "open":
            self._report_start(now, at)
        elif state.session != "opening":
            self._forget_session()
            state.session, state.starting = "opening", True
            self._sender.send_until_answered(now, at, 155)

    def end_mission(self, now: float, at: Position) -> None:
        """Gives up the authority, tells the RBC and closes the session."""
        state = self.state
        state.mode, state.authority, state.track = "SB", None, Track()
        state.contact_lost = False
        state.emergencies.clear()
        if state.session == "open":
            self._sender.send(now, at, 150)
        if state.session in ("opening", "open"):
            self._close(now, at)

    def set_level(self, now: float, at: Position, level: Level) -> None:
        """Changes the level, and reports it."""
        self.state.level = level
        self._report(now, at)

    def trip(self, now: float, at: Position) -> None:
        """Takes the authority away and commands the emergency brake."""
        state = self.state
        state.authority, state.track, state.trip_recognised = None, Track(), False
        state.request_reason, state.request_at = 0, math.inf
        self._enter(now, at, "TR")

    def acknowledge_trip(self, now: float, at: Position) -> None:
        """The driver's acknowledgement, which counts only at a standstill."""
        if self.state.mode == "TR" and at.speed == 0:
            self._enter(now, at, "PT")

    def advance(self, now: float, at: Position) -> None:
        """Does what the time and the place call for."""
        state = self.state
        if now >= state.repeat_at and state.awaiting:
            if state.awaiting != 129 and state.repeated >= state.parameters.repeats:
                self._forget_session()
            else:
                self._sender.send_until_answered(now, at, state.awaiting, state.repeated + 1)
        if now >= self._contact_due():
            state.contact_lost = True
            if state.parameters.contact_reaction == "trip":
                self.trip(now, at)
        if state.authority and self.brake == "service" and at.speed == 0:
            self._shorten(at.front)
        if state.authority and at.front - at.doubt > state.authority.end:
            self.trip(now, at)
        if state.mode in AUTHORISED:
            self._enter(now, at, self._mode_at(at))
        if state.session == "open":
            self._request_if_due(now, at)
            self._report_if_due(now, at)
        state.moving = at.speed != 0

    def receive(self, now: float, at: Position, data: bytes) -> Received:
        """Takes a message from the RBC. A rejected one changes nothing and is not answered."""
        state = self.state
        newer = state.session == "open" and (state.rbc_version or 0) > VERSIONS[state.version]
        try:
            message = decode(data, state.version, skip_unknown=newer)
        except RadioError as error:
            return Received(None, "format", str(error))
        try:
            check(state, now, message)
            return Received(message, ignored=self._accept(now, at, message))
        except Rejected as rejection:
            return Received(message, rejection.check, str(rejection))

    def _accept(self, now: float, at: Position, message: Values) -> tuple[str, ...]:
        state, number = self.state, message["NID_MESSAGE"]
        group = state.reported.get(message["NID_LRBG"])
        start = tracks.origin(message, group) if group else at.front
        packets = [packet for packet in message["packets"] if tracks.faces(packet, group)]
        by_number = {packet["NID_PACKET"]: packet for packet in packets}
        if ("Q_DIR" in message and not tracks.faces(message, group)) or (
            number in (3, 9, 33) and 15 not in by_number
        ):
            raise Rejected("content", "Q_DIR names the other direction")
        parameters = tracks.read_parameters(state.parameters, packets)
        track = replace(state.track, modes=()) if 15 in by_number else state.track
        track = tracks.read_track(track, packets, start, parameters)
        ignored = [f"packet {n}" for n in by_number if n not in _PACKETS_IN_USE]
        offered = None
        if 15 in by_number:
            offered = tracks.read_authority(by_number[15], start, parameters)
            ignored += tracks.timers(by_number[15])
            tracks.check_cover(track, at.front, offered)
        elif state.authority and state.mode in AUTHORISED and by_number.keys() & {21, 27}:
            tracks.check_cover(track, at.front, state.authority)

        # Nothing above has changed the state, and nothing below rejects the message.
        state.parameters = parameters
        self._note_contact(now, at, message)
        if offered is None:
            state.track = track
            self._obey(now, at, message, start)
        elif number != 9 or at.front + at.stopping_distance <= offered.end:
            # An answer that reaches no further leaves the request to its cycle: were it ended, the
            # train would ask again at once, and so on for ever.
            if (
                state.mode not in AUTHORISED
                or not state.authority
                or offered.end > state.authority.end
            ):
                state.request_reason, state.request_at = 0, math.inf
            state.authority, state.track, state.starting = offered, track, False
            self._enter(now, at, self._mode_at(at))
        if number == 9:
            answer = 137 if state.authority is offered else 138
            self._sender.send(now, at, answer, T_TRAIN_2=message["T_TRAIN"])
        if 58 in by_number:
            state.report_places = tracks.report_places(by_number[58], start, self.train.length)
            if by_number[58]["M_LOC"] == 0:
                self._report(now, at)
        if 42 in by_number and by_number[42]["Q_RBC"] == 0:
            self._close(now, at)
        elif 42 in by_number:
            ignored.append("packet 42")
        return (*ignored, *([f"message {number}"] if number in (34, 45) else []))

    def _note_contact(self, now: float, at: Position, message: Values) -> None:
        state, stamp = self.state, message["T_TRAIN"]
        state.contact_at = now
        if message["NID_MESSAGE"] != 38:
            # Contact counts from when the message was sent, so a late one does not renew it.
            state.contact_at -= max(ticks_after(ticks(now), stamp), 0) / 100
            state.accepted_stamp = stamp
        if message["M_ACK"]:
            self._sender.send(now, at, 146, T_TRAIN_2=stamp)
        if state.contact_lost and now < state.contact_at + state.parameters.contact_time:
            state.contact_lost = False
            self._report(now, at, _NO_SAFE_CONNECTION)
            if state.session == "open" and state.authority and state.authority.end <= at.front:
                self._sender.request(now, at, DESCRIPTION_DELETED)

    def _obey(self, now: float, at: Position, message: Values, start: float) -> None:
        state = self.state
        match message["NID_MESSAGE"]:
            case 2:
                state.authority = tracks.read_staff_authority(message, at.front, state.parameters)
                state.starting, state.request_reason, state.request_at = False, 0, math.inf
                self._enter(now, at, "SR")
            case 6:
                state.trip_recognised = True
                self._sender.request(now, at, START)
            case 8:
                state.data_stamps, state.data_acknowledged = [], True
                self._sender.answered()
                self._sender.request(now, at, START)
            case 15:
                distance = message["D_EMERGENCYSTOP"] * SCALES[message["Q_SCALE"]]
                self._stop_short_of(now, at, message["NID_EM"], start + distance)
            case 16:
                state.emergencies.add(message["NID_EM"])
                self.trip(now, at)
                self._sender.send(now, at, 147, NID_EM=message["NID_EM"], Q_EMERGENCYSTOP=2)
            case 18:
                state.emergencies.remove(message["NID_EM"])
                if not state.emergencies and (state.mode != "PT" or state.trip_recognised):
                    self._sender.request(now, at, DESCRIPTION_DELETED)
            case 32:
                self._agree_on_version(now, at, message["M_VERSION"])
            case 38:
                state.session = "open"
                self._sender.established(now, at)
            case 39:
                self._forget_session()
            case 40:
                self._close(now, at)
            case 41 | 43 if not state.data_stamps and not state.data_acknowledged:
                self._sender.send_until_answered(now, at, 129)

    def _agree_on_version(self, now: float, at: Position, offered: int) -> None:
        state = self.state
        state.rbc_version = offered
        # Versions with one X work together, in the language of the lower Y.
        own = [VERSIONS[v] for v in state.parameters.versions if VERSIONS[v] >> 4 == offered >> 4]
        if not own:
            self._sender.send(now, at, 154)
            self._close(now, at)
            return
        state.version = [v for v, code in VERSIONS.items() if code <= min(offered, max(own))][-1]
        state.session = "open"
        self._sender.answered()
        self._sender.established(now, at)
        self._report_start(now, at)

    def _report_start(self, now: float, at: Position) -> None:
        self._sender.start_of_mission(now, at)
        # A train that does not know where it is waits to be accepted.
        if at.group:
            self._sender.send_until_answered(now, at, 129)

    def _stop_short_of(self, now: float, at: Position, identity: int, place: float) -> None:
        state = self.state
        old = state.version == "2.3.0"
        if at.front > place:
            answer = 1 if old else 3
        else:
            state.emergencies.add(identity)
            answer = 0 if self._shorten(place) or old else 1
        self._sender.send(now, at, 147, NID_EM=identity, Q_EMERGENCYSTOP=answer)

    def _shorten(self, place: float) -> bool:
        """Lets nothing of the authority reach past `place`. Tells whether its end has changed."""
        old = self.state.authority
        if old is None or place > old.supervised:
            return False
        end = min(old.end, place)
        speed = old.end_speed if place > old.end else 0.0
        self.state.authority = Authority(end=end, end_speed=speed, supervised=place)
        return (end, speed) != (old.end, old.end_speed)

    def _close(self, now: float, at: Position) -> None:
        state = self.state
        state.session, state.starting, state.request_at = "closing", False, math.inf
        self._sender.send_until_answered(now, at, 156)

    def _forget_session(self) -> None:
        state = self.state
        state.session, state.version, state.starting = "closed", self._newest, False
        state.data_stamps, state.data_acknowledged, state.reported = [], False, {}
        state.last_report, state.reported_at, state.request_reason = None, math.inf, 0
        self._sender.answered()

    def _mode_at(self, at: Position) -> Mode:
        areas = self.state.track.modes
        return next((mode for mode, area in areas if area.start <= at.front < area.end), "FS")

    def _enter(self, now: float, at: Position, mode: Mode) -> None:
        if self.state.mode != mode:
            self.state.mode = mode
            self._report(now, at)

    def _report(self, now: float, at: Position, *packets: Values) -> None:
        if self.state.session == "open":
            self._sender.send(now, at, 136, *packets)

    def _request_if_due(self, now: float, at: Position) -> None:
        state, ahead = self.state, self.state.parameters.request_ahead
        if now >= state.request_at:
            self._sender.request(now, at, state.request_reason)
        elif state.mode in AUTHORISED and state.authority and ahead is not None:
            reach = at.front + at.stopping_distance + at.speed * ahead
            if reach >= state.authority.end and not state.request_reason:
                self._sender.request(now, at, BRAKING_AHEAD)

    def _report_if_due(self, now: float, at: Position) -> None:
        state, last = self.state, self.state.last_report
        ahead = tuple(place for place in state.report_places if place > at.front)
        if last and (
            now >= self._report_due()
            or ahead != state.report_places
            or abs(at.front - last.front) >= state.parameters.report_distance
            or (at.group != last.group and state.parameters.report_groups)
            or (state.moving and at.speed == 0)
        ):
            self._report(now, at)
        state.report_places = ahead

    def _report_due(self) -> float:
        state = self.state
        return (
            state.reported_at + state.parameters.report_every
            if state.session == "open"
            else math.inf
        )

    def _contact_due(self) -> float:
        state = self.state
        watched = state.mode in AUTHORISED and state.level in ("2", "3") and not state.contact_lost
        return state.contact_at + state.parameters.contact_time if watched else math.inf
