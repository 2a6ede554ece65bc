"""What the outputs command a signal to show."""

import copy
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from bench.base.memo import as_last_time
from bench.base.timing import Bracket
from bench.monitors.plan import Plan
from bench.monitors.rules import LONG_AGO, NEVER
from bench.monitors.wires import Wires
from bench.session.facts import ALWAYS, WIRE, Key
from field_sim.aspects import read_aspect
from field_sim.layout import Wire
from field_sim.relays import LIT_WHEN_DROPPED


def speeds(plan: Plan, aspect: str) -> tuple[int, int]:
    """The speed past a signal and the speed announced; both 0 if a train may not proceed."""
    here, _, ahead = aspect.partition("/")
    return (plan.speed(here), plan.speed(ahead)) if ahead else (0, 0)


def allows_more(plan: Plan, kind: str, aspect: str, meant: str) -> bool:
    """Whether a driver may do something by `aspect` that is not allowed by `meant`."""
    if aspect in ("shunt", "call-on"):
        return aspect != meant and "/" not in meant
    (here, ahead), (meant_here, meant_ahead) = speeds(plan, aspect), speeds(plan, meant)
    return ahead > meant_ahead or (kind != "distant" and here > meant_here)


class Showing:
    def __init__(self, plan: Plan, name: str) -> None:
        self.name = name
        self.signal = plan.station.signals[name]
        self.kind = plan.station.signals[name].kind
        self.lamps: Mapping[str, str] = {}
        """Each lamp that is commanded to light, and how."""
        self.aspect = "dark"
        self.movement = ""
        """What its lamps invite, even beside red: `train`, `shunt`, `call-on`, or nothing."""
        self.open = False
        """It invites a train or a shunt move, and its stop lamp is out."""
        self.stop_is_out = False
        self.at_rest = True
        self.changed = LONG_AGO
        """The lamps have been commanded so since then, at the latest."""
        self.invited = self.opened = self.closed = Bracket(LONG_AGO, LONG_AGO)
        """When `movement` last changed; when `open` last began, and ended."""
        self.proved_as_commanded = True
        """So were its lamps, when it last went to stop."""
        self._plan = plan
        self._speed = 0
        self._left: dict[int, float] = {}
        """When it last ceased to show each speed."""

    def last_allowing(self, speed: int) -> float:
        """The last instant at which it can have been right to announce it with that speed."""
        if self._speed >= speed:
            return NEVER
        return max((end for shown, end in self._left.items() if shown >= speed), default=LONG_AGO)

    def copy(self) -> "Showing":
        twin = copy.copy(self)
        twin._left = self._left.copy()
        return twin

    def update(self, wires: Wires, when: Bracket) -> None:
        before, was_open = self.lamps, self.open
        self._follow(wires.value, when)
        if was_open and not self.open:
            self.closed = when
            self.proved_as_commanded = all(
                not wires.is_lost(wire) and wires.value(wire) == (lamp in before)
                for lamp, wire in self._plan.proofs[self.name]
            )

    def _follow(self, is_up: Callable[[Wire], int], when: Bracket) -> None:
        coils = self._plan.coils[self.name]
        self.lamps = lamps = {
            lamp: light for lamp, light, wire in coils if is_up(wire) != (lamp in LIT_WHEN_DROPPED)
        }
        self.aspect, self.changed = read_aspect(self.signal, lamps), when.latest
        stop_lit = any(lamp in lamps for lamp in LIT_WHEN_DROPPED)
        self.stop_is_out = not stop_lit and any(coil[0] in LIT_WHEN_DROPPED for coil in coils)
        movement = _movement(lamps) if self.kind != "distant" else ""
        is_open = movement in ("train", "shunt") and not stop_lit
        if is_open and (not self.open or movement != self.movement):
            self.opened = when
        if movement != self.movement:
            self.invited = when
        self.movement, self.open = movement, is_open
        if self.kind == "distant":
            self.at_rest = self.aspect in ("line/stop", "dark")
        else:
            self.at_rest = not (movement or self.stop_is_out)
        speed, ahead = speeds(self._plan, self.aspect)
        speed = self._plan.station.announced_as.get(speed, speed)
        speed = min(speed, ahead) if self.signal.repeats else speed
        if speed != self._speed:
            self._left[self._speed], self._speed = when.latest, speed


class Found(NamedTuple):
    signals: Mapping[str, Showing]
    """Shared by sessions that start alike, so each is copied before it is updated."""
    not_at_rest: frozenset[str]
    raised: list[str]
    """The outputs that are up, but for those of signals at rest."""


@as_last_time
def as_found(plan: Plan, facts: dict[Key, Any], now: float) -> Found:
    def is_up(wire: Wire) -> int:
        return bool(facts.get((wire.name, WIRE)))

    signals = {name: Showing(plan, name) for name in plan.station.signals}
    for showing in signals.values():
        showing._follow(is_up, Bracket(ALWAYS.earliest, now))
    resting = {name for name, showing in signals.items() if showing.at_rest}
    up = filter(is_up, plan.station.outputs.values())
    raised = [wire.name for wire in up if not (wire.role and wire.owner in resting)]
    return Found(signals, frozenset(signals.keys() - resting), raised)


def _movement(lamps: Mapping[str, str]) -> str:
    if "green" in lamps or "yellow" in lamps:
        return "train"
    if "white" in lamps:
        return "shunt" if lamps["white"] == "steady" else "call-on"
    return ""
