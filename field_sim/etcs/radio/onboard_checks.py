"""Whether the train may accept a message. Nothing here changes the state."""

from field_sim.etcs.radio.onboard_state import (
    AUTHORISED,
    UNKNOWN_GROUP,
    UNKNOWN_TIME,
    Mode,
    Rejected,
    State,
)
from field_sim.etcs.radio.rules import Values

_OF_THE_SESSION = (32, 38, 39)
_AUTHORITIES = (2, 3, 9, 33)
_LOCATED = (3, 9, 15, 33, 34)
_LOCATED_PACKETS = (21, 27, 65)
_ONLY_IN_LEVELS_2_AND_3 = (2, 3, 6, 9, 15, 16, 18, 27, 28, 33, 34)

#: The modes that allow a message. Any other message is allowed in every mode.
_MODES: dict[int, tuple[Mode, ...]] = {
    2: ("SB", "SR", "PT"),
    3: ("SB", "SR", "PT", *AUTHORISED),
    6: ("PT",),
    9: AUTHORISED,
    15: AUTHORISED,
    18: ("SB", "PT", *AUTHORISED),
    33: ("SB", "SR", "PT", *AUTHORISED),
    34: ("SB", "SR", "PT", "OS", "LS"),
    40: ("SB",),
    41: ("SB",),
    43: ("SB",),
}


def ticks(now: float) -> int:
    """`now` in the 10 ms steps of T_TRAIN, before it wraps."""
    return int(now * 100 + 1e-6)


def ticks_after(stamp: int, other: int) -> int:
    """How much later `stamp` is than `other`, on a clock that wraps at 32 bits."""
    return (stamp - other + (1 << 31)) % (1 << 32) - (1 << 31)


def check(state: State, now: float, message: Values) -> None:
    """Raises Rejected at the first check that `message` fails."""
    number = message["NID_MESSAGE"]
    if "NID_ENGINE" in message:
        raise Rejected("format", f"message {number} is one that a train sends")
    _check_session(state, number)
    if number != 38:
        _check_stamp(state, now, message["T_TRAIN"])
    _check_group(state, message)
    if number in _ONLY_IN_LEVELS_2_AND_3 and state.level not in ("2", "3"):
        raise Rejected("level", f"message {number} is not allowed in level {state.level}")
    if number in _MODES and state.mode not in _MODES[number]:
        raise Rejected("mode", f"message {number} is not allowed in mode {state.mode}")
    if reason := _out_of_order(state, message):
        raise Rejected("order", reason)


def _check_session(state: State, number: int) -> None:
    needed = {38: "closed", 32: "opening", 39: "closing"}.get(number, "open")
    if state.session != needed:
        raise Rejected("order", f"message {number} came while the session was {state.session}")


def _check_stamp(state: State, now: float, stamp: int) -> None:
    if stamp == UNKNOWN_TIME:
        raise Rejected("time stamp", "T_TRAIN is unknown")
    last = state.accepted_stamp
    if last is not None and ticks_after(stamp, last) <= 0:
        raise Rejected("time stamp", f"T_TRAIN {stamp} is not later than {last}, the last accepted")
    # One stamp from the future would shut out every true message after it.
    lead = ticks_after(stamp, ticks(now)) / 100
    if lead > state.parameters.clock_lead:
        raise Rejected("time stamp", f"T_TRAIN {stamp} is {lead:.2f} s ahead of the train's clock")


def _check_group(state: State, message: Values) -> None:
    number, group = message["NID_MESSAGE"], message["NID_LRBG"]
    if group in state.reported or number in _OF_THE_SESSION:
        return
    if group != UNKNOWN_GROUP:
        raise Rejected("balise group", f"NID_LRBG {group} is not one that the train has reported")
    if state.reported:
        raise Rejected("balise group", "NID_LRBG is unknown, but the train has reported a group")
    if number in _LOCATED or any(p["NID_PACKET"] in _LOCATED_PACKETS for p in message["packets"]):
        raise Rejected("balise group", "NID_LRBG is unknown, so the distances have no origin")


def _out_of_order(state: State, message: Values) -> str | None:
    number = message["NID_MESSAGE"]
    if number == 8 and message["T_TRAIN_2"] not in state.data_stamps:
        return f"no train data with T_TRAIN {message['T_TRAIN_2']} await an acknowledgement"
    if number in (27, 28):
        return "the train has not asked to shunt"
    if number in (40, 41, 43) and not state.starting:
        return "the train is not starting a mission"
    if number == 18 and message["NID_EM"] not in state.emergencies:
        return f"emergency stop {message['NID_EM']} is not in force"
    if number in _AUTHORITIES:
        if not state.data_acknowledged:
            return "the train data are not acknowledged"
        if state.emergencies:
            return f"emergency stop {min(state.emergencies)} is not revoked"
        if state.mode == "PT" and not state.trip_recognised:
            return "the RBC has not recognised the exit from trip"
    return None
