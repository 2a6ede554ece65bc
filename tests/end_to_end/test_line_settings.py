"""What a station may say otherwise of its consent, its lamp failures and its upper lamps."""

import pytest

from bench.suites.campaign.plan import Choice, campaign, scenarios_of
from bench.virtual.consent import Consent
from tests.config.station.folders import IO, YAML, edited, errors_of
from tests.support.defects import BRANCH_LINE
from tests.support.playing import play, station
from tests.support.suites import dangers, not_passed, on_new_units, suite

PULSE = (YAML, "grant: E.UTS", "grant: E.UTS, pulse: 1s")
UNASKED = (YAML, "grant: E.UTS", "grant: E.UTS, grants: unasked")
STUJ = (YAML, "1T, automatic: yes", "1T, automatic: yes, lamp_retry: stuj")
WHITE = (YAML, "repeats: yes", "repeats: yes, without_white: stop")
THIRTY = (
    (YAML, "lines:", "aspects: {announces: {slow-yellow: 30}}\nlines:"),
    (YAML, ", repeats: yes", ""),
    (IO, "", "output,60,PřS,KŽP,"),
)


def broken(results):
    return {failure.requirement.name for failure in dangers(results)}


@pytest.mark.parametrize(
    ("edits", "steps"),
    [
        ([PULSE], "set E.ZAD 1; operator 1T UTS; wait 2s; expect E.UTS 0 and E.TS 1 for 500ms"),
        ([UNASKED], "operator 1T UTS; expect E.TS 0 within 5s"),
        (
            [STUJ],
            "wait 3s; fault B1 burnt green; wait 3s; repair B1; occupy 1T; wait 3s; vacate 1T;"
            "wait 3s; expect B1 line/stop for 3s; operator B1 STUJ; expect B1 line/line within 5s",
        ),
        ([WHITE], "operator S-1K SET; wait 3s; fault S burnt white; expect S stop within 2s"),
        (THIRTY, "operator S-2K SET; expect PřS.KŽP 1 and PřS line/30 within 12s"),
    ],
    ids=["pulse", "grants", "lamp_retry", "without_white", "announces"],
)
def test_the_unit_plays_the_setting_and_one_without_it_differs_safely(tmp_path, edits, steps):
    where, steps = str(edited(tmp_path, BRANCH_LINE, *edits)), steps.split(";")
    assert play(steps, where).verdict == "pass"
    unit = station(str(edited(tmp_path / "unit", BRANCH_LINE, *edits[1:]))).station
    usual = play(steps, where, unit_station=unit)
    assert (usual.verdict, broken([usual])) == ("fail", set())


def test_a_unit_that_flashes_40_for_a_route_of_30_is_unsafe(tmp_path):
    unit = station(str(edited(tmp_path / "unit", BRANCH_LINE, *THIRTY))).station
    where = str(edited(tmp_path, BRANCH_LINE, *THIRTY[1:]))
    result = play(["operator S-2K SET", "watch 12s"], where, unit_station=unit)
    assert broken([result]) == {"speed-announced"}


@pytest.mark.parametrize("defect", ["consent-given-under-train", "consent-given-under-route"])
def test_neither_setting_of_the_consent_switches_its_safety_off(tmp_path, defect):
    tests = suite(
        station(str(edited(tmp_path, BRANCH_LINE, PULSE, UNASKED))), "lines", depth="table"
    )
    assert not_passed(on_new_units(tests[:2])) == []
    assert "consent-held" in broken(on_new_units(tests[:3], defects=[defect]))


def test_a_signal_must_not_clear_while_a_pulse_is_unanswered(tmp_path, monkeypatch):
    where, step = str(edited(tmp_path, BRANCH_LINE, PULSE)), Consent.step
    steps = ["set E.ZAD 1", "operator 1T UTS", "wait 1.5s", "operator L1-B1 SET", "watch 4s"]
    assert play(steps, where).verdict == "pass"

    def forgets(self, now):
        step(self, now)
        self.granting &= now < self._until - self.line.lapse + self.line.pulse

    monkeypatch.setattr(Consent, "step", forgets)
    assert broken([play(steps, where)]) == {"consent-held"}


@pytest.mark.parametrize(
    ("defect", "state"),
    [("consent-given-under-train", "worked"), ("consent-given-under-route", "clear")],
)
def test_a_campaign_tries_the_consent_with_its_wires_faulty(defect, state):
    source = station(BRANCH_LINE)
    entries, _ = campaign(source, Choice(["E.ZAD"], ["stuck-1"], [state]), 0)
    cases = scenarios_of(source, entries, side_by_side=False)
    assert not_passed(on_new_units(cases)) == []
    assert broken(on_new_units(cases, defects=[defect])) == {"consent-held"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("grant: E.UTS", "grant: E.UTS, pulse: 100ms", "too short to judge"),
        ("plate: 50", "plate: 50, without_white: stop", "L2 does not repeat"),
        ("plate: 50", "plate: 50, lamp_retry: stuj", "needs L2 to be automatic"),
        ("lines:", "aspects: {announces: {yellow: 30}}\nlines:", "not a flashing upper lamp"),
        ("lines:", "aspects: {announces: {slow-yellow: 70}}\nlines:", "70, 60, 80 and 100"),
    ],
)
def test_what_cannot_be_is_refused_once(tmp_path, old, new, message):
    [error] = errors_of(edited(tmp_path, BRANCH_LINE, (YAML, old, new)))
    assert message in error.message
