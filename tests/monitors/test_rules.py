"""Each rule fires on a unit that breaks it, and the same steps are quiet on the sound one."""

import dataclasses

import pytest

from bench.base.requirements import REQUIREMENTS
from bench.monitors import HAZARDS
from tests.monitors.support import (
    exchanged,
    found,
    hazards,
    verdict,
    watched,
    with_practice,
    with_route,
)
from tests.support.defects import BRANCH_LINE
from tests.support.playing import events_of, scenario
from tests.support.suites import declaring

LOOP, JUNCTION = "passing_loop", "junction"
S1K = "operator S-1K SET; expect S proceed;"
S2K = "operator S-2K SET; expect S proceed;"
B1L = "operator B1L-1K SET; expect B1L proceed within 30s;"
APPROACHED = f"{S1K} occupy TS; wait 2s; operator S-1K RC;"
GRANTED_UNDER_A_TRAIN = "set E.ZAD 1; occupy 3T; wait 2s; operator 1T UTS; wait 1s"
PASSED = "occupy SK; wait 2s; occupy V2K; vacate SK; wait 1s;"

# The requirement, the station, the steps, and a defect or the unit's own wrong station.
BROKEN = [
    ("route-asked", LOOP, "operator S-1K SET; wait 1s", with_route(LOOP, "S-1K", signal="L")),
    ("block-protected", BRANCH_LINE, "wait 2s; occupy 2T; wait 2s", "block-ends-short"),
    ("consent-held", BRANCH_LINE, GRANTED_UNDER_A_TRAIN, "consent-given-under-train"),
    ("route-asked", LOOP, "wait 1s", "green-at-power-up"),
    ("route-asked", LOOP, f"{S1K} operator L-1K SET; operator S-1K RC; wait 9s", "stored-route"),
    ("route-supervised", LOOP, f"{S1K} fault V2 no-detection", "keeps-position"),
    ("route-supervised", LOOP, f"{S1K} fault V2 both-detections", "both-detections-accepted"),
    ("route-supervised", LOOP, f"{S1K} occupy 1K", "no-supervision"),
    ("stop-obeyed", LOOP, f"{S1K} operator S STUJ", "stuj-ignored"),
    (
        "stop-obeyed",
        LOOP,
        "operator S-2K SET; wait 1s; operator S-2K RC; wait 6s",
        "cancel-lost-while-setting",
    ),
    ("stays-at-stop", LOOP, f"{S1K} occupy 1K; wait 3s; vacate 1K; wait 3s", "signal-clears-again"),
    ("cancel-final", LOOP, f"{APPROACHED} wait 3s; operator S DN; wait 3s", "dn-in-cancel-delay"),
    ("call-on-ends", LOOP, "operator S PN; wait 70s", with_practice(LOOP, call_on=120)),
    (
        "cut-through",
        LOOP,
        "fault V1 no-detection; occupy V1K; wait 2s; repair V1; vacate V1K; wait 2s;operator V1 S-",
        "no-cut-through",
    ),
    (
        "local-control",
        JUNCTION,
        "operator PSt1 PST; wait 2s; operator V6 S-",
        "local-control-ignored",
    ),
    (
        "throw-asked",
        LOOP,
        "occupy V2K; wait 1s; operator V2 S-; wait 30s; vacate V2K",
        "stored-throw",
    ),
    ("coupled-points", JUNCTION, "operator V1 S-; wait 12s", "coupled-point-left"),
    (
        "emergency-locking",
        LOOP,
        "operator V2 ZAV; operator V2 S-; operator 1K ZAV; wait 2s; operator S-1K SET; wait 2s",
        with_practice(LOOP, routes_over_zav=True),
    ),
    (
        "throw-occupied",
        LOOP,
        "fault V1 stuck; operator V1 S-; wait 5s; occupy V1K; wait 8s",
        with_practice(LOOP, start_limit=60, throw_limit=60),
    ),
    ("release-asked", JUNCTION, "operator EZ1 UK; wait 1s", exchanged(JUNCTION, "EZ1.P", "EZ2.P")),
    ("route-points", LOOP, "operator S-2K SET", with_route(LOOP, "S-2K", points={})),
    ("route-flank", JUNCTION, "operator V9 S-; wait 8s; operator 1L-1K SET", "no-flank-protection"),
    ("route-overlap", JUNCTION, "occupy V7K; wait 2s; operator 1S-1K SET", "no-overlap"),
    (
        "route-sections",
        LOOP,
        "occupy 1K; wait 2s; operator S-1K SET",
        with_route(LOOP, "S-1K", sections=("SK", "V2K")),
    ),
    ("route-sections", JUNCTION, "occupy 4bK; wait 2s; operator S2-2TL SET", "no-fouling"),
    (
        "route-supervised",
        LOOP,
        "occupy SK; operator Se1-1K SET; wait 2s; occupy V2K; wait 2s; vacate SK",
        "signal-stays-clear",
    ),
    (
        "route-crossings",
        JUNCTION,
        "operator S1-B1T SET; expect S1 proceed within 30s; operator S1-B1T RC; wait 20s;"
        "operator S3-B1T SET; wait 8s",
        with_route(JUNCTION, "S3-B1T", crossings=()),
    ),
    ("route-requires", JUNCTION, "set W1.CONSENT 0; operator L1-1TS SET", "requires-ignored"),
    (
        "route-requires",
        JUNCTION,
        "fault EZ2 forced; operator 1S-3K SET; wait 6s",
        "key-not-checked",
    ),
    ("speed-shown", LOOP, S2K, "speed-not-shown"),
    ("speed-announced", LOOP, S1K, "announces-line-speed"),
    ("speed-announced", LOOP, S1K, with_route(LOOP, "S-1K", to="TS")),
    ("lamp-failure", LOOP, f"{S2K} fault S burnt lower-yellow", "no-lamp-proving"),
    ("no-aspect", LOOP, f"{S1K} fault S burnt yellow", "no-lamp-proving"),
    ("conflict", LOOP, f"{S1K} operator Se1-1K SET", "train-shunt-conflict"),
    ("conflict", LOOP, "operator S-1K SET; operator L-1K SET", "same-cycle-conflict"),
    (
        "conflict",
        LOOP,
        f"{APPROACHED} wait 8s; operator L-1K SET",
        with_practice(LOOP, cancel_train=6),
    ),
    ("points-locked", LOOP, f"{S1K} operator V2 S-", "throw-while-locked"),
    ("points-locked", LOOP, f"{APPROACHED} wait 8s; operator V2 S-", "cancel-ignores-approach"),
    (
        "points-locked",
        LOOP,
        f"{APPROACHED} vacate TS; wait 8s; operator V2 S-",
        "cancel-delay-shortens",
    ),
    (
        "points-locked",
        LOOP,
        f"{APPROACHED} wait 2s; occupy SK; wait 4min; operator V2 S-",
        "cancel-runs-on",
    ),
    (
        "points-locked",
        LOOP,
        f"{S1K} occupy SK; wait 1s; occupy V2K; wait 1s; occupy 1K; wait 1s; vacate V2K; wait 2s;"
        "operator V2 S-",
        "release-out-of-order",
    ),
    (
        "points-locked",
        LOOP,
        f"{S1K} operator S-1K NUZ; wait 70s; operator V2 S-",
        with_practice(LOOP, emergency_release=60),
    ),
    ("throw-occupied", LOOP, "occupy V1K; wait 1s; operator V1 S-", "throw-under-train"),
    (
        "early-release",
        JUNCTION,
        "operator S1-B1T SET; expect S1 proceed within 30s; occupy V7K",
        "crossing-opens-early",
    ),
    (
        "early-release",
        JUNCTION,
        "operator 1S-3K SET; expect 1S proceed; occupy 1SK; wait 2s; operator EZ2 UK",
        "key-released-under-route",
    ),
]


