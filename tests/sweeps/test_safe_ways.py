"""Every safe way to differ, alone and in mixes, on one unit that is carried over."""

import pytest

from bench.rigs.simulated import SimulatedRig
from tests.support.practices import APPROVED, WAYS, mix
from tests.support.suites import characterised, dangers, declaring, not_passed, on_one_unit, suite

SETS = {**{way: [way] for way in (*WAYS, *APPROVED)}, **{f"mix {n}": mix(n) for n in range(8)}}

pytestmark = [
    pytest.mark.parametrize("name", SETS),
    pytest.mark.parametrize("where", ["passing_loop", "junction"]),
]


def approved_and_unit(where, name):
    approved = declaring(where, *(way for way in SETS[name] if way in APPROVED))
    return approved, declaring(where, *SETS[name]).station


def results(source, unit):
    scenarios = suite(source)
    for link in ("simcan", "can"):
        own = [s for s in scenarios if ("cassettes" in s.tags) == (link == "can")]
        yield from on_one_unit(own, SimulatedRig(unit_station=unit, link=link))[0]


def test_undeclared_it_is_not_called_unsafe(where, name):
    assert [danger.text for danger in dangers(results(*approved_and_unit(where, name)))] == []


def test_once_characterised_it_passes(where, name):
    approved, unit = approved_and_unit(where, name)
    source, trial = characterised(approved, unit_station=unit)
    assert list(dangers([trial])) == []
    assert trial.duration <= 20 * 60
    assert not_passed(results(source, unit)) == []
