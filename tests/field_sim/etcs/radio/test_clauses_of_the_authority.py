"""What restricts the train. Each test is named after its clause of SUBSET-026.

Distances count from the group at 1000 m, and the authority ends at 1900 m.
"""

import math
from dataclasses import replace

import pytest
from pytest import approx

from field_sim.etcs.braking.values import NationalValues
from field_sim.etcs.radio.decoding import decode
from field_sim.etcs.radio.onboard_state import BaliseGroup
from tests.field_sim.etcs.radio import wire
from tests.field_sim.etcs.radio.played import (
    CLOSE,
    GRADIENTS,
    SPEEDS,
    TRAIN,
    Rbc,
    end,
    limits,
    packet,
)
from tests.field_sim.etcs.radio.test_clauses_of_the_language import BRAKING, VALUES
from tests.field_sim.etcs.radio.test_reference import PACKETS

DANGER = {"Q_DANGERPOINT": 1, "D_DP": 50, "V_RELEASEDP": 3}
OVERLAP = {"Q_OVERLAP": 1, "D_STARTOL": 300, "T_OL": 20, "D_OL": 90, "V_RELEASEOL": 6}
END_TIMER = {"Q_ENDTIMER": 1, "T_ENDTIMER": 20, "D_ENDTIMERSTARTLOC": 300}
TIMED = {"Q_SECTIONTIMER": 1, "T_SECTIONTIMER": 20, "D_SECTIONTIMERSTOPLOC": 100}
TWO_SECTIONS = {"sections": [{"L_SECTION": 400, "Q_SECTIONTIMER": 0}], "L_ENDSECTION": 500}
NATIONAL = packet(
    3,
    **dict.fromkeys(["Q_NVGUIPERM", "Q_NVSBFBPERM", "V_NVALLOWOVTRP", "M_NVDERUN"], 0),
    **dict.fromkeys(["V_NVSHUNT", "V_NVSTFF", "V_NVLIMSUPERV", "V_NVUNFIT", "V_NVSUPOVTRP"], 6),
    **dict.fromkeys(["D_NVROLL", "D_NVOVTRP", "T_NVOVTRP", "D_NVPOTRP", "D_NVSTFF"], 9),
    **{"Q_SCALE": 1, "D_VALIDNV": 32767, "NID_C": 1, "V_NVONSIGHT": 4, "V_NVREL": 2},
    **{"Q_NVSBTSMPERM": 0, "Q_NVEMRRLS": 1, "Q_NVINHSMICPERM": 1, "Q_NVDRIVER_ADHES": 0},
    **{"M_NVCONTACT": 2, "T_NVCONTACT": 255, "Q_NVLOCACC": 3, "M_NVAVADH": 10, "M_NVEBCL": 3},
    **{"A_NVMAXREDADH1": 18, "A_NVMAXREDADH2": 62, "A_NVMAXREDADH3": 10, "Q_NVKINT": 0},
)


def ends(rbc):
    authority = rbc.train.authority
    return authority.end, authority.supervised, round(authority.release_speed * 3.6)


def area(mode=0, start=500, supervised=1, **more):
    given = {"D_MAMODE": start, "M_MAMODE": mode, "V_MAMODE": 127, "L_MAMODE": 200}
    flag = {} if supervised is None else {"Q_MAMODE": supervised}
    return packet(80, Q_SCALE=1, L_ACKMAMODE=100, **given, **flag) | more


def crossing(**more):
    place = {"Q_SCALE": 1, "NID_LX": 130, "D_LX": 500, "L_LX": 10}
    return packet(88, **place, **(more or {"Q_LXSTATUS": 1, "V_LX": 2, "Q_STOPLX": 0}))


def read(body, version="2.3.0"):
    return decode(wire.message(24, body), version)["packets"]


