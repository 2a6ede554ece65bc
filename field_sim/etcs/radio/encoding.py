"""A message, or its JSON text, into bytes."""

import difflib
import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from field_sim.etcs.radio.errors import RadioError
from field_sim.etcs.radio.rules import Values, check_message, message_layout, packet_layout
from field_sim.etcs.radio.tables import Layout, OtherData, Repeat, Row, Slot, When
from field_sim.etcs.radio.versions import language

_LENGTHS = ("L_MESSAGE", "L_PACKET")


def encode(message: object, version: str, notes: list[str] | None = None) -> bytes:
    """The bytes of `message`. Lengths and counts are computed; `notes` gets any that differed."""
    return _Writer(version, [] if notes is None else notes).message(message)


def from_json(text: str | bytes) -> object:
    """What `text` holds, for `encode`. Bytes may be UTF-8 or UTF-16, with or without a mark."""
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except RadioError:
        raise
    except json.JSONDecodeError as error:
        cause = f"is broken at line {error.lineno}, column {error.colno}: {error.msg}"
    except UnicodeDecodeError:
        cause = "is not text in UTF-8 or UTF-16"
    except (ValueError, RecursionError):
        cause = "is nested too deeply, or has a number that is too long"
    raise RadioError("The JSON", cause)


def _without_repeats(pairs: list[tuple[str, Any]]) -> Values:
    values: Values = {}
    for key, value in pairs:
        if key in values:
            cause = "stands twice in one object. A variable that is sent again ends in _2"
            raise RadioError(key[:40], cause)
        values[key] = value
    return values


def _kind(value: object) -> str:
    if isinstance(value, Mapping | list):
        return "a list" if isinstance(value, list) else "an object"
    if isinstance(value, int) and value.bit_length() > 80:
        return "a huge number"
    return json.dumps(value, default=str)[:40]


def _object(value: object, name: str, place: str) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise RadioError(name, f"must be an object, not {_kind(value)}", place)
    return value


def _list(value: object, name: str, place: str) -> list[Any]:
    if not isinstance(value, list):
        raise RadioError(name, f"must be a list of objects, not {_kind(value)}", place)
    return value


def _whole(values: Mapping[str, Any], key: str, place: str, high: int, low: int = 0) -> int:
    if key not in values:
        raise RadioError(key, "is missing", place)
    value = values[key]
    if isinstance(value, bool) or not isinstance(value, int) or not low <= value <= high:
        cause = f"must be a whole number from {low} to {high}, not {_kind(value)}"
        raise RadioError(key, cause, place)
    return value


def _keys(rows: Iterable[Row]) -> Iterator[str]:
    """Every key that an object of these rows can have."""
    for row in rows:
        match row:
            case Slot():
                yield from (row.key, row.newest_key)
            case When():
                yield from _keys(row.rows)
            case Repeat():
                yield from (row.count.key, row.key)
            case OtherData():
                yield row.key


class _Writer:
    def __init__(self, version: str, notes: list[str]) -> None:
        self.language = language(version)
        self.notes = notes
        self.latest: dict[str, int] = {}
        # One string of bits for each variable, so that a length can be filled in afterwards.
        self.fields: list[str] = []
        self.length: tuple[int, Slot]

    def message(self, message: object) -> bytes:
        values = _object(message, "A message", "")
        layout = message_layout(self.language, _whole(values, "NID_MESSAGE", "", 255))
        place = f"message {layout.number}"
        self._group(layout.rows, values, place, "packets")
        length = self.length
        packets = _list(values.get("packets", []), "packets", place)
        for packet in packets:
            self._packet(layout, _object(packet, "A packet", place), place)
        check_message(layout, values, packets)
        size = -(-sum(map(len, self.fields)) // 8)
        self.fields[length[0]] = self._computed(length[1], size, values, place)
        return int("".join(self.fields).ljust(size * 8, "0"), 2).to_bytes(size)

    def _packet(self, message: Layout, values: Mapping[str, Any], place: str) -> None:
        layout = packet_layout(self.language, message, _whole(values, "NID_PACKET", place, 255))
        place = f"{place}, packet {layout.number}"
        start = len(self.fields)
        self._group(layout.rows, values, place)
        index, slot = self.length
        self.fields[index] = self._computed(slot, sum(map(len, self.fields[start:])), values, place)

    def _group(
        self, rows: Iterable[Row], values: Mapping[str, Any], place: str, *more: str
    ) -> None:
        known = [*_keys(rows), *more]
        for key in values:
            if key not in known:
                name = str(key)[:40]
                close = difflib.get_close_matches(name.upper(), known, n=1)
                close = close or difflib.get_close_matches(name.lower(), known, n=1)
                remedy = f". Did you mean {close[0]}?" if close else ""
                raise RadioError(
                    name, f"has no place here in {self.language.version}{remedy}", place
                )
        self._rows(rows, values, place)

    def _rows(self, rows: Iterable[Row], values: Mapping[str, Any], place: str) -> None:
        for row in rows:
            match row:
                case Slot() if row.name in _LENGTHS:
                    self.length = (len(self.fields), row)
                    self.fields.append("0" * row.variable.bits)
                case Slot():
                    self._slot(row, values, place)
                case When() if self.latest[row.name] in row.values:
                    self._rows(row.rows, values, place)
                case When():
                    for key in filter(values.__contains__, _keys(row.rows)):
                        cause = f"is not sent when {row.name} is {self.latest[row.name]}"
                        raise RadioError(key, cause, place)
                case Repeat():
                    self._repeat(row, values, place)
                case OtherData():
                    rest = values.get(row.key, "")
                    if not isinstance(rest, str) or rest.strip("01"):
                        raise RadioError(row.key, 'must be bits in quotes, like "0110"', place)
                    self.fields.append(rest)

    def _slot(self, slot: Slot, values: Mapping[str, Any], place: str) -> None:
        key = slot.newest_key if slot.newest_key in values else slot.key
        if key != slot.key and slot.key in values:
            raise RadioError(key, f"and {slot.key} are one variable. Give only one", place)
        variable = slot.variable
        size = 1 << variable.bits
        raw = _whole(values, key, place, size - 1, -size // 2 if variable.signed else 0) % size
        if variable.meaning(raw) is None:
            raise RadioError(key, f"is {raw}, a spare value", place)
        self.latest[slot.name] = raw
        self.fields.append(f"{raw:0{variable.bits}b}")

    def _repeat(self, row: Repeat, values: Mapping[str, Any], place: str) -> None:
        if row.key not in values and values.get(row.count.key, 0) != 0:
            raise RadioError(row.key, f"is missing, though {row.count.key} is not 0", place)
        groups = _list(values.get(row.key, []), row.key, place)
        self.fields.append(self._computed(row.count, len(groups), values, place))
        for number, group in enumerate(groups, 1):
            name = f"item {number} of {row.key}"
            self._group(row.rows, _object(group, name, place), f"{place}, {name}")

    def _computed(self, slot: Slot, value: int, values: Mapping[str, Any], place: str) -> str:
        high = (1 << slot.variable.bits) - 1
        if value > high:
            raise RadioError(slot.key, f"would be {value}, but goes only up to {high}", place)
        if slot.key in values and _whole(values, slot.key, place, high) != value:
            self.notes.append(f"{place}: {slot.key} is written as {value}, not {values[slot.key]}")
        return f"{value:0{slot.variable.bits}b}"
