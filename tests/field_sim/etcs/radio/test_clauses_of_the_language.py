"""The codec against chapters 6 to 8 of SUBSET-026 3.6.0. The bits are typed from its tables."""

import pytest

from field_sim.etcs.radio.decoding import decode, explain
from field_sim.etcs.radio.encoding import encode
from field_sim.etcs.radio.errors import RadioError
from tests.field_sim.etcs.radio.test_reference import END, GROUPS, NEW_TEXT, OLD_TEXT, REPORT
from tests.field_sim.etcs.radio.wire import fields, message, packet

OLD, NEW = "2.3.0", "3.6.0"
PROFILE = "Q_SCALE:2=1 Q_TRACKINIT:1=0"
VALUES = packet(
    3,
    """Q_SCALE:2=1 D_VALIDNV:15=0 N_ITER:5=1 NID_C:10=1 V_NVSHUNT:7=6 V_NVSTFF:7=8 V_NVONSIGHT:7=6
    V_NVUNFIT:7=20 V_NVREL:7=8 D_NVROLL:15=2 Q_NVSRBKTRG:1=1 Q_NVEMRRLS:1=0 V_NVALLOWOVTRP:7=0
    V_NVSUPOVTRP:7=6 D_NVOVTRP:15=200 T_NVOVTRP:8=60 D_NVPOTRP:15=200 M_NVCONTACT:2=2
    T_NVCONTACT:8=255 M_NVDERUN:1=1 D_NVSTFF:15=32767 Q_NVDRIVER_ADHES:1=0""",
)
BRAKING = packet(
    203,
    """Q_NVGUIPERM:1=1 Q_NVSBFBPERM:1=0 Q_NVINHSMICPERM:1=1 A_NVMAXREDADH1:6=20 A_NVMAXREDADH2:6=14
    A_NVMAXREDADH3:6=63 M_NVAVADH:5=4 M_NVEBCL:4=5 Q_NVKINT:1=1 Q_NVKVINTSET:2=0 V_NVKVINT:7=0
    M_NVKVINT:7=40 N_ITER:5=0 N_ITER:5=0 L_NVKRINT:5=0 M_NVKRINT:5=20 N_ITER:5=0 M_NVKTINT:5=24""",
)
REFERENCE = packet(136, "Q_NEWCOUNTRY:1=1 NID_C:10=1 NID_BG:14=2")
NEIGHBOUR = packet(143, "Q_RIU:1=1 NID_C:10=1 NID_RIU:14=16383 NID_RADIO:64=0x42FFFFFFFFFFFFFF")
GRADIENT = packet(21, "Q_SCALE:2=1 D_GRADIENT:15=0 Q_GDIR:1=1 G_A:8=2 N_ITER:5=0")
NUMBERS = packet(3, "N_ITER:5=1 NID_RADIO:64=0x42FFFFFFFFFFFFFF", to_train=False)


def infill(name):
    return f"{REFERENCE} {packet(12, END.format(name).replace('V_', 'V_MAIN:7=8 V_', 1))}"


def condition(code, number=68, name="M_TRACKCOND"):
    return packet(number, f"{PROFILE} D_TRACKCOND:15=1 L_TRACKCOND:15=2 {name}:4={code} N_ITER:5=0")


def gauge(number, rest=""):
    return packet(number, f"{PROFILE} D_SUITABILITY:15=1 Q_SUITABILITY:2=0 {rest} N_ITER:5=0")


def restriction(identity):
    body = f"Q_SCALE:2=1 NID_TSR:8={identity} D_TSR:15=1 L_TSR:15=2 Q_FRONT:1=0 V_TSR:7=4"
    return packet(65, body) + " "


def crossing(identity):
    return packet(88, f"Q_SCALE:2=1 NID_LX:8={identity} D_LX:15=1 L_LX:15=2 Q_LXSTATUS:1=0") + " "


def current(code):
    return packet(40, f"Q_SCALE:2=1 D_CURRENT:15=5 M_CURRENT:10={code}")


def text(old, new):
    return packet(72, f"{OLD_TEXT.replace(old, new)} L_TEXT:8=0")


LOADS = "Q_SCALE:2=1 Q_TRACKINIT:1=1 D_AXLELOAD:15=1 L_AXLELOAD:15=2 Q_FRONT:1=0 N_ITER:5=0"
DATA = """NID_OPERATIONAL:32=1 NC_TRAIN:15=2 L_TRAIN:12=200 V_MAXTRAIN:7=24 M_LOADINGGAUGE:8=200
    M_AXLELOAD:7=32 M_AIRTIGHT:2=0 N_ITER:5=0 N_ITER:5=0"""
TRACTION = "Q_SCALE:2=1 D_TRACTION:15=5 M_VOLTAGE:4=3 NID_CTRACTION:10=7"
SHIFTED = f"Q_SCALE:2=1 D_REF:16=0 {packet(15, END.format('LOA'))} {packet(49, GROUPS)}"

