"""Reads `tracks`, resolves the legs of points, and checks that the track joins up."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from bench.config.station.block_signals import check_declared
from bench.config.station.network import Network, junctions_of, legs_of
from bench.config.station.source import Keys, Source
from field_sim.layout import END, Diamond, Point, Signal, Station

_WHOLE = "Topology is optional only as a whole."
_WITHIN = (
    "Name the nearest joint. On the outermost section, add one with `detection: none` before it."
)


def join_up(source: Source, station: Station) -> tuple[Station, Network | None]:
    """`station` with tracks and resolved legs; and its graph, if it has a sound one."""
    network = None
    junctions = junctions_of(station)
    if source.value(("tracks",)) or any(map(legs_of, junctions.values())):
        links = _Links(source, station)
        station = links.resolve()
        if links.sound:
            network = Network(station)
            _check_places(source, station, network)
    signals = {
        name: _announce(source, station, network, signal) if signal.kind == "distant" else signal
        for name, signal in station.signals.items()
    }
    station = replace(station, signals=signals)
    check_declared(source, station, traced=network is not None)
    return station, network


class _Links:
    def __init__(self, source: Source, station: Station) -> None:
        self.source = source
        self.station = station
        self.junctions = junctions_of(station)
        self.held: dict[str, list[str]] = defaultdict(list)
        for name, junction in self.junctions.items():
            self.held[junction.section].append(name)
        self.ends: dict[str, list[tuple[str, Keys]]] = defaultdict(list)
        """What each plain section is joined to, and where that is said."""
        self.whole = True
        """False once a link is faulty: the loose end that it leaves is no second fault."""
        self.sound = True

    def error(self, keys: Keys, message: str, remedy: str) -> None:
        self.source.error(keys, message, remedy)
        self.sound = False

    def resolve(self) -> Station:
        before = len(self.source.problems)
        chains = self.source.items(("tracks",), "- [END, TS, SK]")
        tracks = tuple(self._track(keys, chain) for keys, chain in chains)
        if len(self.source.problems) > before:
            self.whole = self.sound = False
        resolved = {name: self._junction(junction) for name, junction in self.junctions.items()}
        for section in self.station.sections.values():
            if section.name not in self.held:
                self._check_ends(section.name)
            if not section.length and section.name not in self.source.broken:
                message = f"{section.name} has no length, which a station with topology needs"
                self.source.error(self.source.at(section.name), message, "Give it in metres.")
        points = {name: item for name, item in resolved.items() if isinstance(item, Point)}
        return replace(
            self.station,
            tracks=tracks,
            points={**self.station.points, **points},
            diamonds={name: item for name, item in resolved.items() if isinstance(item, Diamond)},
        )

    def _track(self, keys: Keys, chain: object) -> tuple[str, ...]:
        names = chain if isinstance(chain, list) else []
        if len(names) < 2 or not all(isinstance(name, str) for name in names):
            self.error(keys, "a track is a list of two names or more", "Write: - [END, TS, SK]")
            return ()
        plain = [
            self._is_plain((*keys, i), name, i in (0, len(names) - 1))
            for i, name in enumerate(names)
        ]
        for index, (one, other) in enumerate(pairwise(names)):
            if plain[index] and plain[index + 1]:
                self.ends[one].append((other, (*keys, index + 1)))
                self.ends[other].append((one, (*keys, index)))
        return tuple(names)

    def _is_plain(self, keys: Keys, name: str, at_end: bool) -> bool:
        if name == END:
            if not at_end:
                self.error(keys, "END stands in the middle of a track", "Split it into two.")
            return at_end
        if name in self.junctions or name in self.held:
            what = f"holds {self.held[name][0]}" if name in self.held else "has legs of its own"
            remedy = "Leave it out: the legs of a point or a diamond join it to its neighbours."
            self.error(keys, f"{name} {what}, and `tracks` lists plain sections only", remedy)
            return False
        return bool(self.source.element(keys, name, "section"))

    def _junction(self, junction: Point | Diamond) -> Point | Diamond:
        name, given = junction.name, legs_of(junction)
        wanted = ("tip", "plus", "minus") if isinstance(junction, Point) else ("a", "b")
        missing = [key for key in wanted if not getattr(junction, key)]
        if missing and name not in self.source.broken:
            self.error(self.source.at(name), f"{name} has no {' or '.join(missing)}", _WHOLE)
        kinds = {self.source.kinds.get(other) for other in given.values() if other != END}
        if missing or not junction.section or kinds - {"section", "point", "diamond"}:
            self.whole = self.sound = False
        legs: dict[Keys, str] = {}
        for leg, other in given.items():
            keys = self.source.at(name, *leg)
            other = self._neighbour(junction, keys, other)
            if other != END and other in legs.values():
                message = f"two legs of {name} lead to {other}"
                self.error(keys, message, "Each leg needs a neighbour of its own.")
                self.whole = False
            elif other in self.station.sections and other not in self.held:
                self.ends[other].append((name, keys))
            legs[leg] = other
        if missing:
            return junction
        if isinstance(junction, Point):
            return replace(junction, tip=legs["tip",], plus=legs["plus",], minus=legs["minus",])
        return replace(junction, a=(legs["a", 0], legs["a", 1]), b=(legs["b", 0], legs["b", 1]))

    def _neighbour(self, junction: Point | Diamond, keys: Keys, other: str) -> str:
        """The node that a leg leads to. A point or diamond there must name this one back."""
        name = junction.name
        if other not in self.junctions and other not in self.held:
            return other
        there = [each for each in self.held.get(other, [other]) if each != name]
        if not there:
            message = f"a leg of {name} leads to {other}, which is {name} itself"
            self.error(keys, message, "Name the neighbour.")
            self.whole = False
            return other
        legs = {each: legs_of(self.junctions[each]).values() for each in there}
        back = [each for each in there if name in legs[each]]
        back = back or [each for each in there if junction.section in legs[each]]
        if len(back) > 1:
            message = f"{other} is ambiguous here: {' and '.join(back)} each lead back to {name}"
            self.error(keys, message, "Name the point, not its section.")
        elif not back and not self.source.broken.intersection(there):
            message = f"{name} leads to {other}, but no leg of {' or '.join(there)} leads back"
            self.error(keys, message, "Both sides of a link must name each other.")
            self.whole = False
        elif not back:
            self.whole = self.sound = False
        elif other in self.held and name not in legs[back[0]]:
            # Both sides name a section: the answer must not be meant for another point here.
            mine = [each for each in self.held[junction.section] if each != name]
            if any(other in legs_of(self.junctions[each]).values() for each in mine):
                message = f"{other} is ambiguous here: two legs in {junction.section} lead to it"
                self.error(keys, message, "Name the point, not its section.")
        return back[0] if back else other

    def _check_ends(self, name: str) -> None:
        ends = self.ends[name]
        others = [other for other, _ in ends]
        if len(ends) > 2:
            line = self.source.document.line
            joined = ", ".join(f"{other} (line {line(*keys)})" for other, keys in ends)
            message = f"{name} has two ends, but is joined to {joined}"
            self.error(ends[-1][1], message, "Correct the link that is wrong.")
        elif len(ends) == 2 and others[0] == others[1] != END:
            message = f"both ends of {name} are joined to {others[0]}"
            self.error(ends[1][1], message, "List each link once.")
        elif len(ends) < 2 and self.whole:
            message = f"{name} is joined to {f'{others[0]} at one end only' if ends else 'nothing'}"
            remedy = f"Name it in a point's leg or in `tracks`; if it ends there: - [{name}, END]"
            self.error(self.source.at(name), message, remedy)


def _check_places(source: Source, station: Station, network: Network) -> None:
    for name, signal in station.signals.items():
        behind, beyond = signal.from_section, signal.to_section
        if name in source.broken:
            continue
        if not behind or not beyond:
            message = f"{name} needs `from` and `to` to stand on the track"
            if signal.kind == "distant":
                source.warn(source.at(name), message, _WITHIN)
            else:
                source.error(source.at(name), message, _WHOLE)
        elif beyond == END and network.past(signal) is None:
            ends = len(network.buffers[behind])
            message = f"{name} stands at the end of {behind}, which has {ends or 'no'} such ends"
            source.error(source.at(name, "to"), message, "Name a section with just one END.")
        elif beyond != END and beyond not in network.joints[behind]:
            remedy = f"{behind} adjoins {' and '.join(network.joints[behind]) or 'no section'}."
            message = f"{name} stands between {behind} and {beyond}, which do not adjoin"
            source.error(source.at(name, "to"), message, remedy)
        elif (move := network.past(signal)) is None:
            message = f"{behind} and {beyond} meet twice, so the place of {name} is ambiguous"
            source.error(source.at(name, "to"), message, "Put a plain section in one link.")
        elif (first := network.signal_at(move, signal.kind)) != name:
            message = f"{name} stands in the same place as {first}, facing the same way"
            source.warn(source.at(name), message, "Check `from` and `to`.")


def _announce(source: Source, station: Station, network: Network | None, signal: Signal) -> Signal:
    """A distant signal with its main one: as given, or the next on the track, or by its name."""
    name, following = signal.name, None
    if network and (move := network.past(signal)):
        mains = (network.signal_at(each, "main") for each in network.ahead(move))
        following = next(filter(None, mains), None)
    if signal.main and following and signal.main != following:
        message = f"{name} is for {signal.main}, but the next main signal is {following}"
        source.error(source.at(name, "for"), message, f"Did you mean {following}?")
    named = station.signals.get(name.removeprefix("Př"))
    main = signal.main or following or (named.name if named and named.kind == "main" else None)
    if main is None and name not in source.broken:
        message = f"the distant signal {name} announces no main signal"
        source.warn(source.at(name), message, "Name one with `for`.")
    return replace(signal, main=main)
