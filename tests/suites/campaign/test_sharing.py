"""Cases side by side: each keeps its own row, and none passes by its neighbour."""

from dataclasses import replace

import pytest

from bench.suites.campaign.matrix import rows_of
from bench.suites.campaign.plan import Choice, campaign, scenarios_of
from tests.support.playing import events_of, station

LOOP = station("passing_loop")


def together(*names, source=LOOP):
    targets = [name.split()[0] for name in names]
    every = campaign(source, Choice(elements=targets, every_route=True), 0)[0]
    entries = [entry for name in names for entry in every if entry.name == name]
    assert len(entries) == len(names)
    return scenarios_of(source, entries, side_by_side=True)


def recorded(scenario, **options):
    events = events_of(scenario, **options)
    return events[[event["kind"] for event in events].index("scenario") :]


def verdicts(*names, **options):
    (scenario,) = together(*names)
    return [row.verdict for row in rows_of(recorded(scenario, **options))]


def swapped(one, other):
    """A unit whose I/O table has the inputs of two elements the wrong way round."""
    numbers = {(w.owner, w.role): w.number for w in LOOP.station.inputs.values()}
    twin = {one: other, other: one}
    wires = tuple(
        replace(w, number=numbers[twin[w.owner], w.role])
        if w.direction == "input" and w.owner in twin
        else w
        for w in LOOP.station.wires
    )
    return replace(LOOP.station, wires=wires)


@pytest.mark.parametrize(
    "names",
    [
        ("V1 no-detection, idle", "V1K broken, idle"),  # Together they are a cut-through.
        ("V1 no-detection, idle", "V1 stuck, idle"),
        ("V2 stuck, S-1K clear", "V1 stuck, L-1K clear"),  # Both end on 1K.
        ("V2 stuck, S-1K clear", "V1 stuck, S1-LK2 clear"),  # S announces S1.
        ("V2 stuck, S-1K clear", "V1 stuck, idle"),  # With a route set it is not idle.
    ],
)
def test_cases_that_touch_do_not_share(names):
    assert len(together(*names)) == 2


def test_a_case_has_the_same_row_beside_others_as_alone():
    source = station("junction")
    entries = campaign(source, Choice(sample=80), 0)[0]

    def rows(side_by_side):
        scenarios = scenarios_of(source, entries, side_by_side=side_by_side)
        found = [row for scenario in scenarios for row in rows_of(recorded(scenario))]
        cells = [(r.fault, r.state, r.route, r.verdict, r.hazards, r.alarms) for r in found]
        return len(scenarios), sorted(cells)

    (few, beside), (many, alone) = rows(True), rows(False)
    assert few < 50 and many == 80
    assert [row[:-1] for row in beside] == [row[:-1] for row in alone]
    # Waiting for a neighbour gives time for a later alarm.
    assert all({*one[-1]} <= {*other[-1]} for one, other in zip(alone, beside, strict=True))


def test_a_row_has_only_its_own_reaction_and_demands():
    (scenario,) = together("V2 no-detection, S-1K clear", "V1 stuck, L-2K clear")
    lost, stuck = rows_of(recorded(scenario))
    assert set(lost.reaction.split("; ")) == {"S line/stop -> stop", "PřS line/line -> line/stop"}
    assert lost.alarms == ("V2 detection-lost",)
    assert lost.demanded == "S stop within 2s; alarm V2 detection-lost within 5s"
    assert (stuck.reaction, stuck.reaction_time) == ("no signal changed", None)
    assert (stuck.route, stuck.demanded, stuck.alarms) == ("L-2K", "", ())


def test_a_failed_check_fails_only_its_own_case():
    names = ("V1 stuck, worked", "V2 jammed, worked")
    assert verdicts(*names, defects=["no-start-alarm"]) == ["fail", "pass"]


def test_a_safety_finding_leaves_the_neighbour_inconclusive():
    names = ("1K stuck-occupied, S-1K clear", "V1 stuck, L-2K clear")
    assert verdicts(*names) == ["pass", "pass"]
    assert verdicts(*names, defects=["no-supervision"]) == ["fail", "inconclusive"]


def test_a_neighbour_s_fault_does_not_meet_a_demand():
    names = ("V1 no-detection, idle", "V2 no-detection, idle")
    assert verdicts(*names, unit_station=swapped("V1", "V2")) == ["fail", "fail"]


def test_what_is_no_case_s_fails_all_and_a_torn_record_passes_none():
    (scenario,) = together("V1 stuck, idle", "V2 stuck, idle")
    events = recorded(scenario)
    end = [event["kind"] for event in events].index("verdict")
    finding = {"kind": "finding", "t": 1, "verdict": "fail", "rule": "route-asked", "unit": "S"}
    stray = [*events[:end], finding, *events[end:]]
    assert [row.verdict for row in rows_of(stray)] == ["fail", "fail"]
    assert [row.verdict for row in rows_of(events[:end])] == ["error", "error"]
