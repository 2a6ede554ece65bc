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

    def answer(self, line: bytes) -> bytes:
        """The reply, with its line end. It starts with the request's id, or null if it has none."""
        try:
            request = json.loads(line.decode("utf-8-sig"))
        except (ValueError, RecursionError):
            request = None
        if not isinstance(request, dict):
            return b'{"id": null, ' + _outcome("not a JSON object on one line")
        ident = request.get("id")
        start = b'{"id": %s, ' % json.dumps(ident if type(ident) in (int, str) else None).encode()
        if request.get("op") == "screen":
            return start + self._screen()
        unit, command = request.get("unit"), request.get("command")
        if request.get("op") == "command" and isinstance(unit, str) and isinstance(command, str):
            return start + _outcome(self._unit.command(unicodedata.normalize("NFC", unit), command))
        return start + _outcome(UNKNOWN)

    def _screen(self) -> bytes:
        picture = self._unit.screen()
        if picture is not self._picture:
            self._picture, self._picture_json = picture, _rest(picture)
        return self._picture_json


def _outcome(reason: str | None) -> bytes:
    return _rest({"ok": True} if reason is None else {"ok": False, "reason": reason})


def _rest(members: dict[str, Any]) -> bytes:
    """An object's line, less its opening brace."""
    return json.dumps(members)[1:].encode() + b"\n"