def test_3_6_3_2_2_a_step_of_no_length_counts():
    steps = [{"D_STATIC": d, "V_STATIC": v, "Q_FRONT": 1} for d, v in ((30, 2), (0, 20))]
    rbc = Rbc().running()
    rbc.say(24, SPEEDS | {"changes": steps})
    assert limits(rbc)[1] == (1300, approx(1300.01), 10)


def test_3_7_3_1_a_profile_that_leaves_the_authority_uncovered_is_used_and_named():
    rbc = Rbc().running()
    rbc.say(24, SPEEDS | {"V_STATIC": 4, "changes": [SPEEDS["changes"][1] | {"D_STATIC": 50}]})
    assert limits(rbc) == [(1000, 1700, 20)]
    assert "400.0 m short" in rbc.train.not_modelled[0]


def test_3_8_2_3_the_train_asks_before_a_section_lapses():
    asked = packet(57, T_MAR=255, T_TIMEOUTRQST=5, T_CYCRQST=255)
    rbc = Rbc().running(asked, **TIMED)
    assert rbc.train.next_due == approx(10.3 + 15)
    assert (rbc.run(15.01), rbc.last[0]["Q_MARQSTREASON"], rbc.run(1)) == ([132], 4, [])


def test_3_8_2_7_3_a_revoked_stop_brings_no_request():
    rbc = Rbc().running()
    rbc.stop_at(300)
    rbc.say(18, NID_EM=1)
    assert rbc.run(100) == [147]


def test_3_8_4_1_the_end_timer_runs_from_the_max_safe_front_and_through_a_repeat():
    rbc = Rbc().running(**END_TIMER)
    rbc.run(100, front=1591, doubt=10)
    rbc.run(10)
    rbc.say(3, end(900, **END_TIMER))
    assert (rbc.run(9.8), ends(rbc)[0]) == ([], 1900)
    assert (rbc.run(0.2), ends(rbc)) == ([132], (1591, 1601, 0))


@pytest.mark.parametrize(
    ("timer", "left"), [(END_TIMER, (1700, 1700, 0)), (OVERLAP | DANGER, (1900, 1950, 15))]
)
def test_3_8_4_1_3_and_3_8_4_4_4_a_timer_that_started_unseen_has_run_out(timer, left):
    rbc = Rbc().running()
    rbc.run(front=1700, speed=5)
    rbc.say(3, end(900, **timer))
    assert (rbc.heard(), ends(rbc)) == ([132], left)
    rbc.say(3, end(900, **timer), SPEEDS, GRADIENTS)
    assert rbc.heard() == []


def test_3_8_4_2_a_section_lapses_by_its_time_stamp():
    rbc = Rbc().ready()
    rbc.now += 5
    rbc.say(3, end(0, **TWO_SECTIONS, **TIMED, **DANGER), SPEEDS, GRADIENTS, T_TRAIN=1100)
    assert rbc.train.next_due == approx(11 + 20)
    rbc.run(15.8, front=1399)
    assert (ends(rbc), rbc.last[-1]["Q_MARQSTREASON"]) == ((1400, 1400, 40), 8)


@pytest.mark.parametrize(("front", "mode"), [(1510, "TR"), (1511, "FS")])
def test_3_8_4_2_3_only_the_min_safe_front_stops_a_section_timer(front, mode):
    rbc = Rbc().running(**TWO_SECTIONS, **TIMED)
    for seconds in (10, 11, 0):
        rbc.run(seconds, front=front, doubt=10)
    assert rbc.train.state.mode == mode


def test_3_8_4_3_a_limit_of_authority_becomes_an_end():
    rbc = Rbc().running(V_EMA=8, T_EMA=20, **DANGER)
    assert (rbc.train.authority.end_speed, ends(rbc)[1]) == (approx(40 / 3.6), 1900)
    rbc.run(20.1)
    assert (rbc.train.authority.end_speed, ends(rbc)) == (0, (1900, 1950, 15))


