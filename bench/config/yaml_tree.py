"""YAML text into plain data with line numbers, without recursion and within limits."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from bench.base.errors import InputError, Problem
from bench.config.text import refusal

MOST_DEPTH = 40
MOST_VALUES = 500_000
MOST_CHARACTERS = 32_000_000
"""Values and characters are counted with every alias expanded."""

_Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = frozenset({"", "~", "null", "Null", "NULL"})
_TAGS = frozenset({None, "!", *(f"tag:yaml.org,2002:{kind}" for kind in ("str", "map", "seq"))})
_QUOTE = "Put text that holds ': ', or starts with a sign such as * & ! @ % [ {, in quotes."
_TOO_DEEP = (
    f"values are nested more than {MOST_DEPTH} deep",
    "Check the brackets and the indentation.",
)
_REMEDIES = {
    "mapping values": f"Check the indentation. {_QUOTE}",
    "expected ':'": "Write `key: value`, with a space after the colon.",
    "expected ',' or": "Close the bracket, and put commas between the items.",
    "end of stream": "Close the quotes.",
    "cannot start any token": _QUOTE,
    "escape": "Put a path with \\ in single quotes, or write it with /.",
    "hexdecimal": "Put a path with \\ in single quotes, or write it with /.",
}

Lines = tuple[int, Any]
"""A value's line, and the Lines of its children in a dict or a list (None for a scalar)."""


class _Value(NamedTuple):
    data: Any
    lines: Lines
    values: int
    characters: int
    depth: int


@dataclass(slots=True)
class _Open:
    """A mapping or a list whose end has not come yet."""

    data: Any
    lines: Any
    line: int
    anchor: str | None
    values_before: int
    characters_before: int
    depth: int = 1
    key: str | None = None
    key_line: int = 0
    merged: list[tuple[Any, Lines]] = field(default_factory=list)


def parse(path: Path, text: str) -> tuple[Any, Lines]:
    """The one document in `text`. Every scalar is text, or None where the value is left out."""
    try:
        return _Builder(path).build(_Parser(text))
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(path, text, error) from None
    except yaml.reader.ReaderError as error:
        code = error.character if isinstance(error.character, int) else ord(error.character)
        line = text.count("\n", 0, max(text.find(chr(max(code, 0))), 0)) + 1
        message = f"the control character U+{code:04X} is not allowed"
        raise refusal(path, line, message, "Delete it.") from None
    except (ValueError, OverflowError):
        raise refusal(path, None, "a \\ escape in quotes names no character") from None


def _syntax_error(path: Path, text: str, error: yaml.MarkedYAMLError) -> InputError:
    problem = error.problem or "bad syntax"
    if "nesting depth" in problem:  # libyaml's own limit, which it can meet while looking ahead
        line = error.problem_mark.line + 1 if error.problem_mark else None
        return refusal(path, line, *_TOO_DEEP)
    unclosed = any(words in problem for words in ("expected ':'", "expected ',' or", "end of str"))
    mark = (error.context_mark if unclosed else None) or error.problem_mark
    lines = text.split("\n")
    at = min(mark.line, len(lines) - 1) if mark else 0
    if "\t" in lines[at][: len(lines[at]) - len(lines[at].lstrip())]:
        return refusal(path, at + 1, "this line is indented with a tab", "Indent with spaces.")
    remedies = (remedy for words, remedy in _REMEDIES.items() if words in problem)
    remedy = next(remedies, "Check the indentation of this line and the one above it.")
    return refusal(path, at + 1, f"this is not valid YAML: {problem}", remedy)


