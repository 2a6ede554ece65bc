"""Campaigns and walks on units that differ safely, each carried over as a real one is."""

from dataclasses import replace

import pytest

from bench.base.requirements import REQUIREMENTS
from bench.rigs.simulated import SimulatedRig
from bench.suites.campaign.means import campaign_gaps
from bench.suites.campaign.plan import Choice, campaign, scenarios_of
from bench.suites.explore.desk import explore_gaps
from bench.suites.explore.walks import walks
from tests.support.playing import station
from tests.support.practices import APPROVED, WAYS, differing, mix
from tests.support.suites import on_one_unit

JUNCTION = station("junction")
SETS = [*([way] for way in (*WAYS, *APPROVED)), *map(mix, range(4))]


def declaring(*ways):
    return replace(JUNCTION, station=differing(JUNCTION.station, *ways))


def results(source, unit, seed, **choice):
    entries = campaign(source, Choice(sample=6, **choice), seed)[0]
    scenarios = [*walks(source, 60, 60, seed), *scenarios_of(source, entries, side_by_side=True)]
    return on_one_unit(scenarios, SimulatedRig(unit_station=unit.station))[0]


@pytest.mark.parametrize("ways", SETS[-4:], ids=", ".join)
def test_a_declared_way_passes_and_an_undeclared_one_is_not_unsafe(ways):
    judge_fairly(ways)


def judge_fairly(ways):
    unit, seed = declaring(*ways), SETS.index(ways)
    assert [r.reasons() for r in results(unit, unit, seed) if r.verdict != "pass"] == []
    for result in results(declaring(*(way for way in ways if way in APPROVED)), unit, seed):
        parts = (*result.steps, *result.findings)
        assert "error" not in (result.verdict, *(part["verdict"] for part in parts))
        assert "safety" not in [
            REQUIREMENTS[p["requirement"]].kind for p in parts if "requirement" in p
        ]


def test_a_crossing_that_closes_late_is_tried_with_a_train():
    unit = declaring("closes crossings late")
    choice = {"elements": ["P1"], "faults": ["burnt-lamp"], "states": ["setting", "clear"]}
    for result in results(unit, unit, 0, **choice)[1:]:
        assert result.verdict == "pass"
        assert any(step["text"].startswith("check B1L stop") for step in result.steps)


def test_with_no_single_throw_a_rival_route_tries_the_locking():
    unit = declaring("no single throw")
    choice = Choice(elements=["V3"], faults=["slow"], states=["cancelling"], routes=["1S-1K"])
    scenarios = scenarios_of(unit, campaign(unit, choice, 0)[0], side_by_side=False)
    for defects, verdict in (((), "pass"), (("cancel-ignores-approach",), "fail")):
        assert on_one_unit(scenarios, SimulatedRig(defects=defects))[0][0].verdict == verdict


def test_stored_routes_that_a_walk_leaves_behind_are_freed():
    unit = declaring("stores routes for good")
    played, _ = on_one_unit(walks(unit, 600, 200, 0), SimulatedRig())
    assert [result.verdict for result in played] == ["pass"] * 3


def test_gaps_name_what_the_unit_lacks():
    assert campaign_gaps(JUNCTION.station) == explore_gaps(JUNCTION.station) == []
    bare = declaring("no lineside commands").station
    assert [gap[:2] for gap in campaign_gaps(bare)] == [
        ("crossing-closes", ("P1",)),
        ("key-works", ("EZ1", "EZ2")),
        ("panel-works", ("PSt1",)),
    ]
    assert [gap.requirement for gap in explore_gaps(declaring("no DN").station)] == ["cancel-final"]
    for ways in SETS:
        unit = declaring(*ways).station
        assert all(g.requirement in REQUIREMENTS for g in campaign_gaps(unit) + explore_gaps(unit))
