"""The train's side of a radio session. Time and position are arguments; bytes go in and out.

Clauses are those of SUBSET-026 3.6.0.
"""

import math
from dataclasses import replace
from typing import Literal

from field_sim.etcs.radio import onboard_authority as grants
from field_sim.etcs.radio import onboard_checks as checks
from field_sim.etcs.radio import onboard_track as tracks
from field_sim.etcs.radio import onboard_values as values
from field_sim.etcs.radio.decoding import decode
from field_sim.etcs.radio.errors import RadioError
from field_sim.etcs.radio.onboard_sending import START, Sender
from field_sim.etcs.radio.onboard_state import (
    AUTHORISED,
    BY_RADIO,
    LEVELS,
    Authority,
    Grant,
    Level,
    Parameters,
    Position,
    Received,
    Rejected,
    State,
    Track,
    TrainData,
)
from field_sim.etcs.radio.onboard_supervision import Foresight, Supervision
from field_sim.etcs.radio.rules import Values
from field_sim.etcs.radio.values import SCALES
from field_sim.etcs.radio.versions import VERSIONS, language

#: The order in which packets are used, whatever their order in the message; the rest come at 0.
_RANK = {41: -2, 66: -1, 15: 1, 42: 2}
_IN_USE = (3, 15, 41, 42, 57, 58, 63, *tracks.PACKETS)
_WITH_AUTHORITY = (49, 80)
_M_ERROR = {"format": 3, "time stamp": 4}


def _by_stopping_distance(authority: Authority, at: Position) -> tuple[float, float]:
    return (authority.end - at.stopping_distance,) * 2


