"""The consent of a single line, with the field as the next station."""

import pytest

from bench.virtual.consent import Consent
from tests.config.station.folders import IO, ROUTES, YAML, edited, errors_of
from tests.support.defects import BRANCH_LINE
from tests.support.playing import play, station
from tests.support.suites import dangers, not_passed, on_new_units, suite


def broken(results):
    return {failure.requirement.name for failure in dangers(results)}


@pytest.mark.parametrize("defect", ["consent-given-under-train", "consent-given-under-route"])
def test_the_generated_tests_catch(defect):
    tests = suite(station(BRANCH_LINE), "lines", depth="table")
    assert not_passed(on_new_units(tests)) == []
    assert broken(on_new_units(tests, defects=[defect])) == {"consent-held"}


def test_the_next_station_keeps_a_line_that_has_its_train_on_it():
    steps = """
        set E.TS 0
        occupy 3T
        operator 1T ZTS
        expect E.TS 0 for 12s
        vacate 3T
        operator 1T ZTS
        expect E.TS 1 within 4s
    """
    assert play(steps, BRANCH_LINE).verdict == "pass"


def test_a_grant_with_no_command_is_unsafe(monkeypatch):
    step = Consent.step

    def eager(self, now):
        if not self.granting and not self._against_granting():
            self.grant(now)
        step(self, now)

    monkeypatch.setattr(Consent, "step", eager)
    assert broken([play(["set E.ZAD 1", "watch 3s"], BRANCH_LINE)]) == {"release-asked"}


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ((ROUTES, "1K,E.TS=1", "1K,"), "whoever holds the consent"),
        ((YAML, "grant: E.UTS", "grant: E.ZAD"), "E.ZAD is not a plain output"),
        ((YAML, "grant: E.UTS", "grant: E.ZTS"), "E.ZTS is named twice"),
        ((YAML, "grant: E.UTS", "grant: E.UTS, lapse: 3s"), "would lapse"),
        ((IO, "UTS,0", "UTS,1"), "E.UTS rests at 1"),
    ],
)
def test_what_cannot_be_is_refused(tmp_path, edit, message):
    assert any(message in e.message for e in errors_of(edited(tmp_path, BRANCH_LINE, edit)))
