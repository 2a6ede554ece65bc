"""The elements that station.yaml declares, with every name that they use resolved."""

from bench.config.station import schema
from bench.config.station.coupling import couple
from bench.config.station.own_aspects import own_speeds, read_announced_as, read_flashes
from bench.config.station.settings import read_practice, read_profiles
from bench.config.station.source import GROUPS, Keys, Source
from field_sim.layout import (
    END,
    Crossing,
    Diamond,
    KeyLock,
    Panel,
    Point,
    Position,
    Section,
    Signal,
    Station,
)

_EXAMPLES = {"section": "1K: 600", "signal": "S: {kind: main}", "panel": "PSt1: {points: [V1]}"}


def read_elements(source: Source, head: schema.Head) -> Station:
    """The station without its wires, tracks and routes."""
    names = {
        kind: [
            name
            for name in source.mapping((group,), _EXAMPLES.get(kind, "NAME: {section: V1K}"))
            if source.declare(kind, name)
        ]
        for kind, group in GROUPS.items()
    }
    for name in (*names["point"], *names["derailer"], *names["diamond"]):
        section = source.value(source.at(name, "section"))
        known = isinstance(section, str) and source.kinds.get(section) == "section"
        source.homes[name] = section if known else ""
        if isinstance(section, str):
            source.element(source.at(name, "section"), section, "section")

    sections = {name: _section(source, name) for name in names["section"]}
    points = {name: _point(source, name) for name in names["point"]}
    points |= {name: _derailer(source, name, sections) for name in names["derailer"]}
    couple(source, points)
    signals = {name: _signal(source, name) for name in names["signal"]}
    _check_distants(source, signals)
    return Station(
        name=head.name,
        line_speed=head.line_speed,
        sections=sections,
        points=points,
        signals=signals,
        diamonds={name: _diamond(source, name) for name in names["diamond"]},
        crossings={name: _crossing(source, name) for name in names["crossing"]},
        key_locks={name: _key_lock(source, name) for name in names["key-lock"]},
        panels=_panels(source, names["panel"]),
        profiles=read_profiles(source),
        practice=read_practice(source),
        relay_delay=head.relay_delay,
        announced_as=read_announced_as(source),
    )


def _section(source: Source, name: str) -> Section:
    entry = source.read(schema.SectionEntry, source.at(name))
    return Section(name, entry.length, entry.detection or "parallel", entry.start, entry.open_line)


def _leg(source: Source, keys: Keys, name: str | None) -> str | None:
    if name != END:
        source.element(keys, name, "section", "point", "diamond")
    return name


def _point(source: Source, name: str) -> Point:
    entry = source.read(schema.PointEntry, source.at(name), {"section": ""})
    listed: dict[Position, tuple[str, ...]] = {
        "plus": entry.fouling.plus,
        "minus": entry.fouling.minus,
    }
    return Point(
        name,
        source.homes[name],
        tip=_leg(source, source.at(name, "tip"), entry.tip),
        plus=_leg(source, source.at(name, "plus"), entry.plus),
        minus=_leg(source, source.at(name, "minus"), entry.minus),
        speed=entry.speed,
        throw_time=entry.throw_time,
        home=entry.home,
        coupled=source.element(source.at(name, "coupled"), entry.coupled, "point", "derailer"),
        opposite=bool(entry.opposite),
        key_lock=source.element(source.at(name, "key_lock"), entry.key_lock, "key-lock"),
        fouling={
            leg: source.sections(source.at(name, "fouling", leg), sections)
            for leg, sections in listed.items()
            if sections
        },
    )


