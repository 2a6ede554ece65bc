import pytest

from bench.operators import prompt, wording
from bench.operators.prompt import Person, PromptSettings


@pytest.mark.parametrize(
    ("rig", "option", "locale", "start"),
    [
        ({}, None, "C", "The relays"),
        ({}, None, "cs_CZ.UTF-8", "Povel je"),
        ({}, "en", "cs_CZ.UTF-8", "The relays"),
        ({}, "cs", "C", "Povel je"),
        ({"lang": "en"}, "cs", "cs_CZ.UTF-8", "The relays"),
        ({"lang": "cs"}, "en", "C", "Povel je"),
    ],
)
def test_the_rig_outranks_the_option_and_that_the_locale(monkeypatch, rig, option, locale, start):
    shown = []
    monkeypatch.setenv("LC_ALL", locale)
    monkeypatch.delenv("LANGUAGE", raising=False)
    monkeypatch.setattr(prompt, "show", shown.append)
    monkeypatch.setattr(prompt, "Keyboard", lambda: None)
    Person(PromptSettings(**rig), "the tester", option).say(wording.SEEN)
    assert shown[0].startswith(start)
    assert wording.SEEN.startswith("The relays")
