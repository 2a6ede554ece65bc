"""The layout, against the sketches in the bundled stations' files and on random track."""

import itertools
import random
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bench.config.station import load_station
from bench.diagram import diagram_of
from bench.diagram.spacing import Gap, space
from field_sim.layout import END, Crossing, Diamond, Point, Section, Signal, Station
from field_sim.topology import Run, topology_of
from tests.field_sim.trains import layouts
from tests.field_sim.trains.random_layouts import random_station


def row(diagram, section):
    (rail,) = diagram.rails[section]
    return Counter(cell.row for cell in rail.cells).most_common(1)[0][0]


def marks(diagram, kind):
    return {mark.unit: mark for mark in diagram.marks if mark.kind == kind}


def rail_cells(diagram):
    return [cell[:2] for rails in diagram.rails.values() for rail in rails for cell in rail.cells]


def check(station):
    diagram, topology = diagram_of(station), topology_of(station)
    rails = {rail.track: rail for group in diagram.rails.values() for rail in group}
    assert set(rails) == set(topology.tracks)
    cuts = {(m.column, m.row) for m in diagram.marks if m.kind == "cut"}
    for track, rail in rails.items():
        assert rail.cells
        for (x0, y0), (x1, y1) in itertools.pairwise(rail.path):
            assert x0 < x1 and abs(y1 - y0) in (0, x1 - x0)
        for up in (False, True):
            end = rail.path[-1 if up else 0]
            for way in topology.exits(Run(track, up)):
                assert end in cuts or end == rails[way.run.track].path[0 if way.run.up else -1]
    texts = [m for m in diagram.marks if m.kind in ("label", "signal")]
    written = [(m.column + i, m.row) for m in texts for i in range(len(m.text))]
    drawn = {*rail_cells(diagram), *((m.column, m.row) for m in diagram.marks if m not in texts)}
    assert len(set(written)) == len(written) and drawn.isdisjoint(written)
    assert all(0 <= x < diagram.width and 0 <= y < diagram.height for x, y in [*drawn, *written])
    assert set(marks(diagram, "signal")) == set(topology.approaches)
    assert {*station.points, *station.diamonds} <= set(marks(diagram, "label"))
    return diagram


def test_the_passing_loop_is_a_straight_line_with_a_loop_below():
    diagram = check(load_station("passing_loop").station)
    main = ["TS0", "TS", "SK", "1K", "LK1", "LK2", "LK3"]
    assert {row(diagram, name) for name in main} == {row(diagram, "2K") - 3}
    assert sorted(main, key=lambda name: diagram.rails[name][0].path[0]) == main
    facing = {name: mark.facing for name, mark in marks(diagram, "signal").items()}
    assert {name for name in facing if facing[name] > 0} == {"PřS", "S", "Se1", "S1", "S2"}
    assert marks(diagram, "edge").keys() == {"TS0", "LK3"}
    assert diagram.width <= 80


def test_the_junction_has_the_rows_of_its_sketch_and_no_track_crosses_another():
    diagram = check(load_station("junction").station)
    sketch = ["B1K B1T B1T0", "3K B2K B2T0", "1TS0 1K 1TL0", "2TS0 2K 2TL0", "4aK 4K 4bK", "6K"]
    rows = [{row(diagram, name) for name in line.split()} for line in sketch]
    assert rows == [{min(rows[0]) + 3 * index} for index in range(6)]
    cells = rail_cells(diagram)
    assert len(set(cells)) == len(cells)
    assert marks(diagram, "buffer").keys() == {"4aK", "6K"}
    road = [mark.column for mark in diagram.marks if mark.kind == "crossing"]
    assert road == [road[0]] * 2


def test_a_train_among_points_is_on_the_leg_in_which_they_lie():
    diagram = diagram_of(layouts.loop())
    beyond_blades = 60000 + 800 + 250 + 59
    assert diagram.place("V2K", beyond_blades, lambda _: "plus")[1] == row(diagram, "1K")
    assert diagram.place("V2K", beyond_blades, lambda _: "minus")[1] == row(diagram, "2K")
    (left, _), *_, (right, _) = diagram.rails["TS"][0].path
    assert diagram.place("TS", 60200)[0] == pytest.approx(left + (right - left) / 4)
    assert diagram.place("nowhere", 0) is None


def test_a_station_without_topology_has_no_diagram():
    assert diagram_of(Station("bare", 80, {"A": Section("A")})) is None


def test_a_ring_is_cut_open_and_says_where_it_goes_on():
    ring = Station("ring", 80, layouts.sections(dict.fromkeys("ABC", 100)), tracks=(tuple("ABCA"),))
    labels = [mark.text for mark in check(ring).marks if mark.kind == "label"]
    assert sum(text.startswith("to ") for text in labels) == 2


@settings(max_examples=60, deadline=None)
@given(st.integers(0, 10**6))
def test_any_station_that_runs_one_way_is_drawn_whole(seed):
    diagram = check(random_station(random.Random(seed))[0])
    assert not marks(diagram, "cut")


def tangle(rng):
    """Ends joined at random: rings, triangles, balloon loops and flyovers."""
    plain = [f"T{i}" for i in range(rng.randint(1, 8))]
    legs = {f"V{i}": ("tip", "plus", "minus") for i in range(rng.randint(1, 5))}
    legs |= {f"D{i}": ("a0", "a1", "b0", "b1") for i in range(rng.randint(0, 2))}
    ends = [(name, leg) for name in legs for leg in legs[name]] + [(n, "") for n in plain * 2]
    rng.shuffle(ends)
    to, tracks = dict.fromkeys(ends, END), []
    for one, other in zip(ends[::2], ends[1::2], strict=False):
        if one[0] != other[0] and rng.random() < 0.9:
            to[one], to[other] = other[0], one[0]
            tracks += [] if one[1] or other[1] else [(one[0], other[0])]
    names = [*plain, *(name + "K" for name in legs)]
    points = [Point(n, n + "K", **{g: to[n, g] for g in legs[n]}) for n in legs if n[0] == "V"]
    diamonds = [
        Diamond(n, n + "K", (to[n, "a0"], to[n, "a1"]), (to[n, "b0"], to[n, "b1"]))
        for n in legs
        if n[0] == "D"
    ]
    signals = [Signal(f"S{a}{b}", "main", from_section=a, to_section=b) for a, b in tracks]
    return Station(
        "tangle",
        80,
        layouts.sections({name: rng.choice([0, 50, 600]) for name in names}),
        points=layouts.named(*points, Point("Vk", rng.choice(names), "derailer")),
        diamonds=layouts.named(*diamonds),
        signals=layouts.named(*signals),
        crossings=layouts.named(Crossing("P", tuple(rng.sample(names, 2)))),
        tracks=tuple(tracks),
    )


@settings(max_examples=100, deadline=None)
@given(st.integers(0, 10**6))
def test_any_tangle_of_track_is_drawn_whole(seed):
    check(tangle(random.Random(seed)))


@settings(max_examples=40, deadline=None)
@given(st.integers(0, 10**6))
def test_spacing_is_as_cheap_as_trying_every_position(seed):
    rng = random.Random(seed)
    pairs = rng.sample(list(itertools.combinations(range(4), 2)), 4)
    gaps = [Gap(a, b, rng.randint(0, 2), rng.randint(0, 5)) for a, b in pairs]

    def cost(at):
        if any(at[g.after] - at[g.before] < g.least for g in gaps):
            return float("inf")
        return sum(g.weight * (at[g.after] - at[g.before]) for g in gaps)

    assert cost(space(range(4), gaps)) == min(map(cost, itertools.product(range(7), repeat=4)))
