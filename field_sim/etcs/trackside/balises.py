"""Where the balise groups lie."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from field_sim.etcs.radio.onboard_state import BaliseGroup
from field_sim.etcs_layout import Balise, Etcs
from field_sim.layout import Station
from field_sim.topology import Lies, Track, topology_of
from field_sim.trains.body import Leg

GROUPS_IN_A_COUNTRY = 1 << 14

_FROM_THE_END = 50.0


class Site(NamedTuple):
    """`identity` is the NID_LRBG, and `along` counts from the track's lower end."""

    identity: int
    track: Track
    along: float

    def seen_on(self, leg: Leg) -> BaliseGroup:
        at = leg.start + self.along if leg.run.up else leg.end - self.along
        return BaliseGroup(self.identity, at, leg.run.up)


def etcs_of(station: Station) -> Etcs:
    return station.etcs or Etcs()


def assumed_balises(station: Station) -> Iterator[Balise]:
    """Two in each plain section, or one in a short one, numbered in the station file's order."""
    topology, number = topology_of(station), 0
    for track in (t for name in station.sections for t in topology.tracks_of(name)):
        if track.element:
            continue
        short = track.length < 3 * _FROM_THE_END
        for along in [track.length / 2] if short else [_FROM_THE_END, track.length - _FROM_THE_END]:
            number += 1
            yield Balise(number, track.section, track.start + along)


class Balises:
    def __init__(self, station: Station) -> None:
        self._topology = topology_of(station)
        etcs = etcs_of(station)
        self.sites: dict[int, Site] = {}
        self._on: dict[Track, list[Site]] = {}
        for balise in etcs.balises or assumed_balises(station):
            (track,) = self._topology.tracks_of(balise.section)
            identity = etcs.country * GROUPS_IN_A_COUNTRY + balise.number
            site = self.sites[identity] = Site(identity, track, balise.chainage - track.start)
            self._on.setdefault(track, []).append(site)

    def on(self, legs: Iterable[Leg]) -> list[BaliseGroup]:
        return [site.seen_on(leg) for leg in legs for site in self._on.get(leg.run.track, ())]

    def last(self, legs: Iterable[Leg], head: float) -> BaliseGroup | None:
        """The group on these legs that the head passed last."""
        passed = (group for group in self.on(legs) if group.at <= head)
        return max(passed, key=lambda group: group.at, default=None)

    def locate(self, front: Leg, head: float, lies: Lies) -> BaliseGroup | None:
        """The group that a newly placed train counts from.

        It is the nearest behind from which the points lead to the train, so that an RBC finds
        the train where it is. Failing that, it is the next one on the head's own track.
        """
        leg, behind = front, self._topology.walk(front.run.back, lies)
        while (group := self.last([leg], head)) is None:
            way = next(behind, None)
            onward = way and self._topology.after(way.run.back, lies)
            if not way or not onward or onward.run != leg.run:
                return min(self.on([front]), key=lambda ahead: ahead.at, default=None)
            leg = Leg(leg.start - way.run.track.length, way.run.back)
        return group


@lru_cache(maxsize=32)
def balises_of(station: Station) -> Balises:
    return Balises(station)
