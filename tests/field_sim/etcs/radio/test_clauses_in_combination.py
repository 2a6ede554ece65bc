"""One procedure in the course of another. Each test is named after its clause of SUBSET-026.

Distances count from the group at 1000 m, and the authority ends at 1900 m.
"""

import pytest

from field_sim.etcs.radio.onboard_state import BaliseGroup
from tests.field_sim.etcs.radio.played import GRADIENTS, SPEEDS, Rbc, end, packet
from tests.field_sim.etcs.radio.test_clauses_of_the_authority import DANGER, OVERLAP, crossing, ends

WITH_A_STOP = crossing(Q_LXSTATUS=1, V_LX=2, Q_STOPLX=1, L_STOPLX=50)


def test_3_8_4_3_2_a_limit_that_lapses_brings_no_danger_point_beyond_a_stop():
    rbc = Rbc().running(V_EMA=8, T_EMA=10, **DANGER)
    rbc.stop_at(920)
    rbc.run(20)
    assert ends(rbc) == (1900, 1920, 0)


def test_3_8_4_4_2_an_overlap_that_a_stop_has_cut_still_times_out():
    rbc = Rbc().running(**OVERLAP, **DANGER)
    rbc.stop_at(970)
    rbc.run(front=1700, speed=5)
    assert ends(rbc) == (1900, 1970, 0)
    rbc.run(21)
    assert ends(rbc) == (1900, 1950, 15)


def test_3_16_3_4_1_a_stale_authority_does_not_move_a_train_that_has_lost_contact():
    rbc = Rbc(contact_time=10, contact_reaction="service brake").running()
    rbc.run(20)
    assert rbc.say(3, end(900), SPEEDS, GRADIENTS, T_TRAIN=1100).failed is None
    assert ends(rbc) == (1020, 1020, 0)
    rbc.say(3, end(900), SPEEDS, GRADIENTS)
    assert ends(rbc) == (1900, 1900, 0)


def test_3_16_3_4_1_a_stale_authority_trips_the_train_again():
    rbc = Rbc(contact_time=10, contact_reaction="trip").running()
    rbc.run(20)
    rbc.train.acknowledge_trip(rbc.now, rbc.at)
    rbc.say(6, T_TRAIN=1100)
    assert rbc.train.state.mode == "PT"
    rbc.say(3, end(900), SPEEDS, GRADIENTS, T_TRAIN=1101)
    assert rbc.train.state.mode == "TR"


def test_4_10_a_second_sr_authorisation_enters_no_mode_and_replaces_only_the_first():
    rbc = Rbc().ready()
    rbc.say(2, packet(63, groups=[]), Q_SCALE=1, D_SR=50)
    rbc.say(24, crossing())
    rbc.say(2, Q_SCALE=1, D_SR=200)
    rbc.run(front=1100, group=BaliseGroup(16386, 1090))
    assert (rbc.train.state.mode, ends(rbc)[0]) == ("SR", 1220)
    rbc.say(3, end(900), SPEEDS, GRADIENTS, NID_LRBG=16385)
    assert ends(rbc) == (1500, 1500, 0)


def test_5_10_3_15_level_1_is_not_modelled_from_the_first_balise_group():
    rbc = Rbc().running()
    rbc.train.set_level(rbc.now, rbc.at, "1")
    rbc.run(front=1050, speed=5)
    assert rbc.train.not_modelled == []
    rbc.run(front=1100, group=BaliseGroup(16386, 1090))
    assert rbc.train.not_modelled == ["what a balise group says in level 1"]


@pytest.mark.parametrize("length", [0, 10])
def test_5_16_1_1_overrunning_a_crossing_trips_however_short_it_is(length):
    rbc = Rbc().running(WITH_A_STOP | {"L_LX": length})
    rbc.run(front=1501, speed=20)
    assert rbc.train.state.mode == "TR"


def test_5_16_1_5_a_crossing_that_is_behind_the_train_when_it_is_told_of_is_none():
    rbc = Rbc().running()
    rbc.run(front=1511, speed=5)
    rbc.say(24, WITH_A_STOP)
    assert (rbc.train.state.mode, ends(rbc)[0]) == ("FS", 1900)


def test_5_16_1_1_a_crossing_that_was_passed_in_sr_trips_no_train_later():
    rbc = Rbc().ready()
    rbc.say(2, Q_SCALE=1, D_SR=600)
    rbc.say(24, WITH_A_STOP)
    rbc.say(24, SPEEDS, GRADIENTS)
    rbc.run(front=1511, speed=5)
    rbc.say(3, end(900))
    assert (rbc.train.state.mode, ends(rbc)[0]) == ("FS", 1900)
