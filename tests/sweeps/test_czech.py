"""Whatever a planted defect makes the bench say, a Czech report says in Czech."""

from itertools import islice

import pytest

from bench.rigs.simulated import SimulatedRig
from bench.run.simulation import simulate
from bench.suites.campaign.matrix import rows_of
from bench.suites.campaign.plan import Choice, campaign, scenarios_of
from bench.virtual.defects import DEFECTS
from tests.support.defects import home_of
from tests.support.playing import station
from tests.support.suites import bundled_suite, on_new_units
from tests.support.telling import left_of, left_of_results


@pytest.mark.parametrize("defect", DEFECTS)
def test_what_a_defect_brings_about_is_told(defect):
    where = home_of(defect)
    played = on_new_units(bundled_suite(where), defects=[defect])
    failed = list(islice((result for result in played if result.verdict != "pass"), 4))
    assert failed
    assert not left_of_results(station(where).station, failed)


def test_the_hazards_and_reactions_of_a_campaign_are_told():
    source, rows = station("junction"), []
    entries, _ = campaign(source, Choice(sample=300), seed=1)
    for scenario in scenarios_of(source, entries, side_by_side=False):
        events = []
        simulate(scenario, SimulatedRig(), events.append)
        rows += rows_of(events)
    assert any(row.hazards for row in rows)
    texts = [text for row in rows for text in (row.reaction, *row.hazards, *row.alarms)]
    assert not left_of(source.station, texts)