@pytest.mark.parametrize(("seconds", "speed"), [(20.1, 5), (1, 0)])
def test_3_8_4_4_an_overlap_ends_with_its_timer_or_at_a_standstill(seconds, speed):
    rbc = Rbc().running(**OVERLAP, **DANGER)
    rbc.run(100, front=1601, speed=5)
    assert ends(rbc) == (1900, 1990, 30)
    rbc.run(seconds, speed=speed)
    assert ends(rbc) == (1900, 1950, 15)


def test_3_8_5_1_3_a_shorter_authority_deletes_the_profiles_beyond_it():
    rbc = Rbc().running()
    rbc.say(3, end(600))
    assert rbc.say(3, end(601)).failed == "content"
    rbc.say(3, end(500), SPEEDS, GRADIENTS)
    assert rbc.say(3, end(900)).failed is None


@pytest.mark.parametrize(
    ("front", "distance", "answer", "left"),
    [
        (1530, 500, 0, (1500, 1500, 0)),
        (1531, 500, 3, (1900, 1950, 15)),
        (1020, 900, 0, (1900, 1900, 0)),
        (1020, 920, 1, (1900, 1920, 0)),
        (1020, 950, 1, (1900, 1950, 15)),
    ],
)
def test_3_10_2_2_a_stop_holds_until_the_min_safe_front_has_passed(front, distance, answer, left):
    rbc = Rbc().running(**DANGER)
    rbc.run(front=front, doubt=30)
    rbc.stop_at(distance)
    assert (rbc.heard(), rbc.last[0]["Q_EMERGENCYSTOP"], ends(rbc)) == ([147], answer, left)