LEGAL = [
    ("6.5.1.5.10", OLD, 24, packet(51, f"{LOADS} N_ITER:5=0")),
    ("6.5.1.5.22", OLD, 24, f"{VALUES} {BRAKING}"),
    ("6.5.1.5.23", OLD, 24, condition(10, 206, "M_TRACKCONDBC")),
    ("6.5.1.5.24", OLD, 24, gauge(207, "M_LINEGAUGE:8=5")),
    ("6.5.1.5.25", OLD, 24, packet(239, TRACTION)),
    ("6.5.1.5.27.2", OLD, 129, f"{REPORT} {packet(11, DATA, to_train=False)}"),
    ("6.5.1.6.5", OLD, 37, f"{infill('LOA')} {condition(2, 206, 'M_TRACKCONDBC')}"),
    ("6.5.1.6.5", OLD, 24, packet(254, "")),
    ("6.5.2.3.3.3", NEW, 159, NUMBERS),
    ("7.5.1.62.1", NEW, 24, current(1000)),
    ("8.4.1.4.2", NEW, 24, restriction(255) * 2 + restriction(130) + restriction(131)),
    ("8.4.1.4.5", NEW, 24, crossing(130) + crossing(131)),
    ("8.4.4.4.1", NEW, 24, f"{NEIGHBOUR} {packet(254, '')}"),
    ("8.4.4.4.1", "3.4.0", 33, SHIFTED),
    ("8.6.11", OLD, 153, f"NID_C:10=1 NID_BG:14=2 Q_INFILL:1=1 {REPORT}"),
    ("8.7.15", NEW, 37, f"{infill('EMA')} {GRADIENT}"),
]
REFUSED = [
    ("6.5.1.5.16", OLD, 24, packet(76, f"{NEW_TEXT} Q_TEXT:8=1"), "no packet of 2.3.0"),
    ("6.5.1.5.20", OLD, 24, NEIGHBOUR, "no packet of 2.3.0"),
    ("6.5.1.5.29", OLD, 24, text("DISPLAY:4=15", "DISPLAY:4=3"), "M_MODETEXTDISPLAY is 3"),
    ("6.5.1.5.29", OLD, 24, text("DISPLAY:4=15", "DISPLAY:4=12"), "M_MODETEXTDISPLAY is 12"),
    ("6.5.1.5.31", OLD, 24, condition(10), "M_TRACKCOND is 10, a spare"),
    ("6.5.1.5.32", OLD, 24, condition(11, 206), "M_TRACKCONDBC is 11, a spare"),
    ("6.5.1.5.35", OLD, 24, text("CONFIRM:2=1", "CONFIRM:2=3"), "Q_TEXTCONFIRM is 3"),
    ("6.5.1.6.5", OLD, 33, SHIFTED, "may not hold"),
    ("6.5.1.7.5", OLD, 24, BRAKING, "3 is missing"),
    ("6.5.1.7.6", OLD, 24, gauge(70), "Q_SUITABILITY is 0"),
    ("7.4.1.1", NEW, 24, packet(239, TRACTION), "no packet of 3.6.0"),
    ("7.5.1.62.1", NEW, 24, current(1001), "M_CURRENT is 1001, a spare"),
    ("8.4.1.4.2", NEW, 24, restriction(130) * 2, "NID_TSR is 130 in two"),
    ("8.4.1.4.3", OLD, 24, f"{packet(66, 'N:8=130')} " * 2, "NID_TSR is 130 in two"),
    ("8.4.1.4.5", NEW, 24, crossing(130) * 2, "NID_LX is 130 in two"),
    ("8.4.4.4.1", NEW, 24, f"{NEIGHBOUR} {GRADIENT}", "21 comes from an RBC"),
    ("8.7.15", NEW, 37, REFERENCE, "12 is missing"),
]


@pytest.mark.parametrize("case", LEGAL, ids=lambda case: case[0])
def test_legal(case):
    _, version, number, body = case
    data, expected = message(number, body), fields(body)
    assert [reading[:3] for reading in explain(data, version)][-len(expected) :] == expected
    assert encode(decode(data, version), version) == data


@pytest.mark.parametrize("case", REFUSED, ids=lambda case: case[0])
def test_refused(case):
    _, version, number, body, words = case
    with pytest.raises(RadioError, match=words):
        decode(message(number, body), version)


@pytest.mark.parametrize(
    ("version", "meaning"), [(OLD, "non-stopping area (other reasons)"), (NEW, "sound the horn")]
)
def test_6_5_1_5_31_a_track_condition_has_its_versions_meaning(version, meaning):
    assert explain(message(24, condition(2)), version)[-2].meaning == meaning
