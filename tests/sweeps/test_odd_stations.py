"""Whole suites of the stations that were made to be awkward."""

from pathlib import Path

from tests.suites.running import ODD, bench
from tests.support.suites import bundled_suite, not_passed, on_new_units


def test_an_awkward_station_raises_no_false_alarm():
    assert not_passed(on_new_units(bundled_suite(ODD))) == []


def test_a_station_without_routes_leaves_no_survivor():
    assert "; 0 survived." in bench("mutate", Path(ODD).with_name("one_point")).stdout
