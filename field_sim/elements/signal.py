"""A signal: lamps, their proving relays, and the aspect that they make."""

from collections.abc import Mapping
from functools import lru_cache, partial
from typing import TYPE_CHECKING, ClassVar

from field_sim.aspects import Light, aspects_of, read_aspect
from field_sim.elements.base import Element, Fault, FaultKind, only_if
from field_sim.layout import Station
from field_sim.relays import LAMPS, LIT_WHEN_DROPPED
from field_sim.timers import Timer
from field_sim.wire_index import wire_index

if TYPE_CHECKING:
    from field_sim.field import Field

FUSE_TIME = 0.2


@lru_cache(maxsize=4096)
def _lamps(station: Station, name: str) -> tuple[str, ...]:
    """The lamps that are commanded or proved, in the order of `LAMPS`."""
    wiring = wire_index(station)
    return tuple(
        lamp
        for lamp, x in LAMPS.items()
        if lamp in station.signals[name].lamps
        or any(wiring.has(name, role) for role in (f"{x}P", f"K{x}P", f"R{x}P", f"{x}S"))
    )


def _each_lamp(station: Station, name: str) -> list[tuple[str, ...]]:
    return [(lamp,) for lamp in _lamps(station, name)]


def _flashes(station: Station, name: str) -> bool:
    return any(role[0] in "KR" for role in wire_index(station).coils.get(name, ()))


class Signal(Element):
    FAULTS: ClassVar[Mapping[str, FaultKind]] = {
        "burnt": FaultKind("the lamp is dark and draws no current", _each_lamp),
        "stuck-on": FaultKind("the lamp is fed steadily, whatever is commanded", _each_lamp),
        "short": FaultKind("the lamp is dark, but proves until its fuse blows", _each_lamp, "time"),
        "stuck-flasher": FaultKind("lamps that should flash are steady", only_if(_flashes)),
    }

    def __init__(self, field: "Field", name: str) -> None:
        super().__init__(field, name)
        self.spec = field.station.signals[name]
        self._lamps = _lamps(field.station, name)
        self._fuses: dict[str, Timer] = {}  # Of shorted lamps that are being fed.
        self._blown: set[str] = set()

    @classmethod
    def states(cls, station: Station, name: str) -> tuple[str, ...]:
        aspects = aspects_of(station.signals[name]).values()
        return tuple(dict.fromkeys((*aspects, "dark", "senseless")))

    @property
    def aspect(self) -> str:
        return str(self.field.states[self.name, "state"])

    def mended(self, now: float, faults: list[Fault]) -> None:
        self._blown.clear()

    def update(self, now: float) -> None:
        lit: dict[str, Light] = {}
        for lamp in self._lamps:
            light = self._commanded(lamp)
            current = light is not None
            if self.faults or self._fuses:
                light, current = self._with_faults(now, lamp, light)
            if light:
                lit[lamp] = light
            self.report(now, f"{LAMPS[lamp]}S", current)
        words = (lamp if light == "steady" else f"{lamp}:{light}" for lamp, light in lit.items())
        self.show(now, " ".join(words), "lamps")
        self.show(now, read_aspect(self.spec, lit))

    def _commanded(self, lamp: str) -> Light | None:
        relay = f"{LAMPS[lamp]}P"
        if lamp in LIT_WHEN_DROPPED:
            if relay not in self.coils:  # The relays of the other lamps put it out.
                return None if any(self.coils.values()) else "steady"
            return None if self.coils.get(relay) else "steady"
        if self.coils.get(f"R{relay}"):
            return "fast"
        if self.coils.get(f"K{relay}"):
            return "slow"
        return "steady" if self.coils.get(relay) else None

    def _with_faults(self, now: float, lamp: str, fed: Light | None) -> tuple[Light | None, bool]:
        """The lamp's light, and whether current flows in its circuit."""
        if f"stuck-on {lamp}" in self.faults or (fed and "stuck-flasher" in self.faults):
            fed = "steady"
        if lamp in self._blown:
            fed = None
        if fed and f"short {lamp}" in self.faults:
            if lamp not in self._fuses:
                when = now + self.amount(f"short {lamp}", FUSE_TIME)
                self._fuses[lamp] = self.field.schedule(when, partial(self._blow, lamp))
            return None, True
        if lamp in self._fuses:
            self._fuses.pop(lamp).cancel()
        return (None, False) if f"burnt {lamp}" in self.faults else (fed, fed is not None)

    def _blow(self, lamp: str, now: float) -> None:
        self._blown.add(lamp)
        self.update(now)
