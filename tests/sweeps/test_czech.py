"""What a campaign finds, a Czech report says in Czech."""

from bench.rigs.simulated import SimulatedRig
from bench.run.simulation import simulate
from bench.suites.campaign.matrix import rows_of
from bench.suites.campaign.plan import Choice, campaign, scenarios_of
from tests.support.playing import station
from tests.support.telling import left_of


def test_the_hazards_and_reactions_of_a_campaign_are_told():
    source, rows = station("junction"), []
    entries, _ = campaign(source, Choice(sample=150), seed=1)
    for scenario in scenarios_of(source, entries, side_by_side=False):
        events = []
        simulate(scenario, SimulatedRig(), events.append)
        rows += rows_of(events)
    assert any(row.hazards for row in rows)
    texts = [text for row in rows for text in (row.reaction, *row.hazards, *row.alarms)]
    assert not left_of(source.station, texts)
