"""From `desk learn` to the verdicts, through each look and through desks written apart."""

from functools import cache

import pytest

from bench.virtual.defects import DEFECTS
from bench.virtual.points import Point
from tests.support.defects import class_of, home_of
from tests.support.desks import CUT_THROUGH, Jop, learnt, lesson_on, saved
from tests.support.playing import station
from tests.support.stranger_desk import STYLES
from tests.support.suites import (
    characterised,
    dangers,
    not_passed,
    on_new_units,
    on_one_unit,
    suite,
)
from tests.virtual.works import WORKS

LOSSY = ",jpeg=60,lag=250ms"
LOOKS = ["classic", "wide", f"classic{LOSSY}", f"wide{LOSSY}"]
STRANGERS = [f"stranger:{name}" for name in STYLES]
MOST_MINUTES = {"passing_loop": 15, "junction": 60}


def through(look, where):
    return {"jop": (learnt(look, where)[1], Jop(look))}


@cache
def suite_for(look, where):
    source, result = characterised(station(where), **through(look, where))
    assert result.verdict == "pass"
    # The strangers turn violet altogether, bars and all, when inputs are lost.
    return [s for s in suite(source) if look not in STRANGERS or "cassettes" not in s.tags]


@pytest.mark.parametrize("where", MOST_MINUTES)
@pytest.mark.parametrize("look", LOOKS + STRANGERS)
def test_all_is_learnt_in_time(look, where):
    lesson, _ = learnt(look, where)
    assert (lesson.book.missing, lesson.file.contradictions, lesson.untried) == ([], (), "")
    assert lesson.events[-2]["duration"] <= 60 * MOST_MINUTES[where]


@pytest.mark.parametrize("look", LOOKS + STRANGERS)
def test_a_sound_unit_passes(look):
    results = on_new_units(suite_for(look, "passing_loop"), **through(look, "passing_loop"))
    assert not_passed(results) == []


@pytest.mark.parametrize("look", ["classic", f"wide{LOSSY}"])
def test_it_passes_on_one_unit_too(look):
    rig = Jop(look).rig(learnt(look, "passing_loop")[1])
    scenarios = [each for each in suite_for(look, "passing_loop") if "cassettes" not in each.tags]
    assert not_passed(on_one_unit(scenarios, rig)[0]) == []


@pytest.mark.parametrize("defect", [d for d in DEFECTS if class_of(d) == "safety"])
@pytest.mark.parametrize("look", ["classic", f"wide{LOSSY}"])
def test_each_unsafe_unit_is_caught(look, defect, request):
    """A picture is slow, so only those scenarios are played which catch it over the plain link."""
    if defect == "same-cycle-conflict":
        why = "the wait for one route's refusal is longer than a cycle; reports list this gap"
        request.applymarker(pytest.mark.xfail(reason=why, strict=True))
    where = home_of(defect)
    likely = (
        s for s in suite_for(look, where) if any(dangers(on_new_units([s], defects=[defect])))
    )
    assert any(dangers(on_new_units(likely, defects=[defect], **through(look, where))))


@pytest.mark.parametrize(
    ("fault", "blamed"),
    [
        ("swap=1K/2K", "1K"),
        ("swap=TS/SK", "TS"),
        ("swap=LK1/LK3", "LK1"),
        ("swap=V1/V2", "V1"),
        ("swap=S1/S2", "S1"),
        ("swap=S1/L1", "S1"),
        ("swap=S/Se1", "S"),
        ("crossed=V1/V2", "V1"),
        ("crossed=1K/2K", "1K"),
        ("crossed=L1/L2", "L1"),
        ("mirrored=V2", "V2"),
        ("wrong-page", "V1"),
    ],
)
@pytest.mark.parametrize("look", ["classic", f"wide{LOSSY}"])
def test_a_wrong_desk_is_not_learnt_as_right(look, fault, blamed):
    file = lesson_on(Jop(look, fault)).file
    assert blamed in {name for each in file.contradictions for name in each.about}


@pytest.mark.parametrize("look", ["wide", *STRANGERS])
def test_it_learns_a_unit_that_was_left_with_cut_throughs(look):
    lesson = lesson_on(Jop(look), before=CUT_THROUGH)
    assert (lesson.book.missing, lesson.file.contradictions, lesson.untried) == ([], (), "")


@pytest.mark.parametrize("look", ["classic", "stranger:hjop"])
def test_it_learns_points_that_are_in_reverse_until_their_zrv(look, monkeypatch):
    def view(point, whole=Point.view):
        return whole(point) | ({"position": "unknown"} if point.cut_through else {})

    monkeypatch.setattr(Point, "view", view)
    lesson = lesson_on(Jop(look), before=CUT_THROUGH)
    assert (lesson.book.missing, lesson.file.contradictions, lesson.untried) == ([], (), "")
    assert lesson.events[-2]["duration"] <= 60 * MOST_MINUTES["passing_loop"]


def test_a_noisy_picture_is_learnt_and_read():
    lesson, _ = learnt("video", "passing_loop")
    assert (lesson.file.doubts, lesson.file.contradictions, lesson.untried) == ((), (), "")
    scenarios = suite_for("video", "passing_loop")[::8]
    assert not_passed(on_new_units(scenarios, **through("video", "passing_loop"))) == []


def test_it_learns_hand_points_and_names_what_it_cannot_find():
    """The derailer has no relay, and nor has its section."""
    lesson = lesson_on(Jop("classic"), WORKS)
    assert (lesson.file.contradictions, lesson.untried) == ((), "")
    assert lesson.book.missing == ["Vk1. Give its pixel, as --at Vk1=X,Y"]
    looks = {name: set(lesson.file.elements[name].looks) for name in ("V5", "V6")}
    assert looks["V5"] >= {"plus", "minus"}
    assert looks["V6"] == {"plus"}


def test_a_desk_that_draws_one_track_for_the_other_fails_until_a_person_accepts_it():
    jop = Jop(fault="swap=1K/2K")
    file = lesson_on(jop).file
    texts = [each.text for each in file.contradictions]
    assert "in plus, V1 is drawn leading to 2K, but leads to 1K" in texts
    steps = "occupy 1K\nexpect screen 1K red within 2s"
    events = jop.events(steps, saved(file))
    assert [e["verdict"] for e in events if e["kind"] in ("result", "verdict")] == [
        "pass",
        "inconclusive",
        "fail",
    ]
    assert {e["requirement"] for e in events if e["kind"] == "finding"} == {"layout-shown"}
    accepted = tuple(
        each.model_copy(update={"accepted": "so approved"}) for each in file.contradictions
    )
    events = jop.events(steps, saved(file.model_copy(update={"contradictions": accepted})))
    assert [e["verdict"] for e in events if e["kind"] == "verdict"] == ["pass"]
