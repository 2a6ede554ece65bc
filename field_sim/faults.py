"""Which faults a target can have, and the reading of a fault's words."""

import re
from collections.abc import Mapping

from field_sim.changes import FieldError
from field_sim.elements import class_of
from field_sim.elements.base import Fault, FaultKind
from field_sim.elements.contact import Contact
from field_sim.layout import Station
from field_sim.numerals import parse_duration
from field_sim.wire_index import wire_index


def check_target(station: Station, target: str) -> None:
    """Raise FieldError unless `target` is an element, a wire, or a unit of the I/O table."""
    known = (station.kinds, station.wires_by_name, wire_index(station).units)
    if not any(target in names for names in known):
        valid = [*station.kinds, *station.wires_by_name]
        raise FieldError(f"the station has no element or wire {target}", target, valid)


def faults_of(station: Station, target: str) -> list[tuple[str, tuple[str, ...]]]:
    """Every fault of the target itself, with its default time. Its wires are other targets."""
    check_target(station, target)
    return [
        (kind, words)
        for kind, row in _kinds(station, target).items()
        for words in row.choices(station, target)
    ]


def read_fault(station: Station, target: str, kind: str, args: tuple[str, ...]) -> Fault:
    """A checked fault. A section's fault, given for a point or diamond, is in its section."""
    check_target(station, target)
    places = dict.fromkeys((target, station.section_of(target) or target))
    rows = {k: (place, row) for place in places for k, row in _kinds(station, place).items()}
    if not rows:
        raise FieldError(f"{target} has nothing that can fail; name one of its wires, if any")
    if kind not in rows:
        raise FieldError(f"{target} cannot have the fault {kind}", kind, rows)
    place, row = rows[kind]
    args = tuple(args)
    words = _words(f"the fault {kind} of {target}", row.choices(station, place), args)
    amount = _amount(kind, row, " ".join(args[len(words) :]))
    return Fault(target, kind, args, place, " ".join((kind, *words)), amount, row.replaces)


def _kinds(station: Station, target: str) -> Mapping[str, FaultKind]:
    if target in station.kinds:
        rows = class_of(station, target).FAULTS
    else:
        rows = Contact.FAULTS if target in station.wires_by_name else {}
    return {kind: row for kind, row in rows.items() if row.choices(station, target)}


def _words(what: str, choices: list[tuple[str, ...]], args: tuple[str, ...]) -> tuple[str, ...]:
    """The choice that `args` begins with, in any letter case."""
    words: tuple[str, ...] = ()
    for index in range(len(choices[0])):
        valid = list(dict.fromkeys(c[index] for c in choices if c[:index] == words))
        if index >= len(args):
            raise FieldError(f"{what} needs one of: {', '.join(valid)}")
        word = args[index]
        found = [word] if word in valid else [v for v in valid if v.casefold() == word.casefold()]
        if len(found) != 1:
            raise FieldError(f"{what} cannot be given {word}", word, valid)
        words += (found[0],)
    return words


def _amount(kind: str, row: FaultKind, text: str) -> float | None:
    if not text:
        return None
    if row.takes is None:
        raise FieldError(f"the fault {kind} does not take '{text}'")
    if row.takes == "count":
        if not re.fullmatch(r"[1-9]\d{0,2}", text, re.ASCII):
            raise FieldError(f"the fault {kind} takes a number from 1 to 999, not '{text}'")
        return float(text)
    try:
        seconds = parse_duration(text)
    except ValueError:
        message = f"the fault {kind} takes a time such as 200ms, 4s or 3min, not '{text}'"
        raise FieldError(message) from None
    if seconds < row.least:
        raise FieldError(f"the fault {kind} needs a time of at least {row.least * 1000:g}ms")
    return seconds