class Onboard:
    """Call `advance` as the train moves and at `next_due`; send what `drain` gives."""

    def __init__(
        self,
        train: TrainData,
        parameters: Parameters | None = None,
        level: Level = "2",
        foresee: Foresight = _by_stopping_distance,
    ) -> None:
        """Raises RadioError if a version is unknown, or the radio cannot carry the train's data."""
        parameters = parameters or Parameters()
        if not parameters.versions:
            raise RadioError("versions", "is empty: a train needs at least one")
        for version in parameters.versions:
            trial = Sender(State(parameters, language(version).version, level), train)
            trial.introduce(0, Position(0))
        self.train, self._foresee = train, foresee
        self.state = State(parameters, max(parameters.versions, key=VERSIONS.__getitem__), level)
        self._sender = Sender(self.state, train)
        self._supervision = Supervision(self.state, train, self._sender, foresee)
        #: What the train has met and cannot act on, though it would restrict a real one.
        self.not_modelled = self._supervision.not_modelled

    @property
    def authority(self) -> Authority | None:
        """What the train may run on now. Without one it must stand."""
        return self._supervision.authority

    @property
    def brake(self) -> Literal["service", "emergency"] | None:
        """The brake that the radio's side commands, whatever the authority."""
        if self.state.mode == "TR":
            return "emergency"
        return "service" if self.state.contact_brake else None

    @property
    def next_due(self) -> float:
        """When `advance` has work even if the train stands still; math.inf for never."""
        return min(self._sender.next_due, self._supervision.next_due)

    def drain(self) -> list[bytes]:
        """The messages sent since the last call, oldest first."""
        sent, self._sender.outbox = self._sender.outbox, []
        return sent

    def start_mission(self, now: float, at: Position) -> None:
        """Opens a session, reports, sends the train data and asks for an authority."""
        state = self.state
        if state.mode != "SB" or state.starting:
            return
        if state.session != "open" or 150 in state.awaiting:
            self._sender.open(now, at)
        state.starting, state.group = True, at.group
        if state.session == "open":
            self._sender.introduce(now, at)

    def end_mission(self, now: float, at: Position) -> None:
        """Gives up the authority and tells the RBC."""
        self._supervision.end_mission(now, at, "SB")

    def switch_off(self, now: float, at: Position) -> None:
        """The train is taken away, and cannot wait for the order to close its session."""
        if self.state.session == "open":
            self._sender.close(now, at)

    def set_level(self, now: float, at: Position, level: Level) -> None:
        """The driver changes the level."""
        self._supervision.set_level(level)
        self.advance(now, at)

    def trip(self, now: float, at: Position) -> None:
        """Takes the authority away and commands the emergency brake."""
        self._supervision.enter("TR")
        self.advance(now, at)

    def acknowledge_trip(self, now: float, at: Position) -> None:
        """The driver's acknowledgement, which counts only at a standstill."""
        if self.state.mode == "TR" and at.speed == 0:
            self.state.mode = "PT"
            self.advance(now, at)

    def advance(self, now: float, at: Position) -> None:
        """Does what the time and the place call for."""
        self._supervision.advance(now, at)
        self._sender.advance(now, at, self._supervision.reasons(now, at))

    def receive(self, now: float, at: Position, data: bytes) -> Received:
        """Takes a message from the RBC."""
        state, message = self.state, None
        try:
            try:
                message = decode(data, state.version, skip_unknown=self._sender.rbc_is_newer)
            except RadioError as error:
                raise Rejected("format", str(error)) from None
            checks.check_consistent(state, now, message)
        except Rejected as rejection:
            if rejection.check in _M_ERROR:
                self._sender.report_error(now, at, _M_ERROR[rejection.check])
            return Received(message, rejection.check, str(rejection))
        self._note_contact(now, at, message)
        try:
            received = self._use(now, at, message)
        except Rejected as rejection:
            received = Received(message, rejection.check, str(rejection))
        self.advance(now, at)
        return received

    def _note_contact(self, now: float, at: Position, message: Values) -> None:
        """Any consistent message counts, and is acknowledged (3.16.3.4.1, 3.16.3.5.1)."""
        state, stamp = self.state, message["T_TRAIN"]
        state.contact_at, state.contact_reacted = now, False
        if message["NID_MESSAGE"] != 38:
            # Contact counts from when the message was sent, so a late one does not renew it.
            state.contact_at -= max(checks.ticks_after(checks.ticks(now), stamp), 0) / 100
            state.accepted_stamp = stamp
        if message["M_ACK"]:
            self._sender.send(now, at, 146, T_TRAIN_2=stamp)
        if state.contact_lost and now < state.contact_at + state.parameters.contact_time:
            # A request that was made in the meantime is most likely lost.
            state.request_reason, state.request_at = 0, math.inf
            state.contact_lost = state.contact_brake = False
            self._sender.report_error(now, at, 5)

    def _use(self, now: float, at: Position, message: Values) -> Received:
        state, number = self.state, message["NID_MESSAGE"]
        if number not in language(state.version).messages:
            return Received(message, ignored=(f"message {number}",))
        checks.check_message(state, message)
        group = state.reported.get(message["NID_LRBG"])
        start = tracks.origin(message, group) if group else at.front
        state.reported_unknown &= not group
        if "Q_DIR" in message and not tracks.faces(message, group):
            raise Rejected("content", "Q_DIR names the other direction")
        packets = [packet for packet in message["packets"] if tracks.faces(packet, group)]
        ignored = [f"message {number}"] if number in (34, 45) else []
        ignored += [f"packet {unknown}" for unknown in message.get("skipped", ())]
        ignored += [
            f"packet {packet['NID_PACKET']} (other direction)"
            for packet in message["packets"]
            if packet not in packets
        ]
        if state.version == "2.3.0":
            packets = values.translated(packets)
        by_number = {packet["NID_PACKET"]: packet for packet in packets}
        self._obey(now, at, message, start)

        refused, used = [], False
        if number in (3, 9, 33) and 15 not in by_number:
            refused.append(Rejected("content", "Q_DIR names the other direction"))
        before, attached = state.track, [by_number[n] for n in _WITH_AUTHORITY if n in by_number]
        for packet in sorted(packets, key=lambda p: _RANK.get(p["NID_PACKET"], 0)):
            if (kind := packet["NID_PACKET"]) in _WITH_AUTHORITY:
                continue
            try:
                checks.check_packet(state, packet, located=group is not None)
                if kind == 15:
                    self._authorise(now, at, message, start, by_number, before)
                else:
                    self._store(now, at, packet, start, message["NID_LRBG"])
            except Rejected as rejection:
                refused.insert(0 if kind == 15 else len(refused), rejection)
                continue
            used = True
            for each in (packet, *(attached if kind == 15 else ())):
                if what := checks.not_modelled(each):
                    self.not_modelled.append(f"{what} (packet {each['NID_PACKET']})")
                if what or each["NID_PACKET"] not in _IN_USE:
                    ignored.append(f"packet {each['NID_PACKET']}")
        grant = (
            state.authority if state.mode in AUTHORISED and by_number.keys() & {21, 27} else None
        )
        if grant and (gap := tracks.gap(state.track, at.front, grant.supervised)):
            self.not_modelled.append(f"track without a description ({gap})")
        if not refused:
            return Received(message, ignored=tuple(ignored))
        reason = f"{refused[0]}{'; the other packets are used' if used else ''}"
        return Received(message, refused[0].check, reason, tuple(ignored))

    def _obey(self, now: float, at: Position, message: Values, start: float) -> None:
        state = self.state
        match message["NID_MESSAGE"]:
            case 2:
                if state.mode != "SR":
                    self._supervision.enter("SR")
                state.staff_groups = None
                state.wishes, state.request_reason, state.request_at = 0, 0, math.inf
                length = math.inf if message["D_SR"] == tracks.INFINITE else message["D_SR"]
                end = at.front + length * SCALES[message["Q_SCALE"]]
                state.authority, state.group = Grant(end, (end, 0)), at.group
            case 6:
                state.trip_recognised = True
                state.awaiting.pop(136, None)
            case 8:
                state.data_stamps, state.data_acknowledged = [], True
                state.awaiting.pop(129, None)
                state.wishes |= START * state.starting
            case 15:
                distance = message["D_EMERGENCYSTOP"] * SCALES[message["Q_SCALE"]]
                self._stop_short_of(now, at, message["NID_EM"], start + distance)
            case 16:
                state.emergencies.add(message["NID_EM"])
                self.trip(now, at)
                self._sender.send(now, at, 147, NID_EM=message["NID_EM"], Q_EMERGENCYSTOP=2)
            case 18:
                state.emergencies.remove(message["NID_EM"])
            case 32:
                self._sender.agree_on_version(now, at, message["M_VERSION"])
            case 38:
                self._sender.established(now, at)
            case 39:
                self._sender.forget()
            case 40:
                self._sender.close(now, at)
            case 41 | 43 if not state.data_stamps and not state.data_acknowledged:
                self._sender.send_until_answered(now, at, 129)
        if state.mode == "PT" and state.trip_recognised and not state.emergencies:
            state.wishes |= START  # 5.11.2.2

    def _store(self, now: float, at: Position, packet: Values, start: float, group: int) -> None:
        state, scale = self.state, SCALES[packet.get("Q_SCALE", 1)]

        def place(name: str) -> float:
            return -math.inf if packet[name] == tracks.INFINITE else start + packet[name] * scale

        match packet["NID_PACKET"]:
            case 3:
                state.next_values = (place("D_VALIDNV"), packet)
            case 41:
                # The train has no national system, and takes one only as the last resort (5.10.2).
                orders = [packet, *packet["levels"]]
                order = next((o for o in orders if LEVELS[o["M_LEVELTR"]] != "NTC"), orders[-1])
                level = LEVELS[order["M_LEVELTR"]]
                system: int = order.get("NID_NTC") or order.get("NID_STM") or 0
                if level != state.level and not {level, state.level} <= {*BY_RADIO}:
                    self.not_modelled.append(f"a transition to level {level} (packet 41)")
                state.next_level = (place("D_LEVELTR"), level, system)
                self._supervision.follow_level_order(at)
            case 42 if packet["Q_RBC"] == 0:
                self.advance(now, at)  # Nothing may be sent after message 156.
                self._sender.close(now, at)
            case 57:
                state.parameters = values.with_requests(state.parameters, packet)
                if state.request_reason:
                    state.request_at = now + state.parameters.request_every
            case 58:
                state.parameters = values.with_reports(state.parameters, packet)
                fronts = [bool(each["Q_LGTLOC"]) for each in packet["locations"]]
                places = tracks.places(packet, packet["locations"], "D_LOC", start)
                state.report_places = tuple(
                    (each + self.train.length * (not front), front)
                    for each, front in zip(places, fronts, strict=True)
                )
                if packet["M_LOC"] == 0:
                    self._sender.send(now, at, 136)
            case 63:
                state.staff_groups = tuple(tracks.groups(packet["groups"], group))
            case number if number in tracks.PACKETS:
                track = tracks.read(state.track, packet, start, self.train, group)
                if number == 5 and at.group:  # The train may be beyond some of them by now.
                    last = at.group
                    ahead = (k for k in track.links if k.end > last.at and k.value != last.identity)
                    track = replace(track, links=tuple(ahead))
                state.track = tracks.without_passed(track, at.least)

    def _authorise(
        self,
        now: float,
        at: Position,
        message: Values,
        start: float,
        packets: dict[int, Values],
        before: Track,
    ) -> None:
        """`before` is the track as it was until this message."""
        state, old = self.state, self.state.authority
        new = grants.read(packets[15], start, state.contact_at, at, old)
        if gap := tracks.gap(state.track, at.front, new.supervised):
            raise Rejected("content", gap)
        track = replace(tracks.without_passed(state.track, at.least), modes=())
        if 80 in packets:
            track = tracks.read(track, packets[80], start, self.train, message["NID_LRBG"])
        if message["NID_MESSAGE"] == 9:  # 3.8.6
            proposed = grants.described(replace(state, track=track), new, self.train.length)
            granted = at.front <= self._foresee(proposed, at)[0]
            self._sender.send(now, at, 137 if granted else 138, T_TRAIN_2=message["T_TRAIN"])
            if not granted:
                return
        shorter = (
            old and state.mode in AUTHORISED and (old.end_speed or new.supervised < old.supervised)
        )
        if shorter and not new.end_speed:  # 3.8.5.1.3. What came with this authority stays.
            track = tracks.cut(track, new.supervised, only_as_in=before)
            if 3 not in packets and state.next_values and state.next_values[0] > new.supervised:
                state.next_values = None
        asked, due = state.request_reason, state.request_at
        state.authority, state.track, state.staff_groups = new, track, None
        state.starting, state.wishes, state.request_reason = False, 0, 0
        if state.mode not in AUTHORISED:
            state.mode, old = "FS", None
        self._supervision.advance(now, at)
        # Asking again at once for what is still missing could go on for ever, so it waits a cycle.
        if old and state.authority and state.authority.end <= old.end + at.doubt:
            state.request_reason = asked & self._supervision.reasons(now, at)
        state.request_at = due if state.request_reason else math.inf

    def _stop_short_of(self, now: float, at: Position, identity: int, place: float) -> None:
        """3.10.2.2."""
        state, grant, answer = self.state, self.state.authority, 3
        if at.least <= place:
            state.emergencies.add(identity)
            answer = 0 if grant and place <= grant.end else 1
            if grant and answer == 0:
                state.authority = grants.cut(grant, place, place)
            elif grant:
                state.authority = grants.cut_beyond_end(grant, place)
            self._supervision.delete_beyond(place)
        if state.version == "2.3.0":
            answer = int(answer == 3)
        self._sender.send(now, at, 147, NID_EM=identity, Q_EMERGENCYSTOP=answer)
