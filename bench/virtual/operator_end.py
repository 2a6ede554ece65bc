"""The virtual unit's end of the operator link: one JSON line in, one out."""

import json
import unicodedata
from typing import Any

from bench.virtual.commands import UNKNOWN
from bench.virtual.unit import VirtualUnit


class OperatorEnd:
    def __init__(self, unit: VirtualUnit) -> None:
        self._unit = unit
        self._picture: dict[str, Any] | None = None
        self._picture_json = b""
        self._views: dict[str, object] = {}
        self._members: dict[str, str] = {}
        """Each unit's part of the screen's JSON, made from its view in `_views`."""

    def answer(self, line: bytes) -> bytes:
        """The reply, with its line end. It starts with the request's id, or null if it has none."""
        try:
            request = json.loads(line.decode().removeprefix("\ufeff"))
        except (ValueError, RecursionError):
            request = None
        if not isinstance(request, dict):
            return b'{"id": null, ' + _outcome("not a JSON object on one line")
        start = b'{"id": %s, ' % _identity(request.get("id"))
        if request.get("op") == "screen":
            return start + self._screen()
        unit, command = request.get("unit"), request.get("command")
        if request.get("op") == "command" and isinstance(unit, str) and isinstance(command, str):
            return start + _outcome(self._unit.command(unicodedata.normalize("NFC", unit), command))
        return start + _outcome(UNKNOWN)

    def _screen(self) -> bytes:
        picture = self._unit.screen()
        if picture is not self._picture:
            # A unit never leaves the screen, and its view is replaced, never modified.
            for name, view in picture["units"].items():
                if self._views.get(name) is not view:
                    self._views[name], self._members[name] = view, json.dumps({name: view})[1:-1]
            units, alarms = ", ".join(self._members.values()), json.dumps(picture["alarms"])
            self._picture = picture
            self._picture_json = f'"units": {{{units}}}, "alarms": {alarms}}}\n'.encode()
        return self._picture_json


def _identity(given: object) -> bytes:
    if type(given) is int:
        return b"%d" % given
    return json.dumps(given if type(given) is str else None).encode()


def _outcome(reason: str | None) -> bytes:
    """The rest of a reply's line, after its id."""
    if reason is None:
        return b'"ok": true}\n'
    return b'"ok": false, "reason": %s}\n' % json.dumps(reason).encode()
