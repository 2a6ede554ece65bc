"""The codec against messages that it did not make."""

import json
from pathlib import Path

import pytest

from benchmarks.radio_reference import difference
from field_sim.etcs.radio.decoding import decode, explain
from field_sim.etcs.radio.encoding import encode
from field_sim.etcs.radio.versions import language
from tests.field_sim.etcs.radio.wire import FROM_TRAIN, POSITION, TO_TRAIN, fields, message, packet

SAMPLES = Path(__file__).parents[3] / "data" / "radio_messages.json"
VECTORS = json.loads(SAMPLES.read_text(encoding="utf-8"))["vectors"]
OLD, NEW, ALL = ["2.3.0"], ["3.4.0", "3.6.0"], ["2.3.0", "3.4.0", "3.6.0"]


@pytest.mark.parametrize("vector", VECTORS, ids=lambda vector: vector["id"])
def test_sample_decodes_to_its_values_and_encodes_to_its_bytes(vector):
    assert difference(vector) is None


def test_the_comparison_notices_a_wrong_value():
    vector = VECTORS[0]
    assert difference({**vector, "fields": [*vector["fields"][:-1], ["NID_NTC", 8, 1]]})


TEXT = """Q_SCALE:2=1 Q_TEXTCLASS:2=1 Q_TEXTDISPLAY:1=0 D_TEXTDISPLAY:15=7 M_MODETEXTDISPLAY:4=15
    M_LEVELTEXTDISPLAY:3=1 {ntc}:8=9 L_TEXTDISPLAY:15=8 T_TEXTDISPLAY:10=60 M_MODETEXTDISPLAY:4=0
    M_LEVELTEXTDISPLAY:3=5 Q_TEXTCONFIRM:2=1"""
OLD_TEXT = TEXT.format(ntc="NID_STM")
NEW_TEXT = f"""{TEXT.format(ntc="NID_NTC")} Q_CONFTEXTDISPLAY:1=1 Q_TEXTREPORT:1=1
    NID_TEXTMESSAGE:8=3 NID_C:10=513 NID_RBC:14=5"""
PROFILE = "Q_SCALE:2=1 Q_TRACKINIT:1=0"
RBC = "NID_C:10=513 NID_RBC:14=7 NID_RADIO:64=0x420123FFFFFFFFFF Q_SLEEPSESSION:1=1"
LOAD = "D_AXLELOAD:15=1 L_AXLELOAD:15=2 Q_FRONT:1=1 N_ITER:5=1 {}:7=9 V_AXLELOAD:7=8"
BRAKING = "D_PBD:15=1 Q_GDIR:1=1 G_PBDSR:8=2 Q_PBDSR:1=0 D_PBDSR:15=3 L_PBDSR:15=4"
CONDITION = "D_TRACKCOND:15=1 L_TRACKCOND:15=2"
KILOMETRE = "Q_NEWCOUNTRY:1=1 NID_C:10=1 NID_BG:14=2 D_POSOFF:15=3 Q_MPOSITION:1=1 M_POSITION:{}=4"
LEVELS = """Q_SCALE:2=1 D_LEVELTR:15=5 M_LEVELTR:3=1 {}:8=9 L_ACKLEVELTR:15=6 N_ITER:5=1
    M_LEVELTR:3=3 L_ACKLEVELTR:15=7"""


def twice(group):
    return f"{group} N_ITER:5=1 {group}"


