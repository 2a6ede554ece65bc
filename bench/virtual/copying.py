"""A copy of the logic that costs time only for the elements which it goes on to use."""

import copy
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, TypeVar, cast

from bench.virtual.core import Interlocking
from bench.virtual.element import Element
from bench.virtual.elements import Elements
from bench.virtual.pins import Pinout
from bench.virtual.screen import Screen

T = TypeVar("T")

_PLAIN = frozenset((str, bool, int, float, type(None), frozenset))
_CONFIGURATION = frozenset(("ins", "outs", "lower_parts", "upper_parts", "announced_as"))
"""An element's attributes that never change once it is built."""


def copy_of(logic: Interlocking) -> Interlocking:
    """`logic` must not change for as long as the copy is in use."""
    return _Copier().twin(logic)


class _Copier:
    def __init__(self) -> None:
        self._twins: dict[int, Any] = {}

    def twin(self, value: T) -> T:
        if type(value) in _PLAIN:
            return value
        if id(value) not in self._twins:
            self._twins[id(value)] = self._make(value)
        made: T = self._twins[id(value)]
        return made

    def _make(self, value: Any) -> Any:
        kind, twin = type(value), self.twin
        if kind is dict:
            return {twin(key): twin(each) for key, each in value.items()}
        if kind in (list, set, tuple):
            return kind(map(twin, value))
        if kind in (bytearray, Screen):
            return value.copy()
        if kind is Pinout or kind.__module__.startswith("field_sim."):
            return value
        if isinstance(value, Element):
            # Of one that is itself unfilled, `__class__` is the real class and `type` is not.
            made: Any = object.__new__(_unfilled(cast(type, value.__class__)))
            object.__setattr__(made, "_source", (self, value))
            return made
        if not kind.__module__.startswith("bench.virtual.") or isinstance(value, tuple):
            return copy.deepcopy(value, self._twins)
        made = self._twins[id(value)] = object.__new__(kind)
        for name in getattr(kind, "__slots__", None) or vars(value):
            own = getattr(value, name)
            by_name = kind is Elements and isinstance(own, Mapping)
            setattr(made, name, _ByName(self, own) if by_name else twin(own))
        return made

    def fill(self, made: Element, original: Element) -> None:
        own = vars(original).copy()
        for name, value in own.items():
            if type(value) not in _PLAIN and name not in _CONFIGURATION:
                own[name] = self.twin(value)
        object.__setattr__(made, "__dict__", own)


@cache
def _unfilled(kind: type) -> type:
    """Elements link far and wide, so each copy is empty until something reads or sets it."""

    def fill(element: Element) -> Element:
        copier, original = object.__getattribute__(element, "_source")
        object.__setattr__(element, "__class__", kind)
        copier.fill(element, original)
        return element

    members = {
        "__slots__": (),
        "__getattribute__": lambda self, name: getattr(fill(self), name),
        "__setattr__": lambda self, name, value: setattr(fill(self), name, value),
    }
    return type(kind.__name__, (kind,), members)


class _ByName(Mapping[str, Element]):
    def __init__(self, copier: _Copier, originals: Mapping[str, Element]) -> None:
        self._twin, self._originals = copier.twin, originals

    def __getitem__(self, name: str) -> Element:
        return self._twin(self._originals[name])

    def __contains__(self, name: object) -> bool:
        return name in self._originals

    def __iter__(self) -> Iterator[str]:
        return iter(self._originals)

    def __len__(self) -> int:
        return len(self._originals)
