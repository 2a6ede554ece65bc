"""What a document is made of. It is plain data, so no text can become markup."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

Style = Literal["bold", "code", "note", "pass", "fail", "open", "moot", "sup", "hash"]
Block = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Styled:
    style: Style
    text: str


Inline = str | Styled | Sequence["Inline"]


def judged(text: str, good: bool) -> Styled:
    return Styled("pass" if good else "fail", text)


def spaced(parts: Iterable[Inline], between: str = " ") -> list[Inline]:
    return [each for part in parts if part for each in (between, part)][1:]


def _runs(inline: Inline) -> list[tuple[str, str]]:
    if isinstance(inline, str):
        return [("", inline)]
    if isinstance(inline, Styled):
        return [(inline.style, inline.text)]
    return [run for part in inline for run in _runs(part)]


def heading(text: str, level: int = 1) -> Block:
    return {"kind": "heading", "level": level, "text": text}


def paragraph(*parts: Inline) -> Block:
    return {"kind": "paragraph", "runs": _runs(spaced(parts))}


def note(text: str) -> Block:
    return paragraph(Styled("note", text))


def bullets(items: Iterable[Inline]) -> Block:
    return {"kind": "bullets", "items": [_runs(item) for item in items]}


def framed(blocks: Iterable[Block], *, danger: bool = False) -> Block:
    return {"kind": "framed", "danger": danger, "blocks": list(blocks)}


def together(*blocks: Block) -> Block:
    """On one page, if they fit on one."""
    return {"kind": "together", "blocks": blocks}


def sideways(blocks: Iterable[Block]) -> Block:
    return {"kind": "sideways", "blocks": list(blocks)}


def columns(blocks: Iterable[Block]) -> Block:
    return {"kind": "columns", "blocks": list(blocks)}


def lines(rows: Iterable[Inline]) -> Block:
    """Small, and each on a line of its own."""
    return {"kind": "lines", "items": [_runs(row) for row in rows]}


def fields(pairs: Iterable[tuple[str, Inline]]) -> Block:
    """An empty value is a line to write on."""
    return {"kind": "fields", "rows": [(title, _runs(v) if v else []) for title, v in pairs]}


def table(
    head: Sequence[str],
    rows: Iterable[Sequence[Inline]],
    widths: Sequence[float],
    tall: bool = False,
) -> Block:
    """`widths` are shares, and 0 is as wide as its content. A tall row has room for a pen."""
    cells = [_runs(cell) for row in rows for cell in row]
    return {"kind": "table", "head": head, "cells": cells, "widths": widths, "tall": tall}


def blank_lines(count: int) -> Block:
    return {"kind": "blank", "count": count}


def picture(png: str, caption: str) -> Block:
    """`png` is in base64."""
    return {"kind": "picture", "png": png, "text": caption}
