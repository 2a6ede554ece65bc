"""What the train may accept (3.16.3, 4.8), and what it cannot act on. Nothing here changes it."""

from field_sim.etcs.radio.messages import ONLY_FROM_INFILL_UNIT
from field_sim.etcs.radio.onboard_state import (
    AUTHORISED,
    BY_RADIO,
    UNKNOWN_GROUP,
    UNKNOWN_TIME,
    Mode,
    Rejected,
    State,
)
from field_sim.etcs.radio.rules import Values
from field_sim.etcs.radio.variables import CONDITIONS

#: The modes that allow a message. Any other message is allowed in every mode.
_MODES: dict[int, tuple[Mode, ...]] = {
    2: ("SB", "SR", "PT"),
    6: ("PT",),
    9: AUTHORISED,
    15: ("UN", "SN", *AUTHORISED),
    16: ("SB", "SR", "UN", "SN", *AUTHORISED),
    18: ("PT", *AUTHORISED),
    34: ("SB", "SR", "PT", "OS", "LS"),
    40: ("SB",),
    41: ("SB",),
    43: ("SB",),
    45: ("SB", "SR", "PT", "UN", "SN"),
}
_IN_ANY_LEVEL = (3, 8, 24, 32, 33, 38, 39, 45)
"""Messages 3, 24 and 33 are judged by their packets."""
_PACKETS_IN_ANY_LEVEL = (41, 42, 44, 45, 57, 58)
_PACKETS_IN_SH = (3, 41, 42, 44, 45, 131)
_PACKETS_IN_TR = (*_PACKETS_IN_SH, 39, 40, 64, 65, 66, 68, 69, 72, 76, 79, 140)
_PACKETS_AFTER_DATA = (5, 15, 21, 27, 39, 40, 51, 52, 65, 66, 68, 69, 70, 88, 131, 138, 139, 180)
_LOCATED_PACKETS = (5, 15, 21, 27, 51, 65, 68, 71, 88)

_NOT_MODELLED = {
    39: "a change of traction system",
    40: "a limit of current",
    52: "a permitted braking distance",
    70: "route suitability",
    131: "a handover to another RBC",
}
_HARMLESS_CONDITIONS = (1, 2, 4, 5)


def ticks(now: float) -> int:
    """`now` in the 10 ms steps of T_TRAIN, before it wraps."""
    return int(now * 100 + 1e-6)


def ticks_after(stamp: int, other: int) -> int:
    """How much later `stamp` is than `other`, on a clock that wraps at 32 bits."""
    return (stamp - other + (1 << 31)) % (1 << 32) - (1 << 31)


def check_consistent(state: State, now: float, message: Values) -> None:
    """Raises Rejected for a message that the train does not even acknowledge."""
    number, stamp = message["NID_MESSAGE"], message["T_TRAIN"]
    if "NID_ENGINE" in message:
        raise Rejected("format", f"message {number} is one that a train sends")
    if number == 37 or any(p["NID_PACKET"] in ONLY_FROM_INFILL_UNIT for p in message["packets"]):
        raise Rejected("format", f"this message {number} is one that an infill unit sends")
    if state.session != "open":
        _check_session(state, number)
    if number == 38:
        return
    if stamp == UNKNOWN_TIME:
        raise Rejected("time stamp", "T_TRAIN is unknown")
    last = state.accepted_stamp
    if last is not None and ticks_after(stamp, last) <= 0:
        raise Rejected("time stamp", f"T_TRAIN {stamp} is not later than {last}, the last accepted")
    # One stamp from the future would shut out every true message after it.
    lead = ticks_after(stamp, ticks(now)) / 100
    if lead > state.parameters.clock_lead:
        raise Rejected("time stamp", f"T_TRAIN {stamp} is {lead:.2f} s ahead of the train's clock")


