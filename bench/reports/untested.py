"""What a run has left out, for the tests that the bench wrote and the desk that it had."""

import contextlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from bench.base.language import said
from bench.config.scenario import Origin
from bench.record.reading import Run
from bench.record.results import Event
from bench.suites.campaign.means import campaign_gaps
from bench.suites.coverage.standing import StationCoverage
from bench.suites.explore.desk import explore_gaps
from bench.suites.gaps import Gap
from bench.suites.generate.untested import GAPS_BY_PICTURE, gaps_by_hand, gaps_of, gaps_of_entries
from field_sim.layout import Station

_DEPTHS = {
    "full": said("full: the states of each route with their probes, as its coverage lists them"),
    "table": said("table: each entry of the approved tables, once. An unsafe unit can pass that"),
}
_OF_COMMAND = {"campaign": campaign_gaps, "explore": explore_gaps}


class Untested:
    def __init__(self, run: Run, stations: Mapping[str, Station]) -> None:
        self._run, self._stations = run, stations
        self._suites: Counter[tuple[str, Origin]] = Counter()
        self._of_desk: list[Gap] = []
        self._by_hand: set[tuple[str, Origin]] = set()
        self._places: dict[tuple[str, Origin], set[int]] = {}
        """Those that any attempt has played."""
        for attempt in run.attempts if run.earlier else ():
            for index, origin in attempt.origins.items():
                with contextlib.suppress(ValueError, TypeError, LookupError):
                    suite = run.plan[index]["station"], Origin(**{**origin, "place": 0})
                    self._places.setdefault(suite, set()).add(origin["place"])

    def add(self, events: Sequence[Event]) -> None:
        """A scenario's."""
        for desk in (event for event in events if event["kind"] == "desk"):
            self._of_desk += GAPS_BY_PICTURE
            if desk.get("edited"):
                why = said(
                    "places or looks in the desk file were edited, and learning has not tried them"
                )
                self._of_desk.append(Gap("layout-shown", (), why))
        if events and "suite" in (heading := events[0]):
            with contextlib.suppress(ValueError, TypeError):
                suite = heading["station"], Origin(**{**heading["suite"], "place": 0})
                self._suites[suite] += 1
                if any("by" in event for event in events):
                    self._by_hand.add(suite)

    def suites(self) -> Iterator[str]:
        """A line for each generated suite that took part."""
        for name, origin in self._suites:
            yield said(f"Generated for {name} at the depth {_DEPTHS[origin.depth]}.")
            if origin.since and origin.since == origin.table:
                yield said(
                    "It tests an alteration of the station that left its locking table as it was."
                )
            elif origin.since:
                yield (
                    said(
                        f"It tests the alteration from the locking table with the SHA-256 "
                        f"{origin.since} to the one with {origin.table}."
                    )
                )

    def gaps(self, covered: Sequence[StationCoverage]) -> list[Gap]:
        found: list[Gap] = []
        if of_command := _OF_COMMAND.get(self._run.heading.get("command", "")):
            found += (gap for station in self._stations.values() for gap in of_command(station))
        others = len(self._run.plan) + len(self._run.heading["left_out"]) - self._suites.total()
        stale = {*map(self._run.generated_for, self._run.outdated)} - {
            *self._run.station_hashes.values()
        }
        for (name, origin), count in self._suites.items():
            if not (station := self._stations.get(name)):
                continue
            count = max(count, len(self._places.get((name, origin), ())))
            if origin.station in stale:
                why = said(
                    "the station has changed since its tests were generated; generate them again"
                )
                found.append(Gap("safety", (name,), why))
            if count + others < origin.of:
                why = said(
                    f"only {count} of the {origin.of} generated scenarios were given to this run"
                )
                found.append(Gap("safety", (name,), why))
            found += gaps_of(station, origin)
            if origin.depth == "table" and not origin.since and count == origin.of:
                cells = (c for each in covered if each.station.name == name for c in each.left)
                found += gaps_of_entries(cells)
            if (name, origin) in self._by_hand and origin.depth == "table":
                found += gaps_by_hand(station)
        return list(dict.fromkeys([*found, *self._of_desk]))
