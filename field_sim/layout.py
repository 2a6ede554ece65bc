"""A station as plain, frozen data. Seconds and metres; speeds in km/h, as the signs show them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from field_sim.etcs_layout import Etcs
from field_sim.practice import Practice
from field_sim.trains.vehicles import Consist

END = "END"
"""The neighbour of a track that ends: a buffer stop, or the edge of the model."""
ROUTE_PREFIX = "route-"
"""Before the name of a route that an element has too, as route 1 beside point 1."""

Position = Literal["plus", "minus"]
Direction = Literal["input", "output"]


@dataclass(frozen=True)
class Section:
    name: str
    length: float = 0.0
    detection: Literal["parallel", "series", "axle-counter", "none"] = "parallel"
    """`none` where the I/O table has no track relay for it."""
    start: float | None = None
    """Chainage of its lower end, which places the station on the line's profiles."""
    open_line: bool = False
    """A train route that ends here announces line speed, and not stop."""


@dataclass(frozen=True)
class Point:
    """A point, or a derailer: that has no legs, is on the rail in plus and off it in minus."""

    name: str
    section: str
    kind: Literal["point", "derailer"] = "point"
    tip: str | None = None
    """Each neighbour is a section, a point, a diamond or END; None without topology."""
    plus: str | None = None
    minus: str | None = None
    speed: int | None = None
    """Over the minus leg."""
    throw_time: float = 4.0
    home: Position = "plus"
    coupled: str | None = None
    """The point that is always thrown with this one. Set on both."""
    fouling: Mapping[Position, tuple[str, ...]] = field(default_factory=dict)
    """Sections in which a vehicle fouls a movement over that leg."""
    at: float | None = None
    """A derailer's distance from its section's lower end; None is the middle."""
    opposite: bool = False
    """It lies in plus when the point coupled to it lies in minus. Set on both."""
    motor: Literal["own", "partner", "none"] = "own"
    """By the I/O table. With `none` it is worked by hand."""
    detection: Literal["own", "partner", "none"] = "own"
    """Whose KP and KM report it. With `none`, only its key proves that it lies at home."""
    key_lock: str | None = None
    """The lock that holds the key of a hand point."""

    @property
    def by_hand(self) -> bool:
        return self.motor == "none"

    @property
    def known_as(self) -> str:
        """Blades with no relay of their own go by the name of the point that has them."""
        return self.coupled if self.coupled and self.detection == "partner" else self.name

    def partner_at(self, position: Position) -> Position:
        """Where the point coupled to it lies when this one lies so."""
        return "plus" if (position == "plus") != self.opposite else "minus"

    def pair_at(self, position: Position) -> dict[str, Position]:
        """This point so, and the one coupled to it."""
        partner = {self.coupled: self.partner_at(position)} if self.coupled else {}
        return {self.name: position, **partner}


@dataclass(frozen=True)
class Diamond:
    """Two tracks that cross inside one section. Each pair is the neighbours at a track's ends."""

    name: str
    section: str
    a: tuple[str, str] | None = None
    b: tuple[str, str] | None = None


@dataclass(frozen=True)
class Signal:
    name: str
    kind: Literal["main", "shunt", "distant"]
    lamps: frozenset[str] = frozenset()
    """The lamps that the I/O table commands, named as in `relays.LAMPS`."""
    from_section: str | None = None
    """It stands at the joint of these two, and faces a train in `from_section`. END is a buffer."""
    to_section: str | None = None
    main: str | None = None
    """For a distant signal, the main signal that it announces."""
    automatic: bool = False
    """A main signal that is declared to be an automatic block signal. See `blocks`."""
    speeds: Mapping[int, tuple[str, ...]] = field(default_factory=dict)
    """The lower lamps for speeds of its own. They no longer make any usual speed."""
    repeats: bool = False
    """It is too near the next signal to brake, so its warning is given one signal earlier too."""
    without_white: Literal["same", "stop"] = "same"
    """What a repeating signal shows when its white has failed."""
    lamp_retry: Literal["clearing", "stuj"] = "clearing"
    """When a block signal tries a failed lamp again: also by itself, or only on command."""
    flashes: tuple[int, int, int, int] = (40, 60, 80, 100)
    """What slow yellow, fast yellow, slow green and fast green announce, in rising order."""