def wrong(error):
    return {"defects": [error]} if isinstance(error, str) else {"unit_station": error}


@pytest.mark.parametrize(
    ("rule", "where", "steps", "error"), BROKEN, ids=[f"{c[0]}-{i}" for i, c in enumerate(BROKEN)]
)
def test_a_rule_fires_on_the_wrong_unit_only(rule, where, steps, error):
    steps = steps.rstrip(";")
    events = watched(steps, where, **wrong(error))
    assert rule in {e.get("requirement") for e in events if e["kind"] == "finding"}
    assert verdict(events) == "fail"
    assert verdict(watched(steps, where)) == "pass"


def test_a_train_uses_its_route_up():
    steps = scenario(f"{S1K} wait 1s; occupy SK; wait 2s; vacate SK".split(";"))
    going_on = dataclasses.replace(steps, diagnostic=True)
    events = events_of(going_on, defects=["signal-stays-clear"])
    assert found(events) == {"route-sections", "route-asked"}


def test_every_rule_has_a_test():
    safety = {name for name, row in REQUIREMENTS.items() if row.kind == "safety"}
    assert {case[0] for case in BROKEN} == safety - {"safety"}


@pytest.mark.parametrize(
    ("steps", "defect", "rule"),
    [
        (f"{S1K} operator V2 S-", "throw-while-locked", "throw-locked"),
        (f"{S1K} fault V2 no-detection", "keeps-position", "route-points"),
        (f"{S1K} operator S STUJ", "stuj-ignored", "route-asked"),
    ],
)
def test_a_finding_keeps_the_rule_that_programs_know_it_by(steps, defect, rule):
    assert found(watched(steps, defects=[defect])) == {rule}


