"""The train's session, checks and modes. Each test is named after its clause of SUBSET-026."""

from dataclasses import replace

import pytest

from field_sim.etcs.radio.onboard_state import BaliseGroup
from tests.field_sim.etcs.radio import wire
from tests.field_sim.etcs.radio.played import (
    CLOSE,
    GRADIENTS,
    SPEEDS,
    TRAIN,
    UNKNOWN,
    Rbc,
    end,
    limits,
    packet,
)

SLOW = packet(65, Q_SCALE=1, NID_TSR=130, D_TSR=100, L_TSR=50, Q_FRONT=1, V_TSR=4)
HOLE = packet(68, Q_SCALE=1, Q_TRACKINIT=0, D_TRACKCOND=100, L_TRACKCOND=400, M_TRACKCOND=4)


def level(code, distance=32767, **more):
    return packet(41, Q_SCALE=1, D_LEVELTR=distance, M_LEVELTR=code, L_ACKLEVELTR=0, **more)


def errors(rbc):
    rbc.heard()
    return [p["M_ERROR"] for m in rbc.last for p in m["packets"] if p["NID_PACKET"] == 4]


def after_trip(rbc):
    rbc.train.trip(rbc.now, rbc.at)
    rbc.train.acknowledge_trip(rbc.now, rbc.at)
    rbc.heard()
    return rbc


def test_3_5_3_4_a_change_of_mode_opens_a_session_to_report_it():
    rbc = Rbc().running()
    rbc.say(24, CLOSE)
    rbc.say(39)
    assert rbc.run(front=1901) == [156, 155]
    rbc.say(32, M_VERSION=33)
    assert rbc.heard() == [159, 136, 129]
    assert rbc.last[1]["packets"][0]["M_MODE"] == 7


def test_3_5_3_7_the_train_lists_every_version_of_chapter_6():
    rbc = Rbc()
    rbc.open()
    (listed,) = rbc.last[1]["packets"]
    assert [each["M_VERSION"] for each in (listed, *listed["versions"])] == [33, 32, 17, 16]


def test_3_5_3_8_an_end_of_mission_drops_a_session_that_is_being_opened():
    rbc = Rbc()
    rbc.train.start_mission(rbc.now, rbc.at)
    rbc.train.end_mission(rbc.now, rbc.at)
    assert (rbc.run(100), rbc.train.state.session) == ([155], "closed")


def test_3_5_5_3_nothing_follows_message_156():
    rbc = Rbc().running()
    rbc.say(24, CLOSE, M_ACK=1)
    assert rbc.heard() == [146, 156]
    rbc.say(24, M_ACK=1)
    rbc.train.receive(rbc.now, rbc.at, b"\x18")
    assert rbc.run(front=1901) == []


def test_3_6_2_2_2_3_no_group_is_accepted_until_the_rbc_has_named_one():
    rbc = Rbc(group=None)
    rbc.open()
    assert rbc.run(group=BaliseGroup(16385, 1000)) == [136]
    named = (UNKNOWN, 16385, UNKNOWN)
    assert [rbc.say(24, NID_LRBG=group).failed for group in named] == [None, None, "balise group"]


def test_3_6_5_1_5_reports_go_by_the_safe_ends_and_now_means_no_groups():
    places = [{"D_LOC": 100, "Q_LGTLOC": 1}, {"D_LOC": 0, "Q_LGTLOC": 0}]
    asked = packet(58, Q_SCALE=1, T_CYCLOC=255, D_CYCLOC=32767, M_LOC=0, locations=places)
    rbc = Rbc().running(asked)
    heard = [rbc.run(front=front, doubt=10) for front in (1089, 1090, 1309, 1310)]
    assert heard == [[], [136], [], [136]]
    assert rbc.run(group=BaliseGroup(16386, 1300)) == []


@pytest.mark.parametrize(
    ("hole", "mode"), [((), "TR"), ((HOLE,), "FS"), ((HOLE | {"M_TRACKCOND": 5},), "TR")]
)
def test_3_16_3_4_1_3_contact_is_not_watched_in_a_radio_hole(hole, mode):
    rbc = Rbc(contact_time=10, contact_reaction="trip").running(*hole)
    rbc.run(5, front=1200)
    rbc.run(60, front=1501)
    rbc.run(9.9)
    assert rbc.train.state.mode == mode
    rbc.run(0.2)
    assert rbc.train.state.mode == "TR"


def test_3_16_3_4_1_a_consistent_message_keeps_contact_though_it_is_not_used():
    rbc = Rbc(contact_time=10, contact_reaction="trip").running()
    for _ in range(5):
        rbc.run(3)
        assert rbc.say(18, NID_EM=3).failed == "order"
    assert rbc.train.state.mode == "FS"


