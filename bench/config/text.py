"""Users' files as text, in whichever encoding they were saved."""

import codecs
import re
import stat
import unicodedata
from collections import Counter
from collections.abc import Collection
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from bench.base.errors import InputError, Problem

MOST_BYTES = 8 * 2**20
SAVE_AS_UTF8 = "Save the file as UTF-8 (in Excel: CSV UTF-8, or xlsx)."

# In order of preference, where two readings are equally good.
_CODE_PAGES = {
    "cp1250": "Windows-1250",
    "iso8859-2": "ISO 8859-2",
    "cp852": "code page 852 (MS-DOS)",
    "mac-latin2": "Mac Central European",
}
_BOMS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CZECH = frozenset("áčďéěíňóřšťúůýžÁČĎÉĚÍŇÓŘŠŤÚŮÝŽ")
_NEIGHBOURS = frozenset("äĺľôŕöüßÄĹĽÔŔÖÜ")
"""Slovak and German."""
_SIGNS = frozenset("\xa0\xad–—„“”‚‘’…°§×±µ€•·")
_PIECE = 2**16
_HIGH_WORD = re.compile(rb"[0-9A-Za-z\x80-\xff]+")
_WORD = re.compile(r"[^\W_]+")
_UTF8_CZECH = re.compile(b"|".join(re.escape(letter.encode()) for letter in sorted(_CZECH)))
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\xad"))
_SPACES = dict.fromkeys(map(ord, "\xa0\u2007\u2009\u202f"), " ")
_TIDY = {**_INVISIBLE, **_SPACES}
_EXPECTED = -2
_UNLIKELY = 4
"""The cost of a sign inside a word, such as the ® in ®S."""


class Doubt(NamedTuple):
    """A word that two code pages read differently, when nothing in the file decides."""

    word: str
    why: str
    serious: bool
    """The reading that was taken is itself unlikely, or no likelier than the other."""


class Text(NamedTuple):
    text: str
    """In NFC, with plain spaces and with \\n for every line end."""
    encoding: str
    doubts: tuple[Doubt, ...] = ()


def refusal(path: Path, line: int | None, message: str, remedy: str = "") -> InputError:
    """An error of one problem."""
    return InputError(Problem(str(path), line, message, remedy))


