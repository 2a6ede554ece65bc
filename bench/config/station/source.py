"""station.yaml while it is being read: its names, and every problem found so far."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from bench.base.errors import InputError, Problem, suggest
from bench.config.yamlfile import Document
from field_sim.layout import END
from field_sim.numerals import doubts

Keys = tuple[str | int, ...]
Model = TypeVar("Model", bound=BaseModel)

GROUPS = {
    "section": "sections",
    "point": "points",
    "derailer": "derailers",
    "diamond": "diamonds",
    "signal": "signals",
    "crossing": "crossings",
    "key-lock": "key_locks",
    "panel": "panels",
}
"""Each kind of element, and its key in station.yaml."""

SEPARATORS = re.compile(r"[\s,;]+")
MOST_SUGGESTIONS = 200


class Source:
    def __init__(self, document: Document, problems: list[Problem]) -> None:
        self.document = document
        self.problems = problems
        self.kinds: dict[str, str] = {}
        self.homes: dict[str, str] = {}
        """The section of each point, derailer and diamond."""
        self.broken: set[str | int] = set()
        """Entries with a reported fault. What follows from that fault is not reported again."""
        self._suggested = 0

    def error(self, keys: Keys, message: str, remedy: str = "") -> None:
        self.problems.append(self.document.problem(keys, message, remedy))

    def warn(self, keys: Keys, message: str, remedy: str = "") -> None:
        self.problems.append(self.document.problem(keys, message, remedy, warning=True))

    def at(self, name: str, *keys: str | int) -> Keys:
        """Where an element, or one of its keys, stands."""
        return (GROUPS[self.kinds[name]], name, *keys)

    def value(self, keys: Keys) -> Any:
        value: Any = self.document.data
        for key in keys:
            if isinstance(value, dict):
                value = value.get(key)
            elif isinstance(value, list) and isinstance(key, int):
                value = value[key]
            else:
                return None
        return value

    def mapping(self, keys: Keys, example: str) -> Mapping[str, Any]:
        value = self.value(keys)
        if value is None or isinstance(value, dict):
            return value or {}
        self.error(keys, f"{keys[-1]} must be a mapping of names", f"For example: {example}")
        return {}

    def items(self, keys: Keys, example: str) -> Iterator[tuple[Keys, Any]]:
        value = self.value(keys)
        if isinstance(value, list):
            yield from (((*keys, index), item) for index, item in enumerate(value))
        elif value is not None:
            self.error(keys, f"{keys[-1]} must be a list", f"Each item is a line like: {example}")

    def read(self, model: type[Model], keys: Keys, stand_in: Mapping[str, object] = {}) -> Model:
        """The entry at `keys`. If faulty: its sound keys, with `stand_in` for required ones."""
        data = self.value(keys)
        try:
            with doubts() as doubted:
                entry = model.model_validate(data)
            return self.document.validate(model, keys, warnings=self.problems) if doubted else entry
        except ValidationError as error:
            faulty = {detail["loc"][0] for detail in error.errors() if detail["loc"]}
        try:
            self.document.validate(model, keys)
        except InputError as error:
            self.problems.extend(error.problems)
        self.broken.update(keys[-1:] or faulty)
        if isinstance(data, dict):
            with suppress(ValidationError):
                sound = {key: value for key, value in data.items() if key not in faulty}
                return model.model_validate({**stand_in, **sound})
        return model.model_validate(stand_in)

    def declare(self, kind: str, name: str) -> bool:
        """Register an element's name, unless it is taken."""
        keys = (GROUPS[kind], name)
        if name in self.kinds:
            line = self.document.line(*self.at(name))
            taken = f"{name} is already the name of a {self.kinds[name]} (line {line})"
            self.error(keys, taken, "Names are unique in a station: rename one.")
            return False
        if name == END:
            self.error(keys, "END marks the end of a track, and cannot be a name", "Rename it.")
            return False
        if not name or SEPARATORS.search(name):
            self.error(keys, f"'{name}' cannot be a name", "Use no space, comma or semicolon.")
        self.kinds[name] = kind
        return True

    def nearest(self, name: str, valid: Collection[str]) -> str:
        """`suggest`, for the first faults only: each search takes as long as there are names."""
        self._suggested += 1
        return suggest(name, valid) if self._suggested <= MOST_SUGGESTIONS else ""

    def unknown(self, name: str, *kinds: str) -> tuple[str, str]:
        """The message and the remedy for a name that is none of `kinds`."""
        wanted = " or ".join(filter(None, [", ".join(kinds[:-1]), kinds[-1]]))
        valid = [other for other, kind in self.kinds.items() if kind in kinds]
        remedy = self.nearest(name, valid) if valid else f"station.yaml has no {wanted}."
        if name in self.kinds:
            return f"{name} is a {self.kinds[name]}, not a {wanted}", remedy
        return f"there is no {wanted} named {name}", remedy

    def element(self, keys: Keys, name: str | None, *kinds: str) -> str | None:
        """`name`, if it is one of `kinds`."""
        if name is None or self.kinds.get(name) in kinds:
            return name
        self.error(keys, *self.unknown(name, *kinds))
        self.broken.update(keys[1:2])
        return None

    def section(self, keys: Keys, name: str | None) -> str | None:
        """The section that `name` means: itself, or a point's."""
        if name in self.homes:
            return self.homes[name] or None
        return self.element(keys, name, "section")

    def sections(self, keys: Keys, names: tuple[str, ...]) -> tuple[str, ...]:
        found = (self.section((*keys, index), name) for index, name in enumerate(names))
        return tuple(dict.fromkeys(filter(None, found)))
