"""The operator's screen, which changes only at the end of a cycle."""

from collections.abc import Iterable
from typing import Any

from bench.virtual.element import Element, View
from field_sim.practice import SHOWS, Practice

_ITEMS = {"position": "positions", "locked": "point-locks", "state": "lineside"}
"""The part of a screen that each item but a colour belongs to."""


class Screen:
    def __init__(self, practice: Practice) -> None:
        self._practice = practice
        self._units: dict[str, View] = {}
        self._alarms: dict[str, tuple[str, ...]] = {}
        self._picture: dict[str, Any] | None = None

    def refresh(self, elements: Iterable[Element]) -> None:
        for element in elements:
            alarms = ("io-lost",) if element.lost else element.alarms()
            self.show(element.name, element.view(), alarms)

    def show(self, name: str, view: View | None, alarms: tuple[str, ...] = ()) -> None:
        shows = self._practice.shows
        if view and shows != SHOWS:
            view = {k: v for k, v in view.items() if k not in _ITEMS or _ITEMS[k] in shows}
        if view is not None and view != self._units.get(name):
            self._units[name] = view
            self._picture = None
        if alarms != self._alarms.get(name, ()):
            self._picture = None
            if alarms:
                self._alarms[name] = alarms
            else:
                del self._alarms[name]

    def picture(self) -> dict[str, Any]:
        """The same object for as long as nothing changes; not to be modified."""
        if self._picture is None:
            practice = self._practice
            self._picture = {"units": dict(self._units)}
            if "alarms" in practice.shows:
                self._picture["alarms"] = [
                    {"unit": name, "kind": kind}
                    for name, kinds in self._alarms.items()
                    for kind in dict.fromkeys(
                        practice.alarms.get(k, k) for k in kinds if practice.has_alarm(k)
                    )
                ]
        return self._picture
