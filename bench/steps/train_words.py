"""The numbers in train steps: a train's number, distances, places and speeds."""

import re

from bench.steps.language import Words
from field_sim.numerals import doubt_about, parse_small
from field_sim.trains.traffic import HIGHEST_NUMBER

_DISTANCE = re.compile(r"km(?P<post>.+)|(?P<km>.+)km|(?P<m>.+)m")
_FARTHEST = 10_000_000.0


def whole(words: Words, what: str, most: int) -> int:
    word = words.take(what)
    if not re.fullmatch("[0-9]{1,9}", word) or not 1 <= int(word) <= most:
        raise words.error(f"{what} is 1 to {most}, not '{word}'")
    return int(word)


def train_number(words: Words) -> int:
    if not words.station.has_topology:
        raise words.error(f"trains need a topology, and {words.station.name} has none")
    return whole(words, "the train's number", HIGHEST_NUMBER)


def metres(words: Words, what: str) -> float:
    """`km 60.5`, `60.5km` or `60500m`, with or without the space."""
    text = words.take(what).casefold()
    if words.left and (text == "km" or words.left[0].casefold() in ("m", "km")):
        text += words.left.pop(0).casefold()
    problem = f"'{text}' is not {what}, such as 500m or km 60.5"
    if not (match := _DISTANCE.fullmatch(text)):
        raise words.error(problem)
    if doubt_about(match["m"] or ""):
        raise words.error(f"'{text}' can be read in two ways; write the metres with no separator")
    try:
        value = parse_small(match["post"] or match["km"] or match["m"])
    except ValueError:
        raise words.error(problem) from None
    value = value if match["m"] else round(value * 1000, 6)
    if abs(value) > _FARTHEST:
        raise words.error(problem)
    return value


def speed_kmh(words: Words, what: str = "a speed") -> float:
    """`50`, `50km/h` or `50 km/h`."""
    word = words.take(what)
    words.skip("km/h")
    try:
        value = parse_small(word.casefold().removesuffix("km/h"))
    except ValueError:
        value = -1.0
    if not 0 <= value <= 1000:
        raise words.error(f"'{word}' is not {what} in km/h")
    return value
