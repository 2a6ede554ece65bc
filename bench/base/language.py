"""The language of what people read. Steps, the record and files for programs stay in English.

Text that is worded when it is shown goes through `_` or `plural`. Text that is worded in English
during a run, and recorded, is marked by `said`, and `retelling.told` translates it later.
"""

import contextlib
import gettext
import io
import locale
import os
import sys
from collections.abc import Collection, Iterator
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple, get_args

Language = Literal["en", "cs"]
LANGUAGES: tuple[Language, ...] = get_args(Language)
CATALOGUES = Path(__file__).with_name("locale")
"""A folder for each language but English, with a `.po` file for each part of the bench."""


class Speech(NamedTuple):
    language: Language = "en"
    names: frozenset[str] = frozenset()
    """Users' own words, which are never translated."""


_speech: ContextVar[Speech | None] = ContextVar("speech", default=None)


def speech() -> Speech:
    return _speech.get() or Speech()


@contextlib.contextmanager
def speaking(language: Language, names: Collection[str] = ()) -> Iterator[None]:
    token = _speech.set(Speech(language, frozenset(names)))
    try:
        yield
    finally:
        _speech.reset(token)


def of_locale() -> Language:
    """As gettext chooses, and on Windows by the language of the user's account."""
    variables = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    chosen = next(filter(None, variables), "")
    if sys.platform == "win32" and not chosen:
        import ctypes

        chosen = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    for name in [*os.environ.get("LANGUAGE", "").split(":"), chosen]:
        for language in LANGUAGES:
            if locale.normalize(name).lower().startswith(f"{language}_") or name == language:
                return language
    return "en"


def _read(path: Path) -> gettext.NullTranslations:
    import polib

    return gettext.GNUTranslations(io.BytesIO(polib.pofile(str(path)).to_binary()))


@cache
def recorded_texts(language: Language) -> dict[str, str]:
    """The translation of all that is `said`. The values of an f-string are `{0}`, `{1}`."""
    import polib

    entries = polib.pofile(str(CATALOGUES / language / "record.po")).translated_entries()
    return {entry.msgid: entry.msgstr for entry in entries}


@cache
def _catalogues(language: Language) -> gettext.NullTranslations:
    together = gettext.NullTranslations()
    for path in sorted((CATALOGUES / language).glob("*.po")):
        if path.stem != "record":
            together.add_fallback(_read(path))
    return together


def _(message: str, /, **values: object) -> str:
    return _catalogues(speech().language).gettext(message).format(**values)


def plural(one: str, many: str, n: int, /, **values: object) -> str:
    """Each form may use `{n}`."""
    return _catalogues(speech().language).ngettext(one, many, n).format(n=n, **values)


def said(english: str) -> str:
    """Marks a literal, or an f-string, for the catalogue of recorded text."""
    return english
