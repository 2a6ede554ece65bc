"""What all elements share: relays in, relays out, a state, and a table of faults."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple

from field_sim.changes import State
from field_sim.layout import Station

if TYPE_CHECKING:
    from field_sim.field import Field

Choices = Callable[[Station, str], list[tuple[str, ...]]]


def only_if(applies: Callable[[Station, str], object]) -> Choices:
    """The choices of a fault that has no words, and that only some elements can have."""
    return lambda station, name: [()] if applies(station, name) else []


class FaultKind(NamedTuple):
    """One row of a part's table of faults."""

    meaning: str
    choices: Choices = only_if(lambda station, name: True)
    """The words that may follow the kind, such as a lamp. Empty where it cannot happen."""
    takes: Literal["time", "count"] | None = None
    """An optional last argument."""
    least: float = 0.001
    """The shortest time."""
    replaces: tuple[str, ...] = ()
    """Kinds that cannot stand together with this one: the later wins."""


class Fault(NamedTuple):
    target: str
    kind: str
    args: tuple[str, ...]
    place: str
    """The part that has it: the target, or the target's section."""
    key: str
    """The kind and its words: `burnt red`."""
    amount: float | None = None
    replaces: tuple[str, ...] = ()


class Part:
    """Anything that can have faults. The field calls `update` after `broke` and `mended`."""

    FAULTS: ClassVar[Mapping[str, FaultKind]] = {}

    def __init__(self, field: "Field") -> None:
        self.field = field
        self.faults: dict[str, Fault] = {}

    def broke(self, now: float, fault: Fault) -> None:
        """What happens once, as a fault starts."""

    def mended(self, now: float, faults: list[Fault]) -> None:
        """What happens once, as faults end."""

    def update(self, now: float) -> None:
        """Bring timers, relays and state into line. A second call changes nothing."""

    def amount(self, key: str, default: float) -> float:
        """The time or count that a standing fault was given."""
        return self.faults[key].amount or default


class Element(Part):
    """A new element is at rest, and has told the field nothing: `update` does that."""

    STATES: ClassVar[tuple[str, ...]] = ()

    def __init__(self, field: "Field", name: str) -> None:
        super().__init__(field)
        self.name = name
        self.coils = dict(field.first_coils.get(name, ()))
        """The value of each relay that the unit drives, by role; only those that are wired."""
        self._inputs = field.wiring.inputs.get(name, {})

    @classmethod
    def states(cls, station: Station, name: str) -> tuple[str, ...]:
        return cls.STATES

    def restore(self, now: float) -> None:
        """Undo what people and vehicles did. Faults are already repaired."""

    def report(self, now: float, role: str, value: bool) -> None:
        """Work a relay that the unit reads, if it is wired."""
        for wire in self._inputs.get(role, ()):
            self.field.sense(now, wire, int(value))

    def show(self, now: float, value: str, facet: str = "state") -> None:
        """Comes last in `update`: watchers may call back into the element."""
        if self.field.states.get((self.name, facet)) != value:
            self.field.emit(State(now, self.name, facet, value))
