"""Finds the rails on which a new train is put down."""

from typing import NamedTuple

from field_sim.changes import FieldError
from field_sim.layout import END, Station
from field_sim.topology import Lies, Run, Topology, topology_of
from field_sim.trains.body import Leg, outside
from field_sim.trains.vehicles import Consist


class Place(NamedTuple):
    """Where a train's head is: in a section, at a chainage, or both."""

    section: str | None = None
    chainage: float | None = None
    heading: str = "up"
    """`up` or `down` the chainage, or the section, point or signal that the train faces."""


def locate(station: Station, place: Place) -> tuple[str, bool]:
    """The head's section, and whether the train faces up. Needs no state of the field."""
    if not station.has_topology:
        raise FieldError("trains need the station's topology: tip, plus, minus and tracks")
    topology = topology_of(station)
    section = _section(station, topology, place)
    if place.heading in ("up", "down"):
        return section, place.heading == "up"
    distances = {up: _steps(station, section, up, place.heading) for up in (True, False)}
    ways = sorted((steps, up) for up, steps in distances.items() if steps is not None)
    if not ways:
        raise FieldError(f"no way leads from {section} towards {place.heading}; say up or down")
    return section, ways[0][1]


def _section(station: Station, topology: Topology, place: Place) -> str:
    names = list(station.sections)
    if place.section is not None:
        if (section := station.section_of(place.section)) is None:
            raise FieldError(f"the station has no section {place.section}", place.section, names)
        names = [section]
    elif place.chainage is None:
        raise FieldError("say where the train is: on SECTION, at km 60.0, or both")
    if place.chainage is None:
        return names[0]
    spans = {name: topology.span(name) for name in names}
    found = [name for name, (low, high) in spans.items() if low <= place.chainage <= high]
    if not found:
        low, high = min(s[0] for s in spans.values()), max(s[1] for s in spans.values())
        what = place.section or "the station"
        raise FieldError(f"{place.chainage:g} m is outside {what}, which is {low:g} to {high:g} m")
    if len(found) == 2:
        lower, upper = sorted(found, key=spans.__getitem__)
        if spans[lower][1] == spans[upper][0]:  # On a joint, which the head has not yet passed.
            return lower if locate(station, Place(lower, None, place.heading))[1] else upper
    if len(found) > 1:
        raise FieldError(f"{place.chainage:g} m is in {' and '.join(found)}; add `on {found[0]}`")
    return found[0]


def _steps(station: Station, section: str, up: bool, goal: str) -> int | None:
    """How many tracks lie between a section and `goal`, going one way over any points."""
    topology = topology_of(station)
    goal_section = station.section_of(goal)
    if goal_section is None and goal not in station.signals:
        valid = ["up", "down", *station.sections, *station.points, *station.signals]
        raise FieldError(f"the station has no section, point or signal {goal}", goal, valid)
    runs = [Run(track, up) for track in topology.tracks_of(section)]
    steps = dict.fromkeys(runs, 0)
    for run in runs:
        if run == topology.approaches.get(goal) or section != run.track.section == goal_section:
            return steps[run]
        for way in topology.exits(run):
            if way.run not in steps:
                steps[way.run] = steps[run] + 1
                runs.append(way.run)
    return None


def lay(station: Station, place: Place, consist: Consist, moving: bool, lies: Lies) -> list[Leg]:
    """The legs under a train whose head is at odometer reading 0.

    With no chainage, a standing train is drawn up to the section's far end, and a moving one
    is as far back in the section as it fits.
    """
    section, up = locate(station, place)
    low, high = topology_of(station).span(section)
    if place.chainage is None:
        along = max(high - low - consist.signal_margin, (high - low) / 2)
        along = min(along, consist.length) if moving else along
        chainage = low + along if up else high - along
    else:
        chainage = place.chainage
    failure = FieldError(f"no track of {section} is at {chainage:g} m")
    for track in topology_of(station).tracks_of(section):
        along = chainage - track.start if up else track.start + track.length - chainage
        if -1e-6 <= along <= track.length + 1e-6:
            try:
                if track.leg in ("plus", "minus") and lies(track.element) != track.leg:
                    raise FieldError(f"{track.element} does not lie for the train")
                return _back_from(station, Leg(-along, Run(track, up)), -consist.length, lies)
            except FieldError as error:
                failure = error
    raise failure


def _back_from(station: Station, front: Leg, tail: float, lies: Lies) -> list[Leg]:
    topology = topology_of(station)
    legs = [front]
    while (leg := legs[0]).start > tail + 1e-6 and leg.section != END:
        ways = topology.exits(leg.run.back)
        way = topology.after(leg.run.back, lies)
        if way and (not way.point or lies(way.point) == way.leg):
            run = way.run.back
            legs[0] = leg._replace(point=way.point)
        elif ways:
            raise FieldError(f"the train would stand on {ways[0].point}, which does not lie for it")
        elif station.sections[leg.section].open_line:
            run = outside(leg.run.back).back
        else:
            raise FieldError(
                f"the train is {-tail:g} m long, and its tail would be {leg.start - tail:.0f} m "
                f"beyond the end of {leg.section}. If the line goes on, mark that section open_line"
            )
        if any(run.track is other.run.track for other in legs):
            raise FieldError(f"the train is {-tail:g} m long, and would meet its own tail")
        legs.insert(0, Leg(leg.start - run.track.length, run))
    return legs
