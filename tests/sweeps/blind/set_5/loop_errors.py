"""Unsafe errors for the station `passing_loop`. Each description ends with a way to reach it."""

import math

from bench.virtual import aspects, commands
from bench.virtual.element import CYCLE, Refusal
from bench.virtual.points import Point
from bench.virtual.routes import Route
from bench.virtual.sections import Section
from bench.virtual.signals import Distant, Signal
from tests.sweeps.blind.planting import Plant, instead_of, together

# Points


@instead_of(Point, "check_free")
def emergency_throw_ahead_of_train(sound, point, *, emergency=False, by_operator=False):
    routes = point.routes
    if emergency:
        point.routes = [route for route in routes if not route.passage.entered]
    try:
        sound(point, emergency=emergency, by_operator=by_operator)
    finally:
        point.routes = routes


@instead_of(Point, "set_emergency_lock")
def zzav_clears_route_lock(sound, point, on):
    if point.emergency_locked and not on:
        while point.routes:
            del point.routes.pop().points[point]
    sound(point, on)


@instead_of(Point, "check_free")
def reversal_under_vehicle(sound, point, *, emergency=False, by_operator=False):
    sound(point, emergency=emergency or point.target is not None, by_operator=by_operator)


@instead_of(Point, "step")
def failed_throw_tried_again(sound, point, now):
    target = point.target
    retry, due = getattr(point, "retry", (None, math.inf))
    if target:
        point.retry = (None, math.inf)
    elif now >= due:
        point.retry = (None, math.inf)
        if not point.locked and point.position != retry:
            point.throw(now, retry)
            point.retried = point._began
    sound(point, now)
    if target and point._failure == "not-moving" and getattr(point, "retried", 0) != point._began:
        point.retry = (target, now + 8.0)
    point.wake_at(getattr(point, "retry", (None, math.inf))[1])


@instead_of(Point, "sense")
def zav_lost_with_cassette(sound, point):
    if point.lost:
        point.emergency_locked = point.section.emergency_locked = False
    sound(point)


# Setting and supervising routes


@instead_of(commands, "in_conflict")
def train_against_waiting_shunt(sound, new, old, practice):
    opposed = new.sections[-1] is old.sections[-1] and new.points.keys().isdisjoint(old.points)
    if opposed and old.shunt and not new.shunt and old.stopped and not old.ending:
        return False
    return sound(new, old, practice)


@instead_of(Route, "clear_again")
def _dn_skips_last_section(sound, route):
    before = getattr(route, "cleared_again", False)
    route.cleared_again = True
    try:
        sound(route)
    except Refusal:
        route.cleared_again = before
        raise


@instead_of(Route, "_must_be_clear")
def _last_section_skipped(sound, route):
    if getattr(route, "cleared_again", False) and not route.shunt:
        return route.sections[:-1]
    return sound(route)


@instead_of(Route, "broken")
def shunt_over_trailed_point(sound, route, **how):
    trailed = [point for point in route.points if route.shunt and point.cut_through]
    for point in trailed:
        point.cut_through = False
    try:
        return sound(route, **how)
    finally:
        for point in trailed:
            point.cut_through = True


@instead_of(Route, "lock")
def zav_of_plain_track_ignored(sound, route, now):
    held = [s for s in route.sections[1:] if s.emergency_locked and not s.points]
    for section in held:
        section.emergency_locked = False
    try:
        sound(route, now)
    finally:
        for section in held:
            section.emergency_locked = True


@instead_of(Section, "sense")
def _occupancy_held_back(sound, section):
    if section.name == "2K" and not (section.lost or section.occupied or section.read("J")):
        section.pending = True
    else:
        section.pending, section.believed_at = False, None
        sound(section)


@instead_of(Section, "step")
def _occupancy_believed(sound, section, now):
    if getattr(section, "pending", False):
        section.believed_at = getattr(section, "believed_at", None) or now + 3.0
        if now >= section.believed_at:
            section.pending, section.believed_at = False, None
            section.occupied = section.last_seen_occupied = True
        else:
            section.wake_at(section.believed_at)
    sound(section, now)


# Releasing routes


@instead_of(Route, "cancel")
def second_rc_cuts_delay(sound, route, now):
    again = route.cancelled
    sound(route, now)
    if again:
        route._nuz_due = min(route._nuz_due, now + CYCLE + route._practice.cancel_clear)


@instead_of(Route, "_watch_approach")
def approach_unwatched_after_rc(sound, route):
    if not route.cancelled:
        sound(route)


@instead_of(Signal, "step")
def call_on_not_approach_locked(sound, signal, now):
    route = signal.route
    unseen = route is not None and not route._signalled
    sound(signal, now)
    if unseen and signal._lights == aspects.CALL_ON:
        route._signalled = route._approached = False


@instead_of(Route, "release_in_emergency")
def nuz_timer_shared(sound, route, now):
    frame = route.signal.frame
    sound(route, now)
    running = getattr(frame, "nuz_due", -math.inf)
    if running > now:
        route._nuz_due = min(route._nuz_due, running)
    else:
        frame.nuz_due = route._nuz_due


# Signals


@instead_of(Route, "lock")
def speed_of_cancelled_route(sound, route, now):
    sound(route, now)
    last = getattr(route.signal, "last_route", None)
    if last and last._signalled and not last.passage.entered and not route.shunt:
        route.speed = max(route.speed, aspects.signalled_speed(last.plan.speed))
    route.signal.last_route = route


