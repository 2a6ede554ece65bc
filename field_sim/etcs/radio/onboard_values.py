"""The packets that set parameters, and the translation of system version 1 (6.6.3.2)."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from field_sim.etcs.braking.basics import Steps
from field_sim.etcs.braking.values import CONFIDENCE_LEVELS, NationalValues
from field_sim.etcs.radio.onboard_state import SPEED_STEP, Parameters
from field_sim.etcs.radio.rules import Values
from field_sim.etcs.radio.values import SCALES
from field_sim.etcs.radio.variables import TRAIN_LENGTHS

#: The most tonnes of an axle load category, and its M_AXLELOADCAT.
_LOADS = ((16, 0), (17, 1), (18, 2), (20, 4), (22.5, 7), (25, 11))
_FACTORS = ("kv_freight", "kv_passenger", "kv_passenger_b", "a_nvp12", "a_nvp23", "kr", "kt")
_DEFAULTS = Parameters()


def load_class(tonnes: float) -> tuple[float, int]:
    return _LOADS[min(bisect_left(_LOADS, (tonnes,)), len(_LOADS) - 1)]


def translated(packets: list[Values]) -> list[Values]:
    """Packets of 2.3.0 as 3.6.0 would send them, as far as the train reads them."""
    by_number = {packet["NID_PACKET"]: packet for packet in packets}
    replaced = {206: 68, 207: 70, 239: 39}
    found = []
    for packet in packets:
        number = packet["NID_PACKET"]
        if number == 203 or any(replaced.get(other) == number for other in by_number):
            continue
        packet = _translated(packet) | {"NID_PACKET": replaced.get(number, number)}
        if number == 3:
            # This version has no code for "now".
            packet["D_VALIDNV"] = min(packet["D_VALIDNV"], 32766)
            packet["Q_NVSBTSMPERM"] = packet["Q_NVSRBKTRG"]
            packet = by_number.get(203, {}) | packet
        found.append(packet)
    return found


def _translated(values: Values) -> Values:
    lists = {key: list(map(_translated, v)) for key, v in values.items() if isinstance(v, list)}
    new: Values = values | lists
    if (category := new.get("NC_DIFF")) in (9, 10, 11):
        new |= {"Q_DIFF": 1, "NC_DIFF": category - 9}
    elif category is not None:
        cant = (9, 0, 1, 2, 3, 4, 5, 7, 10, None, None, None, 8, 6)[category]
        new |= {"Q_DIFF": 0, "NC_CDDIFF": cant}
    if "M_AXLELOAD" in new:
        new["M_AXLELOADCAT"] = load_class(new["M_AXLELOAD"] / 2)[1]
    if new.get("M_TRACKCOND") in (1, 2):
        new["M_TRACKCOND"] = 0
    if "M_TRACKCONDBC" in new:
        new["M_TRACKCOND"] = new["M_TRACKCONDBC"]
    if "M_MAMODE" in new:
        new["Q_MAMODE"] = 1
    return new


def _seconds(code: int) -> float:
    return math.inf if code == 255 else code


def with_requests(parameters: Parameters, packet: Values) -> Parameters:
    """Packet 57. A cycle of 0 s would never let time pass, so the shortest is 1 s."""
    return replace(
        parameters,
        request_ahead=None if packet["T_MAR"] == 255 else packet["T_MAR"],
        request_before=None if packet["T_TIMEOUTRQST"] == 1023 else packet["T_TIMEOUTRQST"],
        request_every=max(_seconds(packet["T_CYCRQST"]), 1),
    )


def with_reports(parameters: Parameters, packet: Values) -> Parameters:
    """Packet 58."""
    cycle = math.inf if packet["D_CYCLOC"] == 32767 else packet["D_CYCLOC"]
    return replace(
        parameters,
        report_every=max(_seconds(packet["T_CYCLOC"]), 1),
        report_distance=max(cycle * SCALES[packet["Q_SCALE"]], 1),
        report_groups=packet["M_LOC"] == 1,
    )


def reset(parameters: Parameters, *prefixes: str) -> Parameters:
    """`parameters` with the default of each field whose name starts with one of `prefixes`."""
    names = (name for name in Parameters.__dataclass_fields__ if name.startswith(prefixes))
    return replace(parameters, **{name: getattr(_DEFAULTS, name) for name in names})


def without_national_values(parameters: Parameters) -> Parameters:
    return reset(parameters, "contact", "on_sight", "limited", "staff", "national", "countries")


def with_national_values(parameters: Parameters, packet: Values) -> Parameters:
    """Packet 3. One of 2.3.0 that came without packet 203 leaves that packet's values."""
    values: dict[str, Any] = {
        "v_nvrel": packet["V_NVREL"] * SPEED_STEP,
        "q_nvlocacc": packet.get("Q_NVLOCACC", _DEFAULTS.national.q_nvlocacc),
    }
    for name in ("Q_NVSBTSMPERM", "Q_NVEMRRLS", "Q_NVGUIPERM", "Q_NVINHSMICPERM"):
        if name in packet:
            values[name.lower()] = bool(packet[name])
    if "M_NVEBCL" in packet:
        values |= _factors(packet)
        values["m_nvebcl"] = CONFIDENCE_LEVELS[packet["M_NVEBCL"]]
        values["m_nvavadh"] = packet["M_NVAVADH"] / 20
        for name in ("A_NVMAXREDADH1", "A_NVMAXREDADH2", "A_NVMAXREDADH3"):
            values[name.lower()] = packet[name] / 20 if packet[name] <= 60 else math.inf
    return replace(
        parameters,
        contact_time=_seconds(packet["T_NVCONTACT"]),
        contact_reaction=("trip", "service brake", "none")[packet["M_NVCONTACT"]],
        on_sight_speed=packet["V_NVONSIGHT"] * SPEED_STEP,
        limited_speed=packet.get("V_NVLIMSUPERV", 20) * SPEED_STEP,
        staff_speed=packet["V_NVSTFF"] * SPEED_STEP,
        national=replace(parameters.national, **values),
        countries=tuple(c["NID_C"] for c in (packet, *packet["countries"]) if "NID_C" in c),
    )


def _factors(packet: Values) -> dict[str, Any]:
    """Kv, Kr and Kt. What the packet leaves out has its default (3.18.2.5)."""
    found = {name: getattr(NationalValues(), name) for name in _FACTORS}
    if not packet["Q_NVKINT"]:
        return found
    for each in (packet, *packet["sets"]):
        rows = (each, *each["speed_factors"])
        a, b = (
            _steps((row["V_NVKVINT"] * SPEED_STEP, row.get(key, 0) / 50) for row in rows)
            for key in ("M_NVKVINT", "M_NVKVINT_2")
        )
        if each["Q_NVKVINTSET"] == 0:
            found["kv_freight"] = a
        else:
            low = each["A_NVP12"] / 20
            high = max(each["A_NVP23"] / 20, math.nextafter(low, math.inf))
            found |= {"kv_passenger": a, "kv_passenger_b": b, "a_nvp12": low, "a_nvp23": high}
    rows = (packet, *packet["length_factors"])
    kr = _steps((TRAIN_LENGTHS[row["L_NVKRINT"]], row["M_NVKRINT"] / 20) for row in rows)
    return found | {"kr": kr, "kt": packet["M_NVKTINT"] / 20}


def _steps(rows: Iterable[tuple[float, float]]) -> Steps:
    """From (start, value) in any order. Of two with one start, the lower value holds."""
    starts, values = zip(*sorted(dict(sorted(rows, reverse=True)).items()), strict=True)
    return Steps(values, starts[1:])
