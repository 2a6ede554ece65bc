"""The track graph of a station: what joins what, which way is up, and where everything lies.

The rails are cut into `Track`s, each inside one section and without a branch. A plain section is
one track. A point is three arms that meet at its blades, and a diamond is four. Every way through
a section is as long as the section.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

from field_sim._survey import Port, Survey
from field_sim.layout import END, Position, Signal, Station

Lies = Callable[[str], str | None]
"""Tells how a point lies. Anything but `plus` or `minus` is no end position."""


@dataclass(frozen=True, eq=False)
class Track:
    section: str
    length: float
    start: float
    """Chainage of its lower end."""
    element: str = ""
    """The point or diamond whose arm it is; empty for a plain section."""
    leg: str = ""
    """Of a point: tip, plus or minus. Of a diamond: a0, a1, b0 or b1."""
    derailers: tuple[tuple[float, str], ...] = ()
    """Each with its distance from the lower end."""


class Run(NamedTuple):
    """A track, travelled with the chainage rising (`up`) or falling."""

    track: Track
    up: bool

    @property
    def back(self) -> "Run":
        return Run(self.track, not self.up)

    def chainage(self, along: float) -> float:
        """The chainage at `along` metres into this run."""
        return self.track.start + (along if self.up else self.track.length - along)


class Exit(NamedTuple):
    """A way on from the end of a run. If it crosses a point's blades, they must lie in `leg`."""

    run: Run
    point: str = ""
    leg: Position | None = None
    facing: bool = False
    """The point is entered at its tip, so the blades choose the way."""


class Topology:
    """Get one from `topology_of`. A station without topology gives sections that join nothing."""

    def __init__(self, station: Station) -> None:
        self._exits: dict[Run, list[Exit]] = defaultdict(list)
        self._signals: dict[Run, list[Signal]] = defaultdict(list)
        self._by_section: dict[str, list[Track]] = {name: [] for name in station.sections}
        survey = Survey(station)
        outward = {port: self._lay(survey, port) for port in survey.arms()}
        for port, run in list(outward.items()):
            if not run.track.element:
                outward[survey.opposite(port)[0]] = run.back
        for port, run in outward.items():
            if other := survey.links.get(port):
                self._exits[run].append(Exit(outward[other].back))
            if run.track.element:
                self._exits[run.back] += [
                    _through(port, far, outward[far]) for far in survey.opposite(port)
                ]
        self.tracks = tuple(track for tracks in self._by_section.values() for track in tracks)
        self.approaches: dict[str, Run] = {}
        """For each signal that has a place, the run at whose end it stands, facing the train."""
        for signal in station.signals.values():
            approach = self.joint(signal.from_section or "", signal.to_section or "")
            if approach:
                self.approaches[signal.name] = approach
                self._signals[approach].append(signal)

    def _lay(self, survey: Survey, port: Port) -> Run:
        """Make the track that ends at `port`, and return the run towards that end."""
        piece, leg = port
        section = survey.sections[piece]
        start, end = survey.extent(port)
        plain = piece == section
        derailers = survey.derailers(port, end - start)
        element = "" if plain else survey.element(piece)
        track = Track(section, end - start, start, element, "" if plain else leg, derailers)
        self._by_section[section].append(track)
        return Run(track, survey.is_high(port))

    def tracks_of(self, section: str) -> tuple[Track, ...]:
        return tuple(self._by_section.get(section, ()))

    def span(self, section: str) -> tuple[float, float]:
        """The chainage of a section's lower and upper end."""
        tracks = self._by_section[section]
        return min(t.start for t in tracks), max(t.start + t.length for t in tracks)

    def exits(self, run: Run) -> tuple[Exit, ...]:
        """The ways on from the end of `run`: none at an END, two at a facing point, else one."""
        return tuple(self._exits.get(run, ()))

    def signals(self, run: Run) -> tuple[Signal, ...]:
        """The signals at the end of `run` that face it."""
        return tuple(self._signals.get(run, ()))

    def after(self, run: Run, lies: Lies) -> Exit | None:
        """The way that a vehicle takes; None at an END, or at a facing point in no end position.

        A trailing point is passed however it lies: compare the exit's `leg` with it.
        """
        for way in self._exits.get(run, ()):
            if not way.facing or lies(way.point) == way.leg:
                return way
        return None

    def walk(self, run: Run, lies: Lies) -> Iterator[Exit]:
        """The path beyond `run` as the points lie, until it ends or would repeat itself."""
        seen = {run}
        while (way := self.after(run, lies)) and way.run not in seen:
            yield way
            run = way.run
            seen.add(run)

    def borders(self, section: str) -> Iterator[tuple[Run, str]]:
        """Each run that leaves `section`, with the section that it leads to, or END."""
        for track in self._by_section.get(section, ()):
            for run in (Run(track, False), Run(track, True)):
                ways = self._exits.get(run)
                beyond = ways[0].run.track.section if ways else END
                if beyond != section:
                    yield run, beyond

    def neighbours(self, section: str) -> tuple[str, ...]:
        """The sections that adjoin `section`."""
        return tuple(dict.fromkeys(name for _, name in self.borders(section) if name != END))

    def joint(self, from_section: str, to_section: str) -> Run | None:
        """The run in `from_section` that ends where `to_section` (or END) begins."""
        return next((run for run, name in self.borders(from_section) if name == to_section), None)


def _through(near: Port, far: Port, run: Run) -> Exit:
    """The way across the middle of a point or diamond, from one arm to another."""
    legs = {near[1], far[1]}
    if "tip" not in legs:
        return Exit(run)
    return Exit(run, near[0], "plus" if "plus" in legs else "minus", near[1] == "tip")


_known: WeakKeyDictionary[Station, Topology] = WeakKeyDictionary()


def topology_of(station: Station) -> Topology:
    """The station's track graph, built once."""
    if station not in _known:
        _known[station] = Topology(station)
    return _known[station]
