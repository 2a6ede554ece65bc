"""Blocks into PDF/A-2b, by Typst with its own fonts, so that every machine gives the same bytes."""

import base64
import binascii
import json
import re
import tempfile
import unicodedata
from collections.abc import Callable
from datetime import datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from bench.base.errors import BenchError, printable

_TEMPLATE = Path(__file__).with_name("document.typ")
_SURE = re.compile("[\n -~\xa0-\xac\xae-\u017e–—„“”’·→✓✗▲≥≤…]+")
_MOST_TRIED = 100


def typesetter() -> str:
    """Its name and version. Raises `BenchError` if it is not installed."""
    try:
        return f"typst {metadata.version('typst')}"
    except metadata.PackageNotFoundError:
        raise BenchError(
            "a PDF needs the pdf extra. Install k2002-bench[pdf]: see docs/install.md."
        ) from None


def typeset(document: dict[str, Any], started: str) -> bytes:
    """`started` is the run's time, which dates the file."""
    try:
        import typst
    except ImportError as error:
        raise BenchError(f"Typst, which sets the PDF, does not load here: {error}") from None

    try:
        when = max(0, int(datetime.fromisoformat(started).timestamp()))
    except ValueError:
        when = 0

    def compile_(source: bytes, **more: Any) -> bytes:
        own = {"pdf_standards": ["a-2b"], "ignore_system_fonts": True, "timestamp": when}
        made: bytes = typst.compile(source, **{**own, **more})
        return made

    def works(source: str, **more: Any) -> bool:
        try:
            return bool(compile_(source.encode(), **more))
        except typst.TypstError:
            return False

    with tempfile.TemporaryDirectory() as folder:
        _save_pictures(document, Path(folder), lambda name: works(f'#image("{name}")', root=folder))
        document = _texts(document, _as_text)
        rare = sorted({*_SURE.sub("", json.dumps(document, ensure_ascii=False))})
        # PDF/A allows no missing glyph. What the fonts lack is spelt out.
        shown = {c for c in rare[:_MOST_TRIED] if works("#sys.inputs.c", sys_inputs={"c": f"a{c}"})}
        spelt = {ord(c): f"[U+{ord(c):04X}]" for c in rare if c not in shown or _is_unseen(c)}
        data = json.dumps(_texts(document, lambda text: text.translate(spelt)))
        Path(folder, "data.json").write_text(data, encoding="ascii")
        try:
            # Tags for screen readers would take many times the memory in a long annex.
            return compile_(_TEMPLATE.read_bytes(), root=folder, pdf_tags=document["numbered"])
        except typst.TypstError as error:
            raise BenchError(f"the PDF could not be set: {printable(str(error))}") from None


def _is_unseen(character: str) -> bool:
    return unicodedata.category(character)[0] == "C"


def _as_text(text: str) -> str:
    return "\n".join(printable(line) for line in unicodedata.normalize("NFC", text).split("\n"))


def _texts(data: Any, change: Callable[[str], str]) -> Any:
    if isinstance(data, dict):
        return {key: _texts(value, change) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_texts(each, change) for each in data]
    return change(data) if isinstance(data, str) else data


def _save_pictures(document: dict[str, Any], folder: Path, opens: Callable[[str], bool]) -> None:
    """One that is damaged leaves its caption."""
    for number, block in enumerate(document["blocks"]):
        if block["kind"] == "picture":
            name = block["file"] = f"{number}.png"
            try:
                (folder / name).write_bytes(base64.b64decode(block.pop("png")))
            except binascii.Error:
                name = ""
            if not (name and opens(name)):
                block.update(kind="paragraph", runs=[("fail", f"✗ {block['text']}")])
