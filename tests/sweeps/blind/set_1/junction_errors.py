"""Errors of logic that show on the station `junction`."""

from bench.virtual import aspects
from bench.virtual.crossings import Crossing
from bench.virtual.local import KeyLock, Panel
from bench.virtual.points import Point
from bench.virtual.routes import Route
from bench.virtual.sections import Section
from bench.virtual.signals import Signal
from tests.sweeps.blind.planting import instead_of

# Routes and points


@instead_of(Route, "_ran_over")
def flank_freed_with_first_section(sound, route, point):
    return point.name in route.plan.flank or sound(route, point)


@instead_of(Route, "broken")
def overlap_not_supervised(sound, route, **kwargs):
    overlap = route.overlap
    if route.permits:
        route.overlap = []
    reason = sound(route, **kwargs)
    route.overlap = overlap
    return reason


@instead_of(Point, "operate")
def partner_occupancy_unchecked(sound, point, now, target, *, emergency):
    skips = point.partner is not None and not point.section.occupied
    sound(point, now, target, emergency=emergency or skips)


@instead_of(Section, "sense")
def lost_section_keeps_state(sound, section):
    sound(section)
    section.occupied = section.last_seen_occupied


# Signals


@instead_of(Signal, "_proceed")
def burnt_bar_takes_other_bar(sound, signal, here, ahead):
    if here == 60 and "yellow-bar" in signal._burnt:
        here = 80
    return sound(signal, here, ahead)


@instead_of(Signal, "_tell_announcers")
def shunt_aspect_announced(sound, signal, speed):
    shunting = signal._open and signal._lights == aspects.SHUNT.lights
    sound(signal, 40 if shunting else speed)


# Crossings, key locks and panels


@instead_of(Crossing, "leave")
def first_train_opens_crossing(sound, crossing, route, sections):
    sound(crossing, route, sections)
    crossing.let_go = list(crossing.routes)


@instead_of(Route, "_in_place")
def barriers_off_top_count_as_down(sound, route):
    crossings = route.crossings
    route.crossings = [c for c in crossings if c.read("KU") or not c.read("KW")]
    in_place = sound(route)
    route.crossings = crossings
    return in_place


@instead_of(KeyLock, "release")
def key_freed_once_entered(sound, key_lock, now):
    routes = key_lock.routes
    key_lock.routes = [route for route in routes if not route.passage.entered]
    try:
        sound(key_lock, now)
    finally:
        key_lock.routes = routes


@instead_of(Panel, "central")
def panel_central_before_return(sound, panel):
    return not (panel._offered or panel.lost)
