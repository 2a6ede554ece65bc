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
        self._untold: dict[str, View] | None = {}
        """The views that `changes` has not given yet; None if there is nothing new."""

    def copy(self) -> "Screen":
        """It shares the views, which are never changed in place."""
        twin = Screen(self._practice)
        twin._units, twin._alarms = self._units.copy(), self._alarms.copy()
        twin._untold = None if self._untold is None else self._untold.copy()
        return twin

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
            self._picture, self._untold = None, self._untold or {}
            self._untold[name] = view
        if alarms != self._alarms.get(name, ()):
            self._picture, self._untold = None, self._untold or {}
            if alarms:
                self._alarms[name] = alarms
            else:
                del self._alarms[name]

    def picture(self) -> dict[str, Any]:
        """The same object for as long as nothing changes; not to be modified."""
        if self._picture is None:
            self._picture = {"units": dict(self._units)}
            if "alarms" in self._practice.shows:
                self._picture["alarms"] = [
                    {"unit": name, "kind": kind}
                    for name in self._alarms
                    for kind in self._said(name)
                ]
        return self._picture

    def changes(self) -> tuple[dict[str, View], dict[str, tuple[str, ...]] | None] | None:
        """For one reader: the views that are new to it, and all alarms. None if nothing is new."""
        views, self._untold = self._untold, None
        if views is None:
            return None
        said = {
            name: sorted({k.strip().casefold() for k in self._said(name)}) for name in self._alarms
        }
        alarms = {name: tuple(kinds) for name, kinds in said.items() if kinds}
        return views, alarms if "alarms" in self._practice.shows else None

    def _said(self, name: str) -> Iterable[str]:
        practice, kinds = self._practice, self._alarms[name]
        return dict.fromkeys(practice.alarms.get(k, k) for k in kinds if practice.has_alarm(k))