def _derailer(source: Source, name: str, sections: dict[str, Section]) -> Point:
    entry = source.read(schema.DerailerEntry, source.at(name), {"section": ""})
    section = sections.get(entry.section)
    if entry.at is not None and section and 0 < section.length < entry.at:
        source.error(
            source.at(name, "at"),
            f"{name} is at {entry.at:g} m, but {section.name} is {section.length:g} m long",
            "Count from the section's lower end.",
        )
    return Point(
        name,
        source.homes[name],
        "derailer",
        throw_time=entry.throw_time,
        home=entry.home,
        coupled=source.element(source.at(name, "coupled"), entry.coupled, "point", "derailer"),
        at=entry.at,
        opposite=bool(entry.opposite),
        key_lock=source.element(source.at(name, "key_lock"), entry.key_lock, "key-lock"),
    )


def _diamond(source: Source, name: str) -> Diamond:
    entry = source.read(schema.DiamondEntry, source.at(name), {"section": ""})
    tracks = []
    for key, ends in (("a", entry.a), ("b", entry.b)):
        for index, end in enumerate(ends or ()):
            _leg(source, source.at(name, key, index), end)
        tracks.append((ends[0], ends[1]) if ends else None)
    return Diamond(name, source.homes[name], *tracks)


def _signal(source: Source, name: str) -> Signal:
    entry = source.read(schema.SignalEntry, source.at(name), {"kind": "main"})
    return Signal(
        name,
        entry.kind,
        from_section=source.section(source.at(name, "from"), entry.from_),
        to_section=END if entry.to == END else source.section(source.at(name, "to"), entry.to),
        main=source.element(source.at(name, "for"), entry.for_, "signal"),
        automatic=entry.automatic,
        speeds=own_speeds(source, name, entry),
        repeats=entry.repeats,
        without_white=entry.without_white,
        lamp_retry=entry.lamp_retry,
        flashes=read_flashes(source),
    )


def _check_distants(source: Source, signals: dict[str, Signal]) -> None:
    mains = [signal.name for signal in signals.values() if signal.kind == "main"]
    for name, signal in signals.items():
        if signal.main is None or name in source.broken:
            continue
        if signal.kind != "distant":
            message = f"{name} is a {signal.kind} signal, and only a distant signal has `for`"
            source.error(source.at(name, "for"), message, "Remove it.")
        elif signals[signal.main].kind != "main":
            message = f"{name} announces {signal.main}, which is not a main signal"
            source.error(source.at(name, "for"), message, source.nearest(signal.main, mains))


def _crossing(source: Source, name: str) -> Crossing:
    entry = source.read(schema.CrossingEntry, source.at(name), {"sections": ()})
    if not entry.sections and name not in source.broken:
        source.error(
            source.at(name), f"{name} has no sections", "List those that the road crosses."
        )
    sections = source.sections(source.at(name, "sections"), entry.sections)
    if entry.approach and entry.closes == "route":
        message = f"{name} closes with its route, so it has no use for `approach`"
        source.error(source.at(name, "approach"), message, "Remove it, or `closes`.")
    return Crossing(
        name,
        sections,
        entry.warning_time,
        entry.barrier_time,
        entry.barriers,
        closes="approach" if entry.approach else entry.closes,
        approach=source.sections(source.at(name, "approach"), entry.approach),
        signal_delay=entry.signal_delay,
    )


def _key_lock(source: Source, name: str) -> KeyLock:
    entry = source.read(schema.KeyLockEntry, source.at(name))
    return KeyLock(name, source.section(source.at(name, "section"), entry.section))


def _panels(source: Source, names: list[str]) -> dict[str, Panel]:
    panels = {}
    worked_from: dict[str, str] = {}
    for name in names:
        entry = source.read(schema.PanelEntry, source.at(name), {"points": ()})
        if not entry.points and name not in source.broken:
            source.error(source.at(name), f"{name} has no points", "List those that it works.")
        points = []
        for index, point in enumerate(dict.fromkeys(entry.points)):
            keys = source.at(name, "points", index)
            if source.element(keys, point, "point", "derailer"):
                points.append(point)
                if worked_from.setdefault(point, name) != name:
                    message = f"{point} is already worked from {worked_from[point]}"
                    source.error(keys, message, "A point belongs to one panel.")
        panels[name] = Panel(name, tuple(points))
    return panels
