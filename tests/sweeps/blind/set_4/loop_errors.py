"""Errors of logic and data that show on the station `passing_loop`."""

import math

from bench.virtual import commands
from bench.virtual.commands import Desk
from bench.virtual.core import Interlocking
from bench.virtual.element import CYCLE, Refusal
from bench.virtual.elements import Elements
from bench.virtual.points import Point
from bench.virtual.routes import Route
from bench.virtual.signals import Distant, Signal
from tests.sweeps.blind.planting import instead_of, together

ZAV_LIFE = 120.0
UNUSED_ROUTE_LIFE = 150.0

# Points and sections


@instead_of(Point, "operate")
def throw_command_clears_cut_through(sound, point, now, target, *, emergency):
    sound(point, now, target, emergency=emergency)
    point.clear_cut_through()


@instead_of(Point, "step")
def zav_lapses(sound, point, now):
    due = min(getattr(point, "zav_due", math.inf), now + ZAV_LIFE)
    point.emergency_locked = point.emergency_locked and now < due
    point.zav_due = due if point.emergency_locked else math.inf
    point.wake_at(point.zav_due)
    sound(point, now)


@instead_of(Route, "step")
def nuz_sends_points_home(sound, route, now):
    points = list(route.points)
    sound(route, now)
    if route.released and now >= route._nuz_due:
        for point in points:
            if point.heading == "minus" and not point.locked:
                point.throw(now, "plus")


@instead_of(Route, "_must_be_clear")
def _check_parallel_track(sound, route):
    sections = sound(route)
    if route.name == "L-2K":
        return [route.parallel_track if s.name == "2K" else s for s in sections]
    return sections


@instead_of(Route, "_resolve")
def _find_parallel_track(sound, route, elements):
    sound(route, elements)
    route.parallel_track = elements.sections.get("1K")


clear_check_of_parallel_track = together(_find_parallel_track, _check_parallel_track)

# Setting and supervising routes


@instead_of(Desk, "_set")
def refused_route_undoes_locks(sound, desk, now, plan):
    try:
        sound(desk, now, plan)
    except Refusal:
        if plan.name not in desk.routes:
            for point in (desk._elements.points[name] for name in plan.points):
                while point.routes:
                    del point.routes.pop().points[point]
                point.touch()
        raise


@instead_of(commands, "in_conflict")
def opposing_pair_not_excluded(sound, new, old, practice):
    return (new.name, old.name) != ("S-2K", "L-2K") and sound(new, old, practice)


@instead_of(Route, "_in_place")
def shunt_waits_for_no_throw(sound, route):
    return route.shunt or sound(route)


@instead_of(Route, "_must_be_clear")
def middle_not_supervised(sound, route):
    sections = sound(route)
    if route.permits and not route.shunt:
        return [sections[0], sections[-1]]
    return sections


@instead_of(Route, "clear_again")
def dn_forgets_entry(sound, route):
    if not route.ending and route.locked == route.sections and not route.broken():
        route.passage.reached.clear()
        route.passage._left.clear()
    sound(route)


@instead_of(Route, "clear_again")
def _latch_dn(sound, route):
    sound(route)
    route.by_dn = True


@instead_of(Route, "_overstays")
def _held_by_dn(sound, route):
    latched = getattr(route, "by_dn", False) and route.permits
    return (latched and route.passage.entered) or sound(route)


dn_defeats_replacement = together(_latch_dn, _held_by_dn)


@instead_of(Interlocking, "set_lost")
def restart_gives_dn(sound, core, now, numbers):
    came_back = bool(core._frame.lost) and not numbers
    sound(core, now, numbers)
    if came_back:
        for route in core._desk.routes.values():
            if not (route.ending or route.passage.entered):
                route.stopped = False


# Releasing routes


@instead_of(Route, "_watch_approach")
def approach_sampled_at_cancel(sound, route):
    if not route.cancelled:
        sound(route)


@instead_of(Route, "release_in_emergency")
def shunt_nuz_takes_cancel_delay(sound, route, now):
    sound(route, now)
    if route.shunt:
        route._nuz_due = min(route._nuz_due, now + CYCLE + route._practice.cancel_shunt)


@instead_of(Route, "step")
def nuz_delays_occupied_only(sound, route, now):
    sound(route, now)
    occupied = any(section.occupied for section in route.locked)
    clear = [section for section in route.locked if not section.occupied]
    if route._nuz_due < math.inf and occupied and clear:
        route._release(clear)


@instead_of(Route, "_due")
def unused_route_times_out(sound, route):
    if route.passage.entered or route.ending or not route.stopped:
        return sound(route)
    return min(sound(route), route.asked_at + UNUSED_ROUTE_LIFE)


@instead_of(Route, "_done_with")
def passage_flags_not_reset(sound, route):
    used = vars(route.signal).setdefault("run_through", {})
    if route.passage.entered and used.get(route.name, route) is not route and not route.permits:
        return list(route.locked)
    free = sound(route)
    if route.sections[-1] in free:
        used[route.name] = route
    return free


# Signals


@instead_of(Elements, "_signals")
def _find_sections_beyond(sound, elements):
    signals = sound(elements)
    for name, signal in signals.items():
        if isinstance(signal, Distant):
            signal.beyond = elements.sections[elements.station.signals[name].to_section]
            signal.beyond.crossings.append(signal)
    return signals


@instead_of(Distant, "_proceed")
def _hold_distant(sound, distant, here, ahead):
    if distant.beyond.occupied and not distant.beyond.lost:
        ahead = max(ahead, getattr(distant, "announced", ahead))
    distant.announced = ahead
    return sound(distant, here, ahead)


distant_held_by_train = together(_find_sections_beyond, _hold_distant)


@instead_of(Signal, "_proceed")
def step_up_drops_lower_yellow(sound, signal, here, ahead):
    before = getattr(signal, "announced", ahead)
    signal.announced = ahead
    signal.stepped_up = signal._open and (getattr(signal, "stepped_up", False) or ahead > before)
    aspect = sound(signal, here, ahead)
    if aspect and signal.stepped_up:
        upper = {lamp: way for lamp, way in aspect.lights.items() if lamp != "lower-yellow"}
        return aspect._replace(lights=upper)
    return aspect