def read_bytes(path: Path, most: int = MOST_BYTES) -> bytes:
    """A file's content, or an InputError that says why not."""
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise refusal(path, None, "this is a folder, and a file is needed")
        with path.open("rb") as file:
            # In pieces, as one read would take memory for `most` whatever the file's size.
            data = b"".join(islice(iter(partial(file.read, _PIECE), b""), most // _PIECE + 1))
    except FileNotFoundError:
        raise refusal(path, None, "there is no such file", "Check the path.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise refusal(path, None, f"cannot read the file: {cause}") from None
    if len(data) > most:
        raise refusal(
            path, None, f"the file is larger than {most // 2**20} MB", "Is it the right file?"
        )
    return data


def tidy(text: str) -> str:
    """One normal form, without the invisible characters that copying and pasting leaves."""
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_TIDY))


def read_text(path: Path, known: Collection[str] = ()) -> Text:
    """A whole file as text. A serious doubt about any word of it is an error."""
    result = decode(path, read_bytes(path), known=known)
    for doubt in result.doubts:
        if doubt.serious:
            line = result.text.count("\n", 0, result.text.find(doubt.word)) + 1
            raise refusal(path, line, doubt.why, SAVE_AS_UTF8)
    return result


def decode(
    path: Path, data: bytes, encoding: str | None = None, known: Collection[str] = ()
) -> Text:
    """`data` as text. `encoding` counts only where the file does not show itself to be Unicode.

    `known` are names that the file is likely to hold, which help to tell code pages apart.
    """
    stated = _codec(path, encoding) if encoding else None
    name = _unicode_form(data) or stated
    doubts: tuple[Doubt, ...] = ()
    if not name:
        _refuse_binary_or_mixed(path, data)
        name, doubts = _code_page(data, known)
    try:
        text = data.decode(name)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise refusal(path, line, f"this is not valid {name} text", SAVE_AS_UTF8) from None
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if "\0" in text:
        raise refusal(path, None, "this is not a text file", "Is it the right file?")
    return Text(tidy(text), name, doubts)


def _codec(path: Path, encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        name = ""
    if not name.startswith(("cp", "iso8859", "mac", "utf-8", "utf-16", "utf-32", "ascii")):
        remedy = "Use one of: utf-8, windows-1250, iso-8859-2, cp852, mac-latin2."
        raise refusal(path, None, f"unknown encoding '{encoding}'", remedy)
    return name


def _unicode_form(data: bytes) -> str | None:
    for mark, name in _BOMS:
        if data.startswith(mark):
            return name
    head = data[:400]
    if b"\0" in head:
        even, odd = head[::2].count(0), head[1::2].count(0)
        if max(even, odd) > len(head) / 4 and not min(even, odd):
            return "utf-16-le" if odd else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _refuse_binary_or_mixed(path: Path, data: bytes) -> None:
    if b"\0" in data:
        raise refusal(path, None, "this is not a text file", "Is it the right file?")
    # A code page can form a UTF-8 pair by chance, but hardly a whole word that is valid UTF-8.
    for match in _HIGH_WORD.finditer(data):
        if _UTF8_CZECH.search(word := match.group()) and _unicode_form(word):
            raise refusal(
                path,
                data.count(b"\n", 0, match.start()) + 1,
                f"the file mixes encodings: '{word.decode()[:40]}' is UTF-8, but other words "
                "are in a code page, so no one reading gets every Ž right",
                "Retype the accented names in one editor, and save the file as UTF-8.",
            )


def _cost(word: str, known: Collection[str]) -> int:
    """How unlike Czech one reading of a word is. A name that we expect counts in its favour."""
    if word.casefold() in known:
        return _EXPECTED
    cost = 0
    for at, letter in enumerate(word):
        if letter.isascii() or letter in _SIGNS:
            continue
        if letter in _CZECH:
            around = word[max(at - 1, 0) : at] + word[at + 1 : at + 2]
            if letter.isupper() and len(around) == 2 and all(map(str.islower, around)):
                cost += _UNLIKELY
            cost += len(word) == 1 and letter not in "ŽČ"
        elif letter in _NEIGHBOURS:
            cost += 1
        elif letter in "©®«»":
            cost += _UNLIKELY if word[at + 1 : at + 2].isalnum() else len(word) > 1
        elif letter == "\ufffd" or unicodedata.category(letter) == "Cc":
            cost += 3 * _UNLIKELY
        else:
            cost += _UNLIKELY
    return cost


def _code_page(data: bytes, known: Collection[str]) -> tuple[str, tuple[Doubt, ...]]:
    """The code page that reads most like Czech, and the words that stay in doubt."""
    names = {part for name in known for part in _WORD.findall(name.casefold())}
    counted = Counter(word[:80] for word in _HIGH_WORD.findall(data) if not word.isascii())
    words = [word for word, _ in counted.most_common(5000)]
    read = {page: [word.decode(page, "replace") for word in words] for page in _CODE_PAGES}
    costs = {page: [_cost(word, names) for word in read[page]] for page in _CODE_PAGES}
    total = {page: sum(costs[page]) for page in _CODE_PAGES}
    best = min(("cp1250", "iso8859-2"), key=total.__getitem__)
    # A rare code page counts only where the common ones give nonsense, or miss a known name.
    if max(costs[best]) >= _UNLIKELY or any(
        each.count(_EXPECTED) > costs[best].count(_EXPECTED) for each in costs.values()
    ):
        best = min(_CODE_PAGES, key=total.__getitem__)
    rival = "iso8859-2" if best == "cp1250" else "cp1250"
    doubts = []
    for at, (ours, theirs) in enumerate(zip(read[best], read[rival], strict=True)):
        both = f"'{ours}' in {_CODE_PAGES[best]}, but '{theirs}' in {_CODE_PAGES[rival]}"
        if costs[best][at] >= _UNLIKELY and costs[rival][at] <= 0:
            why = f"no one code page fits the whole file: a word here is {both}"
            doubts.append(Doubt(tidy(ours), why, True))
        elif costs[best][at] >= _UNLIKELY:
            why = f"the file is in no code page for Czech: at best, a word here reads '{ours}'"
            doubts.append(Doubt(tidy(ours), why, True))
        elif ours != theirs and costs[best][at] >= 0 and _could_be(costs[rival], total, best):
            why = f"the file does not show its code page: a word here is {both}"
            doubts.append(Doubt(tidy(ours), why, total[rival] == total[best]))
    return best, tuple(doubts)


def _could_be(rival_costs: list[int], total: dict[str, int], best: str) -> bool:
    """Whether the rival reads every word as letters of some language, and nearly as well."""
    return max(rival_costs) < _UNLIKELY and sum(rival_costs) - total[best] <= 2
