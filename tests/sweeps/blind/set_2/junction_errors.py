"""Errors of logic that show on the station `junction`."""

from dataclasses import replace

from bench.virtual import commands
from bench.virtual.crossings import Crossing
from bench.virtual.element import PlainInput
from bench.virtual.local import KeyLock
from bench.virtual.points import Point
from bench.virtual.routes import Route
from bench.virtual.signals import Signal
from tests.sweeps.blind.planting import instead_of, together

# Routes and points


@instead_of(commands, "in_conflict")
def conflict_list_cut_short(sound, new, old, practice):
    plans = new.plan, old.plan
    new.plan = replace(new.plan, conflicts=new.plan.conflicts[:3])
    old.plan = replace(old.plan, conflicts=())
    found = sound(new, old, practice)
    new.plan, old.plan = plans
    return found


@instead_of(Route, "_release")
def first_release_frees_shared_point(sound, route, sections):
    held = list(route.points)
    sound(route, sections)
    for point in held:
        while point not in route.points and point.routes:
            del point.routes.pop().points[point]


@instead_of(Route, "broken")
def derailer_detection_not_asked(sound, route, **kwargs):
    points = route.points
    route.points = {
        point: lie
        for point, lie in points.items()
        if not (point.derailer and point.name in route.plan.flank and not point.handed_over)
    }
    reason = sound(route, **kwargs)
    route.points = points
    return reason


@instead_of(PlainInput, "has")
def lost_consent_keeps_value(sound, wire, value):
    known = vars(wire).setdefault("known", {})
    if not wire.lost:
        known[value] = sound(wire, value)
    return known.get(value, False)


# Signals


@instead_of(Signal, "_proceed")
def forty_announced_as_sixty(sound, signal, here, ahead):
    return sound(signal, here, 60 if signal.name == "2S" and ahead == 40 else ahead)


@instead_of(Signal, "_choose")
def shunt_route_shows_train_aspect(sound, signal, held):
    aspect = sound(signal, held)
    if aspect and signal.name == "L3" and signal.route.shunt:
        return signal._proceed(40, 0)
    return aspect


# Crossings, key locks and panels


@instead_of(Crossing, "_closes_for")
def _open_when_cancelled(sound, crossing, route):
    return not route.cancelled and sound(crossing, route)


@instead_of(Route, "cancel")
def _wake_crossings(sound, route, now):
    sound(route, now)
    for crossing in route.crossings:
        crossing.touch()


crossing_opens_at_cancel = together(_open_when_cancelled, _wake_crossings)


@instead_of(Crossing, "_proved")
def closed_crossing_stays_proved(sound, crossing, *, closed):
    latched = closed and crossing.state == "closed" and crossing._warning.on and not crossing.lost
    return latched or sound(crossing, closed=closed)


@instead_of(KeyLock, "secure")
def zuk_counts_as_key_returned(sound, key_lock):
    withdrawn = key_lock._lent and not (key_lock._release.on or key_lock.lost)
    if withdrawn and not key_lock._key_locked():
        key_lock.taken_as_back = True
    elif key_lock._key_locked() or key_lock._release.on:
        key_lock.taken_as_back = False
    return sound(key_lock) or (getattr(key_lock, "taken_as_back", False) and not key_lock.lost)


@instead_of(Point, "_follow_panel")
def buttons_live_after_return(sound, point, now):
    states = [(panel, panel._offered, panel._taken) for panel in point.panels]
    for panel in point.panels:
        if panel.working or getattr(panel, "has_worked", False):
            panel.has_worked = panel._offered = panel._taken = True
    sound(point, now)
    for panel, offered, taken in states:
        panel._offered, panel._taken = offered, taken
