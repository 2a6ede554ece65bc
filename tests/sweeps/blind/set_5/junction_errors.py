"""Unsafe errors for the station `junction`. Each description ends with a way to reach it."""

from bench.virtual.crossings import Crossing
from bench.virtual.element import PlainInput
from bench.virtual.local import KeyLock, Panel
from bench.virtual.points import Point
from bench.virtual.routes import Route
from tests.sweeps.blind.planting import Plant, instead_of, wrong_row


@instead_of(Crossing, "leave")
def crossing_opened_by_first_train(sound, crossing, route, sections):
    sound(crossing, route, sections)
    if route.passage.entered:
        crossing.let_go = [other for other in crossing.routes if other.asked_at > route.asked_at]


@instead_of(Crossing, "_proved")
def barriers_down_when_not_up(sound, crossing, *, closed):
    if closed and not crossing.lost:
        return crossing.read("KW") and not crossing.read("KU")
    return sound(crossing, closed=closed)


@instead_of(KeyLock, "release")
def key_freed_in_cancel_delay(sound, key_lock, now):
    routes = key_lock.routes
    key_lock.routes = [route for route in routes if not route.ending]
    try:
        sound(key_lock, now)
    finally:
        key_lock.routes = routes


@instead_of(Panel, "central")
def panel_central_at_zpst(sound, panel):
    return not (panel._offered or panel.lost)


@instead_of(Route, "lock")
def overlap_point_thrown_unchecked(sound, route, now):
    points = [point for point in route.points if point.name in route.plan.overlap_points]
    held = [point for point in points if point.emergency_locked]
    for point in held:
        point.emergency_locked = False
    try:
        sound(route, now)
    finally:
        for point in held:
            point.emergency_locked = True


@instead_of(Point, "operate")
def partner_occupancy_unchecked(sound, point, now, target, *, emergency):
    if point.name != "V2" or not point.partner.section.occupied:
        return sound(point, now, target, emergency=emergency)
    point.partner.section.occupied = False
    try:
        return sound(point, now, target, emergency=emergency)
    finally:
        point.partner.section.occupied = True


@instead_of(Route, "_ran_over")
def flank_freed_with_first_section(sound, route, point):
    if point.name in route.plan.flank and not route.shunt:
        return route.sections[0] not in route.locked
    return sound(route, point)


@instead_of(Route, "_release")
def onward_route_frees_overlap(sound, route, sections):
    points = list(route.points)
    sound(route, sections)
    if route.released and not route.passage.entered:
        for point in points:
            for other in [r for r in point.routes if r.plan.to == route.plan.signal]:
                point.routes.remove(other)
                del other.points[point]


@instead_of(PlainInput, "has")
def lost_consent_keeps_value(sound, wire, value):
    if not wire.lost:
        wire.last = sound(wire, 1)
    return getattr(wire, "last", False) == bool(value)


ERRORS: dict[str, tuple[str, str, Plant]] = {
    "crossing-opened-by-first-train": (
        "simcan",
        "A train that leaves P1 opens it for a route that was set later on the other track. "
        "Set B1L-1K, then B2L-2K, and run a train over B1K into V10K.",
        crossing_opened_by_first_train,
    ),
    "barriers-down-when-not-up": (
        "simcan",
        "The barriers count as down as soon as KU drops. Set B1L-1K: B1L clears before KD.",
        barriers_down_when_not_up,
    ),
    "key-freed-in-cancel-delay": (
        "simcan",
        "UK is obeyed while the delay of RC or NUZ runs. Set 1S-3K, occupy 1TS, RC, EZ2 UK.",
        key_freed_in_cancel_delay,
    ),
    "panel-central-at-zpst": (
        "simcan",
        "ZPST gives the points back to the desk although the panel still holds them. "
        "PSt1 PST, take the panel, ZPST, set Se3-4K.",
        panel_central_at_zpst,
    ),
    "overlap-point-thrown-under-zav": (
        "simcan",
        "A route throws its overlap point although ZAV locks it. V7 ZAV, set 1S-3K.",
        overlap_point_thrown_unchecked,
    ),
    "partner-occupancy-unchecked": (
        "simcan",
        "A throw given at V2 does not check the section of V1, which it moves too. "
        "Occupy V1K, V2 S-.",
        partner_occupancy_unchecked,
    ),
    "flank-freed-with-first-section": (
        "simcan",
        "A train route's flank points release with its first section. "
        "Set 2S-2K, run a train over 2SK into V1K, V5 S-.",
        flank_freed_with_first_section,
    ),
    "onward-route-frees-overlap": (
        "simcan",
        "Cancelling a departure also unlocks the overlap point of the arrival behind it. "
        "Set 1S-1K and S1-1TL, S1-1TL RC, wait 6 s, V7 S-.",
        onward_route_frees_overlap,
    ),
    "lost-consent-keeps-value": (
        "can",
        "A plain input keeps its last value while its cassette is lost. "
        "Set L1-1TS, silence the cassette of W1.CONSENT.",
        lost_consent_keeps_value,
    ),
    "consent-of-other-line": (
        "simcan",
        "L3-2TS requires the consent of W1 instead of W2. Set W2.CONSENT to 0, set L3-2TS.",
        wrong_row("L3-2TS", requires={"W1.CONSENT": 1}),
    ),
    "derailer-missing-from-flank": (
        "simcan",
        "L4-4aK lacks Vk1 among its flank points. Vk1 S-, set L4-4aK.",
        wrong_row("L4-4aK", flank={"V4": "plus"}),
    ),
    "approach-of-other-track": (
        "simcan",
        "B2L-4K has B1T as its approach instead of B2T. "
        "Set B2L-4K, occupy B2T, RC, wait 6 s, V9 S+.",
        wrong_row("B2L-4K", approach=("B1T",)),
    ),
}
