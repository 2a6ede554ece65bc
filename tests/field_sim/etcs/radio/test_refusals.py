"""What the language refuses, what it lets pass, and what codes mean."""

import pytest

from field_sim.etcs.radio.decoding import decode, explain
from field_sim.etcs.radio.encoding import encode, from_json
from field_sim.etcs.radio.errors import RadioError
from field_sim.etcs.radio.variables import VARIABLES
from tests.field_sim.etcs.radio.wire import POSITION, TO_TRAIN, message, packet

REPORT = packet(0, POSITION, to_train=False)
TWO_GROUPS = packet(1, POSITION.replace("D_LRBG:15", "PRV:24=1 D_LRBG:15"), to_train=False)
REQUESTS = "T_MAR:8=1 T_TIMEOUTRQST:10=2 T_CYCRQST:8=3"


def requests(*directions):
    return " ".join(packet(57, REQUESTS, direction=direction) for direction in directions)


def report(old, new):
    return message(136, REPORT.replace(old, new))


@pytest.mark.parametrize(
    ("data", "version", "field", "words"),
    [
        (b"", "3.6.0", "NID_MESSAGE", "empty"),
        (b"\x18", "3.6.0", "L_MESSAGE", "cut off"),
        (bytes(1024), "3.6.0", "L_MESSAGE", "1024 bytes"),
        (message(7), "3.6.0", "NID_MESSAGE", "no message of 3.6.0"),
        (message(38), "3.6.0", "NID_MESSAGE", "no message of 3.6.0"),
        (message(24), "4.0.0", "version", "Use one of"),
        (message(24, wrong_by=1), "3.6.0", "L_MESSAGE", "is 11, but the message has 10"),
        (message(24) + b"\0", "3.6.0", "L_MESSAGE", "is 10, but the message has 11"),
        (message(24, "X:8=0"), "3.6.0", "L_MESSAGE", "too many for padding"),
        (message(8), "3.6.0", "L_MESSAGE", "T_TRAIN"),
        (message(24, packet(57, REQUESTS, wrong_by=1)), "3.6.0", "L_PACKET", "has 49 bits"),
        (message(24, packet(57, REQUESTS, wrong_by=-1)), "3.6.0", "L_PACKET", "T_CYCRQST"),
        (message(24, packet(57, REQUESTS, wrong_by=99)), "3.6.0", "L_PACKET", "bits left"),
        (message(24, packet(44, "", wrong_by=-23)), "3.6.0", "L_PACKET", "less than the header"),
        (message(3), "3.6.0", "NID_PACKET", "15 is missing"),
        (message(136), "3.6.0", "NID_PACKET", "0 or 1 is missing"),
        (message(129, REPORT), "3.6.0", "NID_PACKET", "11 is missing"),
        (message(159), "3.6.0", "NID_PACKET", "2 or 3 is missing"),
        (message(136, f"{REPORT} {REPORT}"), "3.6.0", "NID_PACKET", "0 is repeated"),
        (message(136, f"{REPORT} {TWO_GROUPS}"), "3.6.0", "NID_PACKET", "both"),
        (message(24, requests(1, 1)), "3.6.0", "NID_PACKET", "57 is repeated"),
        (message(24, requests(0, 2)), "3.6.0", "NID_PACKET", "57 is repeated"),
        (message(41, requests(1)), "3.6.0", "NID_PACKET", "may not hold"),
        (message(24, packet(64, "")), "2.3.0", "NID_PACKET", "no packet of 2.3.0"),
        (message(24, packet(255, "")), "3.6.0", "NID_PACKET", "no packet of 3.6.0"),
        (message(24, requests(3)), "3.6.0", "Q_DIR", "spare"),
        (message(39, header=TO_TRAIN.replace(":1=0", ":1=1")), "3.6.0", "M_ACK", "must be 0"),
        (message(32, "M_VERSION:7=18"), "3.6.0", "M_VERSION", "spare"),
        (report("V_TRAIN:7=8", "V_TRAIN:7=121"), "3.6.0", "V_TRAIN", "spare"),
        (report("M_LEVEL:3=3", "M_LEVEL:3=5"), "3.6.0", "M_LEVEL", "spare"),
        (report("M_MODE:4=0", "M_MODE:4=15"), "2.3.0", "M_MODE", "spare"),
        (message(147, f"E:4=1 Q:2=3 {REPORT}"), "2.3.0", "Q_EMERGENCYSTOP", "spare"),
        (message(24, packet(140, "N:32=0x12AFFFFF")), "3.6.0", "NID_OPERATIONAL", "spare"),
        (message(24, packet(140, "N:32=0xFFFFFFFF")), "3.4.0", "NID_OPERATIONAL", "spare"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_bytes_are_refused_with_the_field_named(data, version, field, words):
    with pytest.raises(RadioError) as refusal:
        decode(data, version)
    assert refusal.value.field == field
    assert words in str(refusal.value)


def test_a_packet_may_stand_once_for_each_direction_and_some_more_often():
    body = f"{requests(0, 1)} {packet(66, 'N:8=1')} {packet(66, 'N:8=2')}"
    found = decode(message(24, body), "3.6.0")["packets"]
    assert [p["NID_PACKET"] for p in found] == [57, 57, 66, 66]


def test_padding_may_be_ones_and_is_written_as_zeros():
    assert encode(decode(message(24, padding="1"), "3.6.0"), "3.6.0") == message(24)


def test_packets_of_a_newer_sender_can_be_skipped():
    data = message(24, f"{packet(204, 'X:13=77')} {requests(1)}")
    read = decode(data, "3.6.0", skip_unknown=True)
    assert ([p["NID_PACKET"] for p in read["packets"]], read["skipped"]) == ([57], [204])


HEADER = {"T_TRAIN": 100, "M_ACK": 0, "NID_LRBG": 16385}
STOP = {"NID_MESSAGE": 15, **HEADER, "NID_EM": 1, "Q_SCALE": 2, "Q_DIR": 1, "D_EMERGENCYSTOP": 5}
GROUP = {"Q_NEWCOUNTRY": 0, "NID_BG": 1}


def staff(**fields):
    packets = [{"NID_PACKET": 63, "Q_DIR": 1, **fields}]
    return {"NID_MESSAGE": 2, **HEADER, "Q_SCALE": 1, "D_SR": 9, "packets": packets}


def outside(*sizes):
    data = {"NID_PACKET": 44, "Q_DIR": 1, "NID_XUSER": 1}
    return {
        "NID_MESSAGE": 24,
        **HEADER,
        "packets": [{**data, "other_data": "1" * n} for n in sizes],
    }


@pytest.mark.parametrize(
    ("values", "field", "words"),
    [
        ([], "A message", "must be an object"),
        (STOP, "D_REF", "missing"),
        ({**STOP, "D_REF": True}, "D_REF", "not true"),
        ({**STOP, "D_REF": "5"}, "D_REF", "whole number"),
        ({**STOP, "D_REF": 65536}, "D_REF", "to 65535"),
        ({**STOP, "D_REF": 10**5000}, "D_REF", "huge"),
        ({**STOP, "D_REF": 0, "NID_EM": -1}, "NID_EM", "from 0 to 15"),
        ({**STOP, "D_REF": 0, "Q_SCALE": 3}, "Q_SCALE", "spare"),
        ({**STOP, "d_ref": 0}, "d_ref", "Did you mean D_REF?"),
        ({"NID_MESSAGE": 3, **HEADER}, "NID_PACKET", "15 is missing"),
        ({"NID_MESSAGE": 39, **HEADER, "M_ACK": 1}, "M_ACK", "must be 0"),
        ({**staff(), "packets": staff()["packets"] * 2}, "NID_PACKET", "repeated"),
        (staff(NID_PACKET=57), "NID_PACKET", "may not hold"),
        (staff(groups=[{**GROUP, "NID_C": 1}]), "NID_C", "not sent when Q_NEWCOUNTRY is 0"),
        (staff(groups=[GROUP, {**GROUP, "Q_NEWCOUNTRY": 1}]), "NID_C", "item 2 of groups"),
        (staff(groups=[GROUP] * 32), "N_ITER", "up to 31"),
        (staff(N_ITER=2), "groups", "missing"),
        (outside(8160), "L_PACKET", "up to 8191"),
        (outside(4100, 4100), "L_MESSAGE", "up to 1023"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_values_are_refused_with_the_field_named(values, field, words):
    with pytest.raises(RadioError) as refusal:
        encode(values, "3.6.0")
    assert refusal.value.field == field
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    "text", ["", "{", '{"A": 1, "A": 2}', "[" * 100_000, "9" * 5000, b"\xff\xff\xff"], ids=len
)
def test_broken_json_is_our_error(text):
    with pytest.raises(RadioError):
        from_json(text)


def test_stale_lengths_and_counts_are_replaced_and_noted():
    notes = []
    data = encode({**staff(N_ITER=3, L_PACKET=1, groups=[GROUP]), "L_MESSAGE": 2}, "3.6.0", notes)
    assert data == message(2, f"Q:2=1 D:15=9 {packet(63, 'N:5=1 Q:1=0 BG:14=1')}")
    assert [note.split(": ")[1] for note in notes] == [
        "N_ITER is written as 1, not 3",
        "L_PACKET is written as 43, not 1",
        "L_MESSAGE is written as 17, not 2",
    ]


def test_a_negative_shift_is_written_in_twos_complement_and_scaled():
    readings = {r.name: r for r in explain(encode({**STOP, "D_REF": -40}, "3.6.0"), "3.6.0")}
    assert (readings["D_REF"].raw, readings["D_REF"].meaning) == (65496, "-400 m")
    assert readings["D_EMERGENCYSTOP"].meaning == "50 m"


@pytest.mark.parametrize(
    ("name", "raw", "meaning"),
    [
        ("V_STATIC", 120, "600 km/h"),
        ("V_RELEASEDP", 126, "calculate on board"),
        ("V_RELEASEDP", 125, None),
        ("D_LRBG", 123, "12.3 m"),
        ("L_TRAININT", 123, "123 m"),
        ("T_TRAIN", 4294967294, "42949672.94 s"),
        ("T_NVOVTRP", 255, "255 s"),
        ("M_LEVEL", 3, "level 2"),
        ("M_NVAVADH", 21, None),
        ("M_NVEBCL", 9, "99.9999999 %"),
        ("M_NVEBCL", 10, None),
        ("L_NVKRINT", 7, "300 m"),
        ("L_NVKRINT", 31, "2700 m"),
        ("NC_TRAIN", 5, "freight P, passenger"),
        ("NC_TRAIN", 8, None),
        ("NID_OPERATIONAL", 0x0471FFFF, "0471"),
        ("M_VERSION", 33, "2.1"),
    ],
)
def test_meanings(name, raw, meaning):
    [variable] = [v for names, v in VARIABLES.items() if name in names.split()]
    assert variable.meaning(raw, 0.1) == meaning