@instead_of(Route, "speed_ahead")
def next_signal_latched(sound, route):
    ahead = sound(route)
    if route.signal.name == "L" and route._approached:
        ahead = max(ahead, getattr(route, "announced", aspects.STOP))
    route.announced = ahead
    return ahead


@instead_of(Distant, "_proceed")
def distant_reads_call_on_as_40(sound, distant, here, ahead):
    calling_on = distant.main is not None and distant.main._lights == aspects.CALL_ON
    return sound(distant, here, 40 if calling_on else ahead)


@instead_of(Signal, "step")
def _distant_follows_lamps(sound, signal, now):
    before = signal._lights
    sound(signal, now)
    if signal._lights != before:
        for announcer in signal.announcers:
            announcer.touch()


@instead_of(Signal, "_proof")
def lower_yellow_proved_once(sound, signal, lamp):
    if signal.name == "S2" and lamp == "lower-yellow" and signal._open:
        return signal.lamps[lamp].on
    return sound(signal, lamp)


ERRORS: dict[str, tuple[str, str, Plant]] = {
    "emergency-throw-ahead-of-train": (
        "simcan",
        "NS+ and NS- ignore the lock of a route once it is entered. Set S-1K, occupy SK, V2 NS-.",
        emergency_throw_ahead_of_train,
    ),
    "zzav-clears-route-lock": (
        "simcan",
        "ZAV and a route share a point's lock bit, so ZZAV frees the point under a clear signal. "
        "Set S-1K, then V2 ZAV, ZZAV and S-.",
        zzav_clears_route_lock,
    ),
    "reversal-under-vehicle": (
        "simcan",
        "Occupancy is not checked for a point that is moving. V1 S-, occupy V1K, V1 S+.",
        reversal_under_vehicle,
    ),
    "failed-throw-tried-again": (
        "simcan",
        "A throw that did not start is tried once more 8 s later, with no check of occupancy. "
        "V1 stuck, V1 S-, occupy V1K after the alarm, wait.",
        failed_throw_tried_again,
    ),
    "zav-lost-with-cassette": (
        "can",
        "ZAV is wiped while a point's inputs are lost. "
        "V1 ZAV, silence and repair the cassette of V1.KP, V1 S-.",
        zav_lost_with_cassette,
    ),
    "train-against-waiting-shunt": (
        "simcan",
        "A shunt route whose signal has dropped no longer excludes an opposing train route. "
        "Set Se2-1K, occupy V1K, set S-1K.",
        train_against_waiting_shunt,
    ),
    "dn-skips-last-section": (
        "simcan",
        "DN treats a train route as a shunt route, whose last section may be occupied. "
        "Set S-1K, occupy 1K, S DN.",
        together(_dn_skips_last_section, _last_section_skipped),
    ),
    "shunt-over-trailed-point": (
        "simcan",
        "Shunt routes do not check for a registered cut-through. "
        "Cut V2 through, repair it, give no ZRV, set Se1-1K.",
        shunt_over_trailed_point,
    ),
    "zav-of-plain-track-ignored": (
        "simcan",
        "ZAV of a section without points bars a route only if it is the route's first. "
        "1K ZAV, set S-1K.",
        zav_of_plain_track_ignored,
    ),
    "slow-occupancy-filter": (
        "simcan",
        "The input filter of 2K has 3 s for 0.3 s, so the signal stays clear into an occupied "
        "track. Set S-2K, occupy 2K.",
        together(_occupancy_held_back, _occupancy_believed),
    ),
    "second-rc-cuts-delay": (
        "simcan",
        "A second RC loads the short delay. Set S-1K, occupy TS, RC twice, wait 6 s, V2 S-.",
        second_rc_cuts_delay,
    ),
    "approach-unwatched-after-rc": (
        "simcan",
        "The delay is chosen once, at RC, and misses a train that arrives during the short one. "
        "Set S-1K, RC, occupy TS, wait 6 s, V2 S-.",
        approach_unwatched_after_rc,
    ),
    "call-on-not-approach-locked": (
        "simcan",
        "A call-on does not start approach locking. "
        "Occupy TS, set S-2K, S STUJ while V2 moves, then S PN, RC and V2 S+.",
        call_on_not_approach_locked,
    ),
    "nuz-timer-shared": (
        "simcan",
        "The station has one NUZ timer, and a later NUZ joins it where it stands. Set S-1K and "
        "L-2K, occupy LK2, S-1K NUZ, 170 s later L-2K NUZ, 12 s later V1 S+.",
        nuz_timer_shared,
    ),
    "speed-of-cancelled-route": (
        "simcan",
        "Only a train resets a signal's speed, so a cancelled route leaves its own to the next. "
        "Set L-1K, RC, set L-2K.",
        speed_of_cancelled_route,
    ),
    "next-signal-latched": (
        "simcan",
        "Once a train approaches, L no longer lowers what it announces. "
        "Set L1-TS and L-1K, occupy LK2, L1 STUJ.",
        next_signal_latched,
    ),
    "distant-reads-call-on-as-40": (
        "simcan",
        "A distant announces 40 for a call-on. S PN.",
        together(distant_reads_call_on_as_40, _distant_follows_lamps),
    ),
    "lower-yellow-proved-once": (
        "simcan",
        "The lower yellow of S2 is proved only while the signal clears, so it comes to show line "
        "speed. Set S2-LK2, then burn the lamp.",
        lower_yellow_proved_once,
    ),
}
