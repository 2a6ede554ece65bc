"""The virtual unit's end of the operator link: one JSON line in, one out."""

import json
import unicodedata
from collections.abc import Collection
from typing import Any, Protocol

from bench.virtual.commands import UNKNOWN
from field_sim.layout import Station


class Operated(Protocol):
    """A unit that knows what time it is."""

    station: Station

    def command(self, unit: str, command: str, to: str = "") -> str | None: ...

    def screen(self) -> dict[str, Any]: ...


def reply_to(operated: Operated, unit: str, command: str, to: str) -> tuple[bool | None, str]:
    """Gives the command. Returns `ok` and the reason, as far as the desk tells them."""
    reason, replies = operated.command(unit, command, to), operated.station.practice.replies
    if replies == "none" or (replies == "refusals" and reason is None):
        return None, ""
    return (True, "") if reason is None or replies == "always-ok" else (False, reason)


class OperatorEnd:
    def __init__(self, unit: Operated, *, confess: Collection[str] | None = None) -> None:
        """With `confess`, each screen says that the unit is virtual and has these defects."""
        self._unit = unit
        self._confession = ""
        if confess is not None:
            self._confession = f', "virtual": {json.dumps({"defects": sorted(confess)})}'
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
            return b'{"id": null, ' + self._outcome("not a JSON object on one line")
        return b'{"id": %s, ' % _identity(request.get("id")) + self._reply(request)

    def _reply(self, request: dict[str, Any]) -> bytes:
        """The rest of the line, after the id."""
        if request.get("op") == "screen":
            return self._screen()
        words: list[Any] = [request.get("unit"), request.get("command"), request.get("to", "")]
        if request.get("op") != "command" or not all(isinstance(word, str) for word in words):
            return self._outcome(UNKNOWN)
        ok, reason = reply_to(self._unit, *(unicodedata.normalize("NFC", word) for word in words))
        return b'"ok": null}\n' if ok is None else self._outcome(None if ok else reason)

    @staticmethod
    def _outcome(reason: str | None) -> bytes:
        if reason is None:
            return b'"ok": true}\n'
        return b'"ok": false, "reason": %s}\n' % json.dumps(reason).encode()

    def _screen(self) -> bytes:
        picture = self._unit.screen()
        if picture is not self._picture:
            # A unit never leaves the screen, and its view is replaced, never modified.
            for name, view in picture["units"].items():
                if self._views.get(name) is not view:
                    self._views[name], self._members[name] = view, json.dumps({name: view})[1:-1]
            units = ", ".join(self._members.values())
            alarms = f', "alarms": {json.dumps(picture["alarms"])}' if "alarms" in picture else ""
            self._picture = picture
            self._picture_json = f'"units": {{{units}}}{alarms}{self._confession}}}\n'.encode()
        return self._picture_json


def _identity(given: object) -> bytes:
    if type(given) is int:
        return b"%d" % given
    return json.dumps(given if type(given) is str else None).encode()
