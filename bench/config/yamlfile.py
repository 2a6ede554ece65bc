"""A user's YAML file: every scalar is text, and every value knows its line."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from bench.base.errors import InputError, Problem, suggest
from bench.base.notices import notify
from bench.config import yaml_tree
from bench.config.quantities import parse_whole
from bench.config.text import read_text
from field_sim.numerals import Doubt, doubt_about, doubts, tidied

Key = str | int
Model = TypeVar("Model", bound=BaseModel)

_MAPPING, _LIST = "`key: value` lines", "a list, such as [A, B]"
_NEEDS = {
    **dict.fromkeys(("model_type", "dict_type", "mapping_type", "model_attributes_type"), _MAPPING),
    **dict.fromkeys(("list_type", "tuple_type", "set_type", "frozen_set_type"), _LIST),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), "a whole number"),
    **dict.fromkeys(("float_type", "float_parsing", "finite_number"), "a number"),
    **dict.fromkeys(("bool_type", "bool_parsing"), "yes or no"),
    **dict.fromkeys(("string_type", "path_type"), "one piece of text"),
    "dataclass_type": _MAPPING,
    "sequence_str": _LIST,
}
_BOUNDS = {
    "greater_than": "must be more than {gt}",
    "greater_than_equal": "must be at least {ge}",
    "less_than": "must be less than {lt}",
    "less_than_equal": "must be at most {le}",
    "too_short": "needs at least {min_length} item(s)",
    "too_long": "takes at most {max_length} item(s)",
    "string_too_short": "is too short",
}


def read_yaml(path: Path) -> "Document":
    """The file's one document, or an InputError."""
    return Document(path, *yaml_tree.parse(path, read_text(path).text))


@dataclass(frozen=True)
class Document:
    path: Path
    data: Any
    """Dicts, lists, text, and None where a value is left out. Aliases share their data."""
    _lines: yaml_tree.Lines = field(default=(1, None), repr=False)

    def line(self, *keys: Key) -> int:
        """The line of that key or item, or of its nearest parent."""
        line, children = self._lines
        for key in keys:
            if not _holds(children, key):
                break
            line, children = children[key]
        return line

    def problem(
        self, keys: Sequence[Key], message: str, remedy: str = "", *, warning: bool = False
    ) -> Problem:
        return Problem(str(self.path), self.line(*keys), message, remedy, warning)

    def check_format(self, newest: int = 1) -> int:
        """The file's `format`, which must be there and not newer than this bench."""
        add = f"Start it with the line `format: {newest}`."
        if not isinstance(self.data, dict):
            what = "is empty" if self.data is None else f"does not consist of {_MAPPING}"
            raise InputError(self.problem((), f"the file {what}", add))
        if "format" not in self.data:
            raise InputError(self.problem((), "the file does not state its format", add))
        try:
            number = parse_whole(str(self.data["format"]))
        except ValueError:
            number = 0
        if number < 1:
            message = f"format must be a whole number from 1, not {_shown(self.data['format'])}"
            raise InputError(self.problem(("format",), message, f"Write `format: {newest}`."))
        if number > newest:
            message = f"format {number} is newer than this bench, which reads up to {newest}"
            raise InputError(self.problem(("format",), message, "Upgrade k2002-bench."))
        return number

    def validate(
        self,
        model: type[Model],
        at: Sequence[Key] = (),
        *,
        without: Iterable[str] = (),
        warnings: list[Problem] | None = None,
    ) -> Model:
        """The part at `at`, less the keys `without`, as a model. An absent part is empty.

        A number that can be read in two ways is added to `warnings`, or else given as a notice.
        """
        data = self.data
        for key in at:
            data = data[key] if _holds(data, key) else None
        if isinstance(data, dict):
            left_out = tuple(without)
            data = {key: value for key, value in data.items() if key not in left_out}
        else:
            left_out = ()
        findings = _Findings(self, model, tuple(at), data, left_out)
        try:
            with doubts() as doubted:
                result = model.model_validate({} if data is None else data)
        except ValidationError as error:
            found = findings.problems(error.errors(include_url=False)[:200])
            raise InputError(*sorted(found, key=lambda problem: problem.line or 0)) from None
        for warning in findings.two_readings(set(doubted)) if doubted else ():
            (notify if warnings is None else warnings.append)(warning)
        return result


