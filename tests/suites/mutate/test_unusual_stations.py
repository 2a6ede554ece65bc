"""Mutants of the stations with unusual points and signals: each is caught, or cannot act."""

from functools import cache

import pytest

from bench.suites.mutate.trial import Trial
from tests.config.station.folders import YAML, edited
from tests.support.defects import BRANCH_LINE
from tests.virtual.works import WORKS


@cache
def trial_of(where):
    return Trial(where, (), 0, None)


def find(where, text):
    mutants = trial_of(where).mutants
    [number] = (number for number, mutant in enumerate(mutants) if mutant.text.startswith(text))
    return number, mutants[number]


def judged(where, text, title):
    trial = trial_of(where)
    [own] = (number for number, each in enumerate(trial.scenarios) if each.name == title)
    assert trial.sound(own)[0].verdict == "pass"
    found = trial.judge(find(where, text)[0], [own])
    return found.fate, found.kind


@pytest.mark.parametrize(
    ("where", "text", "title", "kind"),
    [
        (WORKS, "V1.SP and V2.SP", "V1 is driven without its partner", "safety"),
        # Its only signal keeps red lit for as long as it waits.
        (WORKS, "lamp_proving", "S never allows more when a lamp fails", "function"),
        (BRANCH_LINE, "lamp_proving", "B1 never allows more when a lamp fails", "safety"),
        (BRANCH_LINE, "E.ZTS and E.UTS", "The line at 1T changes hands", "safety"),
        (BRANCH_LINE, "B1.ZP and B2.ZP", "B1 never allows more when a lamp fails", "safety"),
    ],
)
def test_it_is_caught_with_its_class(where, text, title, kind):
    assert not find(where, text)[1].same
    assert judged(where, text, title) == ("caught", kind)


@pytest.mark.parametrize("defect", ["green-at-power-up", "announces-line-speed", "nuz-neighbour"])
def test_one_signal_with_only_yellow_leaves_these_nothing_to_act_on(defect):
    assert find(WORKS, f"defect {defect}")[1].same


def test_no_wire_of_a_consent_or_a_block_signal_is_set_apart():
    apart = [mutant.text for mutant in trial_of(BRANCH_LINE).mutants if mutant.same]
    assert [text for text in apart if any(unit in text for unit in ("E.", "B1.", "B2."))] == []


def test_letting_go_of_plain_track_that_no_rival_can_reach_is_not_unsafe():
    """Every other route over LK needs V1K too, which L1-B1 keeps."""
    assert not find(BRANCH_LINE, "defect approach-holds-first-only")[1].unsafe
    assert find(WORKS, "defect approach-holds-first-only")[1].unsafe


def test_nuz_is_tried_behind_a_train_where_no_routes_can_be_set_together(tmp_path):
    """With V2 on its own, S-T4 holds nothing of S-T2 once its train is in V4K."""
    apart = (YAML, ", coupled: V2, opposite: yes", "")
    where = str(edited(tmp_path, WORKS, apart))
    assert judged(where, "defect nuz-neighbour", "NUZ of one route frees no other") == (
        "caught",
        "safety",
    )
