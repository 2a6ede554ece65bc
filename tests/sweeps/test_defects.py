"""Every planted defect against the whole suite."""

import pytest

from bench.virtual.defects import DEFECTS
from tests.support.defects import class_of, home_of
from tests.support.playing import station
from tests.support.practices import BAREST_DESK
from tests.support.suites import (
    bundled_suite,
    characterised,
    dangers,
    declaring,
    listed,
    on_new_units,
    suite,
)
from tests.support.telling import left_of_results

UNSAFE = [defect for defect in DEFECTS if class_of(defect) == "safety"]
SAFE_IF_SILENT = "stored-route"
"""With no refusal to go back on, it is a unit that stores routes."""


@pytest.mark.parametrize("defect", DEFECTS)
def test_it_gives_at_most_three_nonconformities_and_the_first_has_its_class(defect):
    results = list(on_new_units(bundled_suite(home_of(defect)), defects=[defect]))
    found = listed(results)
    print(*(f"{entry.kind} {entry.requirement}: {entry.text}" for entry in found), sep="\n")
    assert 1 <= len(found) <= 3
    assert found[0].kind == class_of(defect)
    assert not left_of_results(station(home_of(defect)).station, results), "not told in Czech"


@pytest.mark.parametrize("declared", ["declared", "undeclared"])
@pytest.mark.parametrize("defect", DEFECTS)
def test_with_the_barest_desk_it_is_called_unsafe_only_if_it_is(defect, declared):
    bare = declaring(home_of(defect), *BAREST_DESK)
    scenarios = suite(bare) if declared == "declared" else bundled_suite(home_of(defect))
    results = on_new_units(scenarios, unit_station=bare.station, defects=[defect])
    assert any(dangers(results)) == (defect in UNSAFE and defect != SAFE_IF_SILENT)


@pytest.mark.parametrize("desk", [(), BAREST_DESK], ids=["whole", "barest"])
@pytest.mark.parametrize("defect", UNSAFE)
def test_what_characterise_prints_does_not_let_it_pass(defect, desk):
    rig = {"unit_station": declaring(home_of(defect), *desk).station, "defects": [defect]}
    source, _ = characterised(declaring(home_of(defect)), **rig)
    assert any(dangers(on_new_units(suite(source), **rig))) or (desk and defect == SAFE_IF_SILENT)
