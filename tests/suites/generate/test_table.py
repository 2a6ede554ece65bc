"""Expected values are worked out by hand from the sketches in the stations' files."""

from dataclasses import replace
from itertools import combinations

import pytest

from bench.config.scenario import Origin
from bench.config.station import load_station
from bench.suites.generate.aspects import after_burning, aspect_of
from bench.suites.generate.grouping import Blocks, apart, rounds
from bench.suites.generate.table import Table
from bench.suites.generate.untested import gaps_of
from benchmarks.generate import line_of_stations
from tests.suites.running import ODD, source


def table_of(name):
    return Table(source(name).station)


@pytest.mark.parametrize(
    ("a", "b", "conflict"),
    [
        ("1S-1K", "2S-2K", False),
        ("1S-1K", "S1-1TL", False),  # carries on over the overlap
        ("1S-1K", "S1-1LK", True),  # a shunt move may not
        ("1S-1K", "S3-1TL", True),
        ("Se1-1K", "Se5-1K", False),  # opposing shunt moves onto 700 m
        ("Se1-1K", "1L-1K", True),
        ("2S-4K", "S2-2TL", True),  # only listed
        ("S1-1TL", "S2-B2T", True),  # the diamond
        ("S1-B1T", "S2-B2T", False),
    ],
)
def test_conflicts_hold_both_ways(a, b, conflict):
    table = table_of("junction")
    a, b = table.station.routes[a], table.station.routes[b]
    assert table.conflict(a, b) is table.conflict(b, a) is conflict


def test_a_route_can_follow_once_what_it_needs_has_released():
    table = table_of("passing_loop")
    routes = table.station.routes
    assert table.can_follow(routes["L1-TS"], routes["Se1-2K"])  # V2K is free, the train in SK
    assert not table.can_follow(routes["L1-TS"], routes["S-2K"])
    assert not table.can_follow(routes["S-1K"], routes["Se1-2K"])  # the train stands on V2


@pytest.mark.parametrize(
    ("station", "routes", "signal", "aspect"),
    [
        ("passing_loop", ["S-2K"], "S", "40/stop"),
        ("passing_loop", ["S-2K", "S2-LK2"], "S", "40/40"),
        ("passing_loop", ["L-1K", "L1-TS"], "L", "line/line"),
        ("passing_loop", ["Se1-1K"], "Se1", "shunt"),
        ("junction", ["2S-2K", "S2-B2T"], "2S", "line/100"),
        (ODD, ["A-B", "B-A"], "B", "line/40"),  # B cannot announce 60, and the signals loop
        (ODD, ["C-B"], "C", "stop"),  # no yellow
    ],
)
def test_aspects(station, routes, signal, aspect):
    table = table_of(station)
    routes = [table.station.routes[name] for name in routes]
    assert aspect_of(table, signal, {route.signal: route for route in routes}) == aspect


@pytest.mark.parametrize(
    ("station", "signal", "aspect", "lamp", "fallback"),
    [
        ("junction", "2S", "80/line", "green", "80/stop"),
        ("junction", "2S", "80/stop", "green-bar", "60/stop"),
        ("junction", "S2", "100/line", "green-bar", "40/line"),
        ("junction", "2S", "40/line", "lower-yellow", "stop"),
        ("passing_loop", "L1", "line/line", "green", "stop"),  # no yellow
        (ODD, "A", "60/line", "green", "stop"),  # the station says so
    ],
)
def test_fallback(station, signal, aspect, lamp, fallback):
    assert after_burning(table_of(station), signal, aspect, lamp) == fallback


def test_rounds_hold_every_compatible_pair_and_no_other():
    table = table_of("junction")
    played = rounds(table, table.routes, table.station.routes)
    together = [pair for routes in played for pair in combinations(routes, 2)]
    wanted = [pair for pair in combinations(table.routes, 2) if table.compatible(*pair)]
    assert {(a.name, b.name) for a, b in together} == {(a.name, b.name) for a, b in wanted}


def test_routes_that_wait_for_one_timer_do_not_touch():
    table = table_of("junction")
    groups = apart(table, table.routes, 12, trains=True)
    assert sorted(route.name for group in groups for route in group) == sorted(table.station.routes)
    assert len(groups) < len(table.routes) / 2
    for a, b in (pair for group in groups for pair in combinations(group, 2)):
        assert table.compatible(a, b)
        assert not {*a.approach} & {*b.sections, *b.overlap, *b.fouling, *b.approach}


def test_a_conflict_between_blocks_is_still_tried():
    table = Table(line_of_stations(2, 2))
    blocks = Blocks(table, table.routes, 8)
    found = [route.name for route in blocks.near(table.station.routes["0Eout0"])]
    assert [len(block) for block in blocks.blocks] == [8, 8]
    assert "1Wout0" in found  # both run onto line1


def test_it_says_when_pairs_are_left_out():
    station = line_of_stations(7, 3)
    origin = Origin(depth="full", place=0, of=1, station="")
    assert "--all-pairs" in gaps_of(station, origin)[-1].why
    assert gaps_of(station, origin.model_copy(update={"all_pairs": True})) == []


def test_it_says_when_a_white_lamp_gives_no_call_on():
    whole = load_station("passing_loop").station
    kept = tuple(wire for wire in whole.wires if (wire.owner, wire.role) != ("S", "KBP"))
    white = replace(next(w for w in whole.wires if (w.owner, w.role) == ("S", "KBP")), role="BP")
    origin = Origin(depth="full", place=0, of=1, station="")
    gaps = gaps_of(replace(whole, wires=(*kept, white)), origin)
    assert [(gap.requirement, gap.about) for gap in gaps] == [("call-on-shown", ("S",))]
