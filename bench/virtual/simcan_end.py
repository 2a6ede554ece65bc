"""The virtual unit as a SIMCAN module shows it: datagram in, datagram out."""

from dataclasses import replace
from typing import Any

from bench.base.errors import InputError, Problem, suggest
from bench.links.simcan.codec import ALIVE, AXES, INPUTS, OUTPUTS, SET, CodecError, Dialect
from bench.virtual.unit import VirtualUnit
from field_sim.layout import Station


class SimcanEnd:
    def __init__(self, unit: VirtualUnit, dialect: Dialect) -> None:
        self._unit = unit
        self._dialect = dialect
        self._requests = {dialect.request(kind): kind for kind in (ALIVE, INPUTS, OUTPUTS)}
        self._states = {ALIVE: bytearray(), INPUTS: unit.inputs, OUTPUTS: unit.outputs}
        self._replies: dict[int, tuple[bytes, bytes]] = {}
        """The last reply of each kind, after the states that it was made from."""

    def answer(self, datagram: bytes) -> bytes | None:
        """The reply; None to a set, and to anything that is not a request."""
        kind = self._requests.get(datagram)
        if kind is None:
            try:
                message = self._dialect.read_request(datagram)
            except CodecError:
                return None
            if message.kind == SET:
                self._unit.set_inputs(dict(message.levels))
                return None
            kind = message.kind
        cached = self._replies.get(kind)
        if cached is None or cached[0] != self._states[kind]:
            states = bytes(self._states[kind])
            cached = self._replies[kind] = states, self._dialect.reply(kind, states)
        return cached[1]

    def restart(self) -> None:
        """The module loses its inputs. The logic behind it runs on."""
        self._unit.set_inputs(dict.fromkeys(range(1, len(self._unit.inputs) + 1), 0))


def default_dialect(station: Station, **axes: Any) -> Dialect:
    """The dialect with these axes, as wide as the station needs unless `width` is given."""
    dialect = Dialect(**axes)
    highest = max(station.inputs, default=0)
    if "width" not in axes and highest > dialect.highest_input:
        dialect = replace(dialect, width=2)
    if highest > dialect.highest_input:
        message = (
            f"the dialect reaches input {dialect.highest_input}, but the station has {highest}"
        )
        remedy = "Use width=2." if dialect.width == 1 else "Use numbers=plain, or lower numbers."
        raise InputError(Problem("", None, message, remedy))
    return dialect


def parse_axes(text: str) -> dict[str, str | int]:
    """The axes in a text such as `states=bits-lsb,numbers=bcd`."""
    axes: dict[str, str | int] = {}
    problems = []
    for item in filter(None, (part.strip() for part in text.split(","))):
        axis, _, value = (part.strip() for part in item.partition("="))
        values = {str(option): option for option in AXES.get(axis, ())}
        if axis not in AXES:
            fault = f"a dialect has no axis called {axis}", suggest(axis, AXES)
        elif axis in axes:
            fault = f"{axis} is given twice", "Give it once."
        elif value not in values:
            fault = f"{axis} cannot be {value or 'empty'}", suggest(value, values)
        else:
            axes[axis] = values[value]
            continue
        problems.append(Problem("--dialect", None, *fault))
    if problems:
        raise InputError(*problems)
    return axes
