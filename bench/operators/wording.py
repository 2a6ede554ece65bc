"""What the bench says to a person at the desk."""

import unicodedata
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Literal, ParamSpec

from bench.base.language import Language, _, speaking, speech
from bench.base.retelling import term, told
from bench.operators.orders import Order, asked_for, by_ends
from field_sim.layout import Route, Station

_Arguments = ParamSpec("_Arguments")


class Text(str):
    """English, as the record has it, which can be worded again in another language."""

    __slots__ = ("worded",)
    worded: Callable[[], str]

    def __new__(cls, worded: Callable[[], str]) -> "Text":
        with speaking("en"):
            text = super().__new__(cls, worded())
        text.worded = worded
        return text


def spoken(text: str, language: Language) -> str:
    with speaking(language):
        return text.worded() if isinstance(text, Text) else str(text)


def _text(worded: Callable[_Arguments, str]) -> Callable[_Arguments, Text]:
    @wraps(worded)
    def text(*args: _Arguments.args, **keys: _Arguments.kwargs) -> Text:
        return Text(lambda: worded(*args, **keys))

    return text


def plain(word: str) -> str:
    """With no case and no accents."""
    letters = unicodedata.normalize("NFD", word.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@_text
def answer(choice: str) -> str:
    return term("answer", choice)


# Commands

_RISKY = ("NS+", "NS-", "ZRV", "NUZ", "PN", "RESET")
_MENU_ITEMS = {"ZAV": "ZAV>", "ZZAV": "ZAV<", "PN": "PN>", "PST": "PST>", "ZPST": "PST<"}


@_text
def command(station: Station, order: Order) -> str:
    """English names the command as a step does. A translation names the items of a JOP's menus."""
    if speech().language != "en":
        return _at_a_jop(station, order)
    unit, word, to = order
    route = station.routes.get(unit)
    where = f", to {to}" if to else f", {_route(station, route)}" if route else ""
    confirm = ", and confirm it if the desk asks" if word in _RISKY else ""
    return f"At the desk, give {word} on {unit}{where}{confirm}."


def _between(kind: str, start: str, end: str) -> str:
    return _(
        "the {kind} route from {start} to {end}", kind=term("route", kind), start=start, end=end
    )


def _route(station: Station, route: Route) -> str:
    """By its ends, and by its way if another route has the same ends."""
    named = _between(route.kind, route.signal, route.sections[-1])
    if asked_for(station, by_ends(route))[1:] and (way := " ".join(route.sections[:-1])):
        return _("{route} over {way}", route=named, way=way)
    return named


def _at_a_jop(station: Station, order: Order) -> str:
    unit, word, to = order
    if to:
        return _("Set {route}.", route=_between("train" if word == "VC" else "shunt", unit, to))
    if route := station.routes.get(unit):
        return _for_a_route(station, order, route)
    kind = station.kinds.get(unit, "")
    kind = term("menu", kind if term("menu", kind) != kind else "element")
    item = _MENU_ITEMS.get(word, word)
    choose = _("In the menu of the {kind} {unit}, choose {item}", kind=kind, unit=unit, item=item)
    if word == "NUZ":
        return _("{choose}>, then NUZ> in the office's menu, and confirm.", choose=choose)
    if word in (*_RISKY, "ZZAV"):
        return _("{choose}, and confirm it if the desk asks.", choose=choose)
    return f"{choose}."


def _for_a_route(station: Station, order: Order, route: Route) -> str:
    named = _route(station, route)
    if asked_for(station, order):
        return _("Set {route}.", route=named)
    if order.command == "RC":
        return _("Cancel {route}: choose RC at the signal {name}.", route=named, name=route.signal)
    if order.command == "NUZ":
        return _(
            "Release {route}: choose NUZ> at {sections}, then in the office's menu, and confirm.",
            route=named,
            sections=" ".join(route.sections),
        )
    return _("Give {command} for {route}.", route=named, command=order.command)


AFTER_A_COMMAND = Text(
    lambda: _("Then press Enter; or type refused, unknown (no such command), skip or back")
)
TAKEN = Text(lambda: _("The relays do not show that route. Did the desk take the request?"))
SEEN = Text(lambda: _("The relays show it. No Enter is needed."))
LATE = Text(
    lambda: _(
        "That Enter may have been for the prompt before. If it is for this one, press it again."
    )
)

# Questions


@_text
def item_question(item: str, units: Sequence[str], watched: bool) -> str:
    item = {"position": "position", "colour": "colour", "locked": "locking"}.get(item, "state")
    values = {"item": term("item", item), "names": ", ".join(units)}
    if watched:
        return _("Which {item} did the screen show, at any time, for {names}?", **values)
    return _("Which {item} does the screen show now for {names}?", **values)


@_text
def alarm_question(unit: str, when: Literal["now", "ever", "always"]) -> str:
    unit = unit or _("any unit")
    return {
        "now": _("Which alarms does the screen show now for {unit}?", unit=unit),
        "ever": _("Which alarms did the screen show, at any time, for {unit}?", unit=unit),
        "always": _("Which alarms did the screen show the whole time for {unit}?", unit=unit),
    }[when]


@_text
def watch(units: Sequence[str], time: str) -> str:
    names = ", ".join(unit or _("the alarms") for unit in units)
    return _(">> Watch {names} on the screen for {time}.", names=names, time=time)


@_text
def reading(name: str) -> str:
    return _("What does the screen show for {name}?", name=name)


NOT_NORMAL = Text(
    lambda: _("Which elements does the screen now show in any but their normal state?")
)
NAMES = Text(lambda: _("Their names, or none"))
ALL_THAT_APPLY = Text(lambda: _(" (all that apply)"))
ONE_OR_EACH = Text(lambda: _(" (one for all, or one for each)"))
NOT_AN_ANSWER = Text(lambda: _("Give one of these answers, or its number."))


@_text
def not_a_word(nearest: str) -> str:
    """The nearest is an English word."""
    return nearest if nearest and speech().language == "en" else _("Give one of these answers.")


# Normal

RESTART = Text(lambda: _("The unit has shut down. Restart it. Is it running again?"))


@_text
def normal_question(home: bool, blocks: Sequence[str] = ()) -> str:
    """`blocks` are the automatic block signals, which are clear at normal."""
    but = _("signals at stop (except {names})", names=", ".join(blocks))
    return _(
        "Bring the unit to normal: no route or locking, no cut-through (ZRV), "
        "{points}, {signals}, no old alarm. Is it normal now?",
        points=_("points home") if home else _("points at either end"),
        signals=but if blocks else _("signals at stop"),
    )


@_text
def amiss(what: str, names: Sequence[str]) -> str:
    with speaking(speech().language, names):
        return _(">> The unit's outputs say: {what}.", what=told(what))


# Taking back

CLOSING = Text(lambda: _("That was the last of this scenario."))
GO_ON = Text(lambda: _("Press Enter to go on, or type back"))
NOTHING_TO_TAKE_BACK = Text(lambda: _("No answer can be taken back here."))
BOTH_ARE_KEPT = Text(lambda: _("   The report will show both answers. This one is final."))
AS_IT_WAS = Text(lambda: _("   Answer for the moment when it was first asked."))
LOOK_AGAIN = Text(lambda: _("   The unit still had time when that was asked. Look once more."))
FAILURE_STANDS = Text(lambda: _("   It is recorded, but the failure stands."))


@_text
def again(command: Text) -> str:
    return _(
        '   Your answer to "{command}" is taken back. The scenario restarts, unless it failed.',
        command=command.worded(),
    )


@_text
def keep(given: Sequence[str]) -> str:
    return _(
        "You said {answers}. Press Enter to keep that, or type back if it was a slip",
        answers=", ".join(term("answer", choice) for choice in given),
    )
