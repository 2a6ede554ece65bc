"""`desk learn`, on the virtual JOP. Where things are is known from the desk that draws them."""

import pytest

from tests.support.desks import CUT_THROUGH, Jop, lesson_on
from tests.support.playing import bench


def test_it_finds_every_element_where_the_desk_draws_it():
    jop = Jop("classic,jpeg=70,lag=100ms")
    lesson = lesson_on(jop, before=CUT_THROUGH)
    file = lesson.file
    assert (file.doubts, file.contradictions, lesson.untried) == ((), (), "")
    assert lesson.events[-2]["duration"] < 15 * 60
    for name, element in file.elements.items():
        assert element.title == f"Pss {'DK' if name == 'office' else name}"
        x, y = jop.desk.place(name)
        assert name == "office" or (x - x % 8, y - y % 12) in (*element.cells, *element.also)
    assert file.messages.alarms["cut-through"] == ("Rozřez",)
    assert 0.1 <= file.picture.lag < 0.2


@pytest.mark.parametrize(("fault", "why"), [("frozen", "no turning bars"), ("violet", "violet")])
def test_it_learns_nothing_from_a_dead_picture(fault, why):
    lesson = lesson_on(Jop(fault=fault))
    assert lesson.file is None
    assert why in next(e["message"] for e in lesson.events if e.get("verdict") == "error")


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ([], "there is no picture to learn"),
        (["--jop", "--at", "V1"], "is not NAME=X,Y"),
        (["--jop", "--at", "V7=1,1"], "the station has no V7"),
        (["--look", "wide"], "Add --jop"),
    ],
)
def test_bad_options_are_explained(tmp_path, options, said):
    done = bench("desk", "learn", "passing_loop", *options, cwd=tmp_path)
    assert (done.returncode, said in done.stderr) == (2, True)
