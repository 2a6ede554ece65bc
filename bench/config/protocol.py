"""protocol.yaml: what the protocol says that the bench cannot know."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, Field

from bench.base.errors import InputError, Problem
from bench.config.quantities import Settings
from bench.config.sheets.advice import as_yaml
from bench.config.text import read_text
from bench.config.yamlfile import read_yaml

DETAILS = "protocol.yaml"
_CUT = re.compile(r"""\s*(?:- )?(?:\w+: *)?(?!["'#])(.*?)(?:(?<=[^\s:]) #| #\S)""")
"""YAML takes the rest for a comment. One that is meant has two blanks before it and one after."""


def _text(value: object) -> object:
    if isinstance(value, list) and all(isinstance(line, str) for line in value):
        return "\n".join(value)
    return value.strip() if isinstance(value, str) else "" if value is None else value


Line = Annotated[str, BeforeValidator(_text), Field(max_length=300)]
Lines = Annotated[str, BeforeValidator(_text), Field(max_length=20_000)]


class Signature(Settings):
    role: Line = ""
    name: Line = ""
    date: Line = ""


class Details(Settings):
    number: Line = ""
    organisation: Line = ""
    place: Line = ""
    serial: Line = ""
    software: Line = ""
    revision: Line = ""
    remarks: Lines = ""
    conclusion: Lines = ""
    signatures: Annotated[
        tuple[Signature, ...], BeforeValidator(lambda value: value or ()), Field(max_length=20)
    ] = ()

    def for_a_retest(self) -> "Details":
        """Without what a repair is likely to have made untrue."""
        unsigned = tuple(each.model_copy(update={"date": ""}) for each in self.signatures)
        stale = dict.fromkeys(("software", "revision", "conclusion"), "")
        return self.model_copy(update={**stale, "signatures": unsigned})

    def lines(self) -> Iterator[str]:
        """As a file to fill in."""
        yield "# For protocol.pdf. What is left empty is a blank line there.\nformat: 1\n"
        for key, meaning in _MEANINGS.items():
            value = getattr(self, key)
            yield f"# {meaning}\n{key}: {as_yaml(value) if value else ''}".rstrip() + "\n"
        yield "signatures:\n"
        for each in self.signatures or (Signature(), Signature()):
            for start, (key, value) in zip(("  - ", "    ", "    "), each, strict=True):
                yield f"{start}{key}: {as_yaml(value) if value else ''}".rstrip() + "\n"


_MEANINGS = {
    "number": "The document's number / číslo dokumentu",
    "organisation": "Who tests / organizace",
    "place": "Where / místo zkoušky",
    "serial": "The unit's serial number / výrobní číslo stavědla",
    "software": "Its software version / verze softwaru",
    "revision": "The locking table's revision / revize závěrové tabulky",
    "remarks": "Remarks / poznámky",
    "conclusion": "The conclusion / závěr zkoušky",
}


def _holds(data: object, text: str) -> bool:
    """Whether a value ends with that text, as one does that a comment has cut short."""
    if isinstance(data, dict | list):
        return any(
            _holds(each, text) for each in (data.values() if isinstance(data, dict) else data)
        )
    return str(data or "").endswith(text) if text else not data


def read_details(path: Path) -> Details:
    document = read_yaml(path)
    document.check_format()
    for number, line in enumerate(read_text(path).text.splitlines(), 1):
        if (cut := not line.lstrip().startswith("#") and _CUT.match(line)) and _holds(
            document.data, cut[1].strip()
        ):
            message, remedy = "what follows # would be left out", 'Put the text in "quotes".'
            raise InputError(Problem(str(path), number, message, remedy))
    return document.validate(Details, without=("format",))


def details_in(folder: Path) -> Details:
    return read_details(folder / DETAILS) if (folder / DETAILS).exists() else Details()
