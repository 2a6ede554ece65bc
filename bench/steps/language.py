"""A line of words into a step that is checked against its station, and ready to run."""

import copy
import unicodedata
from collections.abc import Awaitable, Callable, Collection, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Generic, TypeVar

from bench.base.errors import BenchError, suggest
from bench.base.language import said
from bench.base.verdicts import Outcome
from bench.session.facts import Condition
from bench.session.judging import Expectation
from bench.session.session import Session
from bench.steps.splitting import split
from field_sim.changes import FieldError
from field_sim.layout import Station
from field_sim.numerals import doubts, parse_duration

T = TypeVar("T")
Perform = Callable[[Session], Awaitable[Outcome | None]]
"""Does a step. Returning nothing is a pass."""

_TIME_UNITS = ("ms", "s", "min", "h")
_LONGEST_LINE = 100_000
_LONGEST_MESSAGE = 400


class StepError(BenchError):
    """A line that is not a step. `valid` has the words that could stand at the fault."""

    def __init__(self, message: str, remedy: str = "", valid: Iterable[str] = ()) -> None:
        if len(message) > _LONGEST_MESSAGE:  # it quotes a word that has no end
            message = f"{message[: _LONGEST_MESSAGE // 2]}...{message[-_LONGEST_MESSAGE // 2 :]}"
        super().__init__(f"{message}. {remedy}".strip())
        self.message = message
        self.remedy = remedy
        self.valid = tuple(valid)


@dataclass
class Traits:
    """What a step's parser says about it, besides how to do it."""

    subjects: list[str] = field(default_factory=list)
    """The elements, routes and wires that it names."""
    warnings: list[tuple[str, str]] = field(default_factory=list)
    """Each a message and a remedy."""
    expectation: Expectation | None = None
    checks: bool = False
    """It can fail."""
    allows: set[tuple[str, str]] = field(default_factory=set)
    """The mishaps that it expects: a unit, or "" for any, and a kind."""
    tolerates: set[str] = field(default_factory=set)
    """What else it allows in its whole scenario: `unknown commands`, `points anywhere`."""
    tries: list[tuple[str, str, str]] = field(default_factory=list)
    """Each route, state and probe that it announces."""
    link: str = ""
    """The kind of link that it needs, if only one will do."""
    needs_restart: bool = False
    """A real unit must be restarted after it."""
    seconds: float = 0.0
    """The longest that it says it may wait."""
    flickers: dict[str, float] = field(default_factory=dict)
    """The section that it sets flickering, and the time between changes."""
    repairs: str | None = None
    """What it mends, or "" for everything."""


@dataclass(frozen=True)
class Step:
    text: str
    perform: Perform
    traits: Traits


