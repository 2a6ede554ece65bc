"""The operator's screen, which changes only at the end of a cycle."""

from collections.abc import Iterable, Mapping
from typing import Any

from bench.virtual.element import Element, View


class Screen:
    def __init__(self, alarm_names: Mapping[str, str]) -> None:
        self._alarm_names = alarm_names
        self._units: dict[str, View] = {}
        self._alarms: dict[str, tuple[str, ...]] = {}
        self._picture: dict[str, Any] | None = None

    def refresh(self, elements: Iterable[Element]) -> None:
        for element in elements:
            alarms = ("io-lost",) if element.lost else element.alarms()
            self.show(element.name, element.view(), alarms)

    def show(self, name: str, view: View | None, alarms: tuple[str, ...] = ()) -> None:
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
            alarms = [
                {"unit": name, "kind": kind}
                for name, kinds in self._alarms.items()
                for kind in dict.fromkeys(self._alarm_names.get(kind, kind) for kind in kinds)
            ]
            self._picture = {"units": dict(self._units), "alarms": alarms}
        return self._picture
