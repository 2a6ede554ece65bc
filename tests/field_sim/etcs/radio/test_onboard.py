"""The train's side, against an RBC played by the test."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from field_sim.etcs.radio.errors import RadioError
from field_sim.etcs.radio.onboard import Onboard
from field_sim.etcs.radio.onboard_state import BaliseGroup
from field_sim.etcs.radio.versions import VERSIONS, language
from tests.field_sim.etcs.radio import wire
from tests.field_sim.etcs.radio.played import (
    CLOSE,
    GRADIENTS,
    GROUP,
    SPEEDS,
    TRAIN,
    UNKNOWN,
    Rbc,
    end,
    limits,
    packet,
)
from tests.field_sim.etcs.radio.test_properties import SEEDS, any_message


@pytest.mark.parametrize("version", VERSIONS)
def test_a_whole_mission(version):
    rbc = Rbc(version)
    assert rbc.open() == [155, 159, 157, 129]
    assert [m["T_TRAIN"] for m in rbc.last] == [1000, 1010, 1011, 1012]
    position, data = rbc.last[-1]["packets"]
    assert (position["NID_LRBG"], position["D_LRBG"], position["M_MODE"]) == (16385, 20, 6)
    assert (position["M_LEVEL"], data["L_TRAIN"], data["V_MAXTRAIN"]) == (3, 200, 24)
    assert data["NC_TRAIN"] == (2050 if version == "2.3.0" else 4)
    rbc.say(8, T_TRAIN_2=1012)
    assert rbc.heard() == [132]

    section = {"L_SECTION": 400, "Q_SECTIONTIMER": 0}
    offer = end(500, sections=[section], Q_DANGERPOINT=1, D_DP=50, V_RELEASEDP=3)
    received = rbc.say(3, offer, SPEEDS, GRADIENTS, M_ACK=1)
    assert rbc.heard() == [146, 136]
    assert rbc.last[0]["T_TRAIN_2"] == received.message["T_TRAIN"]
    authority = rbc.train.authority
    assert (rbc.train.state.mode, authority.end, authority.supervised) == ("FS", 1900, 1950)
    assert authority.release_speed == pytest.approx(15 / 3.6)
    assert limits(rbc) == [(1000, 1700, 100), (1500, 3000, 40)]
    assert [(g.start, g.value) for g in authority.gradients] == [(1000, -5), (1300, 2)]

    rbc.train.end_mission(rbc.now, rbc.at)
    assert (rbc.heard(), rbc.train.authority) == ([150], None)
    rbc.say(24, CLOSE)
    assert rbc.heard() == [156]
    rbc.say(39)
    assert (rbc.train.state.session, rbc.train.next_due) == ("closed", math.inf)
    assert rbc.open() == [155, 159, 157, 129]


@pytest.mark.parametrize(("own", "offered"), [("2.3.0", 33), ("3.6.0", 16), ("3.6.0", 48)])
def test_version_mismatch(own, offered):
    rbc = Rbc(versions=(own,))
    assert rbc.open(offered) == [155, 154, 156]
    rbc.say(39)
    assert rbc.train.state.session == "closed"


def test_versions_with_one_x_speak_the_lower_y():
    rbc = Rbc("3.4.0", versions=("3.6.0",))
    assert rbc.open(32) == [155, 159, 157, 129]


def test_an_old_rbc_may_open_the_session():
    rbc = Rbc("3.4.0", versions=("3.4.0",))
    rbc.say(38, T_TRAIN=2**32 - 1, M_ACK=1, NID_LRBG=UNKNOWN)
    assert (rbc.heard(), rbc.train.state.session) == ([146, 159], "open")


def test_an_unanswered_opening_is_repeated_three_times():
    rbc = Rbc()
    rbc.train.start_mission(rbc.now, rbc.at)
    assert rbc.train.next_due == 25
    assert [rbc.run(seconds) for seconds in (14, 1, 15, 15, 15)] == [[155]] * 4 + [[]]
    assert (rbc.train.state.session, rbc.train.next_due) == ("closed", math.inf)


@pytest.mark.parametrize(("answer", "then"), [(41, 129), (40, 156)])
def test_a_train_without_a_position_waits_for_the_rbc(answer, then):
    rbc = Rbc(group=None)
    assert rbc.open() == [155, 159, 157]
    assert rbc.last[-1]["Q_STATUS"] == 2
    rbc.say(answer)
    assert rbc.heard() == [then]


@pytest.mark.parametrize(
    ("check", "act"),
    [
        ("format", lambda r: r.train.receive(r.now, r.at, b"\x03\x00")),
        ("format", lambda r: r.train.receive(r.now, r.at, wire.message(155))),
        ("time stamp", lambda r: r.say(16, NID_EM=1, T_TRAIN=r.train.state.accepted_stamp)),
        ("time stamp", lambda r: r.say(3, end(1500), T_TRAIN=5)),
        ("time stamp", lambda r: r.say(3, end(1500), T_TRAIN=9000)),
        ("time stamp", lambda r: r.say(3, end(1500), T_TRAIN=2**32 - 1)),
        ("balise group", lambda r: r.say(3, end(1500), NID_LRBG=5, M_ACK=1)),
        ("balise group", lambda r: r.say(3, end(1500), NID_LRBG=UNKNOWN)),
        ("mode", lambda r: r.say(2, Q_SCALE=1, D_SR=100)),
        ("mode", lambda r: r.say(6)),
        ("order", lambda r: r.say(32, M_VERSION=33)),
        ("order", lambda r: r.say(39)),
        ("order", lambda r: r.say(8, T_TRAIN_2=1012)),
        ("order", lambda r: r.say(18, NID_EM=1)),
        ("order", lambda r: r.say(28, T_TRAIN_2=1)),
        ("content", lambda r: r.say(3, end(2001), M_ACK=1)),
        ("content", lambda r: r.say(3, end(1500, Q_DIR=0))),
    ],
)
def test_a_rejected_message_changes_nothing(check, act):
    rbc = Rbc().running()
    assert rbc.rejects(check, lambda: act(rbc))


def test_an_authority_needs_the_level_and_acknowledged_train_data():
    rbc = Rbc()
    rbc.open()
    assert "train data" in rbc.rejects("order", lambda: rbc.say(3, end(900), SPEEDS, GRADIENTS))
    rbc = Rbc().ready()
    rbc.train.set_level(rbc.now, rbc.at, "1")
    rbc.rejects("level", lambda: rbc.say(3, end(900), SPEEDS, GRADIENTS))


def test_time_stamps_wrap():
    rbc = Rbc(now=2**32 / 100 - 0.25).running()
    assert rbc.train.state.accepted_stamp == 5


@pytest.mark.parametrize(("nominal", "expected"), [(True, 1870), (False, 1930)])
def test_a_shifted_reference_counts_in_the_nominal_direction(nominal, expected):
    rbc = Rbc(group=replace(GROUP, nominal=nominal)).ready()
    rbc.at = replace(rbc.at, front=1040)
    packets = [{**p, "Q_DIR": int(nominal)} for p in (end(900), SPEEDS, GRADIENTS)]
    rbc.say(33, *packets, Q_SCALE=2, D_REF=-3)
    assert rbc.train.authority.end == expected


@pytest.mark.parametrize(
    ("version", "distance", "answer", "new_end"),
    [
        ("3.6.0", 300, 0, 1300),
        ("3.6.0", 950, 1, 1900),
        ("3.6.0", 10, 3, 1900),
        ("2.3.0", 950, 0, 1900),
        ("2.3.0", 10, 1, 1900),
    ],
)
def test_conditional_emergency_stop(version, distance, answer, new_end):
    rbc = Rbc(version).running()
    rbc.stop_at(distance)
    assert rbc.heard() == [147]
    assert (rbc.last[0]["Q_EMERGENCYSTOP"], rbc.train.authority.end) == (answer, new_end)


def test_no_authority_comes_until_every_stop_is_revoked():
    rbc = Rbc().running()
    rbc.stop_at(300, 1)
    rbc.stop_at(400, 2)
    rbc.say(18, NID_EM=1)
    assert "stop 2" in rbc.rejects("order", lambda: rbc.say(3, end(900)))
    rbc.say(18, NID_EM=2)
    assert rbc.train.authority.end == 1300
    rbc.say(3, end(900), SPEEDS, GRADIENTS)
    assert rbc.train.authority.end == 1900


def test_an_unconditional_stop_trips_and_the_train_recovers():
    rbc = Rbc().running()
    rbc.run(speed=20)
    rbc.say(16, NID_EM=4)
    assert (rbc.heard(), rbc.train.brake, rbc.train.authority) == ([136, 147], "emergency", None)
    rbc.train.acknowledge_trip(rbc.now, rbc.at)
    rbc.rejects("mode", lambda: rbc.say(3, end(900), SPEEDS, GRADIENTS))
    rbc.run(20, speed=0)
    rbc.train.acknowledge_trip(rbc.now, rbc.at)
    assert "exit from trip" in rbc.rejects("order", lambda: rbc.say(18, NID_EM=4))  # 4.8.4
    rbc.say(6)
    assert rbc.heard() == []  # 5.11.2.2, D130
    rbc.say(18, NID_EM=4)
    assert rbc.heard() == [132]
    rbc.say(3, end(900), SPEEDS, GRADIENTS)
    assert (rbc.train.state.mode, rbc.train.brake) == ("FS", None)


def test_passing_the_end_trips():
    rbc = Rbc().running()
    assert rbc.run(front=1900, speed=1) == []
    assert (rbc.run(front=1901), rbc.train.brake) == ([136], "emergency")


@pytest.mark.parametrize(("needs", "answer", "new_end"), [(280, 137, 1300), (281, 138, 1900)])
def test_a_shortening_is_granted_only_if_the_train_can_stop(needs, answer, new_end):
    rbc = Rbc().running()
    rbc.run(speed=20, stopping_distance=needs)
    rbc.say(9, end(300))
    assert (rbc.heard(), rbc.train.authority.end) == ([answer], new_end)


@pytest.mark.parametrize(
    ("reaction", "brake"), [("trip", "emergency"), ("service brake", "service"), ("none", None)]
)
def test_loss_of_contact(reaction, brake):
    rbc = Rbc(contact_time=20, contact_reaction=reaction).running()
    assert rbc.train.next_due == pytest.approx(30.3)
    rbc.run(19.9, speed=10)
    assert rbc.train.brake is None
    rbc.run(0.2)
    assert (rbc.train.brake, rbc.train.state.contact_lost) == (brake, True)


def test_only_a_fresh_message_renews_contact():
    rbc = Rbc(contact_time=20, contact_reaction="service brake").running()
    rbc.run(30, front=1200, speed=5)
    assert (rbc.say(24, T_TRAIN=1100).failed, rbc.train.brake) == (None, "service")
    rbc.say(24)
    assert (rbc.train.brake, rbc.heard()) == (None, [136])
    assert rbc.last[0]["packets"][1]["M_ERROR"] == 5


def test_position_reports():
    places = [{"D_LOC": 100, "Q_LGTLOC": 0}]
    rbc = Rbc().running(packet(58, Q_SCALE=1, T_CYCLOC=6, D_CYCLOC=400, M_LOC=1, locations=places))
    assert [rbc.run(5.9, speed=10), rbc.run(0.2)] == [[], [136]]
    assert rbc.last[0]["packets"][0]["V_TRAIN"] == 8
    assert [rbc.run(front=front) for front in (1299, 1300, 1699, 1700)] == [[], [136], [], [136]]
    assert rbc.run(group=BaliseGroup(16386, 1690)) == [136]
    assert [rbc.run(speed=0), rbc.run()] == [[136], []]
    assert rbc.say(24, NID_LRBG=16385).failed is None


def test_the_train_asks_for_more_before_it_must_brake():
    rbc = Rbc().running(packet(57, T_MAR=10, T_TIMEOUTRQST=1023, T_CYCRQST=5))
    # 3.13.11: 10 s at 104 km/h, the warning speed of the limit, are 288.9 m.
    assert rbc.run(front=1311, speed=20, stopping_distance=300) == []
    assert (rbc.run(front=1312), rbc.last[0]["Q_MARQSTREASON"]) == ([132], 2)
    assert [rbc.run(4), rbc.run(1.1)] == [[], [132]]
    rbc.say(3, end(900))
    assert [rbc.run(), rbc.run(5)] == [[], [132]]
    rbc.say(3, end(2000))
    assert rbc.run(10) == []


def test_restrictions_and_on_sight_areas_limit_the_speed():
    restriction = packet(65, Q_SCALE=1, NID_TSR=130, D_TSR=100, L_TSR=50, Q_FRONT=0, V_TSR=4)
    area = {"D_MAMODE": 700, "M_MAMODE": 0, "V_MAMODE": 127, "L_MAMODE": 200, "L_ACKMAMODE": 0}
    rbc = Rbc().running(restriction, packet(80, Q_SCALE=1, Q_MAMODE=0, **area))
    assert limits(rbc)[2:] == [(1100, 1350, 20), (1700, 1900, 30)]
    rbc.say(24, packet(66, NID_TSR=130))
    assert limits(rbc)[2:] == [(1700, 1900, 30)]
    assert (rbc.run(front=1700), rbc.train.state.mode) == ([136], "OS")


def test_staff_responsible():
    rbc = Rbc().ready()
    rbc.say(2, Q_SCALE=2, D_SR=30)
    assert (rbc.train.state.mode, limits(rbc)) == ("SR", [(-math.inf, 1320, 40)])


def test_what_has_no_effect_is_named():
    received = Rbc().running().say(3, end(900), packet(64), packet(66, NID_TSR=130, Q_DIR=0))
    assert received.ignored == ("packet 66 (other direction)", "packet 64")


def test_train_data_that_the_radio_cannot_carry_are_refused_at_once():
    with pytest.raises(RadioError, match="L_TRAIN"):
        Onboard(replace(TRAIN, length=5000))


@given(st.sampled_from(list(VERSIONS)), SEEDS)
def test_any_legal_message_leaves_the_train_sound(version, rng):
    rbc = Rbc(version).running()
    numbers = [n for n in language(version).messages if n < 128]
    for _ in range(12):
        values = any_message(version, rng.choice(numbers), rng)
        del values["T_TRAIN"], values["NID_LRBG"]
        rbc.say(values["NID_MESSAGE"], *values.pop("packets"), **values)
        rbc.run(rng.random() * 20, front=rbc.at.front + rng.choice([0, 5]))
        if authority := rbc.train.authority:
            assert authority.end <= authority.supervised
        rbc.train.acknowledge_trip(rbc.now, rbc.at)
        rbc.heard()
        assert rbc.train.next_due > rbc.now
