"""What can be expected of wires, of the field, of the screen and of alarms."""

from collections.abc import Collection, Mapping

from bench.base.errors import suggest
from bench.base.language import said
from bench.session.facts import WIRE, Condition
from bench.session.screen import ALARMS
from bench.session.session import MISHAPS
from bench.steps.language import CONDITIONS, Words, condition
from field_sim import practice
from field_sim.states import states_of
from field_sim.trains.traffic import MISHAPS as KINDS_OF_MISHAP

SECTION_COLOURS = ("blue", "green", "grey", "red", "turquoise", "violet", "white")
_POINT = {"position": ("minus", "plus", "unknown"), "locked": ("free", "locked")}
SCREEN_ITEMS: Mapping[str, Mapping[str, tuple[str, ...]]] = {
    "section": {"colour": SECTION_COLOURS},
    "point": _POINT,
    "derailer": _POINT,
    "signal": {"colour": ("flashing-white", "green", "grey", "red", "violet", "white")},
    "crossing": {"state": ("closed", "failed", "open", "warning")},
    "key-lock": {"state": ("locked", "out", "released")},
    "panel": {"state": ("central", "local", "offered", "offered-back")},
}
"""What the screen can show of each kind of element. Alphabetical, so that order hints nothing."""

_SPELLINGS = {"gray": "grey", "+": "plus", "-": "minus"}
_DERAILER = {"on": "plus", "off": "minus"}


def _values(words: Words, what: str, valid: Collection[str], kind: str) -> tuple[bool, list[str]]:
    """`[not] VALUE [or VALUE...]`"""
    negated = words.skip("not")
    values: list[str] = []
    while not values or words.skip("or"):
        if words.left:
            word = words.left[0].casefold()
            word = _DERAILER.get(word, word) if kind == "derailer" else word
            words.left[0] = _SPELLINGS.get(word, word)
        values.append(words.keyword(what, valid))
    return negated, values


def in_the_field(words: Words) -> Condition:
    """`WIRE 0|1`, or `ELEMENT [not] STATE [or STATE...]`."""
    station = words.station
    words.usage = "expect WIRE 0|1, or expect ELEMENT [not] STATE [or STATE...]"
    first = words.left[0] if words.left else ""
    if first not in station.kinds and first not in station.wires_by_name:
        valid = (*station.kinds, *station.wires_by_name, *CONDITIONS, "no", "accepted", "refused")
        words.name("an element or a wire", dict.fromkeys(v for v in valid if v != first))
    if first in station.wires_by_name and (first not in station.kinds or words.left[-1] in "01"):
        name = words.name("a wire", station.wires_by_name)
        level = int(words.keyword("0 or 1", ("0", "1")))
        return Condition((name, WIRE), lambda value: value == level, name, str(level))
    name = words.name("an element", station.kinds)
    kind, section = station.kinds[name], station.section_of(name)
    own = states_of(station, name)
    proceeds = [state for state in own if "/" in state]
    of_section = states_of(station, section) if section and section != name else ()
    valid = (*own, *of_section, *(["proceed"] if proceeds else []))
    negated, states = _values(words, f"a state of {name}", valid, kind)
    if section and states[0] in of_section:
        name, own = section, of_section
    wanted = {*states, *(proceeds if "proceed" in states else ())} - {"proceed"}
    if not wanted <= set(own):
        raise words.error("a point's position and its section's state need a condition each")
    result = Condition((name, "state"), wanted.__contains__, name, " or ".join(states))
    return result.negated() if negated else result


@condition("expect screen UNIT [not] VALUE [or VALUE...]")
def _screen(words: Words) -> Condition:
    """What the operator's screen shows: a position, a colour or a state."""
    station = words.station
    name = words.name("an element", station.kinds)
    kind, section = station.kinds[name], station.section_of(name)
    items = {(name, item): values for item, values in SCREEN_ITEMS.get(kind, {}).items()}
    if section:
        items[section, "colour"] = SECTION_COLOURS
    valid = [value for values in items.values() for value in values]
    negated, values = _values(words, f"something that the screen shows of {name}", valid, kind)
    (unit, item), choices = next(entry for entry in items.items() if values[0] in entry[1])
    if not set(values) <= set(choices):
        raise words.error(f"{' and '.join(values)} are different items, and need a condition each")

    def show(value: object) -> str:
        return ("free", "locked")[bool(value)] if item == "locked" else str(value)

    result = Condition(
        (unit, f"screen.{item}"),
        lambda value: show(value) in values,
        said(f"{unit} on the screen"),
        " or ".join(values),
        show,
        choices,
        # Violet says only that the desk has no contact with the element.
        understood=lambda value: show(value) in choices and (value != "violet" or value in values),
    )
    return result.negated() if negated else result


@condition("expect alarm [UNIT] [KIND]")
def _alarm(words: Words) -> Condition:
    """An alarm on the screen. With no unit or no kind named, any will do."""
    station = words.station
    own = station.practice.alarms.items()
    renamed = {ours: theirs.casefold() for ours, theirs in own if theirs != practice.NO_ALARM}
    kinds = tuple(sorted({renamed.get(kind, kind) for kind in practice.ALARMS}))
    first = words.left[0] if words.left else ""
    anywhere = not first or (first not in station.kinds and first.casefold() in (*kinds, *renamed))
    unit = "" if anywhere else words.name("an element", station.kinds)
    kind = words.take("").casefold() if words.left else ""
    if unit and (has := station.kinds[unit]) not in practice.ALARMS_OF.get(kind, (has,)):
        points = [name for name, point in station.points.items() if point.section == unit]
        remedy = suggest(unit, points) or said("Name the element that has it, or none for any.")
        words.traits.warnings.append((said(f"the {has} {unit} has no alarm {kind}"), remedy))
    kind = renamed.get(kind, kind)
    if kind and kind not in kinds:
        words.traits.warnings.append((said(f"{kind} is not a known alarm"), suggest(kind, kinds)))
        kinds = tuple(sorted((*kinds, kind)))

    def is_of(alarm: str, kind: str) -> bool:
        return alarm == kind or (not unit and alarm.endswith(f" {kind}"))

    def understood(shown: tuple[str, ...]) -> bool:
        return not kind or all(any(is_of(alarm, known) for known in kinds) for alarm in shown)

    answers_a_command = kind in (renamed.get(k, k) for k in ("not-moving", "not-arrived"))
    return Condition(
        (unit, ALARMS),
        lambda shown: any(not kind or is_of(alarm, kind) for alarm in shown),
        said(f"the alarms of {unit or said('the station')}"),
        f"with {kind}" if kind else "listed",
        lambda shown: said(f"are {', '.join(shown) or 'none'}"),
        kinds,
        anew="command" if answers_a_command else "scenario",
        understood=understood,
    )


@condition("expect mishap [UNIT] KIND")
def _mishap(words: Words) -> Condition:
    """An accident in the field. One that no step expects fails the scenario."""
    named = len(words.left) > 1
    unit = words.name("an element", words.station.kinds) if named else ""
    kind = words.keyword("a kind of mishap", KINDS_OF_MISHAP)
    words.traits.allows.add((unit, kind))
    return Condition(
        ("", MISHAPS),
        lambda seen: any(k == kind and unit in ("", u) for u, k in seen),
        said("the mishaps"),
        f"with {unit} {kind}".replace("  ", " "),
        lambda seen: said(f"are {', '.join(map(' '.join, seen)) or 'none'}"),
    )
