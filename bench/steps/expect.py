"""`expect` and `check`: conditions joined by `and`, their time, and what they are a test of."""

from dataclasses import replace

from bench.base.requirements import REQUIREMENTS
from bench.base.verdicts import Outcome
from bench.config.quantities import format_duration
from bench.session.asking import ask_person
from bench.session.facts import Condition
from bench.session.judging import Expectation, judge
from bench.session.session import Session
from bench.steps.conditions import in_the_field
from bench.steps.language import CONDITIONS, Perform, StepError, Words, verb
from bench.steps.operator import reply_check

_TIMES = ("within", "after", "for")


_FORM = "[no] CONDITION [and ...] [within T | after T within T | for T] [as REQUIREMENT [NAME...]]"


@verb(f"expect {_FORM}")
def _expect(words: Words) -> Perform:
    """Check a wire (V1.SM 1), the field (V1 minus), the screen or an alarm."""
    return _labelled(words, goes_on=False)


@verb(f"check {_FORM}")
def _check(words: Words) -> Perform:
    """As `expect`, but the scenario goes on if it fails."""
    return _labelled(words, goes_on=True)


def _labelled(words: Words, *, goes_on: bool) -> Perform:
    requirement, about = _label(words)
    attempt = _expectation(words)

    async def perform(session: Session) -> Outcome | None:
        outcome = await attempt(session)
        if outcome is None or outcome.verdict != "fail":
            return outcome
        return replace(
            outcome,
            goes_on=goes_on,
            requirement=requirement or outcome.requirement,
            about=tuple(dict.fromkeys((*about, *outcome.about))),
        )

    return perform


def _label(words: Words) -> tuple[str, list[str]]:
    """Takes `as REQUIREMENT [NAME...]` off the end."""
    station = words.station
    if "as" not in words.left[1:] or "as" in station.kinds:
        return "", []
    start = words.left.index("as", 1)
    label = Words(words.left[start + 1 :], station, words.traits, words.usage)
    del words.left[start:]
    requirement, about = label.keyword("a requirement", REQUIREMENTS), []
    while label.left:
        valid = station.routes if label.left[0] in station.routes else station.kinds
        about.append(label.name("a route or an element", valid))
    return requirement, about


def _expectation(words: Words) -> Perform:
    words.traits.checks = True
    if len(words.left) == 1 and words.left[0].casefold() in ("accepted", "refused"):
        return reply_check(words.take("").casefold() == "accepted")
    parts, timing = _split(words.rest())
    conditions = tuple(
        _condition(Words(p, words.station, words.traits, words.usage)) for p in parts
    )
    words.left = timing
    expectation = words.traits.expectation = Expectation(conditions, *_times(words))
    on_screen = any(condition.on_screen for condition in conditions)

    async def perform(session: Session) -> Outcome:
        if on_screen and session.person:
            return await ask_person(session, session.person, expectation)
        return await judge(session, expectation)

    return perform


def _split(words: tuple[str, ...]) -> tuple[list[list[str]], list[str]]:
    """Each condition's words, and those of the time. A condition's first word is never either."""
    parts: list[list[str]] = [[]]
    for index, word in enumerate(words):
        if parts[-1] and word.casefold() in _TIMES:
            return parts, list(words[index:])
        if parts[-1] and word == "and":
            parts.append([])
        else:
            parts[-1].append(word)
    return parts, []


def _times(words: Words) -> tuple[float | None, float | None, float | None]:
    times: dict[str, float] = {}
    while words.left:
        keyword = words.keyword("within, after or for", _TIMES)
        if keyword in times:
            raise words.error(f"`{keyword}` is given twice")
        times[keyword] = words.duration()
    within, after, hold = (times.get(keyword) for keyword in _TIMES)
    if hold is not None and len(times) > 1:
        raise StepError("`for` cannot be joined with another time", "Write two steps.")
    if within == 0 or hold == 0:
        raise StepError("nothing can be observed in no time", "Give a time such as 1s.")
    if after is not None and within is not None and after >= within:
        raise StepError(
            f"nothing is both later than {format_duration(after)} and within "
            f"{format_duration(within)}",
            "Both count from the last action, so `within` must be the longer.",
        )
    return within, after, hold


def _condition(words: Words) -> Condition:
    station = words.station
    first = words.left[0] if words.left else ""
    keyword = first.casefold()
    is_keyword = keyword in CONDITIONS or keyword in ("no", "not")
    # A station may have an element named NO, or Screen.
    named = first in station.kinds or first in station.wires_by_name
    if not is_keyword or (named and (first != keyword or len(words.left) == 2)):
        result = in_the_field(words)
    elif words.skip("no") or words.skip("not"):
        if words.left and words.left[0] in ("no", "not") and words.left[0] not in station.kinds:
            raise words.error("a condition takes one `no`")
        before, allowed = len(words.traits.warnings), set(words.traits.allows)
        result = _condition(words).negated()
        words.traits.allows = allowed
        if doubts := words.traits.warnings[before:]:
            # The absence of something misspelt, or impossible, would always pass.
            raise StepError(*doubts[0])
    else:
        form = CONDITIONS[words.take("").casefold()]
        words.usage = form.usage
        result = form.parse(words)
    words.end()
    return result
