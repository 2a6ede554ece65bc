"""Laws that hold for any run of commands, faults and vehicles."""

import math

from hypothesis import given, settings
from hypothesis import strategies as st

from field_sim.changes import Input, State
from field_sim.faults import faults_of
from field_sim.states import states_of
from tests.field_sim.elements.yard import Yard, make_station

STATION = make_station(invert=("PAR.J", "V1.KM", "S.ŽS"), relay_delay=0.05)


def actions_on(*units):
    """Actions on a few related units, so that they meet each other."""
    wires = [wire for wire in STATION.wires if wire.unit in units]
    targets = [*units, *(wire.name for wire in wires)]
    outputs = st.sampled_from([wire.number for wire in wires if wire.direction == "output"])
    sections = st.sampled_from(["V1K", "AC", "AC2"])
    faults = [
        st.sampled_from([("fault", t, *fault) for t in some for fault in faults_of(STATION, t)])
        for some in (units, targets)
    ]
    action = st.one_of(
        *faults,
        st.tuples(st.just("command"), st.dictionaries(outputs, st.integers(0, 1), min_size=1)),
        st.tuples(st.sampled_from(["occupy", "vacate"]), sections),
        st.tuples(st.just("repair"), st.sampled_from(targets)),
    )
    return st.lists(
        st.tuples(st.sampled_from([0, 0.1, 0.7, 2, 9]), action), min_size=5, max_size=25
    )


GROUPS = (("V1", "V1K", "PSt1"), ("Vk1", "AC", "AC2"), ("S",), ("Se1", "EZ1"), ("P1", "P2"))
RUNS = st.one_of([actions_on(*group) for group in GROUPS])


def play(run, polls=0):
    yard, now = Yard(STATION), 0.0
    for gap, (method, *args) in run:
        for poll in range(polls):
            yard.advance(now + gap * poll / polls)
        now += gap
        getattr(yard, method)(now, *args)
    return yard, now


@given(RUNS, st.integers(1, 7))
def test_the_outcome_does_not_depend_on_how_often_time_is_advanced(run, polls):
    assert play(run)[0].drain() == play(run, polls)[0].drain()


@given(RUNS)
def test_changes_are_real_in_order_and_add_up_to_the_image(run):
    yard, _ = play(run)
    start = Yard(STATION)
    changes = yard.drain()
    assert [c.time for c in changes] == sorted(c.time for c in changes)
    for change in changes:
        if isinstance(change, Input):
            assert start.inputs[change.number] == 1 - change.level
            start.inputs[change.number] = change.level
        else:
            assert isinstance(change, State)
            assert start.states[change.unit, change.facet] != change.value
            assert change.facet != "state" or change.value in states_of(STATION, change.unit)
            start.states[change.unit, change.facet] = change.value
    assert (start.inputs, start.states) == (yard.inputs, yard.states)


def exercise(yard, now):
    """Bring everything home, work it all once, and return what that did."""
    yard.command(now, dict.fromkeys(STATION.outputs, 0))
    yard.drive(now + 1, "V1", "SP BS")
    yard.drive(now + 1, "Vk1", "SP")
    yard.advance(now + 50)
    assert yard.next_due == math.inf
    yard.drain()
    before = dict(yard.inputs), dict(yard.states)
    commands = {"V1": "SM BS", "Vk1": "SM", "S": "ČP KZP Ž2P", "Se1": "MP BP", "EZ1": "P"}
    for unit, relays in (commands | {"P1": "W", "P2": "W", "PSt1": "O"}).items():
        yard.drive(now + 50, unit, relays)
    for offset, method in ((51, yard.occupy), (52, yard.vacate)):
        for section in STATION.sections:
            method(now + offset, section)
    yard.advance(now + 100)
    return before, [(round(c.time - now, 6), *c[1:]) for c in yard.drain()]


SOUND = exercise(Yard(STATION), 0)


@settings(max_examples=200)
@given(RUNS)
def test_after_restore_the_field_behaves_as_new(run):
    yard, now = play(run)
    yard.restore(now)
    assert yard.faults == []
    assert exercise(yard, now) == SOUND


@settings(max_examples=200)
@given(RUNS)
def test_after_repair_all_and_a_counter_reset_the_field_behaves_as_new(run):
    yard, now = play(run)
    yard.repair_all(now)
    for section in STATION.sections:
        yard.vacate(now, section)
    yard.drive(now + 1, "AC")
    yard.drive(now + 2, "AC", "RES")
    assert exercise(yard, now + 3) == SOUND
