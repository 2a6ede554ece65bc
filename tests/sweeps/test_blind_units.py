"""Unsafe errors that were written by a model which had not seen the generator or the monitors."""

from importlib import import_module

import pytest

from tests.support.suites import bundled_suite, dangers, on_new_units

UNITS = {
    f"set_{number}-{name}": unit
    for number in range(1, 6)
    for name, unit in import_module(f"tests.sweeps.blind.set_{number}.units").UNITS.items()
}


@pytest.mark.parametrize("name", UNITS)
def test_it_is_called_unsafe(name, monkeypatch):
    where, _, _, plant = UNITS[name]
    scenarios = bundled_suite(where)
    plant(monkeypatch)
    assert any(dangers(on_new_units(scenarios)))
