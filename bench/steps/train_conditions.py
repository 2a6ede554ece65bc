"""What can be expected of a train."""

import math
from collections.abc import Callable

from bench.base.language import said
from bench.session.facts import Condition
from bench.steps.language import Words, condition
from bench.steps.train_words import metres, speed_kmh, train_number
from field_sim.trains.train import STATES, unit_name

_NEAR_METRES = 1.0
_NEAR_KMH = 0.5


@condition("expect train NUMBER [not] STATE|section S|occupies S|sections S...|position X|speed V")
def _train(words: Words) -> Condition:
    """A train's state, direction, sections, position or speed."""
    name = unit_name(train_number(words))
    negated = words.skip("not")
    asked = (*STATES, "up", "down", "section", "occupies", "sections", "position", "speed")
    word = words.keyword("something to expect of a train", asked)
    if word == "position":
        result = _in_range(words, name, word, "m", lambda: metres(words, "a place"), _NEAR_METRES)
    elif word == "speed":
        result = _in_range(words, name, word, "km/h", lambda: speed_kmh(words), _NEAR_KMH)
    elif word in ("section", "occupies", "sections"):
        result = _on_sections(words, name, word)
    else:
        facet = "state" if word in STATES else "direction"
        result = Condition((name, facet), lambda value: value == word, name, word, _or_gone)
    return result.negated() if negated else result


def _or_gone(value: object) -> str:
    return str(value) or "gone"


def _on_sections(words: Words, name: str, word: str) -> Condition:
    named = [words.section()]
    while words.left and word != "section":
        named.append(words.section())
    wanted = set(named)

    def holds(value: str) -> bool:
        held = set(value.split())
        return wanted <= held if word == "occupies" else wanted == held

    def show(value: str) -> str:
        return said(f"in {value}") if value else "gone"

    if word == "section":
        return Condition(
            (name, word), holds, said(f"the head of {name}"), said(f"in {named[0]}"), show
        )
    how = "occupying" if word == "occupies" else "in exactly"
    return Condition((name, "sections"), holds, name, f"{how} {' '.join(named)}", show)


def _in_range(
    words: Words, name: str, facet: str, unit: str, read: Callable[[], float], near: float
) -> Condition:
    """`X`, `above X`, `below X` or `X to Y`."""
    words.usage = f"expect train NUMBER {facet} X | above X | below X | X to Y"
    if words.skip("above"):
        low, high = math.nextafter(value := read(), math.inf), math.inf
        wanted = said(f"above {value:.10g}")
    elif words.skip("below"):
        low, high = -math.inf, math.nextafter(value := read(), -math.inf)
        wanted = said(f"below {value:.10g}")
    else:
        value = read()
        margin = 0.0 if (facet, value) == ("speed", 0) else near
        low, high, wanted = value - margin, value + margin, f"{value:.10g}"
        if words.skip("to"):
            low, high = sorted((value, read()))
            wanted = f"{low:.10g} to {high:.10g}"
    return Condition(
        (name, facet),
        lambda seen: not isinstance(seen, str) and low <= seen <= high,
        f"the {facet} of {name}",
        f"{wanted} {unit}",
        lambda seen: (
            said("unknown, as it is gone") if isinstance(seen, str) else f"{seen:.1f} {unit}"
        ),
    )
