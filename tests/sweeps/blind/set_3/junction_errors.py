"""Errors of logic that show on the station `junction`."""

from bench.virtual.crossings import Crossing
from bench.virtual.elements import Elements
from bench.virtual.local import KeyLock, Panel
from bench.virtual.points import Point
from bench.virtual.routes import Route
from bench.virtual.sections import Section
from bench.virtual.signals import Signal
from tests.sweeps.blind.planting import instead_of, together

BARS = ("yellow-bar", "green-bar", "second-green-bar")

# Routes, points and sections


@instead_of(Point, "check_free")
def route_throws_occupied_flank(sound, point, *, emergency=False, by_operator=False):
    sound(point, emergency=emergency or not by_operator, by_operator=by_operator)


@instead_of(Route, "_ran_over")
def point_freed_by_wrong_section(sound, route, point):
    if route.name == "1L-3K" and point.name == "V7":
        return all(section.name != "X1K" for section in route.locked)
    return sound(route, point)


@instead_of(Route, "step")
def overlap_freed_at_entry(sound, route, now):
    sound(route, now)
    if route.passage.entered:
        route.overlap = []
        for point in [p for p in route.points if p.name in route.plan.overlap_points]:
            del route.points[point]
            point.routes.remove(route)
            point.touch()


@instead_of(Elements, "_points")
def _share_detection(sound, elements):
    points = sound(elements)
    if "V2" in points and points["V2"].partner:
        points["V2"].ins = points["V2"].partner.ins
        points["V2"].partner.follower = points["V2"]
    return points


@instead_of(Point, "sense")
def _tell_follower(sound, point):
    sound(point)
    if follower := getattr(point, "follower", None):
        sound(follower)
        follower.touch()


coupled_pair_detected_once = together(_share_detection, _tell_follower)


@instead_of(Section, "reset")
def reset_counts_as_clear(sound, section, now):
    sound(section, now)
    if not section.lost:
        section.occupied = section.last_seen_occupied = False


# Signals


@instead_of(Signal, "_proof")
def dark_bar_not_proved(sound, signal, lamp):
    unwatched = lamp in BARS and not signal.lamps[lamp].on
    return not unwatched and sound(signal, lamp)


# Crossings, key locks and panels


@instead_of(Crossing, "leave")
def nuz_opens_crossing_under_train(sound, crossing, route, sections):
    sound(crossing, route, [] if route.ending else sections)


@instead_of(Crossing, "read")
def road_lights_not_proved(sound, crossing, role, *args):
    if role == "KW" and crossing._warning.on:
        return True
    return sound(crossing, role, *args)


@instead_of(KeyLock, "release")
def shunt_route_holds_no_key(sound, key_lock, now):
    routes = key_lock.routes
    key_lock.routes = [route for route in routes if not route.shunt]
    try:
        sound(key_lock, now)
    finally:
        key_lock.routes = routes


def _without_stopped_routes(points, action):
    before = [(point, point.routes) for point in points]
    for point, routes in before:
        point.routes = [route for route in routes if not route.stopped]
    try:
        action()
    finally:
        for point, routes in before:
            point.routes = routes


@instead_of(Panel, "offer")
def _offer_at_stop(sound, panel):
    _without_stopped_routes(panel.points, lambda: sound(panel))


@instead_of(Point, "_follow_panel")
def _obey_panel_at_stop(sound, point, now):
    _without_stopped_routes([point], lambda: sound(point, now))


panel_asks_signals_not_locks = together(_offer_at_stop, _obey_panel_at_stop)
