"""A DBC file as a cantools database. Only the messages that a profile uses must be sound."""

import logging
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

from bench.base.errors import InputError
from bench.config.text import read_bytes, read_text, refusal

# Their warnings reach the user as our errors, or not at all.
logging.getLogger("cantools").addHandler(logging.NullHandler())

_STATEMENT = re.compile(r"\s*(?!SG_\s)([A-Z][A-Z_]*_|VERSION)[\s:]+\S")
_MESSAGE = re.compile(r"\s*BO_\s+(\S+)\s+(\w+)")
_OF_A_MESSAGE = re.compile(r'\s*(?:BA_\s+"\w+"\s+(?:BO_|SG_)|SIG_VALTYPE_|SG_MUL_VAL_)\s+(\d+)')
_ATTRIBUTE = re.compile(r'\s*BA_(?:DEF_(?:DEF_)?)?\s+(?:\w+\s+)?"(\w+)"')
_OF_THE_LAYOUT = ("VFrameFormat", "GenSigStartValue", "SystemSignalLongSymbol")


def read_dbc(path: Path, used: Collection[str]) -> Any:
    """Raises InputError for a flaw that touches one of the `used` messages."""
    try:
        text = read_text(path).text
    except InputError:
        # Its names are ASCII, so the code page of its comments does not matter.
        text = read_bytes(path).decode("latin-1")
    try:
        return _load(path, text)
    except InputError:
        if needed := _only(text, used):
            return _load(path, needed)
        raise


def _load(path: Path, text: str) -> Any:
    import cantools.database
    from cantools.errors import Error

    try:
        return cantools.database.load_string(text, database_format="dbc")
    except Error as error:
        line = re.search(r"at line (\d+)", str(error))
        cause = str(error).removeprefix("DBC: ").strip('"')[:200]
        message = f"this cannot be read as a DBC file: {cause}"
        raise refusal(path, int(line[1]) if line else None, message) from None


def _only(text: str, used: Collection[str]) -> str:
    """What lays these messages out, on its own lines; nothing if one of them is not found."""
    lines = text.split("\n")
    messages = [(m[1], m[2]) for m in map(_MESSAGE.match, lines) if m and m[2] in used]
    if {name for _, name in messages} != set(used):
        return ""
    numbers, kept, keep = {number for number, _ in messages}, [], False
    for line in lines:
        if message := _MESSAGE.match(line):
            keep = message[2] in used
        elif _STATEMENT.match(line):
            owner, attribute = _OF_A_MESSAGE.match(line), _ATTRIBUTE.match(line)
            keep = attribute[1] in _OF_THE_LAYOUT if attribute else bool(owner)
            keep = keep and (not owner or owner[1] in numbers)
        kept.append(line if keep else "")
    return "\n".join(kept)
