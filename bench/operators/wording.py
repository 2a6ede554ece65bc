"""What the bench says to a person at the desk, in English and in Czech."""

import unicodedata
from collections.abc import Sequence
from typing import Literal

from bench.operators.orders import Order, asked_for, by_ends
from field_sim.layout import Route, Station

Language = Literal["en", "cs"]


class Text(str):
    """English, as the record has it, which carries its Czech."""

    __slots__ = ("czech",)
    czech: str

    def __new__(cls, english: str, czech: str = "") -> "Text":
        text = super().__new__(cls, english)
        text.czech = czech or english
        return text


def spoken(text: str, language: Language) -> str:
    return text.czech if language == "cs" and isinstance(text, Text) else str(text)


def plain(word: str) -> str:
    """With no case and no accents."""
    letters = unicodedata.normalize("NFD", word.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


_CZECH_ANSWERS = {
    **{"yes": "ano", "no": "ne", "none": "nic", "other": "jiné", "cannot see": "nevidím"},
    **{"done": "hotovo", "refused": "nejde"},
    **{"skip": "přeskočit", "back": "zpět"},
    **{"blue": "modrá", "green": "zelená", "grey": "šedá", "red": "červená", "white": "bílá"},
    **{"turquoise": "tyrkysová", "violet": "fialová", "flashing-white": "kmitavá-bílá"},
    **{"unknown": "bez-dohledu", "free": "bez-závěru", "locked": "zapevněno"},
    **{"closed": "uzavřen", "failed": "porucha", "open": "otevřen", "warning": "výstraha"},
    **{"out": "klíč-vyjmut", "released": "klíč-uvolněn", "central": "ústřední"},
    **{"local": "místní", "offered": "předáváno", "offered-back": "vraceno"},
    **{"not-moving": "nerozběhla-se", "not-arrived": "nepřestavena", "cut-through": "rozřez"},
    **{"detection-lost": "ztráta-dohledu", "lamp-failure": "porucha-světla"},
    **{"crossing-failure": "porucha-přejezdu", "key-lock-failure": "porucha-zámku"},
    **{"io-lost": "ztráta-komunikace", "shut-down": "odstavení", "no-alarm": "bez-poruchy"},
}


def answer(choice: str) -> Text:
    return Text(choice, _CZECH_ANSWERS.get(choice, choice))


def answers(choices: Sequence[str]) -> Text:
    return Text(", ".join(choices), ", ".join(answer(choice).czech for choice in choices))


# Commands

_RISKY = ("NS+", "NS-", "ZRV", "NUZ", "PN", "RESET")
_MENU_ITEMS = {"ZAV": "ZAV>", "ZZAV": "ZAV<", "PN": "PN>", "PST": "PST>", "ZPST": "PST<"}
_MENU_OF = {
    **{"point": "výhybky", "derailer": "výkolejky", "signal": "návěstidla", "section": "úseku"},
    **{"crossing": "přejezdu", "key-lock": "zámku", "panel": "pomocného stavědla"},
}
_THE_OFFICE = "potom NUZ> v menu dopravní kanceláře a potvrďte"


def command(station: Station, order: Order) -> Text:
    unit, word, to = order
    route = station.routes.get(unit)
    where = f", to {to}" if to else f", {_route(station, route)}" if route else ""
    confirm = ", and confirm it if the desk asks" if word in _RISKY else ""
    return Text(f"At the desk, give {word} on {unit}{where}{confirm}.", _at_a_jop(station, order))


def _route(station: Station, route: Route) -> Text:
    """By its ends, and by its way if another route has the same ends."""
    start, end = route.signal, route.sections[-1]
    kind = "vlakovou" if route.kind == "train" else "posunovou"
    english, czech = f"the {route.kind} route from {start} to {end}", f"od {start} na {end}"
    if asked_for(station, by_ends(route))[1:] and (way := " ".join(route.sections[:-1])):
        english, czech = f"{english} over {way}", f"{czech} přes {way}"
    return Text(english, f"{kind} cestu {czech}")


def _at_a_jop(station: Station, order: Order) -> str:
    unit, word, to = order
    if to:
        return f"Postavte {'vlakovou' if word == 'VC' else 'posunovou'} cestu od {unit} na {to}."
    if route := station.routes.get(unit):
        named = _route(station, route).czech
        if asked_for(station, order):
            return f"Postavte {named}."
        if word == "RC":
            return f"Zrušte {named}: v menu návěstidla {route.signal} zvolte RC."
        if word == "NUZ":
            sections = " ".join(route.sections)
            return f"Nouzově uvolněte {named}: zvolte NUZ> v menu úseků {sections}, {_THE_OFFICE}."
        return f"Pro {named} zadejte {word}."
    menu = f"V menu {_MENU_OF.get(station.kinds.get(unit, ''), 'prvku')} {unit} zvolte"
    if word == "NUZ":
        return f"{menu} NUZ>, {_THE_OFFICE}."
    confirm = " a potvrďte, žádá-li to JOP" if word in (*_RISKY, "ZZAV") else ""
    return f"{menu} {_MENU_ITEMS.get(word, word)}{confirm}."


AFTER_A_COMMAND = Text(
    "Then press Enter; or type refused, unknown (no such command), skip or back",
    "Potom stiskněte Enter, nebo napište nejde, neexistuje (JOP povel nemá), přeskočit či zpět",
)
TAKEN = Text(
    "The relays do not show that route. Did the desk take the request?",
    "Na relé tato cesta vidět není. Přijalo JOP volbu?",
)
SEEN = Text("The relays show it. No Enter is needed.", "Povel je vidět na relé. Enter netřeba.")
LATE = Text(
    "That Enter may have been for the prompt before. If it is for this one, press it again.",
    "Ten Enter mohl patřit předchozí výzvě. Patří-li této, stiskněte jej znovu.",
)

# Questions

_ITEMS = {
    "position": ("Which position", "Jakou polohu"),
    "colour": ("Which colour", "Jakou barvu"),
    "locked": ("Which locking", "Jaký závěr"),
}


def item_question(item: str, units: Sequence[str], watched: bool) -> Text:
    english, czech = _ITEMS.get(item, ("Which state", "Jaký stav"))
    names = ", ".join(units)
    if watched:
        return Text(
            f"{english} did the screen show, at any time, for {names}?",
            f"{czech} ukazoval reliéf, třeba jen chvíli, u {names}?",
        )
    return Text(
        f"{english} does the screen show now for {names}?", f"{czech} teď ukazuje reliéf u {names}?"
    )


def alarm_question(unit: str, when: Literal["now", "ever", "always"]) -> Text:
    english, czech = {
        "now": ("does the screen show now", "teď hlásí JOP"),
        "ever": ("did the screen show, at any time,", "hlásilo JOP, třeba jen chvíli,"),
        "always": ("did the screen show the whole time", "hlásilo JOP po celou dobu"),
    }[when]
    return Text(
        f"Which alarms {english} for {unit or 'any unit'}?",
        f"Které poruchy {czech} u {unit or 'kteréhokoli prvku'}?",
    )


def watch(units: Sequence[str], time: str) -> Text:
    return Text(
        f">> Watch {', '.join(unit or 'the alarms' for unit in units)} on the screen for {time}.",
        f">> Sledujte na JOP {', '.join(unit or 'poruchy' for unit in units)} po dobu {time}.",
    )


def reading(name: str) -> Text:
    return Text(f"What does the screen show for {name}?", f"Co ukazuje reliéf u {name}?")


NOT_NORMAL = Text(
    "Which elements does the screen now show in any but their normal state?",
    "Které prvky teď reliéf ukazuje v jiném než základním stavu?",
)
NAMES = Text("Their names, or none", "Jejich názvy, nebo nic")
ALL_THAT_APPLY = Text(" (all that apply)", " (vše, co platí)")
ONE_OR_EACH = Text(" (one for all, or one for each)", " (jednu pro všechny, nebo pro každý zvlášť)")
NOT_AN_ANSWER = Text(
    "Give one of these answers, or its number.", "Napište jednu z těchto odpovědí, nebo její číslo."
)
NOT_A_WORD = Text("Give one of these answers.", "Napište jednu z těchto odpovědí.")

# Normal

RESTART = Text(
    "The unit has shut down. Restart it. Is it running again?",
    "Stavědlo se odstavilo. Spusťte je znovu. Už běží?",
)


def normal_question(home: bool, blocks: Sequence[str] = ()) -> Text:
    """`blocks` are the automatic block signals, which are clear at normal."""
    but, krome = (f" ({word} {', '.join(blocks)})" * bool(blocks) for word in ("except", "kromě"))
    english = "points home" if home else "points at either end"
    czech = "výhybky v základní poloze" if home else "výhybky v koncové poloze"
    return Text(
        "Bring the unit to normal: no route or locking, no cut-through (ZRV), "
        f"{english}, signals at stop{but}, no old alarm. Is it normal now?",
        "Uveďte stavědlo do základního stavu: žádná cesta ani závěr, žádný rozřez (ZRV), "
        f"{czech}, návěstidla na stůj{krome}, žádné staré hlášení. Je v základním stavu?",
    )


def amiss(what: str, names: Sequence[str]) -> Text:
    return Text(
        f">> The unit's outputs say: {what}.",
        f">> Podle výstupů stavědla nejsou v základním stavu: {', '.join(names)}.",
    )


# Taking back

CLOSING = Text("That was the last of this scenario.", "To je z tohoto scénáře vše.")
GO_ON = Text("Press Enter to go on, or type back", "Pokračujte klávesou Enter, nebo napište zpět")
NOTHING_TO_TAKE_BACK = Text(
    "No answer can be taken back here.", "Tady žádnou odpověď vzít zpět nelze."
)
BOTH_ARE_KEPT = Text(
    "   The report will show both answers. This one is final.",
    "   Protokol uvede obě odpovědi. Tato už je konečná.",
)
AS_IT_WAS = Text(
    "   Answer for the moment when it was first asked.",
    "   Odpovězte podle stavu v okamžiku původní otázky.",
)
LOOK_AGAIN = Text(
    "   The unit still had time when that was asked. Look once more.",
    "   Při té otázce mělo stavědlo ještě čas. Podívejte se znovu.",
)
FAILURE_STANDS = Text(
    "   It is recorded, but the failure stands.", "   Je to zaznamenáno, ale neshoda zůstává."
)


def again(command: Text) -> Text:
    return Text(
        f'   Your answer to "{command}" is taken back. The scenario restarts, unless it failed.',
        f"   Odpověď na „{command.czech}“ je vzata zpět. Scénář začne znovu, nemá-li neshodu.",
    )


def keep(given: Sequence[str]) -> Text:
    said = answers(given)
    return Text(
        f"You said {said}. Press Enter to keep that, or type back if it was a slip",
        f"Odpověď: {said.czech}. Potvrďte ji klávesou Enter, nebo napište zpět, byl-li to omyl",
    )