@dataclass(frozen=True)
class Crossing:
    """A level crossing."""

    name: str
    sections: tuple[str, ...]
    """The sections in which the road crosses, one for each track."""
    warning_time: float = 8.0
    """From the lights starting to the barriers starting down."""
    barrier_time: float = 8.0
    barriers: bool = True
    closes: Literal["route", "approach"] | None = None
    """None is as the station's practice says."""
    approach: tuple[str, ...] = ()
    """The sections that close it for a set route; if there are none, the route's approach."""
    signal_delay: float | None = None
    """The least time from W to a signal clearing. None: until KD, or else its closing time."""

    @property
    def closing_time(self) -> float:
        return self.warning_time + self.barrier_time * self.barriers

    @property
    def clearing_time(self) -> float:
        """The longest that a signal waits for it."""
        return max(self.closing_time, self.signal_delay or 0.0)


@dataclass(frozen=True)
class KeyLock:
    name: str
    section: str | None = None


@dataclass(frozen=True)
class Panel:
    """A local control panel, and the points that it works."""

    name: str
    points: tuple[str, ...]


@dataclass(frozen=True)
class Line:
    """A single line to the next station, whose consent goes over four plain wires."""

    name: str
    sections: tuple[str, ...]
    """From this station outwards. The first takes the commands ZTS and UTS."""
    held: str
    """Input: this station holds the consent."""
    asked: str
    """Input: the next station asks for it."""
    ask: str
    """Output: this station asks for it."""
    grant: str
    """Output: this station gives it up."""
    answer_time: float = 3.0
    """How long the next station takes to answer either output."""
    lapse: float = 10.0
    """How long the unit waits for an answer."""
    pulse: float | None = None
    """Each output is up only for so long, and cannot be taken back. None: until the answer."""
    grants: Literal["asked", "unasked"] = "asked"
    """Whether UTS needs the next station to have asked."""

    @property
    def parts(self) -> tuple[str, ...]:
        return (*self.sections, self.held, self.asked, self.ask, self.grant)


@dataclass(frozen=True)
class Wire:
    """One row of the I/O table. A *level* is on the wire; the relay's value is level ^ invert."""

    direction: Direction
    number: int
    unit: str
    relay: str
    """As the user wrote it."""
    owner: str = ""
    """Its element: `unit`, but the section for a track relay on a point's row."""
    role: str = ""
    """Its name in `relays.RELAYS`, after aliases; J for every track relay; empty if plain."""
    invert: bool = False
    normal: int | None = None
    """The resting value of a plain wire."""
    cassette: int | None = None
    channel: int | None = None

    def __hash__(self) -> int:
        return self.number

    @cached_property
    def name(self) -> str:
        return f"{self.unit}.{self.relay}" if self.relay else self.unit


@dataclass(frozen=True)
class Route:
    """One row of the locking table. A point's name, where a section is meant, is resolved."""

    name: str
    kind: Literal["train", "shunt"]
    signal: str
    to: str
    """The next signal, or else the last section."""
    speed: int | None = None
    """None is line speed."""
    points: Mapping[str, Position] = field(default_factory=dict)
    sections: tuple[str, ...] = ()
    """In running order."""
    flank: Mapping[str, Position] = field(default_factory=dict)
    """With the partner of each coupled point, where the table leaves it out."""
    overlap: tuple[str, ...] = ()
    overlap_points: Mapping[str, Position] = field(default_factory=dict)
    """The entries of the `overlap` column that end in + or -."""
    conflicts: tuple[str, ...] = ()
    """As listed. A conflict listed one way holds both ways."""
    approach: tuple[str, ...] = ()
    fouling: tuple[str, ...] = ()
    """Must be clear, but are not locked."""
    crossings: tuple[str, ...] = ()
    key_locks: tuple[str, ...] = ()
    """Named in `requires`: the key must be in and locked."""
    requires: Mapping[str, int] = field(default_factory=dict)
    """Plain input wires by name, and the value that each must have."""


@dataclass(frozen=True)
class Stretch:
    """A value that holds along the line from one chainage to another."""

    start: float
    end: float
    value: float


