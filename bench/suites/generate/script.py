"""One scenario as it is written, and the time that its steps take.

Only the monitors judge safety. So a script gives the unit every chance to go wrong and then
watches, while `expect` and `check` are for what must happen and what must be shown.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from bench.config.quantities import format_duration
from bench.operators.orders import Order
from bench.session.laying import can_be_laid, routes_that_lay, throw_command
from bench.suites.generate.naming import as_known, at_rest, is_shown
from bench.suites.generate.table import Table
from field_sim.layout import Position

POLL = 0.2
"""The estimate is for this poll period, and a unit that answers within one."""
COMMAND = 1.0
"""What the estimate, and the probes that share a timer, allow for each command."""
ALLOW = "allow unknown commands and points anywhere"
"""The first step of every test."""
_MARGIN = 1.0
"""What every time limit allows for the bench's own polling."""
_REQUIREMENT_OF = {
    "positions": "position-shown",
    "occupancy": "occupancy-shown",
    "signals": "signal-shown",
    "lineside": "lineside-shown",
    "alarms": "alarm-shown",
}


@dataclass(frozen=True, slots=True)
class Test:
    folder: str
    stem: str
    name: str
    description: str
    tags: tuple[str, ...]
    """The first is its kind."""
    lines: tuple[str, ...]
    """Steps, and comments that start with `#`."""
    seconds: float
    """On one unit, with bringing it back to normal, and with `COMMAND` for each command."""
    commands: int = 0
    starts: Mapping[str, Position] = field(default_factory=dict)
    """Where it first puts points. `seconds` allows for throwing them there."""
    ends: Mapping[str, Position] = field(default_factory=dict)
    """Where it is sure to leave points."""
    prompts: int = 0
    """The commands that a person is asked for, wherever the points lay."""
    maybe_laid: tuple[tuple[str, Position], ...] = ()
    """One more for each of these points, unless an earlier test has left it so."""
    leaves: Mapping[str, Position] = field(default_factory=dict)
    """Where it last put points."""

    @property
    def steps(self) -> list[str]:
        return [line for line in self.lines if not line.startswith("#")]


def time(seconds: float) -> str:
    return format_duration(round(seconds, 1))


def listing(names: Iterable[str]) -> str:
    return ", ".join(names)


