"""The messages that the train sends, and the session that carries them (3.5)."""

import math

from field_sim.etcs.radio.encoding import encode
from field_sim.etcs.radio.onboard_checks import ticks
from field_sim.etcs.radio.onboard_state import (
    BY_RADIO,
    CATEGORIES,
    LEVELS,
    SPEED_STEP,
    UNKNOWN_GROUP,
    Position,
    State,
    TrainData,
)
from field_sim.etcs.radio.onboard_values import load_class
from field_sim.etcs.radio.rules import Values
from field_sim.etcs.radio.values import SCALES
from field_sim.etcs.radio.variables import MODES
from field_sim.etcs.radio.versions import VERSIONS, language

#: Bits of Q_MARQSTREASON.
START, BRAKING_AHEAD, TIMER, DESCRIPTION_DELETED = 1, 2, 4, 8

_GROUPS_REMEMBERED = 8
_UNKNOWN_DISTANCE = 32767


class Sender:
    """Stamps and encodes messages, and notes in the state what the RBC has been told."""

    def __init__(self, state: State, train: TrainData) -> None:
        self._state = state
        self._train = train
        self._newest = state.version
        self.outbox: list[bytes] = []

    def send(self, now: float, at: Position, number: int, *packets: Values, **fields: int) -> int:
        """Sends a message, with a position report if it takes one. Returns its stamp."""
        state = self._state
        reports = (0, 1) in language(state.version).messages[number].required
        # Two messages in one 10 ms step still get different stamps.
        sent_ticks = max(ticks(now), state.sent_ticks + 1)
        stamp = sent_ticks % (1 << 32)
        message = {"NID_MESSAGE": number, "T_TRAIN": stamp, "NID_ENGINE": self._train.engine}
        held = [self._position(at), *packets] if reports else list(packets)
        self.outbox.append(encode({**message, **fields, "packets": held}, state.version))
        state.sent_ticks = sent_ticks
        if reports:
            state.reported_at, state.last_report = now, at
            state.reported_unknown |= not at.group
            if number in (136, 150, 157):
                state.told = (state.mode, state.level)
            if at.group:
                state.reported.pop(at.group.identity, None)
                state.reported[at.group.identity] = at.group
                state.reported = dict(list(state.reported.items())[-_GROUPS_REMEMBERED:])
        return stamp

    def send_until_answered(self, now: float, at: Position, number: int, repeated: int = 0) -> None:
        """Sends message 129, 136, 150, 155 or 156, and notes when it is due again."""
        state = self._state
        data = [train_data(self._train, state.version)] if number == 129 else []
        stamp = self.send(now, at, number, *data)
        state.data_stamps += [stamp] * len(data)
        state.awaiting[number] = (now + state.parameters.repeat_after, repeated)

    def open(self, now: float, at: Position) -> None:
        self.forget()
        state = self._state
        state.session, state.told = "opening", (state.mode, state.level)
        self.send_until_answered(now, at, 155)

    def agree_on_version(self, now: float, at: Position, offered: int) -> None:
        """Versions with one X work together, in the language of the lower Y."""
        state = self._state
        state.rbc_version = offered
        own = [code for code in self._versions() if code >> 4 == offered >> 4]
        if not own:
            self.send(now, at, 154)
            self.close(now, at)
            return
        state.version = [v for v, code in VERSIONS.items() if code <= min(offered, own[0])][-1]
        self.established(now, at)
        self.introduce(now, at)

    def established(self, now: float, at: Position) -> None:
        """Message 159. Before 3.6.0 it has a telephone number, assumed to be the engine's."""
        self._state.session, self._state.awaiting = "open", {}
        if self._state.version == "3.6.0":
            first, *others = ({"M_VERSION": code} for code in self._versions())
            self.send(now, at, 159, {"NID_PACKET": 2, **first, "versions": others})
        else:
            numbers = [{"NID_RADIO": int(str(self._train.engine).ljust(16, "f"), 16)}]
            self.send(now, at, 159, {"NID_PACKET": 3, "numbers": numbers})

    def introduce(self, now: float, at: Position) -> None:
        """The first report of a session. In 2.3.0 the train's number goes with its data."""
        state = self._state
        number = {"NID_PACKET": 5, "NID_OPERATIONAL": _operational(self._train)}
        packets = [] if state.version == "2.3.0" else [number]
        if state.starting:
            self.send(now, at, 157, *packets, Q_STATUS=1 if at.group else 2)
        else:
            self.send(now, at, 136, *packets)
        # A train that does not know where it is waits to be accepted.
        if at.group or not state.starting:
            self.send_until_answered(now, at, 129)

    def close(self, now: float, at: Position) -> None:
        state = self._state
        state.session, state.starting, state.awaiting = "closing", False, {}
        self.send_until_answered(now, at, 156)

    def forget(self) -> None:
        state = self._state
        state.session, state.version, state.starting = "closed", self._newest, False
        state.data_stamps, state.data_acknowledged, state.awaiting = [], False, {}
        state.reported, state.reported_unknown, state.last_report = {}, False, None
        state.reported_at, state.request_reason, state.request_at = math.inf, 0, math.inf

    @property
    def rbc_is_newer(self) -> bool:
        """Whether the RBC's Y is higher than any that the train has for that X."""
        code = self._state.rbc_version or 0
        known = (own for own in self._versions() if own >> 4 == code >> 4)
        return self._state.session == "open" and code > max(known, default=code)

    @property
    def next_due(self) -> float:
        state = self._state
        dues = [due for due, _ in state.awaiting.values()]
        if state.session == "open":
            dues += [state.request_at, state.reported_at + state.parameters.report_every]
        return min(dues, default=math.inf)

    def report_error(self, now: float, at: Position, code: int) -> None:
        """3.16.4. `code` is M_ERROR."""
        if self._state.session == "open" and self._state.level in BY_RADIO:
            self.send(now, at, 136, {"NID_PACKET": 4, "M_ERROR": code})

    def advance(self, now: float, at: Position, reasons: int) -> None:
        """Sends the reports and repeats that are due, and asks for an authority for `reasons`."""
        state = self._state
        self._repeat(now, at)
        changed = state.told not in (None, (state.mode, state.level))
        to_report = changed and state.level in BY_RADIO and state.mode not in ("SB", "SH")
        if state.session == "open":
            self._report_if_due(now, at)
            if reasons & ~state.request_reason or now >= state.request_at:
                self._request(now, at, reasons or state.request_reason)
        elif state.session == "closed" and to_report:  # 3.5.3.4
            self.open(now, at)
        state.moving = at.speed != 0

    def _repeat(self, now: float, at: Position) -> None:
        state = self._state
        for number, (due, repeated) in list(state.awaiting.items()):
            if now < due or number not in state.awaiting:
                continue
            if number == 129 or repeated < state.parameters.repeats:
                self.send_until_answered(now, at, number, repeated + 1)
            elif state.session == "open":
                self.close(now, at)
            else:
                self.forget()

    def _report_if_due(self, now: float, at: Position) -> None:
        """3.6.5.1.4 and 3.6.5.1.5."""
        state, last = self._state, self._state.last_report
        places = state.report_places
        state.report_places = tuple(p for p in places if p[0] > (at.most if p[1] else at.least))
        if not last or not state.told:
            return
        mode, level = state.told
        left_radio = level in BY_RADIO and state.level not in BY_RADIO
        if left_radio or (state.mode == "PT" != mode):
            # The RBC must answer these (5.10.3.15.4, 5.11.4.1).
            self.send_until_answered(now, at, 136)
        elif (
            (mode, level) != (state.mode, state.level)
            or now >= state.reported_at + state.parameters.report_every
            or places != state.report_places
            or abs(at.front - last.front) >= state.parameters.report_distance
            or (at.group != last.group and state.parameters.report_groups)
            or (state.moving and at.speed == 0)
        ):
            self.send(now, at, 136)

    def _request(self, now: float, at: Position, reasons: int) -> None:
        """Message 132, due again until an authority comes."""
        state = self._state
        if state.version == "2.3.0":
            self.send(now, at, 132, Q_TRACKDEL=int(bool(reasons & DESCRIPTION_DELETED)))
        else:
            self.send(now, at, 132, Q_MARQSTREASON=reasons)
        state.request_reason |= reasons
        state.request_at = now + state.parameters.request_every

    def _versions(self) -> list[int]:
        """Highest first. A train of a later X that speaks 1.0 speaks 1.1 too."""
        codes = {VERSIONS[version] for version in self._state.parameters.versions}
        return sorted(codes | ({17} if 16 in codes and len(codes) > 1 else set()), reverse=True)

    def _position(self, at: Position) -> Values:
        state = self._state
        scale, distance, doubt, direction, side = 1, _UNKNOWN_DISTANCE, _UNKNOWN_DISTANCE, 2, 2
        if at.group:
            metres = at.front - at.group.at
            distance, direction = round(abs(metres)), int(at.group.nominal)
            side = direction if metres >= 0 else 1 - direction
            if distance >= _UNKNOWN_DISTANCE:
                scale, distance = 2, min(round(abs(metres) / 10), _UNKNOWN_DISTANCE)
            doubt = min(math.ceil(at.doubt / SCALES[scale]), _UNKNOWN_DISTANCE)
        return {
            "NID_PACKET": 0,
            "Q_SCALE": scale,
            "NID_LRBG": at.group.identity if at.group else UNKNOWN_GROUP,
            "D_LRBG": distance,
            "Q_DIRLRBG": direction,
            "Q_DLRBG": side,
            "L_DOUBTOVER": doubt,
            "L_DOUBTUNDER": doubt,
            "Q_LENGTH": 0,
            # Rounded up, so that only a standing train reports 0.
            "V_TRAIN": min(math.ceil(abs(at.speed) / SPEED_STEP - 1e-9), 120),
            "Q_DIRTRAIN": direction,
            "M_MODE": MODES.split("|").index(state.mode),
            "M_LEVEL": LEVELS.index(state.level),
            **({"NID_NTC": state.national_system} if state.level == "NTC" else {}),
        }


def _operational(train: TrainData) -> int:
    return int(str(abs(train.number)).ljust(8, "f"), 16)


def train_data(train: TrainData, version: str) -> Values:
    """Packet 11. What TrainData leaves out is sent as the lowest class, or as unknown."""
    bit, (tonnes, load) = CATEGORIES.index(train.category), load_class(train.axle_load)
    packet = {
        "NID_PACKET": 11,
        "L_TRAIN": math.ceil(train.length),
        "V_MAXTRAIN": int(train.top_speed / SPEED_STEP + 1e-9),
        "M_LOADINGGAUGE": 0,
        "M_AIRTIGHT": 0,
    }
    if version == "2.3.0":
        # Bit 1 is the lowest cant deficiency (6.6.3.4.5).
        packet |= {"NC_TRAIN": 1 << (9 + bit) | 1 << 1, "M_AXLELOAD": round(tonnes * 2)}
        return {**packet, "NID_OPERATIONAL": _operational(train)}
    return {**packet, "NC_CDTRAIN": 0, "NC_TRAIN": 1 << bit, "M_AXLELOADCAT": load, "N_AXLE": 1023}
