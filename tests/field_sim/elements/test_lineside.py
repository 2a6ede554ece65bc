"""Crossings, key locks and panels. P1 warns for 8 s, and its barriers take 6 s."""

import pytest

from field_sim.changes import FieldError
from tests.field_sim.elements.yard import Yard


def test_a_crossing_warns_closes_and_keeps_its_lights_until_it_is_open():
    yard = Yard()
    yard.drive(1, "P1", "W")
    yard.drive(30, "P1")
    states = [(1, "warning"), (9, "closing"), (15, "closed"), (30, "opening"), (36, "open")]
    assert yard.history("P1") == states
    assert yard.history("P1.KW") == [(1, 1), (36, 0)]
    assert yard.history("P1.KU") == [(9, 0), (36, 1)]
    assert yard.history("P1.KD") == [(15, 1), (30, 0)]


def test_rising_barriers_come_straight_down_again():
    yard = Yard()
    for when, relays in ((0, "W"), (20, ""), (22, "W")):
        yard.drive(when, "P1", relays)
    assert yard.history("P1")[-3:] == [(20, "opening"), (22, "closing"), (24, "closed")]


def test_an_interrupted_warning_starts_again():
    yard = Yard()
    for when, relays in ((0, "W"), (5, ""), (6, "W")):
        yard.drive(when, "P1", relays)
    assert yard.history("P1.KU") == [(14, 0)]


def test_a_crossing_without_barriers_is_closed_after_its_warning_time():
    yard = Yard()
    yard.drive(0, "P2", "W")
    yard.drive(20, "P2")
    assert yard.history("P2") == [(0, "warning"), (8, "closed"), (20, "open")]


@pytest.mark.parametrize(
    ("when", "fault", "state", "levels"),
    [
        (0, "stuck-barrier", "warning", (1, 0, 1)),
        (10, "stuck-barrier", "closing", (1, 0, 0)),
        (0, "burnt-lamp", "closed", (0, 1, 0)),
        (0, "broken-barrier", "closed", (1, 0, 0)),
        (0, "slow-barrier", "closing", (1, 0, 0)),
    ],
)
def test_crossing_faults_after_30_s(when, fault, state, levels):
    yard = Yard()
    yard.drive(0, "P1", "W")
    yard.fault(when, "P1", fault)
    yard.advance(30)
    assert (yard.state("P1"), yard.level("P1.KW", "P1.KD", "P1.KU")) == (state, levels)


def test_barriers_stuck_down_keep_the_lights_on():
    yard = Yard()
    yard.drive(0, "P1", "W")
    yard.fault(20, "P1", "stuck-barrier")
    yard.drive(21, "P1")
    yard.repair(50, "P1")
    assert yard.history("P1.KW") == [(0, 1), (56, 0)]


def test_a_key_comes_out_only_while_released_and_goes_in_at_any_time():
    yard = Yard()
    lock = yard.elements["EZ1"]
    assert lock.take_key(0) == "the key is locked in"
    assert lock.return_key(0) == "the key is already in"
    yard.drive(1, "EZ1", "P")
    assert lock.take_key(2) is None
    yard.drive(3, "EZ1")
    assert lock.return_key(4) is None
    assert yard.history("EZ1") == [(1, "released"), (2, "out"), (4, "locked")]
    assert yard.history("EZ1.D") == [(1, 0), (4, 1)]


@pytest.mark.parametrize(
    ("fault", "relays", "state", "level"),
    [("stuck", "P", "locked", 1), ("forced", "", "out", 0), ("no-detection", "", "locked", 0)],
)
def test_key_lock_faults(fault, relays, state, level):
    yard = Yard()
    yard.fault(0, "EZ1", fault)
    yard.drive(1, "EZ1", relays)
    assert yard.elements["EZ1"].take_key(2) is not None
    assert (yard.state("EZ1"), yard.level("EZ1.D")) == (state, level)


def test_a_panel_is_offered_taken_given_back_and_withdrawn():
    yard = Yard()
    panel = yard.elements["PSt1"]
    assert panel.take(0) == "control is not offered"
    yard.drive(1, "PSt1", "O")
    assert panel.take(2) is None
    assert panel.give_back(3) is None
    yard.drive(4, "PSt1")
    yard.drive(5, "PSt1", "O")
    states = [(1, "offered"), (2, "local"), (3, "offered-back"), (4, "central"), (5, "offered")]
    assert yard.history("PSt1") == states
    assert yard.history("PSt1.T") == [(2, 1), (3, 0)]


def test_a_button_is_held_for_a_second_and_moves_nothing_by_itself():
    yard = Yard()
    yard.elements["PSt1"].press(1, "V1", "minus")
    yard.elements["PSt1"].press(1.5, "V1", "plus")
    assert yard.history("V1.LM") == [(1, 1), (1.5, 0)]
    assert yard.history("V1.LP") == [(1.5, 1), (2.5, 0)]
    assert yard.history("V1") == []
    with pytest.raises(FieldError, match=r"no input Vk1\.LP"):
        yard.elements["PSt1"].press(3, "Vk1", "plus")


def test_panel_faults():
    yard = Yard()
    yard.drive(0, "PSt1", "O")
    yard.elements["PSt1"].take(1)
    yard.fault(2, "PSt1", "stuck-button", ("V1", "minus"))
    yard.fault(3, "PSt1", "stuck")
    assert yard.elements["PSt1"].give_back(4) == "its switch is stuck"
    yard.fault(5, "PSt1", "dead")
    assert yard.history("V1.LM") == [(2, 1), (5, 0)]
    assert yard.history("PSt1.T") == [(1, 1), (5, 0)]
