"""The generated suites of the larger stations."""

import pytest

from bench.suites.generate.suite import generate
from benchmarks.generate import line_of_stations, timed
from tests.suites.running import generated, result, source


@pytest.mark.parametrize(("depth", "hours"), [("full", 16), ("table", 3)])
def test_the_junction_passes_on_one_unit_in_its_time(depth, hours):
    tests = [t for t in generate(source("junction").station, depth) if t.tags[0] != "cassettes"]
    clock, _, failed = timed(source("junction"), tests)
    assert (failed, clock <= hours * 3600) == ([], True)


def test_steps_for_each_route_do_not_grow_with_the_station():
    def steps(station):
        return sum(len(test.steps) for test in generate(station)) / len(station.routes)

    assert steps(line_of_stations(28, 3)) < 1.5 * steps(line_of_stations(7, 3))


def test_every_kind_of_element_passes_on_the_junction():
    stems = ("P1", "PSt1", "3K", "Vk1-", "V1-machine", "2S-", "B1L-3K-", "Se2-6K-", "all-")
    tests = [test for stem, test in generated("junction").items() if stem.startswith(stems)]
    tests = [test for test in tests if "routes" not in test.tags or "2S" not in test.stem]
    assert len(tests) > 20
    assert [r.reasons() for t in tests if (r := result("junction", t)).verdict != "pass"] == []
