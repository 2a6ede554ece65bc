"""Stations and tables as JSON, to show how they were understood. Seconds, metres and km/h."""

from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

from bench.config.io_table import IoRow
from bench.config.route_table import RouteRow
from field_sim.layout import Station, Wire

_KEYS = {"from_section": "from", "to_section": "to", "main": "for", "signal": "from"}
"""Fields that the files name differently."""
_SINGLE = ("route", "kind", "from", "to", "speed")


def station_json(station: Station) -> dict[str, Any]:
    described = _plain(station)
    del described["wires"]
    if station.etcs is None:
        del described["etcs"]
    return {"format": 1, **described, **wires_json(station.wires)}


def wires_json(wires: Iterable[Wire | IoRow]) -> dict[str, Any]:
    """Both lists by number. An optional column appears only where it is filled in."""
    lists: dict[str, Any] = {"inputs": [], "outputs": []}
    for wire in sorted(wires, key=lambda wire: wire.number):
        optional = {
            "invert": wire.invert or None,
            "normal": wire.normal,
            "cassette": wire.cassette,
            "channel": wire.channel,
        }
        lists[f"{wire.direction}s"].append(
            {"number": wire.number, "unit": wire.unit, "relay": wire.relay}
            | {key: value for key, value in optional.items() if value is not None}
        )
    return lists


def routes_json(rows: Iterable[RouteRow]) -> dict[str, Any]:
    return {
        "routes": [
            {key: cell if key in _SINGLE else cell.split() for key, cell in row.cells.items()}
            for row in rows
        ]
    }


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {_KEYS.get(f.name, f.name): _plain(getattr(value, f.name)) for f in fields(value)}
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, frozenset):
        return sorted(value)
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value
