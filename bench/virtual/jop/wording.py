"""What the desk says, in Czech. It is made up: no K-2002's wording is known."""

import re

from bench.virtual.jop.look import Look
from bench.virtual.jop.plan import legible
from bench.virtual.points import Point
from bench.virtual.unit import VirtualUnit

_ALARMS = {
    "not-moving": ("Nepřestavuje se {}", "{} - výměna se nerozběhla"),
    "not-arrived": ("Nepřestavena {}", "{} - výměna nedošla do polohy"),
    "detection-lost": ("Ztráta dohledu {}", "{} - výměna bez kontroly"),
    "cut-through": ("Rozřez {}", "{} - výměna rozříznuta"),
    "lamp-failure": ("Porucha světla {}", "{} - vadná žárovka"),
    "crossing-failure": ("Porucha přejezdu {}", "{} - přejezd v poruše"),
    "key-lock-failure": ("Porucha zámku {}", "{} - zámek bez kontroly"),
    "io-lost": ("Ztráta komunikace {}", "{} - výpadek vstupů"),
    "shut-down": ("Stavědlo odstaveno", "Bezpečné odstavení stavědla"),
}
"""For the classic look, and for the wide one."""

_REFUSALS = {
    "route": ("Nelze postavit cestu {}", "{} - cesta odmítnuta"),
    "no-route": ("Cesta neexistuje {}", "{} - není v závěrové tabulce"),
    "command": ("Nelze provést {}", "{} - povel odmítnut"),
}

FUNCTIONS = {
    "NS+": ("Nouzové přestavení do polohy plus", "Nouzové stavění výměny plus"),
    "NS-": ("Nouzové přestavení do polohy minus", "Nouzové stavění výměny minus"),
    "ZRV": ("Zrušení rozřezu výhybky", "Zrušení registrace rozřezu"),
    "PN>": ("Zapnutí přivolávací návěsti", "Přivolávací návěst"),
    "ZAV<": ("Zrušení nouzového závěru", "Odebrání nouzového závěru"),
    "NUZ>": ("Nouzové uvolnění závěrů", "Nouzové rušení závěru úseků"),
}
"""The risky ones."""


class Wording:
    def __init__(self, station: str, look: Look) -> None:
        self.station = legible(station)
        self.abbreviation = _abbreviated(self.station)
        self._wide = look.name == "wide"

    def title(self, element: str) -> str:
        return f"{self.abbreviation} {legible(element)}"

    def alarm(self, kind: str, element: str) -> str:
        """An alarm under a name of the unit's own is given by that name."""
        if kind not in _ALARMS:
            return self._line(f"{element} - {kind}" if self._wide else f"{kind} {element}")
        return self._line(_ALARMS[kind][self._wide].format(element))

    def refusal(self, kind: str, what: str) -> str:
        return self._line(_REFUSALS[kind][self._wide].format(what))

    def function(self, item: str) -> str:
        return FUNCTIONS[item][self._wide]

    def _line(self, text: str) -> str:
        return legible(f"{self.abbreviation}{' / ' if self._wide else ' : '}{text}")


def not_proved(unit: VirtualUnit, item: str, names: tuple[str, ...]) -> list[tuple[str, str]]:
    """What the operator answers for by confirming: an element, and what is wrong with it."""
    elements, doubts = unit.logic.elements, []
    for name in names:
        element = elements.by_name[name]
        section = element.section if isinstance(element, Point) else elements.sections.get(name)
        if section and section.occupied:
            doubts.append((section.name, "Úsek není volný"))
        if isinstance(element, Point) and element.position is None:
            doubts.append((name, "Není koncová poloha"))
        if item == "NUZ>":
            doubts.append((name, "Závěr nebyl uvolněn jízdou"))
        if item == "PN>":
            doubts.append((name, "Cesta není zabezpečena"))
    return doubts


def _abbreviated(name: str) -> str:
    """The first letter and the next two consonants, as Klobouky gives Klb."""
    letters = re.sub(r"^žst\b|\W", "", name, flags=re.IGNORECASE) or "St"
    return letters[0].upper() + re.sub("[aáeéěiíoóuúůyý]", "", letters[1:].lower())[:2]
