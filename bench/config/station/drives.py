"""What moves each point and what proves where it lies, and what that asks of a route's row."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from bench.config.station.routes import SIGNS, Row
from bench.config.station.source import Source
from field_sim.layout import Point, Route, Station

_MOTOR, _DETECTION = frozenset({"SP", "SM"}), frozenset({"KP", "KM"})


def driven(
    source: Source, station: Station, roles: Mapping[str, Collection[str]]
) -> dict[str, Point]:
    """The points, as the relays in `roles` make them."""

    def has(name: str | None, relays: frozenset[str]) -> bool:
        return not relays.isdisjoint(roles.get(name or "", ()))

    points = {}
    for name, point in station.points.items():
        partner = station.points.get(point.coupled or "")
        undetected = not has(name, _DETECTION)
        if has(name, _MOTOR) or (partner and has(partner.name, _MOTOR)):
            if point.key_lock:
                message = f"{name} has a key lock, but a motor moves it"
                remedy = "A hand point has no SP or SM: remove `key_lock`, or those rows."
                source.error(source.at(name, "key_lock"), message, remedy)
            if partner and not has(name, _MOTOR):
                point = replace(point, motor="partner", throw_time=partner.throw_time)
                point = replace(point, detection="partner") if undetected else point
        else:
            key = _key_lock(station, point)
            point = replace(point, motor="none", key_lock=key)
            point = replace(point, detection="none") if key and undetected else point
        points[name] = point
    return points


def _key_lock(station: Station, point: Point) -> str | None:
    """As given on it or on its partner, or else the only one in their sections."""
    pair = [station.points[name] for name in point.pair_at(point.home)]
    found = [each.key_lock for each in pair if each.key_lock]
    near = [k.name for k in station.key_locks.values() if k.section in [p.section for p in pair]]
    return found[0] if found else near[0] if len(near) == 1 else None


def check_hand_points(station: Station, route: Route, row: Row) -> None:
    listed = {**route.flank, **route.overlap_points, **route.points}
    held = {p: w for n, way in listed.items() for p, w in station.points[n].pair_at(way).items()}
    for name, position in held.items():
        point, entry = station.points[name], f"{name}{SIGNS[position]}"
        unseen = point.detection == "none"
        if unseen and position != point.home:
            row.error(
                f"it needs {entry}, but {name} has no detection, and its key proves only "
                f"{name}{SIGNS[point.home]}",
                f"Add inputs {name}.KP and {name}.KM, or correct its `home`.",
            )
        elif point.key_lock and point.key_lock not in route.key_locks:
            on_sight = route.kind == "shunt" and not unseen
            if "requires" not in row.unread and not on_sight:
                row.error(
                    f"nothing holds the hand point {entry} while the route is set",
                    f"Add {point.key_lock} to `requires`.",
                    warning=not unseen,
                )
