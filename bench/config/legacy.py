"""The INI station file of the existing Windows tool: read, and checked as that tool checks it."""

import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from bench.base.errors import InputError, Problem, printable, suggest
from bench.config.quantities import parse_whole
from bench.config.text import read_text, refusal
from field_sim.layout import END
from field_sim.numerals import doubt_about, parse_small

EMPTY = "EMPTY"
LEFT, RIGHT = ("p1", "p3"), ("p2", "p4")
KINDS = {
    "KU": "section",
    "VU": "point-section",
    "V": "point",
    "VK": "derailer",
    "N": "signal",
    "P": "crossing",
}
MOST_UNITS = 6000
"""Numbers run to 999 for each of the six types."""

_MOST_LINES = 200_000
_MOST_PROBLEMS = 200
_COMMON = ("nazev", "typ", "cislo", "poloha", "p1", "p2", "p3", "p4")
_OF_A_POINT = ("prestav", "zak_pol", "rychlost")
_SPELLINGS = {"název": "nazev", "číslo": "cislo", "přestav": "prestav"}
_KM_OR_M = "could be kilometres or metres, so it can be read in two ways"
_SHORTEST_LINE = 100
"""In metres. Positions that lie closer together than this are likelier kilometres."""
_HOMES = {"P": "plus", "M": "minus"}


class _Block(NamedTuple):
    title: str
    line: int
    values: dict[str, str]
    lines: dict[str, int]


@dataclass
class Unit:
    """One block. A value that is missing or wrong is None, and has been reported."""

    name: str
    line: int
    lines: dict[str, int]
    kind: str | None = None
    number: int | None = None
    position: float | None = None
    ports: dict[str, str] = field(default_factory=dict)
    machine: str | None = None
    home: str | None = None
    speed: int | None = None

    def side(self, ports: tuple[str, str]) -> list[str]:
        """The neighbours on the left or on the right, END included."""
        return [self.ports[port] for port in ports if self.ports.get(port, EMPTY) != EMPTY]


def check_legacy(path: Path) -> tuple[dict[str, Any], list[Problem]]:
    """The file as understood, in plain JSON data, and all that is wrong with it."""
    problems: list[Problem] = []
    units = read_legacy(path, problems)
    return {"units": [_plain(unit) for unit in units.values()]}, problems


def read_legacy(path: Path, problems: list[Problem]) -> dict[str, Unit]:
    """The units by name. Everything wrong is added to `problems`."""
    reader = _Reader(path)
    try:
        for block in reader.blocks(read_text(path).text):
            reader.add(block)
        reader.check_links()
    except InputError as error:
        reader.problems.extend(error.problems)
    problems.extend(sorted(reader.problems, key=lambda problem: problem.line or 0))
    return reader.units


def links(units: dict[str, Unit]) -> list[tuple[Unit, Unit]]:
    """Every left and right neighbour that name each other."""
    pairs = ((u, units[name]) for u in units.values() for name in u.side(RIGHT) if name in units)
    return [(left, right) for left, right in pairs if left.name in right.side(LEFT)]


def _unfit(name: str) -> bool:
    return printable(name) != name or '"' in name or len(name) > 200


def _plain(unit: Unit) -> dict[str, Any]:
    data = {"name": unit.name, "kind": unit.kind, "number": unit.number, "position": unit.position}
    more = {"machine": unit.machine, "home": unit.home, "speed": unit.speed}
    return {**data, **unit.ports, **{key: value for key, value in more.items() if value}}


