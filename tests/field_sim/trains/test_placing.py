from dataclasses import replace

import pytest
from pytest import approx

from field_sim.changes import FieldError
from tests.field_sim.trains.layouts import ladder, line, loop
from tests.field_sim.trains.yard import Yard, ideal


@pytest.mark.parametrize(
    ("place", "chainage", "sections"),
    [
        ({"section": "1K"}, 61700, "1K"),
        ({"section": "1K", "heading": "TS"}, 61120, "1K"),
        ({"section": "1K", "heading": "V1", "speed": 40}, 61188.4, "1K"),
        ({"section": "1K", "at": 61120}, 61120, "1K V2K SK"),
        ({"section": "V2"}, 61100, "V2K SK"),
        ({"at": 60800}, 60800, "TS"),
        ({"at": 60800, "heading": "down"}, 60800, "SK"),
    ],
)
def test_where_a_train_is_put(place, chainage, sections):
    yard = Yard(loop())
    assert yard.place("regional", **place).chainage == approx(chainage)
    assert yard.field.states["train 1", "sections"] == sections


@pytest.mark.parametrize(
    ("place", "message"),
    [
        ({}, "say where"),
        ({"section": "3K"}, "no section 3K"),
        ({"at": 61300}, "is in 1K and 2K"),
        ({"at": 70000}, "outside the station, which is 60000 to 62570 m"),
        ({"section": "1K", "heading": "2K"}, "no way leads"),
        ({"section": "2K", "at": 61120}, "V2, which does not lie for it"),
        ({"at": 60050}, "28 m beyond the end of TS"),
        ({"section": "LK"}, "would meet train 5 in LK"),
        ({"section": "TS", "number": 5}, "there is a train 5 already"),
        ({"section": "TS", "number": 0}, "1 to 99999"),
    ],
)
def test_a_place_that_will_not_do_is_refused_and_changes_nothing(place, message):
    yard = Yard(loop())
    yard.place("railcar", "LK", number=5)
    before = dict(yard.run().field.states)
    with pytest.raises(FieldError, match=message):
        yard.place("regional", **place)
    assert yard.run().field.states == before


def test_a_train_is_not_put_on_a_derailer_that_is_on_the_rail():
    with pytest.raises(FieldError, match="Vk, which is on the rail"):
        Yard(ladder()).place(ideal(), "3", at=460)


def test_a_train_runs_in_and_out_over_open_line():
    station = line(100, 100)
    edges = {name: replace(section, open_line=True) for name, section in station.sections.items()}
    yard = Yard(replace(station, sections=edges))
    yard.start("express", at=10, speed=100)
    yard.run()
    assert [value for _, value in yard.changes("train 1", "sections")] == ["A", "B A", "B", ""]
    assert yard.changes("train 1")[-1][1] == "gone"
    with pytest.raises(FieldError, match="train 1 is gone"):
        yard.traffic.train(yard.now, 1)
