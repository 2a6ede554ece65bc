"""The virtual unit behind the stepped link: one JSON line in, one out, and no clock of its own."""

import json
import math
from collections.abc import Collection
from typing import Any

from bench.virtual.core import Interlocking
from bench.virtual.operator_end import OperatorEnd
from field_sim.layout import Station

_LATEST = 1e9
"""Much later, adding a cycle to the time would no longer change it."""


class SteppedEnd(OperatorEnd):
    """A new unit at time 0, for one connection."""

    def __init__(self, station: Station, defects: Collection[str] = ()) -> None:
        self._logic = _Logic(station, defects)
        super().__init__(self._logic, confess=defects)
        self._told = bytes(len(self._logic.core.outputs))

    def _reply(self, request: dict[str, Any]) -> bytes:
        if request.get("op") != "step":
            return super()._reply(request)
        logic, core = self._logic, self._logic.core
        t: Any = request.get("t")
        inputs = request.get("inputs", {})
        if type(t) not in (int, float) or not logic.now <= t <= _LATEST:
            return self._outcome(f'"t" must be a time from {logic.now} to {_LATEST:.0f}')
        if not isinstance(inputs, dict) or not all(
            key.isdecimal() and len(key) < 10 and level in (0, 1) for key, level in inputs.items()
        ):
            return self._outcome('"inputs" must be an object of numbers, each with 0 or 1')
        logic.now = t
        core.advance(t)
        core.set_inputs(t, {int(key): level for key, level in inputs.items()})
        changed = {}
        if core.outputs != self._told:
            pairs = enumerate(zip(self._told, core.outputs, strict=True), 1)
            changed = {number: level for number, (told, level) in pairs if level != told}
            self._told = bytes(core.outputs)
        due = core.next_due if core.next_due < math.inf else None
        return json.dumps({"outputs": changed, "next": due})[1:].encode() + b"\n"


class _Logic:
    """The interlocking at the time of the last step."""

    def __init__(self, station: Station, defects: Collection[str]) -> None:
        self.station = station
        self.core = Interlocking(station, defects=defects)
        self.now = 0.0

    def command(self, unit: str, command: str, to: str = "") -> str | None:
        return self.core.command(self.now, unit, command, to)

    def screen(self) -> dict[str, Any]:
        return self.core.screen()