# The packets that no sample holds, typed from appendix B of Roshchupkina (2022).
PACKETS = [
    (39, OLD, "Q_SCALE:2=1 D_TRACTION:15=5 M_TRACTION:8=200"),
    (39, NEW, "Q_SCALE:2=1 D_TRACTION:15=5 M_VOLTAGE:4=3 NID_CTRACTION:10=700"),
    (39, NEW, "Q_SCALE:2=1 D_TRACTION:15=5 M_VOLTAGE:4=0"),
    (40, NEW, "Q_SCALE:2=1 D_CURRENT:15=5 M_CURRENT:10=80"),
    (41, OLD, LEVELS.format("NID_STM")),
    (41, NEW, LEVELS.format("NID_NTC")),
    (42, ALL, f"Q_RBC:1=1 {RBC}"),
    (44, OLD, "NID_XUSER:9=102 other_data:11=1234"),
    (44, NEW, "NID_XUSER:9=102 NID_NTC:8=4 other_data:3=1"),
    (45, ALL, "NID_MN:24=0x23098F"),
    (51, NEW, "Q_SCALE:2=1 Q_TRACKINIT:1=1 D_TRACKINIT:15=9"),
    (51, OLD, f"{PROFILE} {twice(LOAD.format('M_AXLELOAD'))}"),
    (51, NEW, f"{PROFILE} {twice(LOAD.format('M_AXLELOADCAT'))}"),
    (52, NEW, f"{PROFILE} {twice(BRAKING)}"),
    (64, NEW, ""),
    (66, ALL, "NID_TSR:8=130"),
    (68, ALL, f"{PROFILE} {twice(f'{CONDITION} M_TRACKCOND:4=4')}"),
    (69, NEW, f"{PROFILE} {twice(f'{CONDITION} M_PLATFORM:4=2 Q_PLATFORM:2=1')}"),
    (
        70,
        OLD,
        f"""{PROFILE} D_SUITABILITY:15=1 Q_SUITABILITY:2=1 M_AXLELOAD:7=2 N_ITER:5=2
        D_SUITABILITY:15=2 Q_SUITABILITY:2=1 M_AXLELOAD:7=45
        D_SUITABILITY:15=3 Q_SUITABILITY:2=2 M_TRACTION:8=7""",
    ),
    (
        70,
        NEW,
        f"""{PROFILE} D_SUITABILITY:15=1 Q_SUITABILITY:2=0 M_LINEGAUGE:8=5 N_ITER:5=2
        D_SUITABILITY:15=2 Q_SUITABILITY:2=1 M_AXLELOADCAT:7=9
        D_SUITABILITY:15=3 Q_SUITABILITY:2=2 M_VOLTAGE:4=1 NID_CTRACTION:10=7""",
    ),
    (71, ALL, "Q_SCALE:2=1 D_ADHESION:15=1 L_ADHESION:15=2 M_ADHESION:1=0"),
    (72, OLD, f"{OLD_TEXT} L_TEXT:8=2 X_TEXT:8=79 X_TEXT:8=75"),
    (72, NEW, f"{NEW_TEXT} L_TEXT:8=2 X_TEXT:8=79 X_TEXT:8=75"),
    (76, NEW, f"{NEW_TEXT} Q_TEXT:8=1"),
    (79, OLD, f"Q_SCALE:2=1 {twice(KILOMETRE.format(20))}"),
    (79, NEW, f"Q_SCALE:2=1 {twice(KILOMETRE.format(24))}"),
    (
        88,
        NEW,
        """Q_SCALE:2=1 NID_LX:8=1 D_LX:15=2 L_LX:15=3 Q_LXSTATUS:1=1 V_LX:7=2 Q_STOPLX:1=1
        L_STOPLX:15=4""",
    ),
    (131, ALL, f"Q_SCALE:2=1 D_RBCTR:15=5 {RBC}"),
    (138, ALL, "Q_SCALE:2=1 D_STARTREVERSE:15=1 L_REVERSEAREA:15=2"),
    (139, ALL, "Q_SCALE:2=1 D_REVERSE:15=1 V_REVERSE:7=2"),
    (140, ALL, "NID_OPERATIONAL:32=0x4711FFFF"),
    (180, NEW, "Q_LSSMA:1=1 T_LSSMA:8=20"),
]
END = """Q_SCALE:2=1 V_{0}:7=0 T_{0}:10=1023 N_ITER:5=0 L_ENDSECTION:15=900 Q_SECTIONTIMER:1=0
    Q_ENDTIMER:1=0 Q_DANGERPOINT:1=0 Q_OVERLAP:1=0"""
