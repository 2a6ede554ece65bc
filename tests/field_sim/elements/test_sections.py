import pytest

from tests.field_sim.elements.yard import Yard


@pytest.mark.parametrize("name", ["PAR", "SER", "AC"])
def test_occupy_and_vacate_work_every_detection_and_do_not_add_up(name):
    yard = Yard()
    yard.vacate(0, name)
    yard.occupy(1, name)
    yard.occupy(2, name)
    yard.vacate(3, name)
    assert yard.history(f"{name}.J") == [(1, 0), (3, 1)]
    assert yard.history(name) == [(1, "occupied"), (3, "clear")]


def test_a_point_means_its_section_and_works_the_repeater_too():
    yard = Yard()
    yard.occupy(1, "V1")
    yard.vacate(2, "V1K")
    yard.fault(3, "V1", "stuck-occupied")
    yard.repair(4, "V1")
    assert yard.history("V1K.J") == yard.history("V1.J/2A") == [(1, 0), (2, 1), (3, 0), (4, 1)]


def test_a_section_is_occupied_until_the_last_leaves():
    yard = Yard()
    section = yard.elements["PAR"]
    section.enter(1, "101")
    section.enter(2, "102")
    yard.vacate(3, "PAR")
    section.leave(4, "101")
    section.leave(5, "102")
    assert yard.history("PAR.J") == [(1, 0), (5, 1)]


@pytest.mark.parametrize(
    ("name", "fault", "level"),
    [
        ("PAR", "broken", 0),
        ("SER", "broken", 1),
        ("SER", "stuck-occupied", 0),
        ("PAR", "stuck-clear", 1),
    ],
)
def test_a_fault_changes_the_report_and_not_the_truth(name, fault, level):
    yard = Yard()
    yard.fault(0, name, fault)
    assert (yard.level(f"{name}.J"), yard.state(name)) == (level, "clear")
    yard.occupy(1, name)
    assert (yard.level(f"{name}.J"), yard.state(name)) == (level, "occupied")


def test_flicker_goes_on_until_repaired():
    yard = Yard()
    yard.fault(1, "PAR", "flicker")
    yard.repair(2.25, "PAR")
    assert yard.history("PAR.J") == [(1, 0), (1.5, 1), (2, 0), (2.25, 1)]


def test_a_lost_shunt_hides_only_that_train_for_that_time():
    yard = Yard()
    section = yard.elements["PAR"]
    section.enter(1, "101")
    section.lose_shunt(2, "101", 3)
    section.enter(6, "102")
    section.lose_shunt(7, "101", 3)
    assert yard.history("PAR.J") == [(1, 0), (2, 1), (5, 0)]
    assert yard.history("PAR") == [(1, "occupied")]


def count(yard, start, *directions):
    for second, direction in enumerate(directions):
        yard.elements["AC"].count_axle(start + second, "PAR", direction)


def reset(yard, when):
    yard.drive(when, "AC", "RES")
    yard.drive(when + 1, "AC")


def test_an_axle_counter_is_occupied_from_the_first_axle_in_to_the_last_out():
    yard = Yard()
    count(yard, 1, +1, +1, -1, +1, -1, -1)
    assert yard.history("AC.J") == [(1, 0), (6, 1)]


def test_an_axle_out_of_an_empty_section_disturbs_it_until_reset():
    yard = Yard()
    count(yard, 1, -1, +1)
    reset(yard, 5)
    assert yard.history("AC.J") == [(1, 0), (5, 1)]


def test_a_miscount_needs_a_reset_after_each_train_and_a_repair_is_no_reset():
    yard = Yard()
    yard.fault(0, "AC", "miscount")
    count(yard, 1, +1, +1, -1, -1)
    reset(yard, 10)
    yard.occupy(20, "AC")
    yard.vacate(21, "AC")
    yard.repair(22, "AC")
    reset(yard, 30)
    count(yard, 40, +1, -1)
    assert yard.history("AC.J") == [(1, 0), (10, 1), (20, 0), (30, 1), (40, 0), (41, 1)]


def test_a_miscount_misses_as_many_axles_as_it_is_told():
    yard = Yard()
    yard.fault(0, "AC", "miscount", ("3",))
    yard.occupy(1, "AC")
    yard.vacate(2, "AC")
    assert yard.elements["AC"].count == 3


def test_a_reset_is_refused_when_the_last_axle_went_in_and_does_not_act_later():
    yard = Yard()
    count(yard, 1, +1, +1)
    yard.drive(3, "AC", "RES")
    count(yard, 4, -1)
    assert yard.history("AC.J") == [(1, 0)]


def test_a_reset_can_lose_a_train_which_then_disturbs_the_counter():
    yard = Yard()
    count(yard, 1, +1, +1, -1)
    reset(yard, 5)
    count(yard, 8, -1)
    assert yard.history("AC.J") == [(1, 0), (5, 1), (8, 0)]


def test_a_failed_head_needs_a_repair_and_then_a_reset():
    yard = Yard()
    yard.fault(1, "AC", "failed-head")
    reset(yard, 2)
    yard.repair(5, "AC")
    reset(yard, 8)
    assert yard.history("AC.J") == [(1, 0), (8, 1)]


def test_a_counter_with_no_reset_wire_is_reset_by_its_repair():
    yard = Yard()
    yard.fault(1, "AC2", "failed-head")
    yard.repair(5, "AC2")
    assert yard.history("AC2.J") == [(1, 0), (5, 1)]


def test_rocking_clears_twice_and_then_disturbs():
    yard = Yard()
    yard.fault(1, "AC", "rocking", ("1s",))
    reset(yard, 10)
    assert yard.history("AC.J") == [(1, 0), (2, 1), (3, 0), (4, 1), (5, 0), (10, 1)]
