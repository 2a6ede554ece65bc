"""The words that `expect UNIT ...` may use."""

from field_sim.changes import FieldError
from field_sim.elements import class_of
from field_sim.layout import Station


def states_of(station: Station, unit: str) -> tuple[str, ...]:
    """The values that the facet `state` of an element can take; none for a diamond."""
    if unit not in station.kinds:
        raise FieldError(f"the station has no element {unit}", unit, station.kinds)
    return class_of(station, unit).states(station, unit)
