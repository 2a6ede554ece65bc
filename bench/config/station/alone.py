"""What can be said of an I/O table or a locking table without its station."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from bench.base.errors import InputError, Problem, suggest
from bench.config.endings import YAML
from bench.config.io_table import IoRow
from bench.config.route_table import RouteRow
from bench.config.station.folder import find_file
from bench.config.station.settings import read_aliases
from bench.config.station.source import MOST_SUGGESTIONS, Source
from bench.config.station.wires import ALIAS, PLAIN, check_channels
from bench.config.yamlfile import read_yaml
from field_sim.relays import RELAYS


def check_io_rows(path: Path, rows: Sequence[IoRow]) -> list[Problem]:
    aliases = _aliases_beside(path)
    known: dict[str, dict[str, None]] = {"input": {}, "output": {}}
    for relays in RELAYS.values():
        for name, relay in relays.items():
            known[relay.direction][name] = None
    problems = check_channels(path, rows)
    seen: dict[tuple[str, str], IoRow] = {}
    roles: dict[str, dict[str, IoRow]] = defaultdict(dict)

    def report(row: IoRow, message: str, remedy: str) -> None:
        problems.append(Problem(str(path), row.line, message, remedy))

    for row in rows:
        name, role = f"{row.unit}.{row.relay}", aliases.get(row.relay, row.relay)
        if (first := seen.setdefault((row.unit, row.relay), row)) is not row:
            message = f"{name} is already {first.direction} {first.number} (line {first.line})"
            report(row, message, "Each relay has one row: correct this one or remove it.")
        if row.normal is not None:
            continue
        roles[row.unit][role] = row
        if all(role not in names for names in known.values()):
            nearest = suggest(row.relay, known[row.direction])
            report(row, f"no element has a relay named {row.relay}", f"{nearest} {ALIAS} {PLAIN}")
        elif role not in known[row.direction]:
            report(
                row, f"{name} cannot be an {row.direction}", "Directions are as the unit sees them."
            )
    for unit, wired in roles.items():
        throw = wired.get("SP") or wired.get("SM")
        if throw and (missing := [role for role in ("KP", "KM") if role not in wired]):
            message = f"{unit} has no {' or '.join(missing)}, so its position is not detected"
            report(throw, message, "A point needs the inputs KP and KM.")
    return problems


def _aliases_beside(path: Path) -> dict[str, str]:
    station = find_file(path.parent, "station", YAML, [])
    try:
        return read_aliases(Source(read_yaml(station), [])) if station else {}
    except InputError:
        return {}


def check_route_rows(rows: Sequence[RouteRow]) -> list[Problem]:
    problems: list[Problem] = []
    firsts = {row.cells["route"]: row for row in reversed(rows)}

    def nearest(name: str) -> str:
        return suggest(name, firsts) if len(problems) < MOST_SUGGESTIONS else ""

    for row in rows:
        name, cells = row.cells["route"], row.cells
        faults = [
            (f"`{column}` is empty", "Fill it in.")
            for column in ("route", "from", "to", "sections")
            if not cells[column]
        ]
        if firsts[name] is not row:
            faults.append((f"{firsts[name].seen_from(row)} has this name too", "Rename one."))
        if cells["speed"] and not cells["speed"].isdecimal():
            faults.append((f"'{cells['speed']}' is not a speed", "Write 40, 60, 80 or 100."))
        faults += [
            (f"in `{column}`, '{word}' has no position", f"Write {word}+ or {word}-.")
            for column in ("points", "flank")
            for word in cells[column].split()
            if word[-1] not in "+-"
        ]
        faults += [
            (f"in `conflicts`, there is no route named {other}", nearest(other))
            for other in cells["conflicts"].split()
            if other not in firsts
        ]
        problems += [
            Problem(row.file, row.line, f"{row.where}route {name}: {m}", r) for m, r in faults
        ]
    return problems


def kinds_by_relays(rows: Sequence[IoRow]) -> dict[str, str]:
    """What each unit must be. A derailer has a point's relays, and is told by its usual name."""
    relays: dict[str, set[str]] = defaultdict(set)
    for row in rows:
        if row.normal is None:
            relays[row.unit].add(row.relay)
    kinds = {}
    for unit, own in relays.items():
        kind = max(RELAYS, key=lambda kind: len(own & RELAYS[kind].keys()))
        if own & RELAYS[kind].keys():
            kinds[unit] = (
                "derailer" if kind == "point" and unit.casefold().startswith("vk") else kind
            )
    return kinds
