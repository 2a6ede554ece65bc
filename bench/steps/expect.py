"""`expect` and `check`: conditions joined by `and`, their time, and what they are a test of."""

import re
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
from field_sim.layout import Station
from field_sim.practice import ALARMS

_TIMES = ("within", "after", "for")
_TIME = re.compile(r"[0-9.,]+(ms|sec|s|min|h)?", re.IGNORECASE)
_MUST_NAME = re.compile(r"not?|(not? )?(screen|mishap|train \d+ (not )?(sections?|occupies))")
_MAY_NAME = re.compile(r"(not? )?(alarm|train \d+ (not )?(sections|occupies) .+)")
"""The beginnings of conditions after which a name must, or may, come."""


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
    left = words.left
    starts = [index for index, word in enumerate(left) if index and word == "as"]
    if "as" in station.kinds:
        starts = [at for at in starts if left[at + 1 :] and _is_label(left[at - 1], left[at + 1])]
        del starts[:-1]
    if not starts:
        return "", []
    start = starts[0]
    label = Words(words.left[start + 1 :], station, words.traits, words.usage)
    del words.left[start:]
    requirement, about = label.keyword("a requirement", REQUIREMENTS), []
    while label.left:
        valid = station.routes if label.left[0] in station.routes else station.kinds
        about.append(label.name("a route or an element", valid))
    return requirement, about


def _is_label(before: str, after: str) -> bool:
    """Whether an `as` is ours, and not the element. Some alarms are named as requirements are."""
    return after in REQUIREMENTS and not (before == "alarm" and after in ALARMS)


def _expectation(words: Words) -> Perform:
    words.traits.checks = True
    if len(words.left) == 1 and words.left[0].casefold() in ("accepted", "refused"):
        return reply_check(words.take("").casefold() == "accepted")
    parts, timing = _split(words.rest(), words.station)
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


def _split(words: tuple[str, ...], station: Station) -> tuple[list[list[str]], list[str]]:
    """Each condition's words, and those of the time. A condition's first word is never either."""
    parts: list[list[str]] = [[]]
    for index, word in enumerate(words):
        joins = word == "and" or word.casefold() in _TIMES
        if not (joins and parts[-1]) or _is_name(parts[-1], words[index : index + 3], station):
            parts[-1].append(word)
        elif word == "and":
            parts.append([])
        else:
            return parts, list(words[index:])
    return parts, []


def _is_name(before: list[str], ahead: tuple[str, ...], station: Station) -> bool:
    """Whether `and`, or a word of time, is here an element of that name."""
    word, following, third = (*ahead, "", "")[:3]
    if word not in station.kinds and word not in station.wires_by_name:
        return False
    if word != "and":
        return not _TIME.fullmatch(following)
    begun = " ".join(before).casefold()
    if _MAY_NAME.fullmatch(begun):
        names = (*station.kinds, *station.wires_by_name)
        return following == "and" or not (
            following.casefold() in (*CONDITIONS, "no", "not")
            or (following in names and not (following in _TIMES and _TIME.fullmatch(third)))
        )
    return bool(_MUST_NAME.fullmatch(begun))


def _times(words: Words) -> tuple[float | None, float | None, float | None]:
    times: dict[str, float] = {}
    while words.left:
        keyword = words.keyword("within, after or for", _TIMES)
        if keyword in times:
            raise words.error(f"`{keyword}` is given twice")
        times[keyword] = words.pause()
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
    if is_keyword and named:
        return words.either(in_the_field, _by_keyword)
    result = _by_keyword(words) if is_keyword else in_the_field(words)
    words.end()
    return result


def _by_keyword(words: Words) -> Condition:
    station = words.station
    if words.skip("no") or words.skip("not"):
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
    return result
