"""Errors of logic that show on the station `passing_loop`."""

import math

from bench.virtual import aspects, commands
from bench.virtual.element import CYCLE
from bench.virtual.points import Point
from bench.virtual.routes import Route
from bench.virtual.signals import Distant, Signal
from tests.sweeps.blind.planting import instead_of

# Points


@instead_of(Point, "check_free")
def emergency_throw_skips_locks(sound, point, *, emergency=False, **kwargs):
    if not (emergency and point.section.occupied and not point.lost):
        sound(point, emergency=emergency, **kwargs)


@instead_of(Point, "check_free")
def route_overrides_zav(sound, point, *, by_operator=False, **kwargs):
    locked = point.emergency_locked
    point.emergency_locked = locked and by_operator
    try:
        sound(point, by_operator=by_operator, **kwargs)
    finally:
        point.emergency_locked = locked


@instead_of(Point, "check_free")
def reversal_under_vehicle(sound, point, *, emergency=False, **kwargs):
    sound(point, emergency=emergency or point.target is not None, **kwargs)


@instead_of(Point, "step")
def failed_throw_stays_powered(sound, point, now):
    sound(point, now)
    if point._failure == "not-moving":
        point.drive("SM" if point.position == "plus" else "SP", True)
        point.drive("BS", True)


@instead_of(Point, "sense")
def restart_clears_cut_through(sound, point):
    if getattr(point, "was_lost", False) and not point.lost:
        point.cut_through = False
    point.was_lost = point.lost
    sound(point)


# Signals


@instead_of(Signal, "call_on")
def call_on_timer_needs_route(sound, signal, now):
    sound(signal, now)
    if signal.route is None:
        signal._call_on_until = math.inf


@instead_of(Signal, "_proof")
def lower_yellow_proved_once(sound, signal, lamp):
    latched = signal.name == "L" and lamp == "lower-yellow" and signal._open
    return (latched and signal.lamps[lamp].on) or sound(signal, lamp)


@instead_of(Signal, "_tell_announcers")
def call_on_announced(sound, signal, speed):
    sound(signal, 40 if signal._lights == aspects.CALL_ON else speed)


@instead_of(Signal, "_tell_announcers")
def restriction_not_passed_back(sound, signal, speed):
    announcers = signal.announcers
    if speed < signal.speed:
        signal.announcers = [other for other in announcers if isinstance(other, Distant)]
    sound(signal, speed)
    signal.announcers = announcers


@instead_of(Route, "lock")
def speed_left_from_last_route(sound, route, now):
    sound(route, now)
    if not route.shunt:
        own = route.speed
        route.speed = max(own, getattr(route.signal, "last_speed", own))
        route.signal.last_speed = own


@instead_of(Route, "_consist_passing")
def shunt_held_by_wagons_behind(sound, route):
    return sound(route) or (route.shunt and any(section.occupied for section in route._behind))


# Setting and releasing routes


@instead_of(commands, "in_conflict")
def cancelled_route_excludes_nothing(sound, new, old, practice):
    if old.cancelled and new.signal is not old.signal:
        return any(old.points.get(point, lie) != lie for point, lie in new.points.items())
    return sound(new, old, practice)


@instead_of(Route, "_due")
def exit_takes_shunt_delay(sound, route):
    due = sound(route)
    if route.signal.name == "S2" and route.cancelled:
        return min(due, route._cancelled_at + route._practice.cancel_shunt)
    return due


@instead_of(Route, "release_in_emergency")
def second_nuz_releases(sound, route, now):
    running = route._nuz_due < math.inf
    sound(route, now)
    if running:
        route._nuz_due = now + CYCLE


@instead_of(Route, "cancel")
def cancel_at_stop_is_immediate(sound, route, now):
    at_stop = route.stopped and not route.ending
    sound(route, now)
    if at_stop:
        route._signalled = False


@instead_of(Route, "_done_with")
def vanished_train_frees_route(sound, route):
    reached = route.passage.reached
    if len(reached) == 1 and not reached[0].occupied:
        return list(route.locked)
    return sound(route)
