"""Whether a text that is not read names an element or a route. In doubt, it does."""

import re
from collections.abc import Iterable, Sequence

from bench.config.sheets.headers import fold

_DASHES = re.compile("[–—−‑]")
_ARROW = re.compile(r" ?([→←↔⇒➔>/–—-]+) ?(?=\w)")
_JOINT = re.compile(r"(\W|_)")
_STEMS = r"vyh|vymen|vykol|odvrat|cest|kolej|usek|vyluk|navest|point|route|track|section|flank"
_COUNTED = re.compile(rf"\b(?:{_STEMS})\w*((?: (?:c|cislo|no|a|and|\d+))+)\b")
_SIGNED = re.compile(r"(?<![\w.:-])(?:(\d+) ?\(?[+-]\)?(?!\w)|[+-](\d+)\b)")
_LONGEST = 9


def closed_up(name: str) -> str:
    """`L → 1` as `L→1`."""
    return _ARROW.sub(r"\1", name)


def _parts(text: str) -> list[str]:
    return [part for part in _JOINT.split(_DASHES.sub("-", text)) if part.strip(" _")]


def _key(name: str) -> str:
    """A short word of letters alone counts only in its own case."""
    return name if len(name) < 4 and name.isalpha() else name.casefold()


class Naming:
    def __init__(self, names: Iterable[str]) -> None:
        self._names = {_key("".join(_parts(name))): name for name in names}

    def find(self, texts: Sequence[str], *, tabular: bool) -> list[str]:
        """A number counts with a sign, after a word for an element, or alone in a table."""
        texts = list(dict.fromkeys(texts))
        found = [name for text in texts for name in self._in(text)]
        numbers = [
            n for text in texts for both in _SIGNED.findall(_DASHES.sub("-", text)) for n in both
        ]
        for text in texts:
            words = " ".join(map(fold, text.split()))
            numbers += " ".join(_COUNTED.findall(words)).split()
        if tabular:
            bare = [
                re.findall(r"\d+", text) for text in texts if re.fullmatch(r"[\d\s,;/–-]+", text)
            ]
            every = [number for each in bare for number in each]
            about = any(re.search(rf"\b(?:{_STEMS})", fold(text)) for text in texts)
            numbers += every if about or all(number in self._names for number in every) else ()
        return list(dict.fromkeys([*found, *(self._names[n] for n in numbers if n in self._names)]))

    def _in(self, text: str) -> Iterable[str]:
        parts, taken = _parts(text), 0
        for start in range(len(parts)):
            for end in (
                range(min(start + _LONGEST, len(parts)), start, -1) if start >= taken else ()
            ):
                word = "".join(parts[start:end])
                initial = len(word) == 1 and parts[end : end + 1] == ["."]
                if _key(word) in self._names and not (word.isdigit() or initial):
                    yield self._names[_key(word)]
                    taken = end
                    break
