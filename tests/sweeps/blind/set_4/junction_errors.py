"""Errors of logic and data that show on the station `junction`."""

import math

from bench.virtual.crossings import Crossing
from bench.virtual.elements import Elements
from bench.virtual.local import KeyLock, Panel
from bench.virtual.points import Point
from bench.virtual.routes import Route
from bench.virtual.sections import Section
from tests.sweeps.blind.planting import instead_of, together

LONGEST_CLOSURE = 120.0

# Routes, points and sections


@instead_of(Route, "_done_with")
def standing_wagons_count_as_arrival(sound, route):
    if route.shunt and route.passage.entered and not route.permits and route.sections[-1].occupied:
        return list(route.locked)
    return sound(route)


@instead_of(Route, "lock")
def consent_asked_only_at_set(sound, route, now):
    sound(route, now)
    route._wires = {}


@instead_of(Elements, "_points")
def _find_guard(sound, elements):
    points = sound(elements)
    if "V6" in points:
        points["V6"].guard = elements.sections["Vk1K"]
    return points


@instead_of(Point, "check_free")
def _ask_guard(sound, point, *, emergency=False, by_operator=False):
    guard = getattr(point, "guard", point.section)
    sound(point, emergency=emergency or not guard.occupied, by_operator=by_operator)


throw_asks_wrong_section = together(_find_guard, _ask_guard)


@instead_of(Section, "reset")
def reset_under_route(sound, section, now):
    routes = section.routes
    section.routes = [route for route in routes if not route.passage.entered]
    try:
        sound(section, now)
    finally:
        section.routes = routes


# Crossings


@instead_of(Crossing, "step")
def rising_barriers_count_as_closed(sound, crossing, now):
    sound(crossing, now)
    if crossing.state != "warning":
        crossing.was_closed = crossing.state == "closed"
    elif crossing._warning.on and getattr(crossing, "was_closed", False):
        crossing.state = "closed"


@instead_of(Crossing, "_closes_for")
def _unless_overdue(sound, crossing, route):
    return route not in getattr(crossing, "overdue", ()) and sound(crossing, route)


@instead_of(Crossing, "step")
def _time_closure(sound, crossing, now):
    dues = {route: route.asked_at + LONGEST_CLOSURE for route in crossing.routes}
    crossing.overdue = [route for route, due in dues.items() if due <= now]
    crossing.wake_at(min((due for due in dues.values() if due > now), default=math.inf))
    sound(crossing, now)


closure_times_out = together(_unless_overdue, _time_closure)


@instead_of(Crossing, "_closes_for")
def crossing_opens_behind_head(sound, crossing, route):
    road = route._road(crossing)
    head_is_past = road and road[-1] in route.passage.reached[:-1]
    return not head_is_past and sound(crossing, route)


# Key locks and panels


@instead_of(KeyLock, "secure")
def key_judged_by_contact_alone(sound, key_lock):
    return not key_lock.lost and key_lock._key_locked()


def _without_zav(points, action):
    held = [point for point in points if point.emergency_locked]
    for point in held:
        point.emergency_locked = False
    try:
        action()
    finally:
        for point in held:
            point.emergency_locked = True


@instead_of(Panel, "offer")
def _offer_over_zav(sound, panel):
    _without_zav(panel.points, lambda: sound(panel))


@instead_of(Point, "_follow_panel")
def _obey_panel_over_zav(sound, point, now):
    _without_zav([point], lambda: sound(point, now))


panel_ignores_zav = together(_offer_over_zav, _obey_panel_over_zav)


@instead_of(Point, "handed_over")
def derailer_stays_with_desk(sound, point):
    return not point.derailer and sound(point)
