"""Which dialects fit a recorded conversation best."""

import itertools
from collections.abc import Mapping
from typing import Any

from bench.commissioning.captures.conversation import Said
from bench.links.simcan.codec import AXES, INPUTS, OUTPUTS, SET, CodecError, Dialect
from field_sim.layout import Station

_SAMPLE = 600


def best_fitting(
    said: list[Said], given: Mapping[str, Any], station: Station | None
) -> list[Dialect]:
    """The binary dialects with the `given` axes that leave the least unexplained."""
    axes = {axis: (given[axis],) if axis in given else values for axis, values in AXES.items()}
    axes["encoding"] = ("binary",)
    choices: list[Any] = list(itertools.product(*axes.values()))
    dialects = [Dialect(*choice) for choice in choices]
    if len(dialects) == 1:
        return dialects
    # Most dialects fail at once, so only the survivors are tried on the whole.
    for part in (said[:_SAMPLE], said):
        misfits = {dialect: _misfits(dialect, part, station) for dialect in dialects}
        dialects = [dialect for dialect in dialects if misfits[dialect] == min(misfits.values())]
        if len(dialects) == 1 or len(said) <= _SAMPLE:
            break
    return dialects


def _misfits(dialect: Dialect, said: list[Said], station: Station | None) -> int:
    """Datagrams that it cannot read, sets that did not show, and levels on no wire."""
    count = 0
    asked: dict[int, int] = {}
    before = b""
    strays: set[tuple[int, int]] = set()
    for each in said:
        try:
            if each.kind == SET:
                asked.update(dialect.read_request(each.octets).levels)
            if each.kind not in (INPUTS, OUTPUTS):
                continue
            states = dialect.read_reply(each.octets).states
        except CodecError:
            count += 2 + len(each.octets)
            continue
        if station:
            wires = station.inputs if each.kind == INPUTS else station.outputs
            strays |= {(each.kind, n) for n, up in enumerate(states, 1) if up and n not in wires}
            strays |= {(each.kind, -1)} if len(states) < max(wires, default=0) else set()
        if each.kind == INPUTS:
            count += sum(states[n - 1 : n] != bytes([level]) for n, level in asked.items())
            changes = (n for n, (a, b) in enumerate(zip(before, states, strict=False), 1) if a != b)
            count += sum(number not in asked for number in changes)
            before, asked = states, {}
    return count + len(strays)
