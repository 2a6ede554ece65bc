"""The lines at the foot of the picture: which are new, and what each means."""

from collections import Counter
from typing import NamedTuple

from bench.config.desk import DeskFile
from bench.operators.jop.colours import LUMA
from bench.operators.jop.symbols import crop
from bench.operators.jop.text import Font, Names, is_legible
from bench.operators.jop.viewer import Pixels
from field_sim.practice import ALARMS_OF

REFUSAL = "refusal"


class Message(NamedTuple):
    kind: str
    """An alarm, `REFUSAL`, or empty if its wording is not known."""
    units: tuple[str, ...]
    wording: str


def names_in(desk: DeskFile) -> Names:
    before = desk.menu.abbreviation
    called = (
        (name, element.title.removeprefix(before).strip() if element.title else name)
        for name, element in desk.elements.items()
    )
    return Names(called, before)


def without(wording: str, harmless: tuple[str, ...]) -> str:
    for words in harmless:
        wording = f" {wording} ".replace(f" {words} ", " ").strip()
    return wording


class Foot:
    def __init__(self, desk: DeskFile, font: Font) -> None:
        self.settings = desk.messages
        self.shown: Counter[Message] = Counter()
        """Those that wait to be cleared."""
        self.readable = False
        self._heard: Counter[Message] = Counter()
        """Also those that a menu or a page may be hiding."""
        self._lines: set[str] = set()
        self._notices: set[Message] = set()
        self._font, self._names = font, names_in(desk)
        self._kinds = {name: element.kind for name, element in desk.elements.items()}

    @property
    def is_full(self) -> bool:
        """More may be waiting, unseen."""
        return self.settings is not None and self.shown.total() >= self.settings.lines

    def update(self, pixels: Pixels, *, covered: bool) -> list[tuple[Message, str]]:
        """The new messages, each with its line. With `covered`, a menu's words may stand there."""
        if (settings := self.settings) is None:
            return []
        lines = self._font.lines(pixels, settings.area)
        read = [(self._meaning(line), line) for line in lines if is_legible(line)]
        read = [(m, line) for m, line in read if m.kind or (m.wording and not covered)]
        if covered:
            read = [(m, line) for m, line in read if not self._is_cut_short(m, line)]
        if not read:
            ground = float((crop(pixels, settings.area)[::3, ::3] @ LUMA).mean())
            scrawl = any(line.count("?") > 3 and not is_legible(line) for line in lines)
            self.readable = abs(ground - settings.ground) < 6 and not scrawl
            if not self.readable:
                return []
        now = Counter(message for message, _ in read)
        new, self.readable = now - self._heard, True
        if not covered:
            self._heard, self._lines = Counter(), set()
            self._notices &= now.keys()
        self._heard |= now
        self._lines.update(line for _, line in read)
        self.shown = Counter({m: count for m, count in now.items() if m not in self._notices})
        return [(message, line) for message, line in dict(read).items() if message in new]

    def _is_cut_short(self, message: Message, line: str) -> bool:
        if message in self._heard:
            return False
        refused = message.kind == REFUSAL and any(each.kind == REFUSAL for each in self._heard)
        return refused or any(line.strip(" ?") in whole for whole in self._lines)

    def not_cleared(self) -> None:
        """What the key does not clear is a notice, which goes by itself. No alarm is one."""
        self._notices |= {message for message in self.shown if message.kind in ("", REFUSAL)}
        self.shown = Counter({m: n for m, n in self.shown.items() if m not in self._notices})

    def _meaning(self, line: str) -> Message:
        assert self.settings
        units, wording = self._names.split(line)
        wording = without(wording, self.settings.harmless)
        for kind, wordings in self.settings.alarms.items():
            own = ALARMS_OF.get(kind)
            fitting = tuple(unit for unit in units if own is None or self._kinds[unit] in own)
            if wording in wordings and (fitting or not own):
                return Message(kind, fitting, wording)
        refuses = any(f"{wording} ".startswith(f"{start} ") for start in self.settings.refusals)
        return Message(REFUSAL if refuses else "", tuple(units), wording)
