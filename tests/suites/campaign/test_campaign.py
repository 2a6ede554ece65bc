"""Fault campaigns: which cases there are, that they can fail, and their matrix."""

import csv
from dataclasses import replace

import pytest
from click.testing import CliRunner

from bench.cli.main import cli
from bench.suites.campaign.matrix import rows_of
from bench.suites.campaign.plan import Choice, campaign, scenarios_of
from field_sim.faults import faults_of
from tests.support.playing import ONE_POINT, events_of, station

LOOP = station("passing_loop")
POINTS = ("--element", "V1", "--element", "V2", "--fault", "no-detection")


def cases(source=LOOP, seed=0, **choice):
    return scenarios_of(source, campaign(source, Choice(**choice), seed)[0], side_by_side=False)


def row_of(events):
    (only,) = rows_of(events[[event["kind"] for event in events].index("scenario") :])
    return only


def row(name, **options):
    target, kind = name.split(",")[0].split()[:2]
    (case,) = (c for c in cases(elements=[target], faults=[kind]) if c.name == name)
    return row_of(events_of(case, **options))


def run(*arguments):
    return CliRunner().invoke(cli, ["campaign", *map(str, arguments)], catch_exceptions=False)


def test_every_fault_of_every_element_and_relay_has_a_case():
    targets = (*LOOP.station.kinds, *LOOP.station.wires_by_name)
    every = {" ".join((t, k, *words)) for t in targets for k, words in faults_of(LOOP.station, t)}
    assert {case.name.split(",")[0] for case in cases(states=["idle"])} == every


def test_a_point_is_tried_in_each_position_and_state():
    states = ("setting", "clear", "passing", "cancelling")
    with_routes = [f"{route} {state}" for route in ("S-1K", "S-2K") for state in states]
    names = [case.name for case in cases(elements=["V2"], faults=["stuck"])]
    assert names == [f"V2 stuck, {end}" for end in ("idle", "worked", *with_routes)]
    # Six routes run over V2.
    assert len(cases(elements=["V2"], faults=["stuck"], states=["clear"], every_route=True)) >= 6


@pytest.mark.parametrize(
    ("where", "choice"),
    [
        ("passing_loop", {"sample": 40}),
        ("junction", {"sample": 30}),
        ("junction", {"sample": 15, "pairs": True}),
        (ONE_POINT, {"sample": 15}),
    ],
)
def test_the_sound_unit_passes(where, choice):
    rows = [row_of(events_of(case)) for case in cases(station(where), **choice)]
    assert [row.verdict for row in rows] == ["pass"] * choice["sample"]


@pytest.mark.parametrize(
    ("name", "defect"),
    [
        ("V1 stuck, worked", "no-start-alarm"),
        ("V1 no-detection, idle", "keeps-position"),
        ("V1 cut-through, idle", "no-cut-through"),
        ("S burnt red, idle", "no-lamp-proving"),
        ("S burnt lower-yellow, S-2K setting", "no-lamp-proving"),
        ("1K stuck-occupied, S-1K clear", "no-supervision"),
        ("V2 slow, S-1K passing", "throw-while-locked"),
        ("TS flicker, S-1K cancelling", "cancel-delay-shortens"),
    ],
)
def test_a_case_can_fail(name, defect):
    assert row(name).verdict == "pass"
    assert row(name, defects=[defect]).verdict == "fail"


def test_a_shunt_signal_need_not_drop_where_the_fault_looks_like_its_consist():
    approved = LOOP.station
    signals = {n: replace(s, from_section=None) for n, s in approved.signals.items()}
    routes = {n: replace(r, approach=()) for n, r in approved.routes.items()}
    bare = replace(LOOP, station=replace(approved, signals=signals, routes=routes))
    choice = {"elements": ["V2K"], "faults": ["broken"], "routes": ["Se1-1K"], "states": ["clear"]}
    rows = [row_of(events_of(case)) for s in (LOOP, bare) for case in cases(s, **choice)]
    assert [(r.demanded, r.verdict) for r in rows] == [("Se1 stop within 2s", "pass"), ("", "pass")]


