"""Points that are coupled in pairs: plus to plus, or plus to minus."""

from collections.abc import MutableMapping, Sequence
from dataclasses import replace
from typing import cast

from bench.config.station.source import Source
from field_sim.layout import Point, Route, Station

_Points = MutableMapping[str, Point]


def couple(source: Source, points: _Points) -> None:
    """Set `coupled` and `opposite` on both points of each pair."""
    for name in [name for name, point in points.items() if point.coupled]:
        point = points[name]
        partner, keys = points[point.coupled or ""], source.at(name, "coupled")
        if partner.name == name:
            source.error(keys, f"{name} is coupled to itself", "Name the other point.")
            points[name] = replace(point, coupled=None)
        elif partner.coupled not in (None, name):
            source.error(
                keys,
                f"{name} is coupled to {partner.name}, which is coupled to {partner.coupled}",
                "Points are coupled in pairs.",
            )
        elif partner.opposite != point.opposite and _both_give(source, point, "opposite"):
            message = f"{name} and {partner.name} are coupled, but differ in `opposite`"
            source.error(keys, message, "State it on one of them.")
        elif point.opposite or partner.opposite:
            if not _turn(source, points, name):
                message = f"{name} and {partner.name} are coupled plus to minus, but have one home"
                source.error(keys, message, "Give `home` on one of them.")
        elif partner.home != point.home:
            source.error(
                keys,
                f"{name} and {partner.name} are coupled, but their home positions differ",
                "Give both the same home, or write `opposite: yes`.",
            )
        else:
            points[partner.name] = replace(partner, coupled=name)
    named = {point.coupled for point in points.values()}
    for name, point in points.items():
        if point.opposite and name not in named and not _gives(source, name, "coupled"):
            message = f"{name} has `opposite`, but is coupled to no point"
            source.error(source.at(name, "opposite"), message, "Name one with `coupled`.")


def couple_as_run_over(source: Source, station: Station, routes: Sequence[Route]) -> None:
    """Turn, in `station.points`, each pair that does not state `opposite` but must be so.

    That takes a track plan, against which the routes are then checked.
    """
    points = cast(_Points, station.points)
    for name in list(points) if station.has_topology else ():
        point = points[name]
        partner = points.get(point.coupled or "")
        if not partner or partner.coupled != name or point.opposite:
            continue
        pair = (name, partner.name)
        holds = [{**r.flank, **r.overlap_points, **r.points} for r in routes]
        alike = any(name in held and held[name] == held.get(partner.name) for held in holds)
        over = [r for r in routes if all(p in r.points for p in pair)]
        if alike or not over or any(_gives(source, each, "opposite") for each in pair):
            continue
        if _turn(source, points, name):
            source.warn(
                source.at(name),
                f"{name} and {partner.name} are taken to be coupled plus to minus, as "
                f"{over[0].name} runs over them, with {partner.name} at home in "
                f"{points[partner.name].home}",
                "Write `opposite: yes` on one of them.",
            )


def _gives(source: Source, name: str, key: str) -> bool:
    return source.value(source.at(name, key)) is not None


def _both_give(source: Source, point: Point, key: str) -> bool:
    return _gives(source, point.name, key) and _gives(source, point.coupled or "", key)


def _turn(source: Source, points: _Points, name: str) -> bool:
    """Couple a pair plus to minus, if their homes allow. One with no `home` follows the other."""
    first, second = points[name], points[points[name].coupled or ""]
    if first.home == second.home and _both_give(source, first, "home"):
        return False
    if _gives(source, second.name, "home"):
        first, second = second, first
    points[first.name] = first = replace(first, coupled=second.name, opposite=True)
    home = first.partner_at(first.home)
    points[second.name] = replace(second, coupled=first.name, opposite=True, home=home)
    return True
