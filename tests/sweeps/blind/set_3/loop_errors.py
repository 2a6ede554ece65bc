"""Errors of logic that show on the station `passing_loop`."""

import math

from bench.virtual import aspects, commands
from bench.virtual.element import CYCLE
from bench.virtual.elements import Elements
from bench.virtual.points import Point
from bench.virtual.routes import Route
from bench.virtual.sections import Section
from bench.virtual.signals import Distant, Signal
from tests.sweeps.blind.planting import instead_of, together

OCCUPANCY_FILTER = 3.0
TICK = 60.0

# Points and sections


@instead_of(Point, "check_free")
def section_zav_leaves_points(sound, point, *, by_operator=False, **kwargs):
    locked = point.section.emergency_locked
    point.section.emergency_locked = locked and not by_operator
    try:
        sound(point, by_operator=by_operator, **kwargs)
    finally:
        point.section.emergency_locked = locked


@instead_of(Route, "_release")
def release_takes_zav_off(sound, route, sections):
    held = list(route.points)
    sound(route, sections)
    for point in held:
        if point not in route.points:
            point.emergency_locked = False


@instead_of(Point, "step")
def no_cut_through_when_locked(sound, point, now):
    before = point.cut_through
    sound(point, now)
    if point.routes:
        point.cut_through = before


@instead_of(Point, "_supervise")
def failed_throw_runs_back(sound, point, now):
    target = point.target
    sound(point, now)
    if point.target:
        return
    if point._failure == "not-arrived" and not getattr(point, "running_back", False):
        point.throw(now, "plus" if target == "minus" else "minus")
        point._failure = "not-arrived"
        point.running_back = True
    else:
        point.running_back = False


@instead_of(Section, "sense")
def _hold_clear(sound, section):
    was_clear = not section.occupied and hasattr(section, "occupied_from")
    sound(section)
    if section.name != "V1K":
        return
    if was_clear and section.occupied and not section.lost:
        section.occupied = section.last_seen_occupied = False
        section.occupied_from = section.occupied_from or math.inf
    else:
        section.occupied_from = None


@instead_of(Section, "step")
def _report_occupied(sound, section, now):
    if getattr(section, "occupied_from", None):
        section.occupied_from = min(section.occupied_from, now + OCCUPANCY_FILTER)
        if now < section.occupied_from:
            section.wake_at(section.occupied_from)
        else:
            section.occupied = True
            section.sense()
    sound(section, now)


filter_on_wrong_edge = together(_hold_clear, _report_occupied)

# Signals


@instead_of(Route, "_may_clear")
def exit_drops_at_tail(sound, route):
    if route.signal.name == "S2" and route.permits and not route.stopped:
        passing = route.passage.entered and route.sections[0].occupied
        if passing and all(section.occupied for section in route._behind):
            return True
    return sound(route)


@instead_of(Signal, "step")
def call_on_comes_back(sound, signal, now):
    until = signal._call_on_until
    sound(signal, now)
    if signal._lights not in ({}, aspects.CALL_ON):
        signal._call_on_until = until


@instead_of(Elements, "_signals")
def _pair_exits(sound, elements):
    signals = sound(elements)
    if "L1" in signals and "L2" in signals:
        signals["L1"].twin = signals["L2"]
    return signals


@instead_of(Signal, "call_on")
def _call_on_twin(sound, signal, now):
    sound(signal, now)
    if twin := getattr(signal, "twin", None):
        twin._call_on_until = signal._call_on_until
        twin.touch()


@instead_of(Signal, "stop")
def _stop_twin(sound, signal):
    twin = getattr(signal, "twin", None)
    if twin and twin._call_on_until == signal._call_on_until:
        twin._call_on_until = -math.inf
        twin.touch()
    sound(signal)


call_on_lights_neighbour = together(_pair_exits, _call_on_twin, _stop_twin)


@instead_of(Distant, "_proceed")
def distant_takes_forty_for_line(sound, distant, here, ahead):
    return sound(distant, here, aspects.LINE if distant.name == "PřL" and ahead else ahead)


@instead_of(Signal, "_proceed")
def burnt_yellow_falls_to_green(sound, signal, here, ahead):
    return sound(signal, here, aspects.LINE if "yellow" in signal._burnt else ahead)


@instead_of(Signal, "_prove")
def _trust_lost_lamps(sound, signal, now):
    if not (signal.lost and signal._open):
        return sound(signal, now)
    signal._wrong = []
    return False


@instead_of(Route, "broken")
def _overlook_lost_signal(sound, route, **kwargs):
    lost = route.signal.lost
    route.signal.lost = lost and not route.signal._open
    reason = sound(route, **kwargs)
    route.signal.lost = lost
    return reason


lost_signal_stays_clear = together(_trust_lost_lamps, _overlook_lost_signal)

# Setting and supervising routes


@instead_of(Route, "_must_be_clear")
def shunt_skips_first_section(sound, route):
    sections = sound(route)
    return sections[1:] if route.shunt and not route.ending else sections


@instead_of(Route, "_may_clear")
def approach_freezes_supervision(sound, route):
    committed = route.permits and not route.shunt and route._train_is_near()
    lost = any(element.lost for element in (route.signal, *route.sections))
    if committed and not (route.stopped or route.passage.entered or lost):
        return True
    return sound(route)


@instead_of(commands, "in_conflict")
def same_lie_is_no_conflict(sound, new, old, practice):
    shared = [section for section in new.sections if section in old.locked]
    alike = all(old.points.get(point, lie) == lie for point, lie in new.points.items())
    if shared and alike and all(s.points for s in shared) and new.signal is not old.signal:
        return False
    return sound(new, old, practice)


# Releasing routes


@instead_of(commands.Desk, "_release_section")
def section_nuz_leaves_signal(sound, desk, now, section):
    before = [(route, route.stopped) for route in section.routes]
    sound(desk, now, section)
    for route, stopped in before:
        route.stopped = stopped


@instead_of(Route, "release_in_emergency")
def nuz_short_behind_approach(sound, route, now):
    sound(route, now)
    if route.passage.entered and not route._train_is_near():
        route._nuz_due = min(route._nuz_due, now + CYCLE + route._practice.cancel_clear)


@instead_of(Route, "_due")
def long_delay_counts_ticks(sound, route):
    due = sound(route)
    if route.cancelled and route._approached and due < route._nuz_due:
        return due // TICK * TICK
    return due


@instead_of(Route, "step")
def restart_forgets_signalled(sound, route, now):
    lost = any(section.lost for section in route.sections)
    if getattr(route, "was_lost", False) and not lost:
        route._signalled = route._approached = False
    route.was_lost = lost
    sound(route, now)
