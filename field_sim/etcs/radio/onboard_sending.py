"""The messages that the train sends."""

import math

from field_sim.etcs.radio.encoding import encode
from field_sim.etcs.radio.onboard_checks import ticks
from field_sim.etcs.radio.onboard_state import (
    SPEED_STEP,
    UNKNOWN_GROUP,
    Position,
    State,
    TrainData,
)
from field_sim.etcs.radio.rules import Values
from field_sim.etcs.radio.values import SCALES
from field_sim.etcs.radio.variables import MODES
from field_sim.etcs.radio.versions import VERSIONS, language

#: Bits of Q_MARQSTREASON.
START, BRAKING_AHEAD, DESCRIPTION_DELETED = 1, 2, 8

_GROUPS_REMEMBERED = 8
_UNKNOWN_DISTANCE = 32767
_LEVELS = {"0": 0, "1": 2, "2": 3, "3": 4}
_CATEGORIES = ("freight P", "freight G", "passenger")


class Sender:
    """Stamps and encodes messages, and notes in the state what the RBC has been told."""

    def __init__(self, state: State, train: TrainData) -> None:
        self._state = state
        self._train = train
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
            if at.group:
                state.reported.pop(at.group.identity, None)
                state.reported[at.group.identity] = at.group
                state.reported = dict(list(state.reported.items())[-_GROUPS_REMEMBERED:])
        return stamp

    def send_until_answered(self, now: float, at: Position, number: int, repeated: int = 0) -> None:
        """Sends message 129, 155 or 156, and notes when it is due again."""
        state = self._state
        if number == 129:
            state.data_stamps.append(
                self.send(now, at, 129, train_data(self._train, state.version))
            )
        else:
            self.send(now, at, number)
        state.awaiting, state.repeated = number, repeated
        state.repeat_at = now + state.parameters.repeat_after

    def answered(self) -> None:
        """Ends the repeats."""
        self._state.awaiting, self._state.repeat_at = None, math.inf

    def established(self, now: float, at: Position) -> None:
        """Message 159. Before 3.6.0 it has a telephone number, assumed to be the engine's."""
        if self._state.version != "3.6.0":
            numbers = [{"NID_RADIO": int(str(self._train.engine).ljust(16, "f"), 16)}]
            self.send(now, at, 159, {"NID_PACKET": 3, "numbers": numbers})
            return
        first, *others = sorted(
            {VERSIONS[v] for v in self._state.parameters.versions}, reverse=True
        )
        versions = [{"M_VERSION": version} for version in others]
        self.send(now, at, 159, {"NID_PACKET": 2, "M_VERSION": first, "versions": versions})

    def start_of_mission(self, now: float, at: Position) -> None:
        """Message 157. In 2.3.0 the train's number goes with its data instead."""
        number = {"NID_PACKET": 5, "NID_OPERATIONAL": _operational(self._train)}
        packets = [] if self._state.version == "2.3.0" else [number]
        self.send(now, at, 157, *packets, Q_STATUS=1 if at.group else 2)

    def request(self, now: float, at: Position, reason: int) -> None:
        """Message 132, due again until an authority comes."""
        state = self._state
        if state.version == "2.3.0":
            self.send(now, at, 132, Q_TRACKDEL=int(reason == DESCRIPTION_DELETED))
        else:
            self.send(now, at, 132, Q_MARQSTREASON=reason)
        state.request_reason, state.request_at = reason, now + state.parameters.request_every

    def _position(self, at: Position) -> Values:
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
            "M_MODE": MODES.split("|").index(self._state.mode),
            "M_LEVEL": _LEVELS[self._state.level],
        }


def _operational(train: TrainData) -> int:
    return int(str(abs(train.number)).ljust(8, "f"), 16)


def train_data(train: TrainData, version: str) -> Values:
    """Packet 11. What TrainData leaves out is sent as the lowest class, or as unknown."""
    bit = _CATEGORIES.index(train.category)
    packet = {
        "NID_PACKET": 11,
        "L_TRAIN": math.ceil(train.length),
        "V_MAXTRAIN": int(train.top_speed / SPEED_STEP + 1e-9),
        "M_LOADINGGAUGE": 0,
        "M_AIRTIGHT": 0,
    }
    if version == "2.3.0":
        number = _operational(train)
        return {**packet, "NID_OPERATIONAL": number, "NC_TRAIN": 1 << (9 + bit), "M_AXLELOAD": 32}
    return {**packet, "NC_CDTRAIN": 0, "NC_TRAIN": 1 << bit, "M_AXLELOADCAT": 0, "N_AXLE": 1023}
