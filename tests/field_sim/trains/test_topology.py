from dataclasses import replace

import pytest

from field_sim.layout import END, Point, Station
from field_sim.topology import Run, topology_of
from tests.field_sim.trains.layouts import cross, ladder, loop, named, sections


def path(station, section, up, **lies):
    topology = topology_of(station)
    return list(topology.walk(Run(topology.tracks_of(section)[0], up), lies.get))


def passed(ways):
    return list(dict.fromkeys(way.run.track.section for way in ways))


def test_chainage_spreads_from_the_one_given_start():
    topology = topology_of(loop())
    assert topology.span("V2K") == (61050, 61110)
    assert topology.span("1K") == topology.span("2K") == (61110, 61710)
    assert topology.span("LK") == (61770, 62570)


def test_a_path_follows_facing_points_and_names_the_leg_that_a_trailing_point_needs():
    ways = path(loop(), "TS", True, V2="minus", V1="plus")
    assert passed(ways) == ["SK", "V2K", "2K", "V1K", "LK"]
    assert [way[1:] for way in ways if way.point] == [("V2", "minus", True), ("V1", "minus", False)]


def test_a_path_ends_at_a_facing_point_in_no_end_position():
    assert passed(path(loop(), "LK", False, V1="moving")) == ["V1K"]


@pytest.mark.parametrize(
    ("lies", "track"),
    [({"P": "plus"}, "1"), ({"P": "minus", "Q": "plus"}, "2"), ({"P": "minus", "Q": "minus"}, "3")],
)
def test_every_way_through_a_section_of_several_points_has_its_length(lies, track):
    ways = path(ladder(), "A", True, **lies)
    assert passed(ways) == ["W", track]
    assert sum(way.run.track.length for way in ways[:-1]) == pytest.approx(120)
    assert ways[-1].run.chainage(0) == 420


def test_signals_face_one_way_and_derailers_lie_where_given():
    topology = topology_of(ladder())
    run = topology.approaches["L2"]
    assert (run.track.section, run.up) == ("2", False)
    assert [signal.name for signal in topology.signals(run)] == ["L2"]
    assert topology.signals(run.back) == ()
    assert topology.tracks_of("3")[0].derailers == ((30, "Vk"),)
    assert set(topology.neighbours("W")) == {"A", "1", "2", "3"}


def test_the_tracks_of_a_diamond_do_not_join():
    assert passed(path(cross(), "W", True)) == ["X", "E"]
    assert passed(path(cross(), "S", False)) == ["X", "N"]


def test_the_first_chain_sets_the_direction_and_later_ones_may_be_listed_either_way():
    station = replace(loop(), tracks=(("SK", "TS", END), ("LK", END)))
    assert topology_of(station).span("SK") == (59750, 60000)
    assert passed(path(station, "LK", True, V1="plus")) == ["V1K", "1K", "V2K", "SK", "TS"]


def test_without_a_chain_the_given_starts_set_the_direction():
    station = Station(
        "fork",
        80,
        sections({"A": 100, "W": 50, "B": 100}, A=1150, B=1000),
        points=named(Point("P", "W", tip="A", plus="B", minus=END)),
    )
    assert passed(path(station, "B", True)) == ["W", "A"]
    assert topology_of(station).span("W") == (1100, 1150)


def test_a_balloon_loop_turns_a_path_round():
    station = Station(
        "balloon",
        80,
        sections({"A": 100, "W": 50, "B": 900}),
        points=named(Point("P", "W", tip="A", plus="B", minus="B")),
        tracks=((END, "A"),),
    )
    last = path(station, "A", True, P="plus")[-1].run
    assert (last.track.section, last.up) == ("A", False)
