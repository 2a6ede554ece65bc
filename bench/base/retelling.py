"""Recorded English in the reader's language.

A text is parsed by the templates of `record.po`. The translation says what each value may be:

    {0}         names and numbers, and lists of them
    {0:text}    a phrase that is known in full
    {0:any}     any text; what is not known of it stays in English
    {0:own}     users' words, such as a person's name or a path, which are copied
    {0:rule}    the short name of a requirement, which is copied
    {0:column}  any other word: a term that the catalogue has as `column|flank`, or a name

A template that begins with a comma, a semicolon, or a blank and no capital, ends a known phrase.
Nothing is guessed: a sentence that has one unknown word stays whole in English.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from bench.base.language import Language, Speech, recorded_texts, speech
from bench.base.requirements import REQUIREMENTS

_LONGEST, _MOST_PIECES = 4000, 400
_MOST_EFFORT, _DEEPEST = 20_000, 60
_FEWEST_WORDS = 3
"""Beside unknown text, a shorter piece may well mean something else."""

_VALUE = re.compile(r"\{(\w+)(?::(\w+))?\}")
_LETTERS = re.compile(r"[A-Za-z]+")
_ENGLISH = re.compile(r"(?:[A-Z]|\d+/)?[a-z]+(?:[-/'][a-z0-9]+)*")
_UNITS = frozenset(("s", "ms", "min", "h", "m", "km", "km/h"))
_DECIMAL = re.compile(r"\d+\.\d+(m?s|min)?[,.]?")
_STOPS = re.compile(r"([.:;] )")
_JOINTS = re.compile(r"[.:;,] | (and|or) ")
_QUOTED = r'`[^`]*`|"[^"]*"|(?<!\w)\'[^\']*\'(?!\w)'
_FIRST_MASK = 0xF0000
_MASKS = re.compile("[\U000f0000-\U000fffff]")


class Told(NamedTuple):
    text: str
    left: tuple[str, ...] = ()
    """The pieces that are still in English."""

    @property
    def cost(self) -> int:
        return sum(piece.count(" ") + 1 for piece in self.left)


def told(english: str) -> str:
    """Text that the catalogue does not know stays as it is."""
    return retold(english).text


def retold(english: str) -> Told:
    now = speech()
    return Told(english) if now.language == "en" else _retold(str(english), now)


def term(kind: str, word: str) -> str:
    """A word whose translation depends on what it names, as `clear` does."""
    language = speech().language
    return word if language == "en" else recorded_texts(language).get(f"{kind}|{word}", word)


@lru_cache(maxsize=8192)
def _retold(english: str, now: Speech) -> Told:
    if len(english) <= _LONGEST:
        try:
            return _Parser(now).whole(english)
        except _TooHard:
            pass
    sentences = english.split(". ")
    if not 1 < len(sentences) <= _MOST_PIECES or any(mark in english for mark in "`\"'"):
        return Told(english, (english,))
    parts = [_retold(sentence, now) for sentence in sentences]
    return Told(". ".join(p.text for p in parts), tuple(x for p in parts for x in p.left))


class _TooHard(Exception):
    pass


class _Template(NamedTuple):
    literals: tuple[str, ...]
    """Before, between and after its values."""
    values: tuple[tuple[str, str], ...]
    """The name and the kind of each."""
    translation: str


class _Grammar:
    def __init__(self, language: Language) -> None:
        self.phrases: dict[str, str] = {}
        self.quoted: set[str] = set()
        """What the templates themselves have in backticks."""
        self._by_word: dict[str, list[_Template]] = defaultdict(list)
        for english, own in recorded_texts(language).items():
            if re.match(r"[,;]| [^A-Z]", english):
                self._add("{before}" + english, "{before:text}" + own)
            else:
                self._add(english, own)

    def _add(self, english: str, own: str) -> None:
        english, own = (text.strip().removesuffix(".") for text in (english, own))
        self.quoted.update(re.findall("`([^`{]*)`", english))
        parts, kinds = _VALUE.split(english), dict(_VALUE.findall(own))
        if not kinds:
            self.phrases[english] = own
            return
        literals = tuple(parts[::3])
        key = max(_LETTERS.findall(" ".join(literals)), key=len, default="")
        values = tuple((name, kinds[name]) for name in parts[1::3])
        self._by_word[key].append(_Template(literals, values, own))

    def fitting(self, text: str) -> list[_Template]:
        """Those that may match, and first the one that says most."""
        found = [
            template
            for word in dict.fromkeys(("", *_LETTERS.findall(text)))
            for template in self._by_word.get(word, ())
            if text.startswith(template.literals[0])
            and text.endswith(template.literals[-1])
            and all(literal in text for literal in template.literals)
        ]
        return sorted(found, key=lambda template: -sum(map(len, template.literals)))


_grammar = cache(_Grammar)


@lru_cache(maxsize=8)
def _kept_whole(names: frozenset[str]) -> re.Pattern[str]:
    """Names of several words, and quotations."""
    long = sorted((name for name in names if " " in name.strip()), key=len, reverse=True)
    named = [rf"(?<!\w){re.escape(name)}(?!\w)" for name in long]
    return re.compile("|".join((*named, _QUOTED, _MASKS.pattern)))


class _Parser:
    """Of one text, so that its result depends on no other."""

    def __init__(self, now: Speech) -> None:
        self._names, self._grammar = now.names, _grammar(now.language)
        self._known: dict[str, Told] = {}
        self._hidden: list[str] = []
        self._effort = self._depth = 0

    def whole(self, english: str) -> Told:
        found = self._parse(_kept_whole(self._names).sub(self._hide, english))
        return Told(self._shown(found.text), tuple(map(self._shown, found.left)))

    def _hide(self, match: re.Match[str]) -> str:
        """The marks of a quotation stay, as a template may have them."""
        text = match[0]
        mark = text[0] if text[0] in "`\"'" and text not in self._names else ""
        inside = text[1:-1] if mark else text
        if mark == "`" and inside in self._grammar.quoted:
            return text
        self._hidden.append(inside)
        return f"{mark}{chr(_FIRST_MASK + len(self._hidden) - 1)}{mark}"

    def _shown(self, text: str) -> str:
        return _MASKS.sub(lambda mask: self._hidden[ord(mask[0]) - _FIRST_MASK], text)

    def _work(self) -> None:
        self._effort += 1
        if self._effort > _MOST_EFFORT or self._depth > _DEEPEST:
            raise _TooHard

    def _parse(self, text: str) -> Told:
        if text not in self._known:
            self._depth += 1
            best = self._known[text] = Told(text, (text,))
            for found in self._readings(text):
                best = found if found.cost < best.cost else best
                if not best.left:
                    break
            self._known[text] = best
            self._depth -= 1
        return self._known[text]

    def _readings(self, text: str) -> Iterator[Told]:
        self._work()
        if text in self._names:
            yield Told(text)
        if text.endswith((".", " ")):
            found = self._parse(text[:-1])
            yield Told(found.text + text[-1], found.left)
            return
        if text in self._grammar.phrases:
            yield Told(self._grammar.phrases[text])
        if (names := self._as_names(text)) is not None:
            yield Told(names)
        for template in self._grammar.fitting(text):
            for values in self._values(template, text, len(template.literals[0]), 0):
                yield _filled(template, values)
        yield from self._joined(text)
        name, _, rest = text.partition(" ")
        if rest and self._value("", name, "") and not (found := self._parse(rest)).left:
            yield Told(f"{name} {found.text}")

    def _joined(self, text: str) -> Iterator[Told]:
        """Sentences and clauses stand by themselves. A list is known in full, or not at all."""
        for joint in _JOINTS.finditer(text):
            self._work()
            pieces = text[: joint.start()], text[joint.end() :]
            stops = _STOPS.fullmatch(joint[0])
            first = self._parse(pieces[0])
            if first.left and not stops:
                continue
            second = self._parse(pieces[1])
            if (first.left or second.left) and not (stops and _stand_alone(pieces, first, second)):
                continue
            between = f" {term('joint', joint[1])} " if joint[1] else joint[0]
            yield Told(first.text + between + second.text, first.left + second.left)

    def _values(self, template: _Template, text: str, at: int, index: int) -> Iterator[list[Told]]:
        """Each way to read the template's values, from this one on."""
        after, kind = template.literals[index + 1], template.values[index][1]
        if index + 1 == len(template.values):
            if value := self._value(kind, text[at : len(text) - len(after)], after):
                yield [value]
            return
        end = at
        while (end := text.find(after, end + 1)) > 0:
            if value := self._value(kind, text[at:end], after):
                for rest in self._values(template, text, end + len(after), index + 1):
                    yield [value, *rest]

    def _value(self, kind: str, text: str, after: str) -> Told | None:
        self._work()
        if not text:
            return None
        if kind in ("text", "any"):
            found = self._parse(text)
            return found if kind == "any" or not found.left else None
        if kind == "own":
            return None if ": " in text or "; " in text else Told(text)
        if kind == "rule":
            return Told(text) if text in REQUIREMENTS else None
        if text[-1] in ":;," and text not in self._names:
            return None
        own = self._grammar.phrases.get(f"{kind}|{text}") or self._as_names(text, after)
        return None if own is None else Told(own)

    def _is_name(self, word: str) -> bool:
        bare = word.strip(".,:;()?!")
        named = word in self._names or bare in self._names
        return named or bare in _UNITS or not _ENGLISH.fullmatch(bare)

    def _as_names(self, text: str, after: str = "") -> str | None:
        """Names and numbers, with `and`, `or`, and the `to` of a range, between them."""
        if _STOPS.search(text):
            return None
        words = text.split(" ")
        own, onward = list(words), [*words, *after.split()]
        for at, word in enumerate(words):
            inside, rest = 0 < at < len(words) - 1, onward[at + 1 : at + 4]
            ranges = inside and word == "to" and words[at - 1][-1:].isdigit()
            if (ranges and rest[0][:1].isdigit()) or (inside and word in ("and", "or")):
                own[at] = word if word in self._names else term("joint", word)
            elif not self._is_name(word):
                return None
            elif (number := _DECIMAL.fullmatch(word)) and word.rstrip(",.") not in self._names:
                unit = rest[2:] if rest[:1] == ["to"] else rest[:1]
                if number[1] or any(each.rstrip(",.") in _UNITS for each in unit):
                    own[at] = word.replace(".", term("joint", "."), 1)
        return " ".join(own)


def _stand_alone(pieces: tuple[str, str], first: Told, second: Told) -> bool:
    """Whether the two clauses that meet here are long enough to be sure of, or are unchanged."""
    last, following = _STOPS.split(pieces[0])[-1], _STOPS.split(pieces[1])[0]
    kept = first.text.endswith(last), second.text.startswith(following)
    long = (len(clause.split()) >= _FEWEST_WORDS for clause in (last, following))
    return all(map(any, zip(kept, long, strict=True)))


def _filled(template: _Template, values: list[Told]) -> Told:
    texts = {name: value.text for (name, _), value in zip(template.values, values, strict=True)}
    left = tuple(piece for value in values for piece in value.left)
    return Told(_VALUE.sub(lambda value: texts[value[1]], template.translation), left)