class Words:
    """The words of a line that are still to be read."""

    def __init__(self, words: list[str], station: Station, traits: Traits, usage: str) -> None:
        self.left = words
        self.station = station
        self.traits = traits
        self.usage = usage

    def error(self, message: str, word: str = "", valid: Iterable[str] = ()) -> StepError:
        valid = tuple(valid)
        return StepError(message, (word and suggest(word, valid)) or f"Write: {self.usage}", valid)

    def take(self, what: str, valid: Iterable[str] = ()) -> str:
        if not self.left:
            raise self.error(f"{what} is missing", valid=valid)
        return self.left.pop(0)

    def skip(self, keyword: str) -> bool:
        """Take the next word if it is this keyword."""
        found = bool(self.left) and self.left[0].casefold() == keyword
        if found:
            del self.left[0]
        return found

    def keyword(self, what: str, valid: Collection[str]) -> str:
        """One of our own words, in any letter case."""
        word = self.take(what, valid)
        if word.casefold() not in valid:
            raise self.error(f"'{word}' is not {what}", word, valid)
        return word.casefold()

    def name(self, what: str, valid: Collection[str]) -> str:
        """One of the station's names, exactly."""
        word = self.take(what, valid)
        if word not in valid:
            raise self.error(f"'{word}' is not {what} of {self.station.name}", word, valid)
        self.traits.subjects.append(word)
        return word

    def section(self) -> str:
        """A section, or the section of a point."""
        station = self.station
        if self.left and (section := station.section_of(self.left[0])):
            self.left[0] = section
        return self.name("a section", station.sections)

    def duration(self) -> float:
        text = self.take("a time")
        if self.left and self.left[0].casefold() in _TIME_UNITS:
            text += self.left.pop(0)
        try:
            return parse_duration(text)
        except ValueError as error:
            raise self.error(str(error)) from None

    def pause(self) -> float:
        """A time that the step may take."""
        seconds = self.duration()
        self.traits.seconds = max(self.traits.seconds, seconds)
        return seconds

    def either(self, first: Callable[["Words"], T], second: Callable[["Words"], T]) -> T:
        """For a name that is also one of our words: the reading that fits all the words left."""
        left, usage, traits = list(self.left), self.usage, copy.deepcopy(vars(self.traits))
        try:
            result = first(self)
            self.end()
        except (StepError, FieldError) as error:
            self.left, self.usage = left, usage
            vars(self.traits).update(traits)
            try:
                result = second(self)
                self.end()
            except (StepError, FieldError):
                raise error from None
        return result

    def rest(self) -> tuple[str, ...]:
        rest, self.left = tuple(self.left), []
        return rest

    def end(self) -> None:
        if self.left:
            raise self.error(f"'{self.left[0]}' is not expected here")


@dataclass(frozen=True)
class Form(Generic[T]):
    """One way to begin a step or a condition."""

    usage: str
    help: str
    parse: Callable[[Words], T]


VERBS: dict[str, Form[Perform]] = {}
CONDITIONS: dict[str, Form[Condition]] = {}
"""By the word after `expect`. An element's or a wire's name needs none."""


def _register(
    table: dict[str, Form[T]], usage: str, word: int
) -> Callable[[Callable[[Words], T]], Callable[[Words], T]]:
    def register(parse: Callable[[Words], T]) -> Callable[[Words], T]:
        table[usage.split()[word]] = Form(usage, parse.__doc__ or "", parse)
        return parse

    return register


def verb(usage: str) -> Callable[[Callable[[Words], Perform]], Callable[[Words], Perform]]:
    """Register the step that starts with the first word of `usage`. Its docstring is its help."""
    return _register(VERBS, usage, 0)


def condition(usage: str) -> Callable[[Callable[[Words], Condition]], Callable[[Words], Condition]]:
    """Register a condition; `usage` starts `expect KEYWORD`."""
    return _register(CONDITIONS, usage, 1)


def on_field(change: Callable[[Session, float], object]) -> Perform:
    """An action on the field, which is over when the unit has the inputs that follow at once."""

    async def perform(session: Session) -> Outcome | None:
        await session.act(lambda now: change(session, now))
        if session.link_is_cut:
            return Outcome(
                "inconclusive", said("the link is cut, so the unit was not told"), final=True
            )
        return None

    return perform


@lru_cache(maxsize=20_000)
def parse_step(text: str, station: Station) -> Step:
    """Raises `StepError`."""
    if len(text) > _LONGEST_LINE:
        raise StepError("this step is too long", f"Keep it under {_LONGEST_LINE} characters.")
    text = unicodedata.normalize("NFC", text).strip()
    usage = "a step such as `expect V1 minus within 10s`"
    words = Words(split(text, station), station, Traits(), usage)
    form = VERBS[words.keyword("a step", VERBS)]
    words.usage = form.usage
    try:
        with doubts() as doubted:
            perform = form.parse(words)
    except FieldError as error:
        raise words.error(str(error), error.word, error.valid) from None
    words.end()
    words.traits.warnings += [(doubt.taken, doubt.remedy) for doubt in dict.fromkeys(doubted)]
    return Step(text, perform, words.traits)


def next_words(text: str, station: Station) -> tuple[str, ...]:
    """The words that could follow these whole words, for completion."""
    for attempt in (text, f"{text} \0"):
        try:
            parse_step(attempt, station)
        except StepError as error:
            if error.valid:
                return error.valid
    return ()
