import re

import polib
import pytest

from bench.base.language import CATALOGUES, LANGUAGES, of_locale
from tests.support.catalogues import forms_of, texts


def places(text):
    return set(re.findall(r"\{(\w+)[^{}]*\}", text))


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_every_text_is_translated_and_keeps_its_values(language):
    files = {path.stem: polib.pofile(str(path)) for path in (CATALOGUES / language).glob("*.po")}
    for part in {*files, *texts()}:
        entries = {forms_of(entry): entry for entry in files.get(part, ())}
        assert entries.keys() == texts().get(part, {}).keys(), "run `make catalogues`"
        for forms, entry in entries.items():
            assert entry.translated(), forms
            for own in list(entry.msgstr_plural.values()) or [entry.msgstr]:
                assert places(own) - {"n"} == places(forms[-1]) - {"n"}, own
                assert re.findall("</?\\w+", own) == re.findall("</?\\w+", forms[-1]), own


@pytest.mark.parametrize(
    ("variables", "language"),
    [
        ({"LANG": "cs_CZ.UTF-8"}, "cs"),
        ({"LANG": "czech"}, "cs"),
        ({"LANG": "csb_PL"}, "en"),
        ({"LANG": "cs_CZ.UTF-8", "LC_ALL": "C"}, "en"),
        ({"LANG": "en_GB", "LC_MESSAGES": "cs_CZ"}, "cs"),
        ({"LANG": "sk_SK", "LANGUAGE": "sk:cs:en"}, "cs"),
        ({"LANG": "cs_CZ", "LANGUAGE": "en"}, "en"),
        ({"LANG": "de_DE"}, "en"),
    ],
)
def test_the_locale_chooses_the_language(monkeypatch, variables, language):
    for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert of_locale() == language