@dataclass(frozen=True)
class Profiles:
    speed: tuple[Stretch, ...] = ()
    gradient: tuple[Stretch, ...] = ()
    """Per mille, positive where the line climbs with the chainage."""
    curves: tuple[Stretch, ...] = ()
    """Radius."""
    tunnels: tuple[Stretch, ...] = ()
    """Number of tracks."""


@dataclass(frozen=True, eq=False)
class Station:
    """Compared and hashed by identity, so that what is derived from one can be cached."""

    name: str
    line_speed: int
    sections: Mapping[str, Section]
    points: Mapping[str, Point] = field(default_factory=dict)
    signals: Mapping[str, Signal] = field(default_factory=dict)
    diamonds: Mapping[str, Diamond] = field(default_factory=dict)
    crossings: Mapping[str, Crossing] = field(default_factory=dict)
    key_locks: Mapping[str, KeyLock] = field(default_factory=dict)
    panels: Mapping[str, Panel] = field(default_factory=dict)
    tracks: tuple[tuple[str, ...], ...] = ()
    """Chains of plain sections; the first chain is listed with the chainage rising."""
    routes: Mapping[str, Route] = field(default_factory=dict)
    wires: tuple[Wire, ...] = ()
    profiles: Profiles = Profiles()
    practice: Practice = field(default_factory=Practice)
    relay_delay: float = 0.05
    """From a command reaching the field to its relay acting."""
    trains: Mapping[str, Consist] = field(default_factory=dict)
    """The station's own kinds of train."""
    etcs: Etcs | None = None
    announced_as: Mapping[int, int] = field(default_factory=dict)
    """Speeds with no upper aspect of their own that are announced by the next higher one."""
    lines: Mapping[str, Line] = field(default_factory=dict)

    @cached_property
    def has_topology(self) -> bool:
        return bool(self.tracks) or any(point.tip for point in self.points.values())

    @cached_property
    def inputs(self) -> Mapping[int, Wire]:
        return {wire.number: wire for wire in self.wires if wire.direction == "input"}

    @cached_property
    def outputs(self) -> Mapping[int, Wire]:
        return {wire.number: wire for wire in self.wires if wire.direction == "output"}

    @cached_property
    def counters(self) -> list[Wire]:
        """The track relays of its axle counters."""
        tracks = (wire for wire in self.inputs.values() if wire.role == "J")
        return [wire for wire in tracks if self.sections[wire.owner].detection == "axle-counter"]

    @cached_property
    def wires_by_name(self) -> Mapping[str, Wire]:
        return {wire.name: wire for wire in self.wires}

    @cached_property
    def routes_from(self) -> Mapping[str, list[Route]]:
        """By signal, in the table's order."""
        routes: dict[str, list[Route]] = {name: [] for name in self.signals}
        for route in self.routes.values():
            routes.setdefault(route.signal, []).append(route)
        return routes

    @cached_property
    def kinds(self) -> Mapping[str, str]:
        """Each element's kind, as `relays.RELAYS` names them."""
        return {
            **dict.fromkeys(self.sections, "section"),
            **{name: point.kind for name, point in self.points.items()},
            **dict.fromkeys(self.signals, "signal"),
            **dict.fromkeys(self.diamonds, "diamond"),
            **dict.fromkeys(self.crossings, "crossing"),
            **dict.fromkeys(self.key_locks, "key-lock"),
            **dict.fromkeys(self.panels, "panel"),
        }

    def commanded(self, name: str, command: str) -> str:
        """What `name` means with this command, where a route and an element share it."""
        own = {"signal": "RC", "section": "NUZ"}.get(self.kinds.get(name, ""))
        for_routes = command in ("SET", "VC", "PC", "RC", "NUZ") and command != own
        shared = name in self.kinds and ROUTE_PREFIX + name in self.routes
        return ROUTE_PREFIX + name if shared and for_routes else name

    def section_of(self, name: str) -> str | None:
        """The section that `name` means where one is expected: itself, or a point's."""
        if name in self.sections:
            return name
        element = self.points.get(name) or self.diamonds.get(name)
        return element.section if element else None