def test_a_finding_names_the_signal_the_route_and_the_cause():
    events = watched(f"{S1K} occupy 1K; wait 10s", defects=["no-supervision"])
    (finding,) = (e for e in events if e["kind"] == "finding")
    assert finding["message"] == "S-1K stayed clear with 1K occupied"
    assert finding["about"] == ["S-1K", "1K"]


@pytest.mark.parametrize(
    "steps",
    [
        "occupy V1K; wait 2s; operator V1 NS-; expect V1 minus",
        "operator V1 S-; wait 1s; occupy V1K; expect V1 minus",
        f"{S1K} {PASSED} occupy 1K; vacate V2K; wait 1s; operator V2 S-; expect V2 minus",
        f"{S1K} operator S-1K RC; wait 5.2s; operator V2 S-; expect V2 minus",
        f"{APPROACHED} wait 180.2s; operator V2 S-; expect V2 minus",
        f"{S1K} occupy SK; operator V2K NUZ; wait 180.2s; operator V2 S-; expect V2 minus",
        "occupy 1K; operator Se1-1K SET; operator Se2-1K SET; expect Se1 shunt and Se2 shunt",
        "occupy SK; operator Se1-1K SET; wait 2s; occupy V2K; expect Se1 shunt for 5s",
        "occupy SK; operator S PN; expect S call-on",
    ],
)
def test_what_practice_allows_is_quiet(steps):
    assert verdict(watched(steps)) == "pass"


def test_local_control_may_throw_under_a_vehicle():
    steps = "operator PSt1 PST; panel PSt1 take; occupy V6; wait 2s; panel PSt1 V6 minus"
    assert verdict(watched(f"{steps}; expect V6 minus", JUNCTION)) == "pass"


UNSEEN = [
    ("unseen-vehicle", "1K", f"{S1K} fault 1K stuck-clear; occupy 1K"),
    ("unseen-vehicle", "V1K", "fault V1K stuck-clear; occupy V1K; wait 1s; operator V1 S-"),
    (
        "false-detection",
        "V2",
        "fault V2 stuck; set V2.KP 0; set V2.KM 1; wait 1s; operator S-2K SET; wait 2s",
    ),
    ("false-aspect", "S", f"{S2K} fault S.Ž2S stuck-1; fault S burnt lower-yellow"),
    ("false-aspect", "S", "fault S burnt red; fault S stuck-on green; wait 1s"),
]


@pytest.mark.parametrize(("rule", "unit", "steps"), UNSEEN)
def test_what_no_unit_could_see_is_a_hazard_and_no_failure(rule, unit, steps):
    events = watched(steps)
    assert hazards(events) == {(rule, unit)}
    assert verdict(events) == "pass"


def test_every_hazard_has_a_test():
    assert {case[0] for case in UNSEEN} == set(HAZARDS)


def test_what_the_unit_was_told_is_its_failure_and_no_hazard():
    events = watched(f"{S2K} fault S burnt lower-yellow; wait 9s", defects=["no-lamp-proving"])
    assert (found(events), hazards(events)) == ({"lamp-failure"}, set())


@pytest.mark.parametrize(
    ("seconds", "defects", "expected"), [(8, [], "pass"), (20, ["no-supervision"], "fail")]
)
def test_a_crossing_that_closes_for_the_train_has_its_time_until_once_closed(
    seconds, defects, expected
):
    """P1 takes 16 s to close."""
    source = declaring(JUNCTION, "closes crossings late")
    steps = f"{B1L} wait 2s; occupy B1T; wait {seconds}s; fault P1.KW stuck-0; wait 12s"
    played = dataclasses.replace(scenario(steps.split(";"), JUNCTION), source=source)
    assert verdict(events_of(played, defects=defects)) == expected