def test_3_16_3_4_5_a_standstill_without_contact_ends_the_authority_and_the_brake():
    rbc = Rbc(contact_time=10, contact_reaction="service brake").running()
    rbc.run(11, front=1200, speed=5, doubt=15)
    assert (rbc.run(speed=0), rbc.last[-1]["Q_MARQSTREASON"]) == ([136, 132], 8)
    authority = rbc.train.authority
    assert (authority.end, authority.supervised, rbc.train.brake) == (1200, 1215, None)
    assert rbc.say(3, end(900)).failed == "content"


@pytest.mark.parametrize(
    "act",
    [
        lambda r: r.say(3, end(9000), M_ACK=1),
        lambda r: r.say(18, NID_EM=3, M_ACK=1),
        lambda r: r.say(6, M_ACK=1),
        lambda r: r.say(24, NID_LRBG=5, M_ACK=1),
    ],
)
def test_3_16_3_5_1_a_consistent_message_is_acknowledged_though_it_is_not_used(act):
    rbc = Rbc().running()
    assert (bool(act(rbc).failed), rbc.heard()) == (True, [146])


def test_3_16_4_an_inconsistent_message_is_reported_and_not_acknowledged():
    rbc = Rbc().running()
    rbc.say(24, T_TRAIN=5, M_ACK=1)
    assert (errors(rbc), len(rbc.last)) == ([4], 1)
    rbc.train.receive(rbc.now, rbc.at, wire.message(24)[:-1])
    assert errors(rbc) == [3]
    rbc.train.set_level(rbc.now, rbc.at, "1")
    rbc.say(24, T_TRAIN=5)
    assert errors(rbc) == []


@pytest.mark.parametrize(
    ("offered", "number", "body", "ignored"),
    [
        (34, 24, wire.packet(204, "X:9=1"), ("packet 204",)),
        (34, 99, "X:9=1", ("message 99",)),
        (34, 6, wire.packet(204, "X:9=1"), ()),
        (33, 24, wire.packet(204, "X:9=1"), ()),
        (33, 99, "", ()),
        (17, 24, wire.packet(204, "X:9=1"), ()),
    ],
)
def test_3_17_3_11_only_a_higher_y_may_send_what_is_unknown(offered, number, body, ignored):
    rbc = Rbc("2.3.0" if offered == 17 else "3.6.0")
    rbc.open(offered)
    data = wire.message(number, body, header="T_TRAIN:32=1020 M_ACK:1=0 NID_LRBG:24=16385")
    received = rbc.train.receive(10.2, rbc.at, data)
    assert (received.ignored, errors(rbc)) == (ignored, [] if ignored else [3])


def test_4_6_3_condition_36_a_group_that_sr_does_not_list_trips():
    rbc = Rbc().ready()
    listed = packet(63, groups=[{"Q_NEWCOUNTRY": 0, "NID_BG": 2}])
    rbc.say(2, listed, Q_SCALE=1, D_SR=32767)
    rbc.run(front=1100, group=BaliseGroup(16386, 1090))
    assert rbc.train.state.mode == "SR"
    rbc.run(front=1200, group=BaliseGroup(16387, 1190))
    assert rbc.train.state.mode == "TR"


def test_4_6_3_condition_42_the_estimated_front_passing_the_sr_distance_trips():
    rbc = Rbc().ready()
    rbc.say(2, Q_SCALE=1, D_SR=100)
    rbc.run(front=1121, doubt=10)
    assert rbc.train.state.mode == "TR"


def test_4_6_3_condition_69_a_front_behind_its_profiles_trips():
    rbc = Rbc().running()
    rbc.run(front=990)
    assert rbc.train.state.mode == "TR"


@pytest.mark.parametrize("why", ["too long", "stop in force", "other direction"])
def test_4_8_1_a_restriction_holds_though_the_authority_beside_it_is_refused(why):
    rbc = Rbc().running()
    if why == "stop in force":
        rbc.stop_at(950)
    offer = end(9000 if why == "too long" else 920, Q_DIR=int(why != "other direction"))
    assert "other packets are used" in rbc.say(3, offer, SLOW).reason
    assert (rbc.train.authority.end, limits(rbc)[-1]) == (1900, (1100, 1150, 20))


def test_4_8_3_track_data_need_the_level_and_acknowledged_train_data():
    rbc = Rbc()
    rbc.open()
    rbc.rejects("order", lambda: rbc.say(24, SLOW))
    rbc = Rbc().running()
    rbc.train.set_level(rbc.now, rbc.at, "1")
    rbc.rejects("level", lambda: rbc.say(24, SLOW))
    assert rbc.say(24, packet(57, T_MAR=255, T_TIMEOUTRQST=1023, T_CYCRQST=5)).failed is None


