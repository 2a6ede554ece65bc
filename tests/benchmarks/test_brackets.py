"""Brackets hold the true time over real sockets, however slow the machine. No speed is asserted."""

from bench.base.timing import Bracket
from benchmarks.brackets import Timed, busy_cores, measure


def test_the_true_time_lies_in_every_bracket_with_the_cores_busy():
    with busy_cores(2):
        timed = measure(24)
    assert len(timed) == 48
    assert [time for time in timed if not time.inside] == []


def test_a_time_on_either_side_of_its_bracket_is_outside():
    found = [Timed(true, Bracket(0.02, 0.03)).inside for true in (0.019, 0.025, 0.031)]
    assert found == [False, True, False]