def cant(code, speed):
    return {"Q_DIFF": 0, "NC_CDDIFF": code, "V_DIFF": speed // 5}


def other(code, speed, kind=1):
    return {"Q_DIFF": kind, "NC_DIFF": code, "V_DIFF": speed // 5}


@pytest.mark.parametrize(
    ("categories", "speed"),
    [
        ([other(1, 60)], 100),
        ([other(2, 120)], 120),
        ([other(2, 120, kind=2)], 100),
        ([other(2, 80, kind=2)], 80),
        ([cant(0, 110), cant(3, 60)], 110),
        ([cant(0, 70), other(2, 90)], 90),
        # 6.6.3.2.3 translates version 1.
        ([{"NC_DIFF": 11, "V_DIFF": 24}, {"NC_DIFF": 2, "V_DIFF": 4}], 120),
        ([{"NC_DIFF": 1, "V_DIFF": 14}, {"NC_DIFF": 10, "V_DIFF": 4}], 70),
    ],
)
def test_3_11_3_2_a_passenger_train_takes_the_speed_of_its_categories(categories, speed):
    rbc = Rbc("3.6.0" if "Q_DIFF" in categories[0] else "2.3.0").running()
    rbc.say(24, SPEEDS | {"categories": categories})
    assert limits(rbc)[0] == (1000, 1700, speed)


@pytest.mark.parametrize(
    ("version", "name", "codes"),
    [("3.6.0", "M_AXLELOADCAT", (4, 7)), ("2.3.0", "M_AXLELOAD", (39, 41))],
)
def test_3_11_4_the_axle_load_profile(version, name, codes):
    loads = [{name: code, "V_AXLELOAD": speed} for code, speed in zip(codes, (6, 2), strict=True)]
    given = packet(51, Q_SCALE=1, Q_TRACKINIT=0, D_AXLELOAD=100, L_AXLELOAD=50, Q_FRONT=0)
    rbc = Rbc(version, train=replace(TRAIN, axle_load=19)).running(given | {"loads": loads})
    assert limits(rbc)[2:] == [(1100, 1350, 30)]
    cleared = given if version == "2.3.0" else packet(51, Q_SCALE=1, D_TRACKINIT=0)
    rbc.say(24, cleared | {"Q_TRACKINIT": 1})
    assert limits(rbc)[2:] == []


def test_3_12_4_a_mode_profile_begins_at_the_max_safe_front_and_ends_at_the_min():
    rbc = Rbc().running(area(L_ACKMAMODE=0))
    modes = []
    for front in (1489, 1490, 1710, 1711):
        rbc.run(front=front, doubt=10)
        modes.append(rbc.train.state.mode)
    assert modes == ["FS", "OS", "OS", "FS"]


def test_3_18_2_national_values_hold_from_their_place_and_in_their_country():
    rbc = Rbc().running(NATIONAL | {"D_VALIDNV": 300}, area(), **DANGER)
    assert (rbc.train.authority.national, limits(rbc)[-1][2]) == (NationalValues(), 30)
    rbc.run(front=1300, speed=20, group=BaliseGroup(16386, 1290))
    assert limits(rbc)[-1][2] == 20
    assert rbc.train.authority.national == NationalValues(
        **{"q_nvsbtsmperm": False, "q_nvemrrls": True, "q_nvinhsmicperm": True, "q_nvlocacc": 3},
        **{"v_nvrel": 10 / 3.6, "m_nvavadh": 0.5, "m_nvebcl": 99.9},
        **{"a_nvmaxredadh1": 0.9, "a_nvmaxredadh2": math.inf, "a_nvmaxredadh3": 0.5},
    )
    rbc.run(group=BaliseGroup(2 * 16384, 1295))
    assert rbc.train.authority.national == NationalValues()


def test_7_4_2_1_1_the_correction_factors():
    step = {"V_NVKVINT": 20, "M_NVKVINT": 30, "M_NVKVINT_2": 35}
    first = step | {"V_NVKVINT": 0, "M_NVKVINT": 40, "speed_factors": [step]}
    factors = {"Q_NVKINT": 1, "Q_NVKVINTSET": 1, "A_NVP12": 20, "A_NVP23": 24, **first}
    factors |= {"L_NVKRINT": 0, "M_NVKRINT": 20, "M_NVKTINT": 30}
    factors["length_factors"] = [{"L_NVKRINT": 7, "M_NVKRINT": 16}]
    found = Rbc().running(NATIONAL | factors).train.authority.national
    assert [found.kv_passenger(v / 3.6) for v in (99, 101)] == [0.8, 0.6]
    assert (found.kv_passenger_b(0), found.a_nvp12, found.a_nvp23) == (0.7, 1.0, 1.2)
    assert (found.kr(300), found.kr(301), found.kt, found.kv_freight(0)) == (1, 0.8, 1.5, 0.7)


def test_6_6_3_2_3_packet_203_completes_packet_3_and_outlasts_the_next():
    rbc = Rbc("2.3.0").running(*read(f"{VALUES} {BRAKING}"))
    rbc.say(24, read(VALUES)[0] | {"V_NVREL": 4})
    found = rbc.train.authority.national
    assert (found.kv_freight(0), found.kt, found.v_nvrel) == (0.8, 1.2, approx(20 / 3.6))


def test_3_18_4_6_reduced_adhesion():
    given = packet(71, Q_SCALE=1, D_ADHESION=100, L_ADHESION=400, M_ADHESION=0)
    rbc = Rbc().running(given)
    rbc.say(24, given | {"D_ADHESION": 300, "M_ADHESION": 1})
    assert [(s.start, s.end) for s in rbc.train.authority.slippery] == [(1100, 1300)]


@pytest.mark.parametrize(
    ("version", "flag", "supervised"),
    [("3.6.0", 0, 1950), ("3.6.0", 1, 1500), ("2.3.0", None, 1500)],
)
@pytest.mark.parametrize("speed", [0, 8])
def test_5_9_3_5_an_area_ends_the_authority_until_it_is_acknowledged(
    version, flag, supervised, speed
):
    rbc = Rbc(version).running(area(supervised=flag), V_EMA=speed, **DANGER)
    rbc.run(front=1399, speed=8)
    rbc.run(front=1401, speed=8.4)
    assert (ends(rbc), rbc.train.authority.end_speed) == ((1500, supervised, 0), 0)
    assert (rbc.run(speed=8), rbc.train.state.mode, ends(rbc)[0]) == ([136], "OS", 1900)
    assert limits(rbc)[-1] == (1401, 1700, 30)


def test_5_7_3_shunting_ends_the_authority_and_is_not_modelled():
    rbc = Rbc().running(area(mode=1, supervised=0))
    assert (ends(rbc), rbc.train.not_modelled) == ((1500, 1900, 0), ["shunting (packet 80)"])
    assert (rbc.run(front=1495, doubt=5), rbc.train.state.mode) == ([150], "SH")


def test_5_16_2_a_crossing_that_needs_a_stop():
    given = crossing(Q_LXSTATUS=1, V_LX=2, Q_STOPLX=1, L_STOPLX=50)
    rbc = Rbc().running(given, **DANGER)
    rbc.run(front=1449)
    rbc.run(front=1460, speed=1)
    assert ends(rbc) == (1500, 1500, 0)
    rbc.run(speed=0)
    rbc.run(speed=1)
    rbc.say(24, given)  # A.3.5.1
    assert (ends(rbc), limits(rbc)[-1]) == ((1900, 1950, 15), (1460, 1510, 10))


def test_5_16_3_a_crossing_that_needs_none_and_one_that_is_protected_again():
    rbc = Rbc().running(crossing())
    rbc.run(front=1469, speed=3, stopping_distance=30)
    assert ends(rbc) == (1500, 1500, 0)
    rbc.run(front=1470)
    assert (ends(rbc)[0], limits(rbc)[-1]) == (1900, (1470, 1510, 10))
    rbc.say(24, crossing(Q_LXSTATUS=0))
    assert len(limits(rbc)) == 2


@pytest.mark.parametrize(
    ("group", "words"),
    [
        (BaliseGroup(16386, 1305), ""),
        (BaliseGroup(16386, 1305, nominal=False), "not as announced"),
        (BaliseGroup(16386, 1250), "not as announced"),
        (BaliseGroup(16387, 1305), "not found"),
    ],
)
def test_3_16_2_3_a_linking_error_is_not_modelled(group, words):
    link = {"D_LINK": 300, "Q_NEWCOUNTRY": 0, "NID_BG": 2, "Q_LINKORIENTATION": 1}
    rbc = Rbc().running(packet(5, Q_SCALE=1, Q_LINKREACTION=0, Q_LOCACC=5, **link))
    rbc.run(front=1400, group=group)
    assert [words in what for what in rbc.train.not_modelled] == [True] * bool(words)


@pytest.mark.parametrize(("number", "versions", "body"), PACKETS, ids=lambda v: str(v)[:9])
def test_every_packet_is_obeyed_or_named(number, versions, body):
    rbc = Rbc(versions[-1]).running()
    received = rbc.say(24, *read(wire.packet(number, body), versions[-1]))
    restricts = number in (39, 40, 42, 52, 70, 131) or "Q_TEXTREPORT" in body
    assert bool(rbc.train.not_modelled) == restricts
    obeyed = number in (41, 51, 66, 68, 71, 88)
    assert received.ignored == (() if obeyed else (f"packet {number}",))


@pytest.mark.parametrize("code", range(11))
def test_3_12_1_a_track_condition_that_restricts_is_not_modelled(code):
    given = packet(68, Q_SCALE=1, Q_TRACKINIT=0, D_TRACKCOND=5, L_TRACKCOND=5, M_TRACKCOND=code)
    rbc = Rbc().running(given, CLOSE | {"Q_RBC": 1, "NID_RBC": 16383})
    assert bool(rbc.train.not_modelled) == (code not in (1, 2, 4, 5))
