"""Thirty wrong units, model-written with no sight of the suites or the monitors."""

from tests.sweeps.blind.planting import Plant

from . import junction_errors, loop_errors

UNITS: dict[str, tuple[str, str, str, Plant]] = {
    name: (station, *error)
    for station, module in (("passing_loop", loop_errors), ("junction", junction_errors))
    for name, error in module.ERRORS.items()
}
"""By name: the station, the link, what is wrong and how to reach it, and the plant."""