@dataclass(frozen=True)
class _Findings:
    """Puts pydantic's errors into plain words."""

    document: Document
    model: type[BaseModel]
    at: tuple[Key, ...]
    data: Any
    left_out: tuple[str, ...]

    def problems(self, details: list[ErrorDetails]) -> list[Problem]:
        placed = [(self._keys(detail), detail) for detail in details]
        # Of a union's branches, the one that got furthest into the value is the one meant.
        entered = {keys[:n] for keys, _ in placed for n in range(len(keys))}
        entered |= {keys for keys, detail in placed if detail["type"] == "missing"}
        specific = {keys for keys, detail in placed if detail["type"] not in _NEEDS}
        misspelt = {
            (keys[:-1], self._remedy_for_key(keys, detail))
            for keys, detail in placed
            if detail["type"] == "extra_forbidden"
        }
        found: dict[tuple[Key, ...], Problem] = {}
        for keys, detail in placed:
            kind = detail["type"]
            if kind == "missing":
                name = detail["loc"][-1]
                if (keys, f"Did you mean {name}?") not in misspelt:
                    found.setdefault((*keys, name), self._missing(keys, name))
            elif keys not in entered and not (kind in _NEEDS and keys in specific):
                found.setdefault(keys, self._problem(keys, detail))
        return list(found.values())

    def two_readings(self, doubted: set[Doubt]) -> list[Problem]:
        """A warning for each of these numbers, unless its large reading is out of bounds."""
        places: list[tuple[tuple[Key, ...], Doubt]] = []

        def large(keys: tuple[Key, ...], value: Any) -> Any:
            if isinstance(value, dict):
                return {large((*keys, k), k): large((*keys, k), v) for k, v in value.items()}
            if isinstance(value, list):
                return [large((*keys, index), item) for index, item in enumerate(value)]
            if isinstance(value, str) and (doubt := doubt_about(value)) and doubt in doubted:
                places.append((keys, doubt))
                return tidied(value).replace(doubt.digits, doubt.large)
            return value

        other, settled = replace(self, data=large((), self.data)), set()
        try:
            self.model.model_validate(other.data)
        except ValidationError as error:
            settled = {other._keys(each) for each in error.errors() if each["type"] in _BOUNDS}
        return [
            self.document.problem(
                (*self.at, *keys), f"{self._name(keys)}: {doubt.taken}", doubt.remedy, warning=True
            )
            for keys, doubt in places
            if keys not in settled
        ][:200]

    def _keys(self, detail: ErrorDetails) -> tuple[Key, ...]:
        """The error's place in the file: its `loc` without the names of union branches."""
        keys, data = [], self.data
        for key in detail["loc"][: -1 if detail["type"] == "missing" else None]:
            if _holds(data, key):
                keys.append(key)
                data = data[key]
        return tuple(keys)

    def _name(self, keys: tuple[Key, ...]) -> str:
        parts = (f" item {k + 1}" if isinstance(k, int) else f".{k}" for k in (*self.at, *keys))
        return "".join(parts)[1:]

    def _missing(self, keys: tuple[Key, ...], name: Key) -> Problem:
        what = f"item {name + 1}" if isinstance(name, int) else f"'{name}'"
        message = f"{self._name(keys) or 'the file'} has no {what}"
        return self.document.problem((*self.at, *keys), message, "Add it.")

    def _problem(self, keys: tuple[Key, ...], detail: ErrorDetails) -> Problem:
        kind, value, context = detail["type"], detail["input"], detail.get("ctx", {})
        name, remedy = self._name(keys), ""
        if kind == "extra_forbidden":
            parent = self._name(keys[:-1])
            message = f"unknown key '{detail['loc'][-1]}'{' in ' if parent else ''}{parent}"
            remedy = self._remedy_for_key(keys, detail)
            if value is None and str(detail["loc"][-1])[:1].isdigit():
                remedy = "Inside {...} a comma ends a value: write 1200 or 1.2, not 1,200 or 1,2."
        elif value is None and name:
            message, remedy = f"{name} has no value", "Give one, or leave the key out."
        elif kind in _NEEDS:
            message = f"{name or 'the file'} must be {_NEEDS[kind]}, not {_shown(value)}"
            if kind == "string_type" and isinstance(value, dict):
                remedy = "Put text that holds ': ' in quotes."
        elif kind in _BOUNDS:
            message = f"{name} {_BOUNDS[kind].format(**context)}"
            if doubt := doubt_about(str(reduce(getitem, keys, self.data))):
                message, remedy = f"{message}; {doubt.taken}", doubt.remedy
        elif kind in ("literal_error", "enum", "union_tag_invalid"):
            listed = str(context.get("expected") or context.get("expected_tags"))
            valid = [word.strip("'") for word in listed.replace(" or ", ", ").split(", ")]
            value = context.get("tag", value)
            message, remedy = f"{name} cannot be {_shown(value)}", suggest(str(value)[:80], valid)
        else:
            cause = context.get("error") or detail["msg"][:1].lower() + detail["msg"][1:]
            message = f"{name}: {cause}" if name else str(cause)
        return self.document.problem((*self.at, *keys), message, remedy)

    def _remedy_for_key(self, keys: tuple[Key, ...], detail: ErrorDetails) -> str:
        models = [self.model]
        for key in detail["loc"][:-1]:
            fields = [_fields(model)[key] for model in models if key in _fields(model)]
            models = [inner for kind in fields for inner in _models(kind)] or models
        valid = [str(name) for model in models for name in _fields(model)]
        return suggest(str(detail["loc"][-1]), [*valid, *(self.left_out if len(keys) < 2 else ())])


def _fields(model: type[BaseModel]) -> dict[Key, Any]:
    return {info.alias or name: info.annotation for name, info in model.model_fields.items()}


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        for argument in arguments:
            yield from _models(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation


def _holds(container: Any, key: Key) -> bool:
    if isinstance(container, list):
        return isinstance(key, int) and 0 <= key < len(container)
    return isinstance(container, dict) and key in container


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return _MAPPING if isinstance(value, dict) else "a list"
    return "nothing" if value is None else f"'{str(value)[:60]}'"