class _Reader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.problems: list[Problem] = []
        self.counts: Counter[bool] = Counter()
        self.units: dict[str, Unit] = {}
        self.numbered: dict[tuple[str, int], str] = {}

    def report(self, line: int, message: str, remedy: str = "", warning: bool = False) -> None:
        self.counts[warning] += 1
        if self.counts[warning] > _MOST_PROBLEMS:
            if warning:
                return
            raise refusal(self.path, line, f"stopped reading after {_MOST_PROBLEMS} errors")
        self.problems.append(Problem(str(self.path), line, message, remedy, warning))

    def fault(self, unit: Unit, key: str, message: str, remedy: str = "") -> None:
        self.report(unit.lines.get(key, unit.line), f"{unit.name}: {message}", remedy)

    def blocks(self, text: str) -> list[_Block]:
        # Not configparser: it keeps no lines, joins indented lines, and stops at the first fault.
        blocks: list[_Block] = []
        if text.count("\n") > _MOST_LINES:
            raise refusal(self.path, None, f"the file has more than {_MOST_LINES:,} lines")
        for line, whole in enumerate(text.split("\n"), 1):
            content = " ".join(whole.split()).partition(" ;")[0].partition(" #")[0]
            if not content or content[0] in ";#":
                continue
            key, equals, value = (part.strip() for part in content.partition("="))
            key = _SPELLINGS.get(key.lower(), key.lower())
            if content[0] == "[" and content[-1] == "]":
                blocks.append(_Block(content[1:-1].strip(), line, {}, {}))
                if len(blocks) > MOST_UNITS:
                    raise refusal(self.path, line, f"the file has more than {MOST_UNITS} blocks")
            elif not (equals and key and blocks):
                message = f"'{content[:40]}' is neither a [block] nor a key=value inside one"
                self.report(line, message, "Start a remark with a semicolon.")
            elif key in blocks[-1].values:
                first = blocks[-1].lines[key]
                self.report(
                    line, f"{blocks[-1].title}: {key} is given twice, first on line {first}"
                )
            else:
                blocks[-1].values[key], blocks[-1].lines[key] = value.strip('"'), line
        return blocks

    def add(self, block: _Block) -> None:
        if block.values and not any(key in block.values for key in _COMMON):
            self.report(block.line, f"[{block.title}] is no unit, and is not read", warning=True)
            return
        unit = Unit(block.values.get("nazev") or block.title, block.line, block.lines)
        self._fill(unit, block.values)
        if unit.name != block.title:
            message = f"the block [{block.title}] names its unit {unit.name}, and that name counts"
            self.report(block.line, message, warning=True)
        if unit.name.upper() in (END, EMPTY, "") or _unfit(unit.name):
            self.fault(unit, "nazev", "this cannot be a unit's name")
        elif re.search("[?\ufffd]", unit.name):
            self.fault(unit, "nazev", "the name has lost a letter", "Type it again; save as UTF-8.")
        elif (first := self.units.setdefault(unit.name, unit)) is not unit:
            self.fault(unit, "nazev", f"the name is used twice, first on line {first.line}")
        elif unit.kind and unit.number:
            other = self.numbered.setdefault((unit.kind, unit.number), unit.name)
            if other != unit.name:
                message = f"{unit.name}: cislo {unit.number} is also that of {other}"
                self.report(unit.lines["cislo"], message, warning=True)

    def _fill(self, unit: Unit, values: dict[str, str]) -> None:
        unit.kind = self._choice(unit, "typ", values, KINDS)
        needed = _COMMON + (_OF_A_POINT if unit.kind == "point" else ())
        if missing := [key for key in needed if not values.get(key)]:
            self.fault(unit, missing[0], f"no value is given for {', '.join(missing)}", "Add it.")
        for key in values:
            if key not in _COMMON + _OF_A_POINT:
                message = f"{unit.name}: the key {key[:40]} is not read"
                self.report(unit.lines[key], message, suggest(key, missing), warning=True)
        for port in sorted(LEFT + RIGHT):
            if name := values.get(port):
                unit.ports[port] = name.upper() if name.upper() in (END, EMPTY) else name
        unit.number = self._whole(unit, "cislo", values, 999)
        unit.speed = self._whole(unit, "rychlost", values, 400)
        unit.home = self._choice(unit, "zak_pol", values, _HOMES)
        unit.machine = values.get("prestav")
        if text := values.get("poloha"):
            try:
                metres = parse_small(text)
                if doubt_about(text) or re.fullmatch("-?0[0-9]{0,2}[.,][0-9]{3}", text):
                    raise ValueError(f"'{text}' {_KM_OR_M}")
                if abs(metres) > 1e7:
                    raise ValueError(f"'{text}' is further than any line runs")
                unit.position = int(metres) if metres.is_integer() else metres
            except ValueError as error:
                self.fault(unit, "poloha", f"poloha: {error}", "Give metres, such as 26646.")

    def _choice(
        self, unit: Unit, key: str, values: dict[str, str], meanings: dict[str, str]
    ) -> str | None:
        text = values.get(key, "")
        if text and text.upper() not in meanings:
            remedy = f"Use one of: {', '.join(meanings)}."
            self.fault(unit, key, f"{key} cannot be '{text[:40]}'", remedy)
        return meanings.get(text.upper())

    def _whole(self, unit: Unit, key: str, values: dict[str, str], highest: int) -> int | None:
        if not values.get(key):
            return None
        try:
            if 1 <= (value := parse_whole(values[key])) <= highest:
                return value
            raise ValueError(f"{value} is outside 1 to {highest}")
        except ValueError as error:
            self.fault(unit, key, f"{key}: {error}")
            return None

    def check_links(self) -> None:
        if not self.units:
            raise refusal(self.path, None, "the file describes no unit", "Is it the right file?")
        for unit in self.units.values():
            self._check_ports(unit)
            for ports, opposite in ((LEFT, RIGHT), (RIGHT, LEFT)):
                for port in ports:
                    self._check_answer(unit, port, ports, opposite)
        self._check_positions()
        self._check_scale()
        for ports in (LEFT, RIGHT):
            if not any(END in unit.side(ports) for unit in self.units.values()):
                self.report(1, f"the line has no end: no unit has END at {' or '.join(ports)}")

    def _check_ports(self, unit: Unit) -> None:
        used = len(unit.side(LEFT)), len(unit.side(RIGHT))
        wanted = [1, 2] if unit.kind == "point" else [1, 1]
        if unit.kind and len(unit.ports) == 4 and sorted(used) != wanted:
            self.fault(
                unit,
                "p1",
                f"a {unit.kind.replace('-', ' ')} has {wanted[0]} link on one side and "
                f"{wanted[1]} on the other, but this has {used[0]} on the left (p1, p3) "
                f"and {used[1]} on the right (p2, p4)",
                "Write END where the track ends, and EMPTY for an unused port.",
            )

    def _check_answer(
        self, unit: Unit, port: str, ports: tuple[str, str], opposite: tuple[str, str]
    ) -> None:
        name = unit.ports.get(port, EMPTY)
        if name in (END, EMPTY):
            return
        if name not in self.units:
            remedy = suggest(name, [*self.units, END, EMPTY])
            self.fault(unit, port, f"{port} names {name}, and there is no such unit", remedy)
        elif name == unit.name:
            self.fault(unit, port, f"{port} names the unit itself")
        elif self.units[name].side(opposite).count(unit.name) < unit.side(ports).count(name):
            message = f"{port} names {name}, but {name} does not name {unit.name} back"
            where = f"{' or '.join(opposite)} of {name} (line {self.units[name].line})"
            self.fault(unit, port, message, f"Correct this port, or {where}.")

    def _check_scale(self) -> None:
        """26,4 is in doubt where the other positions make more sense of it as kilometres."""
        placed = [(unit, unit.position) for unit in self.units.values() if unit.position]
        places = [at for _, at in placed]
        short = bool(places) and max(places) - min(places) < _SHORTEST_LINE
        far = next((at for at in places if abs(at) >= 1000), None)
        for unit, at in placed:
            if at % 1 and abs(at) < 1000 and (short or (far and 0.5 < at * 1000 / far < 2)):
                message = f"{unit.name}: poloha {at:g} {_KM_OR_M}, and is taken as metres"
                remedy = f"If it is kilometres, write {at * 1000:.0f}."
                self.report(unit.lines["poloha"], message, remedy, warning=True)

    def _check_positions(self) -> None:
        steps = [
            (left, right, right.position > left.position)
            for left, right in links(self.units)
            if left.position is not None and right.position not in (None, left.position)
            if right.position is not None
        ]
        votes = Counter(rises for *_, rises in steps)
        rising = votes[True] >= votes[False]
        for left, right, rises in steps:
            if rises != rising:
                message = (
                    f"poloha {right.position} follows {left.position} of {left.name}, but "
                    f"elsewhere positions {'rise' if rising else 'fall'} from left to right"
                )
                self.fault(right, "poloha", message, "Correct one of the two.")
