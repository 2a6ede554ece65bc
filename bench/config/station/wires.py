"""The I/O table against the station: what each wire is, and whether each element has its wires."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from bench.base.errors import Problem
from bench.config.io_table import IoRow
from bench.config.station.block_signals import check_equipped
from bench.config.station.drives import driven
from bench.config.station.lines import read_lines
from bench.config.station.own_aspects import with_speeds
from bench.config.station.settings import read_aliases
from bench.config.station.source import SEPARATORS, Source
from field_sim.blocks import blocks_of
from field_sim.layout import Point, Section, Signal, Station, Wire
from field_sim.relays import LAMPS, RELAYS

PLAIN = "For a wire that the bench does not model, give 0 or 1 in the column `normal`."
ALIAS = "Your own name for a relay goes under `aliases` in station.yaml."
_LAMPS_OF = {
    "main": set(LAMPS) - {"blue"},
    "distant": {"yellow", "green"},
    "shunt": {"white", "blue", "red"},
}


def wire_up(source: Source, station: Station, path: Path, rows: Sequence[IoRow]) -> Station:
    """`station` with its wires, and with the lamps and detection that follow from them."""
    table = _Table(source, path)
    wires = tuple(filter(None, map(table.wire, rows)))
    source.problems.extend(check_channels(path, rows))
    if rows:
        station = replace(station, points=driven(source, station, table.roles))
        for name in source.kinds:
            table.check_complete(station, name)
    station = replace(
        station,
        wires=wires,
        sections={name: table.section(section) for name, section in station.sections.items()},
        signals={name: table.signal(signal) for name, signal in station.signals.items()},
    )
    if rows and not table.partial:
        station = replace(station, lines=read_lines(source, station))
    for name in blocks_of(station) if rows and not table.partial else ():
        check_equipped(source, station, name)
    return station


def check_channels(path: Path, rows: Sequence[IoRow]) -> list[Problem]:
    """A problem for each wire on a cassette's channel that is already in use."""
    problems = []
    used: dict[object, IoRow] = {}
    for row in rows:
        first = used.setdefault((row.direction, row.cassette, row.channel), row)
        if first is not row and row.cassette is not None and row.channel is not None:
            message = (
                f"channel {row.channel} of cassette {row.cassette} is also on line {first.line}"
            )
            problems.append(Problem(str(path), row.line, message, "Give each wire its own."))
    return problems


