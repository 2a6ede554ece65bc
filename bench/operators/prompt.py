"""A person at the desk, for a JOP that cannot be scripted: the prompts and their answers."""

from collections.abc import Mapping, Sequence

from bench.base.errors import BenchError, printable, suggest
from bench.base.language import LANGUAGES, Language, of_locale
from bench.base.login import login_name
from bench.config.quantities import Duration, Settings
from bench.operators import wording
from bench.operators.base import UNKNOWN
from bench.operators.keyboard import Keyboard, show
from bench.operators.wording import Text, plain

CANNOT_SEE = "cannot see"
DONE, REFUSED, SKIP, BACK = "done", "refused", "skip", "back"

_AFTER_A_COMMAND = (DONE, REFUSED, UNKNOWN, SKIP)
_OTHER_WORDS = {"r": REFUSED, "n": REFUSED, "odmítnuto": REFUSED, "neexistuje": UNKNOWN}


class NoOperator(BenchError):
    """There is nobody to give a command or to read the screen."""


class Back(Exception):
    """Instead of answering, the person wants to take the answer before back."""


class PromptSettings(Settings):
    name: str = ""
    """Who sits at the desk. By default the tester, or else the login name."""
    answer_time: Duration = 4.0
    """How long before a time limit the screen is asked about, so that the answer is in time."""
    lang: Language = "en"
    """Of the prompts, where it is stated. The record is in English."""


class Person:
    """Asks on standard error and reads standard input. Where `back` is true, it raises `Back`."""

    Settings = PromptSettings
    language: Language | None = None
    """That of `--lang`."""
    _keyboard: Keyboard | None = None
    _enter_may_come = False
    """For a prompt that has been withdrawn."""

    def __init__(
        self, settings: PromptSettings, tester: str = "", language: Language | None = None
    ) -> None:
        self.settings, self.language = settings, language
        self.name = settings.name or tester or login_name()
        self._keyboard = Keyboard()

    def tell(self, text: str) -> None:
        show(printable(text) + "\n")

    def say(self, text: str, before: str = "") -> None:
        self.tell(before + self._own(text))

    async def give(self, command: Text, back: bool = False) -> str:
        """`DONE`, `REFUSED`, `UNKNOWN` or `SKIP`."""
        self.say(command, ">> ")
        hint = self._own(wording.AFTER_A_COMMAND)
        return (await self._choose(hint, _AFTER_A_COMMAND, also=_OTHER_WORDS, back=back))[0]

    def withdraw(self) -> None:
        """The prompt of `give`, once that has been cancelled."""
        if self._keyboard:
            show("\n")
        self.say(wording.SEEN, "   ")
        self._enter_may_come = True

    async def ask(
        self, question: str, choices: Sequence[str], several: bool = False, back: bool = False
    ) -> list[str]:
        """The person's answers, from `choices`. No choice is a default, so none is hinted at."""
        self.say(question, ">> ")
        menu = [*choices, CANNOT_SEE]
        hint = self._listed(menu) + self._own(wording.ALL_THAT_APPLY) * several
        counts = range(1, len(menu) + 1) if several else (1,)
        return await self._choose(hint, menu, also=_numbered(menu), counts=counts, back=back)

    async def ask_of_each(
        self, question: str, choices: Sequence[str], count: int, back: bool = False
    ) -> list[str]:
        """An answer for each of `count` things that the question names."""
        self.say(question, ">> ")
        menu = [*choices, CANNOT_SEE]
        hint = self._listed(menu) + self._own(wording.ONE_OR_EACH) * (count > 1)
        given = await self._choose(hint, menu, also=_numbered(menu), counts=(1, count), back=back)
        return given if given[1:] else given * count

    async def name_some(self, question: str, names: Sequence[str]) -> list[str]:
        """Any number of these names, which are too many for a menu."""
        self.say(question, ">> ")
        counts = range(1, len(names) + 2)
        answers = await self._choose(self._own(wording.NAMES), [*names, "none"], counts=counts)
        return [answer for answer in answers if answer != "none"]

    async def goes_on(self, hint: Text, given: Sequence[str] = ()) -> bool:
        """Yes for Enter, or for the answers `given` once more. No for `back`."""
        try:
            counts = range(1, len(given) + 2)
            await self._choose(self._own(hint), [DONE, *given], counts=counts, back=True)
        except Back:
            return False
        return True

    def _own(self, text: str) -> str:
        stated = self.settings.lang if "lang" in self.settings.model_fields_set else None
        return wording.spoken(text, stated or self.language or of_locale())

    def _listed(self, menu: Sequence[str]) -> str:
        return ", ".join(f"{n} {self._own(wording.answer(c))}" for n, c in _numbered(menu).items())

    async def _choose(
        self,
        hint: str,
        choices: Sequence[str],
        *,
        also: Mapping[str, str] | None = None,
        counts: Sequence[int] = (1,),
        back: bool = False,
    ) -> list[str]:
        """`also` has other words for the choices. Enter alone means `DONE`."""
        known = _words_for(choices, also or {})
        if self._keyboard and self._keyboard.drop_unwanted():
            self._enter_may_come = False
        while True:
            self._prompt(hint)
            line = (await self._line()).strip() or DONE
            words = [line] if plain(line) in known else line.replace(",", " ").split()
            given = [known.get(word) or known.get(plain(word), "") for word in words]
            late, self._enter_may_come = self._enter_may_come, False
            if late and plain(line) in _spellings(DONE):
                if DONE in choices:
                    self.say(wording.LATE, "   ")
            elif given == [BACK] and BACK not in choices:
                if back:
                    raise Back
                self.say(wording.NOTHING_TO_TAKE_BACK, "   ")
            elif len(given) in counts and all(answer in choices for answer in given):
                return given
            else:
                self.say(self._advice(words, given, choices, menu="1" in (also or ())), "   ")

    def _advice(
        self, words: list[str], given: list[str], choices: Sequence[str], *, menu: bool
    ) -> str:
        if menu:
            # Of a few choices, the nearest could be the opposite of what was meant.
            return wording.NOT_AN_ANSWER
        wrong = [word for word, answer in zip(words, given, strict=True) if not answer]
        nearest = suggest(wrong[0], choices) if wrong else ""
        return wording.not_a_word(nearest)

    def _prompt(self, hint: str) -> None:
        show(f"   {printable(hint)}: ")

    async def _line(self) -> str:
        assert self._keyboard
        return await self._keyboard.line()


def _numbered(menu: Sequence[str]) -> dict[str, str]:
    return {str(number): choice for number, choice in enumerate(menu, 1)}


def _spellings(choice: str) -> list[str]:
    return [plain(wording.spoken(wording.answer(choice), language)) for language in LANGUAGES]


def _words_for(choices: Sequence[str], also: Mapping[str, str]) -> dict[str, str]:
    """In either language. A name wins over any other word, and an exact name over a plain one."""
    known = {plain(word): choice for word, choice in also.items()}
    for choice in (BACK, *choices):
        for word in _spellings(choice):
            known |= {word: choice, word.replace("-", " "): choice}
    return known | {plain(choice): choice for choice in (BACK, *choices)} | {c: c for c in choices}