class _Builder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.anchors: dict[str, _Value] = {}
        self.problems: list[Problem] = []
        self.values = self.characters = 0
        self.stack = [_Open([], [], 1, None, 0, 0)]

    def build(self, parser: Any) -> tuple[Any, Lines]:
        while (event := parser.get_event()) is not None:
            kind, line = type(event), event.start_mark.line + 1
            if kind is yaml.ScalarEvent:
                self._scalar(event, line)
            elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
                self._open(event, line, dict if kind is yaml.MappingStartEvent else list)
            elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
                self._close()
            elif kind is yaml.AliasEvent:
                self._alias(event.anchor, line)
        root = self.stack[0]
        found = [pair for pair in zip(root.data, root.lines, strict=True) if pair[0] is not None]
        if len(found) > 1:
            message = "a second document starts here, after `---`"
            raise refusal(self.path, found[1][1][0], message, "Give it a file of its own.")
        if self.problems:
            raise InputError(*self.problems[:100])
        return found[0] if found else (None, (1, None))

    def _scalar(self, event: Any, line: int) -> None:
        if event.tag is not None:
            self._check_tag(event.tag, line)
        top, data = self.stack[-1], event.value
        self._count(1, len(data), line)
        is_key = top.key is None and type(top.data) is dict
        if data in _NULLS and not (is_key or event.style or event.tag):
            data = None
        if event.anchor:
            self.anchors[event.anchor] = _Value(data, (line, None), 1, len(event.value), 0)
        self._add(data, (line, None))

    def _open(self, event: Any, line: int, kind: type) -> None:
        self._check_tag(event.tag, line)
        self._check_depth(1, line)
        self.stack.append(_Open(kind(), kind(), line, event.anchor, self.values, self.characters))
        self._count(1, 0, line)

    def _close(self) -> None:
        done = self.stack.pop()
        for data, lines in done.merged:
            for key in data:
                done.data.setdefault(key, data[key])
                done.lines.setdefault(key, lines[1][key])
        lines = (done.line, done.lines)
        if done.anchor:
            size = self.values - done.values_before, self.characters - done.characters_before
            self.anchors[done.anchor] = _Value(done.data, lines, *size, done.depth)
        self.stack[-1].depth = max(self.stack[-1].depth, done.depth + 1)
        self._add(done.data, lines)

    def _alias(self, anchor: str, line: int) -> None:
        if anchor not in self.anchors:
            raise refusal(self.path, line, f"*{anchor} names no finished &{anchor} above", _QUOTE)
        value = self.anchors[anchor]
        self._count(value.values, value.characters, line)
        self._check_depth(value.depth, line)
        self.stack[-1].depth = max(self.stack[-1].depth, value.depth + 1)
        self._add(value.data, (line, value.lines[1]))

    def _add(self, data: Any, lines: Lines) -> None:
        top = self.stack[-1]
        if type(top.data) is list:
            top.data.append(data)
            top.lines.append(lines)
        elif top.key is None:
            if not isinstance(data, str):
                raise refusal(self.path, lines[0], "a key must be a name", _QUOTE)
            top.key, top.key_line = data, lines[0]
        else:
            key, top.key = top.key, None
            if key == "<<":
                self._merge(top, data, lines)
            elif key in top.data:
                message = f"'{key}' is given twice, first on line {top.lines[key][0]}"
                remedy = "Remove or rename one of them."
                self.problems.append(Problem(str(self.path), top.key_line, message, remedy))
            else:
                top.data[key], top.lines[key] = data, (top.key_line, lines[1])

    def _merge(self, top: _Open, data: Any, lines: Lines) -> None:
        parts = list(zip(data, lines[1], strict=True)) if type(data) is list else [(data, lines)]
        if not all(type(part) is dict for part, _ in parts):
            raise refusal(self.path, lines[0], "`<<` can only merge in mappings")
        top.merged += parts

    def _count(self, values: int, characters: int, line: int) -> None:
        self.values += values
        self.characters += characters
        if self.values > MOST_VALUES or self.characters > MOST_CHARACTERS:
            message = (
                f"with its aliases expanded, the file holds more than {MOST_VALUES:,} values "
                f"or {MOST_CHARACTERS:,} characters"
            )
            raise refusal(self.path, line, message, "Split it, or use fewer aliases.")

    def _check_depth(self, more: int, line: int) -> None:
        if len(self.stack) - 1 + more > MOST_DEPTH:
            raise refusal(self.path, line, *_TOO_DEEP)

    def _check_tag(self, tag: str | None, line: int) -> None:
        if tag not in _TAGS:
            raise refusal(self.path, line, f"the YAML tag {tag} is not supported", _QUOTE)