class Script:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.station = table.station
        self.practice = practice = table.station.practice
        self.answer = practice.reaction + _MARGIN
        """The limit for whatever the unit does at once."""
        self.proving = practice.lamp_proving + self.answer
        self.clearing = practice.lamp_proving + self.proving
        """A lamp that was worked just before is believed only after it could have answered."""
        self.noticing = max(practice.reaction, POLL)
        """After which the monitors hold the unit to a change of its inputs."""
        self.lighting = self.noticing + 2 * POLL
        """By when a signal that is going to clear has lit its first lamp."""
        self.lies: dict[str, Position] = {}
        """Of the points that this scenario has put somewhere."""
        self.seconds = POLL
        self.waited = 0.0
        """The same, with a desk that takes no time."""
        self.prompts = 0
        self._commands = 0
        self._maybe_laid: list[tuple[str, Position]] = []
        self._leaves: dict[str, Position] = {}
        self._starts: dict[str, Position] = {}
        self._lines = [ALLOW]
        self._wires: dict[str, int] = {}
        self._since_action = 0.0
        self._stopwatch = 0.0

    def test(self, folder: str, stem: str, name: str, description: str, *tags: str) -> Test:
        takes = self.seconds, self._commands, self._starts, dict(self.lies)
        by_hand = self.prompts, tuple(self._maybe_laid), dict(self._leaves)
        return Test(folder, stem, name, description, tags, tuple(self._lines), *takes, *by_hand)

    @property
    def is_empty(self) -> bool:
        return not self._lines[1:]

    # Actions

    def note(self, text: str) -> None:
        self._lines.append(f"# {text}")

    def do(self, *steps: str) -> None:
        self._lines += steps
        self._since_action = 0.0

    def give(self, *orders: Order | tuple[str, str]) -> None:
        for order in orders:
            self.do(f"operator {as_known(self.station, Order(*order))}")
            self.spend(0.0, commands=1)
            self.prompts += 1

    def has(self, command: str) -> bool:
        return self.practice.has(command)

    def spend(self, seconds: float, commands: int = 0) -> None:
        self.seconds += seconds + commands * COMMAND
        self.waited += seconds
        self._commands += commands
        self._since_action += seconds

    def occupy(self, *sections: str) -> None:
        if sections:
            self.do(f"occupy {' '.join(sections)}")
            self.watch()

    def vacate(self, *sections: str) -> None:
        if sections:
            self.do(f"vacate {' '.join(sections)}")
            self.watch()

    def provide(self, wires: Mapping[str, int]) -> None:
        """Give plain wires these values."""
        normal = self.table.plain_inputs
        if changed := {w: v for w, v in wires.items() if self._wires.get(w, normal[w]) != v}:
            self.do(*(f"set {wire} {value}" for wire, value in changed.items()))
            self._wires.update(changed)
            self.watch()

    def restore(self, takes: float, commands: int) -> None:
        """The step `normal`, with what it usually takes from here."""
        self.do("normal")
        self.spend(self.practice.reaction / 2 + takes, commands)
        self._wires.clear()

    # Time

    def watch(self, seconds: float = 0.0) -> None:
        self.do(f"watch {self._watching(seconds)}")

    def _watching(self, seconds: float) -> str:
        """A watch runs on to the next sample, so one with time to spare is written shorter."""
        seconds = seconds or self.noticing
        seconds -= POLL / 2 * (seconds > self.noticing + POLL / 2)
        self.spend(seconds + POLL / 2)
        return time(seconds)

    def start_stopwatch(self) -> None:
        self._lines.append("stopwatch start")
        self._stopwatch = self.seconds

    def watch_until(self, seconds: float) -> None:
        self.spend(max(0.0, self._stopwatch + seconds - self.seconds))
        self.do(f"watch until {time(seconds)}")

    def in_time(self, seconds: float) -> None:
        self._lines.append(f"stopwatch under {time(seconds)}")

    # Expectations. `label` is a requirement, and the routes or elements that it is asked of.

    def expect(
        self, label: str, *conditions: str, within: float = 0.0, takes: float = POLL
    ) -> None:
        """The steps after it need this. `takes` is the usual time, from the last action."""
        self._comes_true("expect", label, conditions, within, takes)

    def check(self, label: str, *conditions: str, within: float = 0.0, takes: float = POLL) -> None:
        self._comes_true("check", label, conditions, within, takes)

    def _comes_true(
        self, verb: str, label: str, conditions: tuple[str, ...], within: float, takes: float
    ) -> None:
        if conditions:
            limit = time(within or self.answer)
            self._lines.append(f"{verb} {self._joined(conditions)} within {limit} as {label}")
            self.spend(max(0.0, takes - self._since_action))

    def _joined(self, conditions: Iterable[str]) -> str:
        return " and ".join(at_rest(self.table, condition) for condition in conditions)

    def hold(self, label: str, *conditions: str, seconds: float = 0.0) -> None:
        """With no condition, it only watches."""
        if not conditions:
            return self.watch(seconds)
        self._lines.append(
            f"check {self._joined(conditions)} for {self._watching(seconds)} as {label}"
        )

    def shown(
        self,
        part: str,
        *items: str,
        of: str = "",
        within: float = 0.0,
        takes: float = POLL,
        brief: bool = False,
    ) -> None:
        """Check these items of the screen, if it has that part. `brief` spares a person."""
        if self.shows(part):
            label = f"{_REQUIREMENT_OF.get(part, 'locking-shown')} {of}".strip()
            shown = tuple(f"screen {item}" for item in items if is_shown(self.station, item))
            self._comes_true("try check" if brief else "check", label, shown, within, takes)

    def shows(self, part: str) -> bool:
        colour = part in ("route-locks", "emergency-locks")
        return part in self.practice.shows and (not colour or self.shows("occupancy"))

    def alarm(self, unit: str, kind: str, within: float = 0.0, takes: float = POLL) -> None:
        if self.practice.has_alarm(kind):
            self.check("alarm-shown", f"alarm {unit} {kind}", within=within, takes=takes)
        else:
            self.watch(max(takes, self.noticing))

    def no_alarm(self, *units: str, within: float = 0.0) -> None:
        if self.shows("alarms"):
            units = tuple(unit for unit in units if is_shown(self.station, unit))
            self.check("alarm-shown", *(f"no alarm {unit}" for unit in units), within=within)

    # Points

    def moved(self, positions: Mapping[str, Position]) -> dict[str, Position]:
        """Note that points go there. Returns those that may have to move, with their partners."""
        moving = {p: way for p, way in positions.items() if self.lies.get(p) != way}
        for point, way in list(moving.items()):
            for name, its in self.station.points[point].pair_at(way).items():
                if self.lies.get(name) != its:
                    moving.setdefault(name, its)
        self.lies.update(moving)
        self._leaves.update(moving)
        self._starts = self._starts or dict(moving)
        return moving

    def throw_time(self, points: Iterable[str]) -> float:
        thrown = (self.station.points[point] for point in self.table.thrown(*points))
        return max((point.throw_time + 2 * POLL for point in thrown), default=0.0)

    def throw(self, point: str, way: Position) -> Order | None:
        command = throw_command(self.station, way)
        return Order(point, command) if command and self.table.thrown(point) else None

    def can_lay(self, positions: Mapping[str, Position]) -> bool:
        return can_be_laid(self.station, positions)

    def lay(self, positions: Mapping[str, Position]) -> None:
        """Ask `can_lay` first. Nothing may be locked or occupied."""
        if all(self.lies.get(point) == way for point, way in positions.items()):
            return
        self.do(f"lay {' '.join(f'{point} {way}' for point, way in positions.items())}")
        takes = self.throw_time(positions) + self.practice.reaction
        if not self.table.thrown(*positions):
            self.lies.update(self.table.with_partners(positions))
            self.spend(self.practice.reaction)
        elif all(throw_command(self.station, way) for way in positions.values()):
            self._count_throws(positions)
            known = any(point in self.lies for point in positions)
            # Points whose lie is not known are there already, as often as not.
            self.spend(takes if known else takes / 2, len(self.moved(positions)))
        else:
            routes = len(routes_that_lay(self.station, positions, {}) or ())
            self.spend(routes * (takes + self.practice.cancel_clear + self.answer), 2 * routes)
            self.prompts += 2 * routes
            self.lies = dict(positions)

    def _count_throws(self, positions: Mapping[str, Position]) -> None:
        counted: set[str] = set()
        for point, way in positions.items():
            if self.table.thrown(point) and self.station.points[point].coupled not in counted:
                counted.add(point)
                if point in self._leaves:
                    self.prompts += self._leaves[point] != way
                else:
                    self._maybe_laid.append((point, way))
