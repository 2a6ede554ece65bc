"""The unit, the monitors and the generator all take blocks from here, so none would see an error.

Every expected value is read off this plan by hand. An arrow is the way that a signal faces.

    END - T1 -+                                    the line: b, c, d
           X1>V - a -B1>- b - c -B2>- d - e - END
    END - T2 -+    <H    <B4    <B3
"""

from dataclasses import replace

import pytest

from field_sim.blocks import Block, block_of, blocks_of, next_signal
from field_sim.layout import END, Diamond, Line, Point, Route, Section, Signal, Station

OUT, IN = (("TS", 1),), (("TS", 0),)


def main(name, behind, beyond, automatic=True, kind="main"):
    return Signal(name, kind, from_section=behind, to_section=beyond, automatic=automatic)


def route(signal, to, sections, kind="train"):
    return Route(f"{signal}-{to}", kind, signal, to, sections=tuple(sections.split()))


def plan(*more, without=(), line="b c d", **changes):
    signals = [
        *(main("X1", "T1", "VK", False), main("H", "a", "VK", False)),
        *(main("B1", "a", "b"), main("B2", "c", "d"), main("B3", "d", "c"), main("B4", "b", "a")),
    ]
    parts = [route("X1", "B1", "VK a"), route("H", "T1", "VK T1"), *signals, *more]
    parts = [part for part in parts if part.name not in without]
    station = Station(
        name="plan",
        line_speed=100,
        sections={name: Section(name, 100) for name in ("T1", "T2", "VK", *"abcde")},
        points={"V": Point("V", section="VK", tip="a", plus="T1", minus="T2")},
        tracks=((END, "T1"), (END, "T2"), (*"abcde", END)),
        signals={part.name: part for part in parts if isinstance(part, Signal)},
        routes={part.name: part for part in parts if isinstance(part, Route)},
        lines={"L": Line("L", tuple(line.split()), "TS", "Q", "A", "G")} if line else {},
    )
    return replace(station, **changes)


def test_each_block_ends_at_the_next_signal_that_faces_its_way():
    assert dict(blocks_of(plan())) == {
        "B1": Block("B1", ("b", "c"), "B2", (), OUT),
        "B2": Block("B2", ("d", "e"), "e", (), OUT),
        "B3": Block("B3", ("c", "b"), "B4", (), IN),
        # X1-B1 runs from VK into a. B4 leads a train off the line, so it needs no consent.
        "B4": Block("B4", ("a",), "H", ("X1-B1",), ()),
    }


@pytest.mark.parametrize("kind", ["shunt", "distant"])
def test_only_a_main_signal_ends_a_block(kind):
    assert blocks_of(plan(main("x", "b", "c", False, kind)))["B1"].sections == ("b", "c")


def test_a_signal_at_the_buffer_stop_ends_the_last_block():
    assert blocks_of(plan(main("Z", "e", END, False)))["B2"][1:3] == (("d", "e"), "Z")


@pytest.mark.parametrize(
    "station",
    [
        plan(without=["H"]),
        plan(diamonds={"D": Diamond("D", section="a")}, without=["H"]),
        plan(points={**plan().points, "Vk": Point("Vk", kind="derailer", section="a")}),
    ],
    ids=["a point", "a diamond", "a derailer"],
)
def test_a_block_holds_only_plain_track(station):
    assert block_of(station, station.signals["B4"]) is None


@pytest.mark.parametrize(
    ("signal", "sections", "opposes"),
    [
        (("T1", "VK"), "VK a b", {"B3", "B4"}),
        (("T1", "VK"), "VK", set()),
        (("e", "d"), "d", {"B2"}),
        (("e", "d"), "d c", {"B1", "B2"}),
        (("c", "b"), "b a", {"B1"}),
        (("b", "c"), "c", {"B3"}),
    ],
)
def test_a_route_opposes_each_block_that_it_enters_the_other_way(signal, sections, opposes):
    against = route("Y", "end", sections, kind="shunt")
    blocks = blocks_of(plan(main("Y", *signal, False, "shunt"), against))
    assert {name for name, block in blocks.items() if "Y-end" in block.opposed_by} == opposes


@pytest.mark.parametrize(
    ("line", "needs"),
    [
        ("", {}),
        ("a b c d e", {"B1": OUT, "B2": OUT, "B3": IN, "B4": IN}),
        ("c d", {"B1": OUT, "B2": OUT, "B3": IN}),
        ("d e", {"B2": OUT}),
        ("b", {"B1": OUT, "B3": IN}),
        ("c", {"B1": OUT, "B3": IN}),
        ("d", {"B2": OUT}),
    ],
)
def test_a_block_on_the_line_needs_the_consent_for_its_own_way(line, needs):
    blocks = blocks_of(plan(line=line))
    assert {name: block.requires for name, block in blocks.items() if block.requires} == needs


def test_a_route_onto_the_line_from_beyond_does_not_turn_its_sense():
    inwards = (main("Y", "e", "d", False), route("Y", "B4", "d c b"))
    blocks = blocks_of(plan(*inwards, line="c"))
    assert (blocks["B1"].requires, blocks["B3"].requires) == (OUT, IN)


def test_a_signal_is_taken_as_automatic_only_if_a_train_route_runs_past_it_its_way():
    def is_block(*more):
        return "M" in blocks_of(plan(main("M", "b", "c", False), *more))

    assert is_block(route("X1", "B2", "VK a b c"))
    assert not is_block()
    assert not is_block(route("X1", "B2", "VK a b c", kind="shunt"))
    assert not is_block(main("Y", "e", "d", False), route("Y", "B4", "d c b"))
    assert not is_block(route("X1", "B2", "VK a b c"), route("M", "B2", "c"))


@pytest.mark.parametrize(
    ("way", "announced"),
    [
        (route("X1", "B1", "VK a"), "B1"),
        (route("X1", "e", "VK a b c d e"), "B1"),
        (route("X1", "e", "VK a b c d e", kind="shunt"), "e"),
        (route("Y", "H", "d c b a"), "B3"),
        (route("H", "T1", "VK T1"), "T1"),
    ],
)
def test_a_signal_announces_the_first_block_signal_that_faces_its_train(way, announced):
    assert next_signal(plan(), way) == announced
