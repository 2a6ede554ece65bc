"""Routes that stand for the others, where a state can be reached in many ways.

Every route is tried in every state. A second or third way into a state tests the unit's logic
and not that route's data, so it is tried on enough routes to have each feature on each kind.
"""

from collections.abc import Sequence

from bench.suites.generate.table import Table, points_of
from field_sim.layout import Route


def _features(table: Table, route: Route) -> set[tuple[str, str]]:
    station = table.station
    points = [station.points[name] for name in points_of(route)]
    sections = [station.sections[name] for name in route.sections]
    has = {
        "ends at a signal" if route.to in station.signals else "ends at a section": True,
        "has a speed" if route.speed else "is for line speed": True,
        f"starts at a {station.signals[route.signal].kind} signal": True,
        "has a speed of its own": route.speed in station.signals[route.signal].speeds,
        "next repeats": route.to in station.signals and station.signals[route.to].repeats,
        "flank": route.flank,
        "overlap": route.overlap or route.overlap_points,
        "fouling": route.fouling,
        "crossing": route.crossings,
        "key": route.key_locks,
        "wire": route.requires,
        "conflicts": table.listed[route.name],
        "approach": table.detected(*route.approach),
        "long approach": route.approach[1:],
        "long": table.detected(*route.sections)[2:],
        "points": points,
        "coupled": any(point.coupled for point in points),
        "plus to minus": any(point.opposite for point in points),
        "one motor": any(point.motor == "partner" for point in points),
        "hand point": any(point.by_hand for point in points),
        "late crossing": any(
            station.crossings[name].closes == "approach" for name in route.crossings
        ),
        "derailer": any(point.kind == "derailer" for point in points),
        "panel": any(point.name in table.panel_of for point in points),
        "diamond": any(diamond.section in route.sections for diamond in station.diamonds.values()),
        **{f"detection {section.detection}": True for section in sections},
    }
    return {(route.kind, feature) for feature, so in has.items() if so}


def typical_routes(table: Table, routes: Sequence[Route]) -> set[str]:
    left = {route.name: _features(table, route) for route in routes}
    chosen = set()
    while any(left.values()):
        best = max(left, key=lambda name: len(left[name]))
        chosen.add(best)
        left = {name: features - left[best] for name, features in left.items()}
    return chosen


def toured_routes(table: Table, routes: Sequence[Route]) -> list[Route]:
    """Of each kind, the one on which most can happen."""

    def scope(route: Route) -> tuple[object, ...]:
        near, seen = table.detected(*route.approach), table.detected(*route.sections)
        own = any(table.station.points[point].section in seen[1:] for point in route.points)
        calls = table.has(route.signal, "KBP")
        return bool(near), calls, bool(seen[2:]), own, not route.crossings, -len(points_of(route))

    kinds = ([route for route in routes if route.kind == kind] for kind in ("train", "shunt"))
    return [max(own, key=scope) for own in kinds if own]


def toured_points(table: Table) -> set[str]:
    """One of each sort."""
    sorts: dict[object, str] = {}
    for point in table.station.points.values():
        if table.detected(point.section) and table.machines(point.name):
            sorts.setdefault((point.kind, bool(point.coupled), point.opposite), point.name)
    return set(sorts.values())