class _Table:
    def __init__(self, source: Source, path: Path) -> None:
        self.source = source
        self.path = path
        self.aliases = read_aliases(source)
        self.roles: dict[str, dict[str, IoRow]] = defaultdict(dict)
        self.names: dict[str, IoRow] = {}
        self.partial = any(p.file == str(path) and not p.warning for p in source.problems)
        """The reader has left faulty rows out."""
        self.misspelt: set[str] = set()
        """Units with a faulty row, which may well be the wire that they seem to lack."""

    def report(self, row: IoRow, message: str, remedy: str, *, warning: bool = False) -> None:
        self.source.problems.append(Problem(str(self.path), row.line, message, remedy, warning))

    def wire(self, row: IoRow) -> Wire | None:
        wire = Wire(
            row.direction,
            row.number,
            row.unit,
            row.relay,
            owner=row.unit,
            invert=row.invert,
            normal=row.normal,
            cassette=row.cassette,
            channel=row.channel,
        )
        if row.normal is not None:
            self._check_plain(row, wire.name)
        elif role := self._role(row):
            owner = self.source.homes.get(row.unit, row.unit) if role == "J" else row.unit
            wire = replace(wire, owner=owner, role=role)
        else:
            self.misspelt.add(row.unit)
            return None
        first = self.names.setdefault(wire.name, row)
        if first is row and wire.role not in ("", "J"):
            first = self.roles[wire.owner].get(wire.role, row)
        if first is not row:
            self.report(
                row,
                f"{wire.name} is already {first.direction} {first.number} (line {first.line})",
                "Each relay has one row: correct this one or remove it.",
            )
            return None
        if wire.role:
            self.roles[wire.owner].setdefault(wire.role, row)
        return wire

    def _check_plain(self, row: IoRow, name: str) -> None:
        kind = self.source.kinds.get(row.unit)
        if name in self.source.kinds:
            message = f"the plain wire {name} has the name of a {self.source.kinds[name]}"
            self.report(row, message, "Give it a relay name.")
        elif kind and self.aliases.get(row.relay, row.relay) in RELAYS[kind]:
            message = f"{name} has a `normal` value, so it is a plain wire and is not modelled"
            self.report(row, message, f"Empty that cell to let the {kind} work it.", warning=True)
        elif SEPARATORS.search(name):
            message = f"no step or route can name the wire '{name}'"
            self.report(row, message, "Use no space, comma or semicolon.", warning=True)

    def _role(self, row: IoRow) -> str | None:
        kind = self.source.kinds.get(row.unit)
        if kind is None:
            nearest = self.source.nearest(row.unit, self.source.kinds)
            self.report(row, f"station.yaml has no unit named {row.unit}", f"{nearest} {PLAIN}")
            return None
        relays = RELAYS[kind]
        role = self.aliases.get(row.relay, row.relay)
        if role not in relays:
            role = row.relay
        if role not in relays:
            valid = [name for name, relay in relays.items() if relay.direction == row.direction]
            self.report(
                row,
                f"the {kind} {row.unit} has no relay named {row.relay or '(empty)'}",
                f"{self.source.nearest(row.relay, valid)} {ALIAS}".strip(),
            )
            return None
        if relays[role].direction != row.direction:
            self.report(
                row,
                f"{row.unit}.{row.relay} is an {relays[role].direction}, not an {row.direction}",
                "Directions are as the unit sees them.",
            )
            return None
        return "J" if role == "J/2A" else role

    def section(self, section: Section) -> Section:
        detected = self.partial or "J" in self.roles[section.name]
        return section if detected else replace(section, detection="none")

    def signal(self, signal: Signal) -> Signal:
        lamps = frozenset(_commands(self.roles[signal.name]))
        return with_speeds(self.source, replace(signal, lamps=lamps), lamps)

    def check_complete(self, station: Station, name: str) -> None:
        match self.source.kinds[name]:
            case "section":
                self._check_section(station.sections[name])
            case "point" | "derailer":
                self._check_point(station.points[name])
            case "signal":
                self._check_signal(station.signals[name])
            case "crossing":
                proofs = ("KW", "KD", "KU") if station.crossings[name].barriers else ("KW",)
                self._need(name, ("W",), "the unit cannot close it")
                if station.crossings[name].signal_delay is None:
                    self._need(name, proofs, "its state is not fully proved", warning=True)
                self._check_approach(station, name)
            case "key-lock":
                self._need(name, ("D",), "its key is not detected")
                self._need(name, ("P",), "the unit cannot release its key", warning=True)
            case "panel":
                self._need(name, ("O", "T"), "it cannot take control")

    def _need(
        self,
        name: str,
        roles: Sequence[str],
        so: str,
        *,
        warning: bool = False,
        by_hand: bool = False,
    ) -> None:
        missing = [role for role in roles if role not in self.roles[name]]
        doubtful = self.partial or name in self.misspelt
        if not missing or (warning and doubtful):
            return
        relays = RELAYS[self.source.kinds[name]]
        rows = " and ".join(f"{relays[role].direction} {name}.{role}" for role in missing)
        remedy = f"{'Correct or add' if doubtful else 'Add'} the row for {rows}."
        if by_hand:
            remedy = f"Name its key lock with `key_lock`, or if a motor moves it, add {rows}."
        (self.source.warn if warning else self.source.error)(
            self.source.at(name),
            f"{name} has no {' or '.join(missing)} in {self.path.name}, so {so}",
            remedy,
        )

    def _check_point(self, point: Point) -> None:
        if point.detection == "own":
            self._need(point.name, ("KP", "KM"), "its position is not detected")
        if point.motor == "own":
            self._need(point.name, ("SP", "SM"), "the unit cannot throw it")
        elif point.by_hand and not point.key_lock:
            so = "it is taken to be a hand point, and no `key_lock` holds it"
            self._need(point.name, ("SP", "SM"), so, warning=True, by_hand=True)

    def _check_approach(self, station: Station, crossing: str) -> None:
        for name in () if self.partial else station.crossings[crossing].approach:
            if name and "J" not in self.roles[name]:
                message = f"{name} has no track relay, so it cannot close {crossing}"
                self.source.error(self.source.at(crossing, "approach"), message, f"Add {name}.J.")

    def _check_section(self, section: Section) -> None:
        name, roles = section.name, self.roles[section.name]
        declared = self.source.value(self.source.at(name, "detection"))
        if section.detection == "none" and "J" in roles:
            message = f"{name} has `detection: none` in station.yaml, but this is its track relay"
            self.report(roles["J"], message, "Remove one of the two.")
        elif declared and section.detection != "none":
            self._need(name, ("J",), f"its {section.detection} detection tells the unit nothing")
        if "RES" in roles and section.detection != "axle-counter":
            message = f"{name} has a reset output, but no axle counter"
            remedy = "Give it `detection: axle-counter` in station.yaml."
            self.report(roles["RES"], message, remedy, warning=True)

    def _check_signal(self, signal: Signal) -> None:
        name, roles = signal.name, self.roles[signal.name]
        if self.partial or name in self.misspelt or name in self.source.broken:
            return
        commands = _commands(roles)
        if not roles:
            message = f"{name} has no lamps in {self.path.name}, so it is always dark"
            self.source.warn(self.source.at(name), message, "Add a row for each of its relays.")
        elif signal.kind == "main" and "red" not in commands and "ČS" not in roles:
            self._need(name, ("ČP", "ČS"), "it cannot show stop", warning=True)
        for lamp, letters in LAMPS.items():
            command, proof = commands.get(lamp), roles.get(f"{letters}S")
            if command and lamp not in _LAMPS_OF[signal.kind]:
                message = f"{name} is a {signal.kind} signal, which has no {lamp} lamp"
                self.report(command, message, "Check its kind in station.yaml.", warning=True)
            elif command and not proof:
                message = f"{name}'s {lamp} lamp is not proved, so the unit cannot see it fail"
                self.report(command, message, f"Add input {name}.{letters}S.", warning=True)
            elif proof and not command:
                message = f"{name}'s {lamp} lamp is proved, but no output commands it"
                self.report(proof, message, f"Add output {name}.{letters}P.", warning=True)


def _commands(roles: Mapping[str, IoRow]) -> dict[str, IoRow]:
    """Each lamp that some output works, with one such row."""
    return {
        lamp: roles[role]
        for lamp, letters in LAMPS.items()
        for role in (f"R{letters}P", f"K{letters}P", f"{letters}P")
        if role in roles
    }
