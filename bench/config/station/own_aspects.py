"""A station's own aspects: the lamps that make each speed, and how a speed is announced."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from bench.config.station import schema
from bench.config.station.source import Keys, Source
from field_sim.layout import Signal
from field_sim.relays import INDICATORS

Speeds = Mapping[int, tuple[str, ...]]

USUAL: Speeds = {
    40: ("lower-yellow",),
    60: ("lower-yellow", "yellow-bar"),
    80: ("lower-yellow", "green-bar"),
    100: ("lower-yellow", "green-bar", "second-green-bar"),
}
_FLASHES = ("slow-yellow", "fast-yellow", "slow-green", "fast-green")
_LOWER = ("lower-yellow", "yellow-bar", "green-bar", "second-green-bar", *INDICATORS.values())


def speeds_of(signal: Signal) -> Speeds:
    """Every speed below line speed for which it has an aspect, given the lamps."""
    usual = {speed: lamps for speed, lamps in USUAL.items() if lamps not in signal.speeds.values()}
    return {**usual, **signal.speeds}


def _speed(source: Source, keys: Keys, text: object) -> int:
    word = str(text).removesuffix("km/h").strip()
    if word.isdecimal() and len(word) < 4 and int(word):
        return int(word)
    source.error(keys, f"'{text}' is not a speed", "Write whole km/h, such as 50.")
    return 0


def _read_speeds(source: Source, keys: Keys) -> Speeds:
    found: dict[int, tuple[str, ...]] = {}
    for key, value in source.mapping(keys, "50: [lower-yellow, indicator-5]").items():
        words = value.replace(",", " ").split() if isinstance(value, str) else value
        speed, at = _speed(source, (*keys, key), key), (*keys, key)
        if not isinstance(words, list) or not words or any(w not in _LOWER for w in words):
            source.error(at, f"{key} needs a list of lower lamps", f"Use {', '.join(_LOWER)}.")
        elif (lamps := tuple(lamp for lamp in _LOWER if lamp in words)) in found.values():
            source.error(at, f"another speed has the lamps of {key}", "Give each its own.")
        elif speed:
            found[speed] = lamps
    return found


def own_speeds(source: Source, name: str, entry: schema.SignalEntry) -> Speeds:
    """Those that its entry gives."""
    speeds = dict(_read_speeds(source, source.at(name, "speeds")))
    if entry.plate in speeds or (entry.plate and USUAL[40] in speeds.values()):
        source.error(source.at(name, "plate"), f"{name} has this in `speeds` too", "Remove one.")
    elif entry.plate:
        speeds[entry.plate] = USUAL[40]
    if entry.without_white != "same" and not entry.repeats:
        message = f"{name} does not repeat, so its aspects need no white"
        source.error(source.at(name, "without_white"), message, "Add `repeats: yes`, or remove it.")
    if (speeds or entry.repeats) and (entry.kind != "main" or entry.automatic):
        message = f"{name} starts no train route, so it has no `plate`, `speeds` or `repeats`"
        source.error(source.at(name), message, "Remove the key.")
        return {}
    return speeds


def with_speeds(source: Source, signal: Signal, lamps: Collection[str]) -> Signal:
    """With the station's speeds and the indicators' that it has the lamps for. Its own win."""
    speeds = dict(signal.speeds)
    indicated = {speed: (*USUAL[40], lamp) for speed, lamp in INDICATORS.items()}
    for speed, lit in (*_read_speeds(source, ("aspects", "speeds")).items(), *indicated.items()):
        if signal.kind == "main" and lit not in speeds.values() and {*lit} <= {*lamps}:
            speeds.setdefault(speed, lit)
    return replace(signal, speeds=dict(sorted(speeds.items())))


def read_flashes(source: Source) -> tuple[int, int, int, int]:
    """What each flashing upper lamp announces. Steady ones are always stop and line speed."""
    keys, told = ("aspects", "announces"), dict(zip(_FLASHES, USUAL, strict=True))
    for key, value in source.mapping(keys, "fast-yellow: 50").items():
        if key not in told:
            message = f"{key} is not a flashing upper lamp"
            source.error((*keys, key), message, f"Use {', '.join(_FLASHES)}.")
        elif speed := _speed(source, (*keys, key), value):
            told[key] = speed
    a, b, c, d = told.values()
    if a < b < c < d:
        return a, b, c, d
    message = f"the flashing lamps would announce {a}, {b}, {c} and {d}"
    source.error(keys, message, f"The speeds must rise in the order {', '.join(_FLASHES)}.")
    return Signal.flashes


def read_announced_as(source: Source) -> dict[int, int]:
    source.read(schema.AspectsEntry, ("aspects",))
    keys, found, flashes = ("aspects", "announced_as"), {}, read_flashes(source)
    for key, value in source.mapping(keys, "30: 40").items():
        speed, told = _speed(source, (*keys, key), key), _speed(source, (*keys, key), value)
        above = min((each for each in flashes if each >= speed), default=None)
        below = max((each for each in flashes if each <= speed), default=None)
        if told == above != speed:
            found[speed] = told
        elif speed and told and told != below:
            nearest = "{}, {}, {} and {}".format(*flashes)
            remedy = f"A speed is announced as the nearest of {nearest}, below or above."
            source.error((*keys, key), f"{speed} cannot be announced as {told}", remedy)
    return found
