"""Whatever `check` accepts, the sound unit passes `generate`, `campaign` and `wiring`."""

import pytest

from tests.support.defects import BRANCH_LINE
from tests.support.playing import station
from tests.support.random_stations import random_station
from tests.support.soundness import false_alarms, false_alarms_in_turn
from tests.virtual.works import WORKS


@pytest.mark.parametrize("seed", range(80))
def test_a_random_station(tmp_path, seed):
    """The first few get all that the bench can write, and the rest a sample."""
    sample = None if seed < 8 else 40
    assert false_alarms(random_station(seed, tmp_path), seed, sample) == []


HARD_TO_RESTORE = [
    ("no single throw",),
    ("stores routes for good", "no NUZ"),
    ("stores routes for good", "no single throw"),
    (),
]


@pytest.mark.parametrize("seed", range(200, 240))
def test_a_unit_that_is_hard_to_bring_to_normal(tmp_path, seed):
    source = random_station(seed, tmp_path, 2, HARD_TO_RESTORE[seed % 4])
    assert false_alarms(source, seed, 40) == []
    assert false_alarms_in_turn(source, seed, 40) == []


@pytest.mark.parametrize("seed", range(300, 320, 2))
def test_a_unit_that_stores_routes_and_shows_no_locks(tmp_path, seed):
    ways = ("stores routes for good", "no locks", *["no NUZ"] * (seed % 4 == 2))
    source = random_station(seed, tmp_path, 2, ways)
    assert false_alarms(source, seed, 25) == []
    assert false_alarms_in_turn(source, seed, 25) == []


@pytest.mark.parametrize("where", [WORKS, BRANCH_LINE])
def test_the_stations_with_one_of_each_kind(where):
    assert false_alarms(station(where)) == []