def check_message(state: State, message: Values) -> None:
    """Raises Rejected for a consistent message of which nothing may be used."""
    number = message["NID_MESSAGE"]
    name = f"message {number}"
    _check_session(state, number)
    _check_group(state, message)
    if number not in _IN_ANY_LEVEL:
        _check_level(state, name)
    if number in _MODES and state.mode not in _MODES[number]:
        raise Rejected("mode", f"{name} is not allowed in mode {state.mode}")
    if number in (2, 18, 34, 45):
        _check_recognised(state)
    if number in (2, 34):
        _check_data(state)
    if number == 2:
        _check_revoked(state)  # The driver cannot ask for it until then (5.11.2.2, S130).
    if number == 8 and message["T_TRAIN_2"] not in state.data_stamps:
        cause = f"no train data with T_TRAIN {message['T_TRAIN_2']} await an acknowledgement"
        raise Rejected("order", cause)
    if number in (27, 28):
        raise Rejected("order", "the train has not asked to shunt")
    if number in (40, 41, 43) and not state.starting:
        raise Rejected("order", "the train is not starting a mission")
    if number == 18 and message["NID_EM"] not in state.emergencies:
        raise Rejected("order", f"emergency stop {message['NID_EM']} is not in force")


def check_packet(state: State, packet: Values, *, located: bool) -> None:
    """Raises Rejected for a packet that may not be used. Others of its message still may."""
    number, mode = packet["NID_PACKET"], state.mode
    name = "an authority" if number == 15 else f"packet {number}"
    if number in _LOCATED_PACKETS and not located:
        raise Rejected("balise group", "NID_LRBG is unknown, so the distances have no origin")
    if number not in _PACKETS_IN_ANY_LEVEL:
        _check_level(state, name)
    allowed = {"TR": _PACKETS_IN_TR, "SH": _PACKETS_IN_SH}.get(mode, (number,))
    if number not in allowed or (mode == "PT" and packet.get("D_LEVELTR") == 32767):
        raise Rejected("mode", f"{name} is not allowed in mode {mode}")
    if number not in (44, 140):
        _check_recognised(state)
    if number in _PACKETS_AFTER_DATA:
        _check_data(state)
    if number == 15:
        _check_revoked(state)


def not_modelled(packet: Values) -> str:
    """What in an accepted packet would restrict a real train, and not this one."""
    number = packet["NID_PACKET"]
    if packet.get("Q_TRACKINIT") or packet.get("M_CURRENT") == 1023:
        return ""
    if number == 68:
        kinds = (each["M_TRACKCOND"] for each in (packet, *packet["conditions"]))
        names = [CONDITIONS[kind] for kind in kinds if kind not in _HARMLESS_CONDITIONS]
        return f"the track condition '{names[0]}'" if names else ""
    if number == 80 and any(area["M_MAMODE"] == 1 for area in (packet, *packet["areas"])):
        return "shunting"
    if packet.get("Q_TEXTCONFIRM", 0) >= 2 or packet.get("Q_TEXTREPORT"):
        return "a text that the driver must acknowledge"
    if number == 42 and packet["Q_RBC"] and packet["NID_RBC"] != 16383:
        return "an order to call an RBC"
    return _NOT_MODELLED.get(number, "")


def _check_session(state: State, number: int) -> None:
    if state.session != {38: "closed", 32: "opening", 39: "closing"}.get(number, "open"):
        raise Rejected("order", f"message {number} came while the session was {state.session}")


def _check_group(state: State, message: Values) -> None:
    number, group = message["NID_MESSAGE"], message["NID_LRBG"]
    any_group = (32, 38, 39, 40, 41) if state.version == "2.3.0" else (32, 38, 39)  # 6.6.3.3.2
    if group in state.reported or number in any_group:
        return
    if group != UNKNOWN_GROUP:
        raise Rejected("balise group", f"NID_LRBG {group} is not one that the train has reported")
    if state.reported and not state.reported_unknown:
        raise Rejected("balise group", "NID_LRBG is unknown, but the train has reported a group")
    if number in (3, 9, 15, 33, 34):
        raise Rejected("balise group", "NID_LRBG is unknown, so the distances have no origin")


def _check_level(state: State, name: str) -> None:
    if state.level not in BY_RADIO:
        raise Rejected("level", f"{name} is not allowed in level {state.level}")


def _check_recognised(state: State) -> None:
    if state.mode == "PT" and not state.trip_recognised:
        raise Rejected("order", "the RBC has not recognised the exit from trip")


def _check_data(state: State) -> None:
    if not state.data_acknowledged:
        raise Rejected("order", "the train data are not acknowledged")


def _check_revoked(state: State) -> None:
    if state.emergencies:
        raise Rejected("order", f"emergency stop {min(state.emergencies)} is not revoked")
