"""Whether two trains are in each other's way."""

from typing import NamedTuple

from field_sim.layout import Station
from field_sim.topology import Track
from field_sim.trains.body import Body

_OVERLAP = 0.01
"""The two halves of a train that has just parted touch, and have not collided."""

_CROSSING_ARMS = {frozenset(pair) for pair in (("plus", "minus"), ("a", "b"))}


class Contact(NamedTuple):
    section: str
    how: str


def contact(station: Station, one: Body, head: float, other: Body, its: float) -> Contact | None:
    """Where two bodies meet when their heads are at `head` and `its`."""
    theirs = list(other.spans(its, its - other.length))
    for track, low, high in one.spans(head, head - one.length):
        for their_track, their_low, their_high in theirs:
            if track is their_track and min(high, their_high) - max(low, their_low) > _OVERLAP:
                return Contact(track.section, f"in {track.section}")
    # Sideways, axles count and buffers do not: track relays are placed to allow for overhang.
    others = _wheeled(other, its)
    for track in _wheeled(one, head):
        for their_track in others:
            for arm, beside in ((track, their_track), (their_track, track)):
                if _fouls(station, arm, beside):
                    return Contact(arm.section, f"side-on at {arm.element}")
    return None


def _wheeled(body: Body, head: float) -> list[Track]:
    return [track for track, _, _ in body.spans(head - body.axles[0], head - body.axles[-1])]


def _fouls(station: Station, arm: Track, beside: Track) -> bool:
    """Whether a vehicle on `beside` is in the way of one on an arm of a point or diamond."""
    if not arm.element:
        return False
    if arm.element == beside.element:
        return frozenset((arm.leg.rstrip("01"), beside.leg.rstrip("01"))) in _CROSSING_ARMS
    point = station.points.get(arm.element)
    fouling = point.fouling.items() if point else ()
    return any(leg == arm.leg and beside.section in sections for leg, sections in fouling)
