"""What an I/O table calls its columns, and its wires."""

import re
from collections.abc import Collection

from bench.config.sheets.headers import Columns
from field_sim.relays import RELAYS

COLUMNS = Columns(
    {
        "direction": "dir, i/o, io, in/out, input/output, směr, vstup/výstup, v/v",
        "number": "no, nr, num, číslo, č",
        "input": "inputs, input number, input no, vstup, vstupy, číslo vstupu, č vstupu, vstup č",
        "output": "outputs, output number, output no, výstup, výstupy, číslo výstupu, č výstupu, "
        "výstup č",
        "unit": "element, unit name, jednotka, prvek, název jednotky, název prvku",
        "relay": "relay name, relé, název relé",
        "wire": "unit/relay, unit and relay, jednotka/relé, jednotka a relé, prvek/relé, "
        "prvek a relé, signál, název signálu",
        "invert": "inverted, inverse, inverze, invertovat, invertováno, negace",
        "normal": "normal value, normal state, základní stav, základní hodnota, klidový stav",
        "cassette": "card, kazeta, karta",
        "channel": "kanál",
    },
    "direction,number,unit,relay",
)
KNOWN_RELAYS = frozenset(name for relays in RELAYS.values() for name in relays)
_JOINT = re.compile(r" ?[.:_/(–-] ?| ")


def unit_and_relay(cell: str, units: Collection[str]) -> list[tuple[str, str]]:
    """The best ways to read `V1.KP`, `V1 KP` or `KP (V1)` as a unit and its relay."""
    text = cell[:200].removesuffix(")")
    halves = [(text[: at.start()], text[at.end() :]) for at in _JOINT.finditer(text)]
    forward = [(unit.replace(" ", ""), relay) for unit, relay in halves if unit and relay]
    backward = [(unit.replace(" ", ""), relay) for relay, unit in halves if unit and relay]
    known = [(u, relay) for u, relay in (*forward, *backward) if relay.upper() in KNOWN_RELAYS]
    dotted = [pair for pair in forward if ".".join(pair) == text]
    choices = (
        dotted if len(dotted) == 1 else [],
        [pair for pair in known if pair[0] in units],
        [pair for pair in forward if pair[0] in units],
        known,
        forward,
    )
    return list(dict.fromkeys(next(filter(None, choices), ())))
