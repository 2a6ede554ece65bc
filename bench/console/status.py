"""Everything that the console shows, at one instant, as plain data; and the same in words."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bench.base.requirements import REQUIREMENTS
from bench.base.verdicts import Verdict
from bench.console.comparing import shown_as
from field_sim.layout import Station, Wire


class Line(NamedTuple):
    """One line for the user."""

    text: str
    tone: str = ""
    """A verdict, `done`, `typed`, `refusal`, `warning`, `question`, `event`, or `detail`."""
    time: float | None = None


class TrainAt(NamedTuple):
    name: str
    state: str
    speed: float
    chainage: float
    up: bool
    length: float
    sections: tuple[str, ...]
    """From the head back."""

    def __str__(self) -> str:
        place = f"km {self.chainage / 1000:.3f}, on {' '.join(self.sections) or 'the open line'}"
        return f"{self.name} {self.state}, {self.speed:.0f} km/h, {place}"


@dataclass(frozen=True)
class Status:
    now: float = 0.0
    states: Mapping[tuple[str, str], str | float] = field(default_factory=dict)
    screen: Mapping[str, Mapping[str, Any]] | None = None
    """None where the bench cannot read the operator's screen."""
    alarms: tuple[str, ...] | None = None
    differences: tuple[str, ...] = ()
    wires: Mapping[str, int] = field(default_factory=dict)
    changed: Mapping[str, float] = field(default_factory=dict)
    """When each wire last changed."""
    faults: tuple[tuple[str, str], ...] = ()
    """Each a target, and the fault's words."""
    trains: tuple[TrainAt, ...] = ()
    link: str = "connecting"
    """`up`, `connecting`, `cut`, `silent` or `down`."""
    quality: Mapping[str, float] = field(default_factory=dict)
    monitored: bool = False
    """The safety monitors are armed, as they are once the unit has been at normal."""
    suspicions: tuple[str, ...] = ()
    """What the monitors see amiss, while the unit still has time to put it right."""
    findings: tuple[str, ...] = ()
    hazards: tuple[str, ...] = ()
    verdict: Verdict = "pass"
    checks: int = 0

    def state(self, name: str) -> str:
        return str(self.states.get((name, "state"), ""))

    def items(self, name: str) -> Mapping[str, Any]:
        return (self.screen or {}).get(name, {})

    def shown(self, name: str) -> str:
        items = self.items(name)
        return shown_as(items) + (", locked" if items.get("locked") else "")

    def faults_on(self, station: Station, name: str) -> list[str]:
        """Of an element and its wires, or of one wire."""
        found = []
        for target, words in self.faults:
            wire = station.wires_by_name.get(target)
            if target == name:
                found.append(words)
            elif wire and name in (wire.unit, wire.owner):
                found.append(f"{wire.relay} {words}")
        return found

    def alarms_on(self, name: str) -> list[str]:
        pairs = (alarm.rpartition(" ") for alarm in self.alarms or ())
        return [kind for unit, _, kind in pairs if unit == name]


def about(station: Station, status: Status, name: str) -> str:
    """One element in one line."""
    parts = [f"field {status.state(name)}"] if status.state(name) else []
    if lamps := status.states.get((name, "lamps")):
        parts[0] += f" ({lamps})"
    if shown := status.shown(name):
        parts.append(f"screen {shown}{' ≠ differs' if name in status.differences else ''}")
    parts += [f"alarm {kind}" for kind in status.alarms_on(name)]
    parts += [f"fault {words}" for words in status.faults_on(station, name)]
    parts += [str(train) for train in status.trains if name in train.sections]
    return f"{station.kinds[name]} {name}{': ' if parts else ''}{'; '.join(parts)}"


def matching(station: Station, wanted: str) -> list[Wire]:
    """The wires that match every word. Ž is never Z, and a number matches only itself."""
    words = wanted.casefold().split()

    def matches(wire: Wire, word: str) -> bool:
        if word in ("in", "input", "inputs", "out", "output", "outputs"):
            return wire.direction.startswith(word[:2])
        if word.isdecimal():
            return word in (str(wire.number), wire.unit, wire.owner)
        return word in wire.name.casefold() or word == wire.owner.casefold()

    found = (wire for wire in station.wires if all(matches(wire, word) for word in words))
    return sorted(found, key=lambda wire: (wire.direction, wire.number))


def wire_lines(station: Station, status: Status, wires: Iterable[Wire]) -> list[str]:
    lines = []
    for wire in wires:
        notes = ["inverted"] * wire.invert + status.faults_on(station, wire.name)
        value = f"{wire.name} {status.wires.get(wire.name, '?')}"
        lines.append(f"{wire.direction:6} {wire.number:4}  {value}  {', '.join(notes)}".rstrip())
    return lines


def details(station: Station, status: Status, name: str) -> list[str]:
    wires = [wire for wire in station.wires if name in (wire.name, wire.unit, wire.owner)]
    first = [about(station, status, name)] if name in station.kinds else []
    return first + wire_lines(station, status, wires)


def overview(status: Status) -> dict[str, list[str]]:
    """The lines under each heading."""
    unread = ["unknown: the bench cannot read them"]
    rules = (r.name for r in REQUIREMENTS.values() if r.kind == "safety" and not r.failure)
    armed = f"watching {', '.join(rules)}" if status.monitored else "off: the link is not open"
    by_kind: dict[str, list[str]] = {}
    for unit, _, kind in (alarm.rpartition(" ") for alarm in status.alarms or ()):
        by_kind.setdefault(kind, []).append(unit)
    alarms = [f"{kind}: {', '.join(units)}" for kind, units in by_kind.items()]
    differences = [
        f"{name}: field {status.state(name)}, screen {status.shown(name)}"
        for name in status.differences
    ]
    return {
        "Link": [status.link, *(f"{what}: {n:g}" for what, n in status.quality.items())],
        "Findings": list(status.findings),
        "Alarms": unread if status.alarms is None else alarms,
        "Differences": unread if status.screen is None else differences,
        "Faults": [" ".join(fault) for fault in status.faults],
        "Trains": [str(train) for train in status.trains],
        "Hazards": list(status.hazards),
        "Monitors": [armed, *(f"waiting on {what}" for what in status.suspicions)],
    }
