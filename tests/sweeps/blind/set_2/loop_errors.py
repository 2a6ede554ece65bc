"""Errors of logic that show on the station `passing_loop`."""

import math

from bench.virtual import commands
from bench.virtual.commands import Desk
from bench.virtual.element import Refusal
from bench.virtual.points import Point
from bench.virtual.routes import Route
from bench.virtual.signals import Distant, Signal
from tests.sweeps.blind.planting import instead_of, together

DETECTION_FILTER = 4.0

# Points


@instead_of(Point, "set_emergency_lock")
def zzav_frees_route_lock(sound, point, on):
    was_locked = point.emergency_locked
    sound(point, on)
    while was_locked and not on and point.routes:
        del point.routes.pop().points[point]


@instead_of(Point, "operate")
def emergency_throw_stays_armed(sound, point, now, target, *, emergency):
    sound(point, now, target, emergency=emergency or getattr(point, "armed", False))
    point.armed = emergency


@instead_of(Point, "check_free")
def stuj_frees_points(sound, point, **kwargs):
    routes = point.routes
    point.routes = [r for r in routes if not r.stopped or r.ending or r.passage.entered]
    try:
        sound(point, **kwargs)
    finally:
        point.routes = routes


@instead_of(Desk, "_element_menu")
def zrv_clears_every_point(sound, desk, now, unit):
    def clear_all():
        for point in desk._elements.points.values():
            point.clear_cut_through()

    menu = sound(desk, now, unit)
    return {**menu, "ZRV": clear_all} if "ZRV" in menu else menu


@instead_of(Point, "_supervise")
def timed_out_throw_counts_as_done(sound, point, now):
    target = point.target
    sound(point, now)
    if point._failure == "not-arrived":
        point.position = target


@instead_of(Point, "sense")
def _hold_position(sound, point):
    before = point.position
    sound(point)
    if before and not (point.position or point.target or point.lost) and point.routes:
        point.position = before
        point.held_until = getattr(point, "held_until", None) or math.inf
    else:
        point.held_until = None


@instead_of(Point, "step")
def _drop_position(sound, point, now):
    if getattr(point, "held_until", None):
        point.held_until = min(point.held_until, now + DETECTION_FILTER)
        if now < point.held_until:
            point.wake_at(point.held_until)
        else:
            point.position = point.held_until = None
    sound(point, now)


detection_loss_filtered = together(_hold_position, _drop_position)

# Signals


@instead_of(Distant, "step")
def _announce_route(sound, distant, now):
    main = distant.main
    proved = main.speed
    if main.route and main.alarms() and main.route._signalled and not main.route.ending:
        main.speed = main.route.speed
    sound(distant, now)
    main.speed = proved


@instead_of(Signal, "step")
def _wake_distants(sound, signal, now):
    sound(signal, now)
    for other in signal.announcers:
        if isinstance(other, Distant):
            other.touch()


distant_misses_lamp_failure = together(_announce_route, _wake_distants)


@instead_of(Signal, "stop")
def stuj_leaves_call_on(sound, signal):
    until = signal._call_on_until
    sound(signal)
    if not (signal.route and signal.route.ending):
        signal._call_on_until = until


@instead_of(Signal, "_all_settled")
def red_out_before_proof(sound, signal):
    return not signal._open or sound(signal)


# Setting and supervising routes


@instead_of(Route, "clear_again")
def _waive_last_section(sound, route):
    before = getattr(route, "waived", False)
    route.waived = route.sections[-1].occupied
    try:
        sound(route)
    except Refusal:
        route.waived = before
        raise


@instead_of(Route, "_must_be_clear")
def _skip_waived_section(sound, route):
    return route.sections[:-1] if getattr(route, "waived", False) else sound(route)


dn_waives_occupied_track = together(_waive_last_section, _skip_waived_section)


@instead_of(Route, "lock")
def _note_throws_under_way(sound, route, now):
    route.not_awaited = [point for point, lie in route.points.items() if point.target == lie]
    sound(route, now)


@instead_of(Route, "_in_place")
def _await_own_throws(sound, route):
    points = route.points
    route.points = {p: lie for p, lie in points.items() if p not in route.not_awaited}
    in_place = sound(route)
    route.points = points
    return in_place


waits_only_for_own_throws = together(_note_throws_under_way, _await_own_throws)


@instead_of(commands, "in_conflict")
def shunt_shares_track_with_train(sound, new, old, practice):
    shared = [section for section in new.sections if section in old.sections]
    if new.shunt and not old.shunt and shared == new.sections[-1:] == old.sections[-1:]:
        return False
    return sound(new, old, practice)


# Releasing routes


def _old_nuz_due(route):
    due = getattr(route.signal, "nuz_timers", {}).get(route.name, -math.inf)
    return due if due > route.asked_at else math.inf


@instead_of(Route, "release_in_emergency")
def _keep_nuz_timer(sound, route, now):
    sound(route, now)
    vars(route.signal).setdefault("nuz_timers", {})[route.name] = route._nuz_due


@instead_of(Route, "_due")
def _obey_old_nuz_timer(sound, route):
    return min(sound(route), _old_nuz_due(route))


nuz_timer_outlives_route = together(_keep_nuz_timer, _obey_old_nuz_timer)


@instead_of(Desk, "action")
def one_cancel_timer(sound, desk, now, unit, command, to):
    action = sound(desk, now, unit, command, to)
    if action is None or command != "RC":
        return action

    def cancel():
        running = [route for route in desk.routes.values() if route.cancelled]
        action()
        for new in [r for r in desk.routes.values() if r.cancelled and r not in running]:
            for old in running:
                old._nuz_due = min(old._nuz_due, new._due)

    return cancel


@instead_of(Route, "signalled")
def call_on_locks_no_approach(sound, route):
    if route.permits:
        sound(route)


@instead_of(Route, "step")
def _note_approach(sound, route, now):
    sound(route, now)
    if route._approached and not hasattr(route, "approached_at"):
        route.approached_at = now


@instead_of(Route, "_due")
def _count_from_approach(sound, route):
    due = sound(route)
    if route.cancelled and hasattr(route, "approached_at"):
        early = route.approached_at + route._practice.long_delay(route.plan.kind)
        return min(due, max(early, route._cancelled_at + route._practice.cancel_clear))
    return due


delay_counts_from_approach = together(_note_approach, _count_from_approach)