def test_a_row_has_the_reaction_its_time_and_the_alarm():
    lost = row("V2 no-detection, S-2K clear")
    assert (lost.fault, lost.state, lost.route) == ("V2 no-detection", "clear", "S-2K")
    assert "S 40/stop -> stop" in lost.reaction
    assert lost.alarms == ("V2 detection-lost",)
    # The virtual unit answers within 50 ms, and is polled every 200 ms.
    assert lost.reaction_time.earliest <= 0.05 <= lost.reaction_time.latest + 0.05 <= 0.31
    stuck = row("V1 stuck, worked")
    assert stuck.alarm_time.earliest <= 3.05 and 3.0 <= stuck.alarm_time.latest <= 3.3


def test_a_refusal_is_the_reaction_and_the_control_after_it_is_not():
    assert row("1K stuck-occupied, S-1K setting").reaction == "S-1K SET refused"


def test_a_hazard_is_listed_apart():
    hidden = row("1K stuck-clear, S-1K clear")
    assert (hidden.verdict, hidden.violations) == ("pass", ())
    assert hidden.hazards == ("S is clear for S-1K: 1K is occupied, but reads clear",)


def test_pairs_are_all_different_and_follow_the_seed():
    choice = {
        "pairs": True,
        "elements": ["V2"],
        "faults": ["stuck", "slow", "jammed", "obstructed"],
    }
    names = [case.name for case in cases(routes=["S-2K"], states=["clear"], **choice)]
    assert len(set(names)) == len(names) == 6
    draws = [[case.name for case in cases(seed=s, sample=5, **choice)] for s in (1, 1, 2)]
    assert draws[0] == draws[1] != draws[2]


def cells_of(folder):
    with (folder / "campaign.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(("how", "last"), [("--one-by-one", 4), ("--side-by-side", 2)])
def test_a_campaign_resumes_with_its_options_and_writes_its_matrix(tmp_path, how, last):
    out = tmp_path / "run"
    options = (*POINTS, "--state", "idle", "--state", "worked", how)
    assert run("passing_loop", *options, "--out", out, "--jobs", 2).exit_code == 0
    whole = cells_of(out)
    record = (out / "events.jsonl").read_bytes()
    (out / "events.jsonl").write_bytes(record[: record.rindex(b'{"kind":"verdict"')])
    assert run("passing_loop", "--resume", out).exit_code == 0
    assert cells_of(out) == whole
    assert sorted((c["fault"], c["state"], c["verdict"]) for c in whole) == [
        (f"{point} no-detection", state, "pass")
        for point in ("V1", "V2")
        for state in ("idle", "worked")
    ]
    assert (whole[3]["scenario"], whole[3]["evidence"]) == (str(last), f"report.html#s{last - 1}")


def test_the_list_has_each_case_and_the_time_side_by_side():
    listed = run("passing_loop", *POINTS, "--state", "worked", "--list")
    assert sorted(listed.stdout.splitlines()) == [f"V{n} no-detection, worked" for n in (1, 2)]
    # 1.2 s for the fault to be noticed, and 12 s for each of two throws.
    assert "2 cases, side by side in 1 scenarios" in listed.stderr
    assert "take 25 s" in listed.stderr


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (("--element", "V11"), "V1"),
        (("--fault", "stuk"), "stuck"),
        (("--state", "claer"), "clear"),
        (("--element", "V1", "--fault", "burnt"), "nothing to run"),
    ],
)
def test_a_filter_that_fits_nothing_is_refused(tmp_path, options, said):
    result = run("passing_loop", *options, "--out", tmp_path / "run")
    assert (result.exit_code, (tmp_path / "run").exists()) == (2, False)
    assert said in result.stderr