def test_4_8_4_what_a_tripped_train_accepts():
    rbc = Rbc().running()
    rbc.train.trip(rbc.now, rbc.at)
    rbc.rejects("mode", lambda: rbc.say(16, NID_EM=1))
    assert rbc.heard() == []
    rbc.rejects("mode", lambda: rbc.say(24, SPEEDS))
    assert rbc.say(24, SLOW).failed is None
    rbc.train.acknowledge_trip(rbc.now, rbc.at)
    rbc.rejects("mode", lambda: rbc.say(16, NID_EM=1))
    rbc.rejects("order", lambda: rbc.say(24, SLOW))
    rbc.say(6)
    rbc.rejects("mode", lambda: rbc.say(24, level(4)))
    assert rbc.say(24, SLOW).failed is None


def test_4_9_1_3_level_1_deletes_the_report_parameters():
    rbc = Rbc(report_every=5).running()
    rbc.train.set_level(rbc.now, rbc.at, "1")
    assert (rbc.heard(), rbc.run(10)) == ([136], [])


def test_4_10_a_temporary_restriction_outlasts_a_trip_but_not_the_mission():
    rbc = after_trip(Rbc().running(SLOW))
    rbc.say(6)
    assert rbc.say(3, end(900)).failed == "content"
    rbc.say(3, end(900), SPEEDS, GRADIENTS)
    assert limits(rbc)[-1] == (1100, 1150, 20)
    rbc.train.end_mission(rbc.now, rbc.at)
    assert rbc.train.state.track.restrictions == ()


def test_5_4_3_2_2_before_a_mission_the_train_just_closes():
    rbc = Rbc().ready()
    rbc.train.end_mission(rbc.now, rbc.at)
    assert rbc.heard() == [156]


def test_5_5_4_1_an_end_of_mission_is_repeated_three_times_and_takes_no_authority():
    rbc = Rbc().running()
    rbc.train.end_mission(rbc.now, rbc.at)
    assert rbc.say(3, end(900), SPEEDS, GRADIENTS).failed == "order"
    assert [rbc.run(seconds) for seconds in (14, 1, 15, 15, 15)] == [[150]] * 4 + [[156]]


def test_5_10_1_5_the_level_changes_where_the_estimated_front_passes():
    rbc = Rbc().running(level(1, 500, NID_NTC=9, levels=[{"M_LEVELTR": 4, "L_ACKLEVELTR": 0}]))
    assert [rbc.run(front=1499, doubt=20), rbc.run(front=1500)] == [[], [136]]
    assert (rbc.last[0]["packets"][0]["M_LEVEL"], rbc.train.not_modelled) == (4, [])


@pytest.mark.parametrize(
    ("order", "told"), [(level(0), (0, 4)), (level(2), (2, 0)), (level(1, NID_NTC=9), (1, 13))]
)
def test_5_10_3_leaving_the_radio_levels_is_reported_and_is_not_modelled(order, told):
    rbc = Rbc().running()
    rbc.say(24, order)
    assert rbc.heard() == [136]
    (report,) = rbc.last[0]["packets"]
    assert (report["M_LEVEL"], report["M_MODE"]) == told
    assert "a transition to level" in rbc.train.not_modelled[0]


def test_5_10_3_15_4_a_change_of_level_that_the_rbc_leaves_unanswered_ends_the_session():
    rbc = Rbc().running()
    rbc.train.set_level(rbc.now, rbc.at, "1")
    assert [rbc.run(seconds) for seconds in (14, 1, 15, 15, 15)] == [[136]] * 4 + [[156]]


def test_5_11_4_1_post_trip_is_reported_until_it_is_recognised():
    rbc = after_trip(Rbc().running())
    assert [rbc.run(15) for _ in range(4)] == [[136]] * 3 + [[156]]
    rbc = after_trip(Rbc().running())
    rbc.say(6)
    assert (rbc.heard(), rbc.run(15)) == ([132], [])


@pytest.mark.parametrize("version", ["2.3.0", "3.4.0"])
def test_6_5_1_6_6_5_an_older_rbc_gets_a_telephone_number(version):
    rbc = Rbc(version)
    rbc.open()
    assert rbc.last[1]["packets"][0]["numbers"] == [{"NID_RADIO": 0x7FFF_FFFF_FFFF_FFFF}]


def test_6_6_3_3_2_version_1_may_name_any_group_when_it_accepts_a_train():
    rbc = Rbc("2.3.0", group=None)
    rbc.open()
    assert (rbc.say(41, NID_LRBG=5).failed, rbc.heard()) == (None, [129])


@pytest.mark.parametrize(
    ("version", "name", "code"), [("2.3.0", "M_AXLELOAD", 45), ("3.6.0", "M_AXLELOADCAT", 7)]
)
def test_6_6_3_4_5_the_axle_load_is_sent_as_its_category(version, name, code):
    rbc = Rbc(version, train=replace(TRAIN, axle_load=21))
    rbc.open()
    assert rbc.last[-1]["packets"][1][name] == code
