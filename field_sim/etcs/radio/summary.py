"""A message in a few words, for the record."""

from field_sim.etcs.radio.rules import Values
from field_sim.etcs.radio.values import SCALES
from field_sim.etcs.radio.variables import MODES
from field_sim.etcs.radio.versions import VERSIONS, language

_STOP_ANSWERS = ("obeyed", "obeyed, the end is unchanged", "tripped", "the place is passed")
_OLD_STOP_ANSWERS = ("obeyed", "the place is passed", "tripped")


def title(number: int, version: str) -> str:
    layout = language(version).messages.get(number)
    return layout.title if layout else "Unknown message"


def summary(message: Values, version: str) -> str:
    parts = []
    if "M_VERSION" in message:
        code = message["M_VERSION"]
        names = [f" ({name})" for name, known in VERSIONS.items() if known == code]
        parts.append(f"version {code >> 4}.{code & 15}{''.join(names)}")
    if "NID_EM" in message:
        parts.append(f"stop {message['NID_EM']}")
    if "D_EMERGENCYSTOP" in message:
        parts.append(f"at {_place(message, message['D_EMERGENCYSTOP'], message)}")
    if "Q_EMERGENCYSTOP" in message:
        answers = _OLD_STOP_ANSWERS if version == "2.3.0" else _STOP_ANSWERS
        parts.append(answers[message["Q_EMERGENCYSTOP"]])
    if "T_TRAIN_2" in message:
        parts.append(f"for the message stamped {message['T_TRAIN_2'] / 100:.2f} s")
    from_train = "NID_ENGINE" in message
    for packet in message["packets"]:
        parts += _report(packet) if from_train else _order(packet, message)
    return ", ".join(parts)


def _place(scaled: Values, distance: int, located: Values) -> str:
    metres, group = distance * SCALES[scaled["Q_SCALE"]], located["NID_LRBG"]
    if group == (1 << 24) - 1:
        return "an unknown place"
    shifted = "a point shifted from " if located.get("D_REF") else ""
    return f"{metres:g} m from {shifted}group {group % (1 << 14)}"


def _report(packet: Values) -> list[str]:
    if packet["NID_PACKET"] == 4:
        return [f"error {packet['M_ERROR']}"]
    if packet["NID_PACKET"] == 11:
        return [f"{packet['L_TRAIN']} m long", f"up to {packet['V_MAXTRAIN'] * 5} km/h"]
    if packet["NID_PACKET"] not in (0, 1):
        return []
    mode = MODES.split("|")[packet["M_MODE"]]
    return [
        f"{mode} at {_place(packet, packet['D_LRBG'], packet)}",
        f"{packet['V_TRAIN'] * 5} km/h",
    ]


def _order(packet: Values, message: Values) -> list[str]:
    match packet["NID_PACKET"]:
        case 15:
            length = packet["L_ENDSECTION"] + sum(s["L_SECTION"] for s in packet["sections"])
            beyond = {"danger point": packet.get("D_DP"), "overlap": packet.get("D_OL")}
            scale = SCALES[packet["Q_SCALE"]]
            more = [f"{name} {value * scale:g} m" for name, value in beyond.items() if value]
            return [f"to {_place(packet, length, message)}", *more]
        case 27:
            codes = [step["V_STATIC"] for step in (packet, *packet["changes"])]
            speeds = "/".join(str(code * 5) for code in codes if code != 127)
            return [f"{speeds} km/h"] if speeds else []
        case 42 if packet["Q_RBC"] == 0:
            return ["close the session"]
        case 80:
            return ["with a mode profile"]
    return []