AHEAD = "Q_DIR:2=1 D_TAFDISPLAY:15=3 L_TAFDISPLAY:15=4"
GROUPS = "N_ITER:5=1 Q_NEWCOUNTRY:1=1 NID_C:10=1 NID_BG:14=2"
REPORT = packet(0, POSITION, to_train=False)

# The same for messages, from its appendix C.
MESSAGES = [
    *((24, versions, packet(number, body)) for number, versions, body in PACKETS),
    *((number, ALL, "") for number in (6, 40, 41, 43, 156)),
    (9, ["3.6.0"], packet(15, END.format("EMA"))),
    (9, ["2.3.0", "3.4.0"], packet(15, END.format("LOA"))),
    (15, OLD, "NID_EM:4=1 Q_SCALE:2=1 Q_DIR:2=1 D_EMERGENCYSTOP:15=5"),
    (18, ALL, "NID_EM:4=9"),
    (27, ALL, "T_TRAIN:32=5"),
    (28, ALL, f"T_TRAIN:32=5 {packet(49, GROUPS)}"),
    (33, ["3.6.0"], f"Q_SCALE:2=1 D_REF:16=65535 {packet(15, END.format('EMA'))}"),
    (34, OLD, f"Q_SCALE:2=1 {AHEAD}"),
    (34, NEW, f"Q_SCALE:2=1 D_REF:16=2 {AHEAD}"),
    (38, ["2.3.0", "3.4.0"], ""),
    (45, ALL, "Q_ORIENTATION:1=1"),
    *((number, ALL, REPORT) for number in (130, 149, 150)),
    (132, OLD, f"Q_TRACKDEL:1=1 {REPORT}"),
    (136, ALL, f"{REPORT} {packet(44, 'NID_XUSER:9=102 other_data:9=5', to_train=False)}"),
    *((number, ALL, f"T_TRAIN:32=5 {REPORT}") for number in (137, 138)),
    (158, NEW, f"NID_TEXTMESSAGE:8=3 {REPORT}"),
    (159, ["2.3.0", "3.4.0"], ""),
]


@pytest.mark.parametrize(("number", "versions", "body"), MESSAGES, ids=lambda v: str(v)[:18])
def test_layout_is_as_published(number, versions, body):
    expected = fields(f"{TO_TRAIN if number < 128 else FROM_TRAIN} {body}")
    data = message(number, body)
    for version in versions:
        assert [reading[:3] for reading in explain(data, version)][2:] == expected
        assert encode(decode(data, version), version) == data


def numbers(text):
    return {int(word) for word in text.split()}


@pytest.mark.parametrize(
    ("version", "messages", "to_train", "from_train"),
    [
        ("2.3.0", "38", "203 206 207 239", ""),
        ("3.4.0", "38 158", "40 52 64 69 76 88 143 180", "5"),
        ("3.6.0", "158", "40 52 64 69 76 88 143 180", "2 5"),
    ],
)
def test_each_version_has_its_messages_and_packets(version, messages, to_train, from_train):
    found = language(version)
    assert set(found.messages) == numbers(
        f"""2 3 6 8 9 15 16 18 24 27 28 32 33 34 37 39 40 41 43 45
        129 130 132 136 137 138 146 147 149 150 153 154 155 156 157 159 {messages}"""
    )
    assert set(found.packets_to_train) == numbers(
        f"""3 5 12 15 21 27 39 41 42 44 45 49 51 57 58 63 65 66 68 70 71 72 79 80 131 136 138
        139 140 254 {to_train}"""
    )
    assert set(found.packets_from_train) == numbers(f"0 1 3 4 9 11 44 {from_train}")
