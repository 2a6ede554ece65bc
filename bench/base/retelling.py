"""Recorded English in the reader's language."""

from bench.base.language import recorded_texts, speech


def told(english: str) -> str:
    """Text that the catalogue does not know stays as it is."""
    language = speech().language
    return english if language == "en" else recorded_texts(language).get(english, english)
