"""Single lines: their sections, the wires of their consent, and the routes that need it."""

from collections.abc import Sequence

from bench.config.station import schema
from bench.config.station.routes import Row
from bench.config.station.source import Source
from field_sim.blocks import blocks_of, next_signal
from field_sim.layout import Line, Route, Station

_WIRES = {"held": "input", "asked": "input", "ask": "output", "grant": "output"}
_EXAMPLE = "West: {sections: [1T], held: W.TS, asked: W.ZAD, ask: W.ZTS, grant: W.UTS}"


def read_lines(source: Source, station: Station) -> dict[str, Line]:
    """The sound ones. `station` has its wires."""
    lines, taken = {}, set[str]()
    for name in source.mapping(("lines",), _EXAMPLE):
        keys, before = ("lines", name), len(source.problems)
        entry = source.read(schema.LineEntry, keys, {"sections": (), **dict.fromkeys(_WIRES, "")})
        if len(source.problems) > before:
            continue
        sections = source.sections((*keys, "sections"), entry.sections)
        line = Line(name, sections, **entry.model_dump(exclude={"sections"}))
        _check_line(source, station, line)
        for used in (*sections, *(getattr(line, key) for key in _WIRES)):
            if used in taken:
                source.error(keys, f"{used} is named twice under `lines`", "Each has one use.")
            taken.add(used)
        if len(source.problems) == before:
            lines[name] = line
    return lines


def _check_line(source: Source, station: Station, line: Line) -> None:
    keys = ("lines", line.name)
    if not line.sections:
        source.error(keys, f"{line.name} has no sections", "List them from the station outwards.")
    for section in line.sections:
        if station.sections[section].detection == "none":
            message = f"{section} has no detection, so no train on {line.name} can be seen there"
            source.error((*keys, "sections"), message, f"Add input {section}.J.")
    for key, direction in _WIRES.items():
        name = getattr(line, key)
        wire = station.wires_by_name.get(name)
        if wire is None or wire.role or wire.direction != direction:
            remedy = "A plain wire is a row of the I/O table with a `normal` value."
            source.error((*keys, key), f"{name} is not a plain {direction}", remedy)
        elif key != "held" and wire.normal:
            remedy = "Give it the `normal` value 0, and `invert` if the wire rests at 1."
            source.error((*keys, key), f"{name} rests at 1", remedy)
    if line.lapse < line.answer_time + 2 * station.practice.reaction:
        message = f"a request on {line.name} would lapse before its answer is seen"
        source.error(keys, message, "Make `lapse` two reactions longer than `answer_time`.")
    if line.pulse is not None and not station.practice.reaction <= line.pulse <= line.lapse:
        message = f"a pulse on {line.name} would be too short to judge, or outlast its request"
        source.error((*keys, "pulse"), message, "Put it between one reaction and `lapse`.")


def check_consents(station: Station, routes: Sequence[tuple[Route, Row]]) -> None:
    """A train route onto a line needs its consent. So does one towards a block signal on it."""
    for route, row in routes if station.lines else ():
        block = blocks_of(station).get(next_signal(station, route))
        needs = dict(block.requires if block else ())
        start = station.signals[route.signal].from_section
        behind = {start} if start else set(route.approach)
        for line in station.lines.values():
            onto = line.sections[0] in route.sections and behind.isdisjoint(line.sections)
            if onto and not set(line.sections).intersection(route.sections[:1] * (not behind)):
                needs.setdefault(line.held, 1)
        for wire, value in needs.items() if route.kind == "train" else ():
            if route.requires.get(wire) != value:
                message = "it sends a train along a single line, whoever holds the consent"
                row.error(message, f"Add {wire}={value} to `requires`.")
