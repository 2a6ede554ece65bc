"""A copy of the logic, filled in as it is used, is as good as the logic itself."""

import copy
import gc
import pickle

import pytest

from bench.rigs import simulated
from bench.rigs.running import at_rest
from bench.rigs.simulated import SimulatedRig
from bench.virtual.copying import copy_of
from bench.virtual.element import Element
from tests.support.defects import BRANCH_LINE
from tests.support.playing import events_of, scenario, station
from tests.support.suites import suite


def same_events_as_whole_units(where, every, monkeypatch):
    source, rig = station(where), SimulatedRig(link="direct")
    scenarios = [s for s in suite(source) if "cassettes" not in s.tags][::every]
    # Backwards, so that what one scenario left behind would meet another than in a run.
    on_copies = [events_of(each, rig) for each in scenarios[::-1]][::-1]
    monkeypatch.setattr(simulated, "copy_of", lambda logic: at_rest(source.station))
    for each, events in zip(scenarios, on_copies, strict=True):
        assert events == events_of(each, rig), each.name
        assert events[-2]["verdict"] == "pass"


@pytest.mark.parametrize("where", ["passing_loop", BRANCH_LINE], ids=["loop", "line"])
def test_scenarios_record_the_same_on_a_copy(where, monkeypatch):
    """A sweep has every scenario of every station."""
    same_events_as_whole_units(where, 15, monkeypatch)


def _set_route(logic, route="S-2K"):
    assert logic.ask_for(0.0, route) is None
    logic.advance(1.0)
    return bytes(logic.outputs), copy.deepcopy(logic.screen())


def test_the_original_is_left_as_it_was():
    logic = at_rest(station("passing_loop").station)
    before, resting = pickle.dumps(logic), bytes(logic.outputs)
    assert _set_route(copy_of(logic))[0] != resting
    assert pickle.dumps(logic) == before


def test_a_scenario_that_ends_with_a_clear_signal_leaves_nothing_for_the_next(monkeypatch):
    """Neither in the unit at rest, nor in what the monitors know of the start."""
    logic = at_rest(station("passing_loop").station)
    monkeypatch.setattr(simulated, "at_rest", lambda _: logic)
    rig, before = SimulatedRig(link="direct"), pickle.dumps(logic)
    clears = scenario("operator S-2K SET\nexpect S proceed within 20s\nwait 3s")
    first = events_of(clears, rig)
    assert first[-2]["verdict"] == "pass"
    assert pickle.dumps(logic) == before
    assert events_of(clears, rig) == first


def test_a_copy_of_a_copy_that_has_a_route():
    """As a JOP's menu makes it."""
    loop = station("passing_loop").station
    first, whole = copy_of(at_rest(loop)), at_rest(loop)
    for logic in (first, whole):
        _set_route(logic)
    second = copy_of(first)
    assert second.ask_for(1.0, "S-1K") == whole.ask_for(1.0, "S-1K") is not None
    for logic in (second, whole):
        assert logic.command(1.0, "S", "RC") is None
        logic.advance(400.0)
    assert second.screen() == whole.screen() != first.screen()


def test_an_element_is_copied_only_when_it_is_used():
    def elements():
        return sum(issubclass(type(each), Element) for each in gc.get_objects())

    logic = at_rest(station("junction").station)
    gc.collect()
    before, twin = elements(), copy_of(logic)
    assert elements() == before
    name = next(iter(logic.elements.key_locks))
    assert twin.command(0.0, name, "UK") is None
    assert elements() == before + 1
