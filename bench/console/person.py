"""With a `prompt` operator, whoever types at the console is the person at the desk."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from bench.console.status import Line
from bench.operators.prompt import NoOperator, Person


class Question(NamedTuple):
    hint: str
    choices: tuple[str, ...]


class PersonAtConsole(Person):
    """Asks in the log, and takes the answer from the command line."""

    def __init__(self, person: Person, say: Callable[[Line], None]) -> None:
        self.settings, self.name, self.language = person.settings, person.name, person.language
        self._say = say
        self._question = Question("", ())
        self._pending: asyncio.Future[str] | None = None

    @property
    def question(self) -> Question | None:
        return self._question if self._pending and not self._pending.done() else None

    def tell(self, text: str) -> None:
        self._say(Line(text, "question"))

    def answer(self, line: str) -> None:
        assert self._pending
        self._say(Line(line.strip() or "(Enter)", "typed"))
        self._pending.set_result(line)

    def leave(self) -> None:
        if self._pending and self.question:
            self._pending.set_exception(NoOperator(f"{self.name} did not answer"))

    async def _choose(self, hint: str, choices: Sequence[str], **how: Any) -> list[str]:
        self._question = Question(hint, tuple(choices))
        self.tell(f"   {hint}")
        return await super()._choose(hint, choices, **how)

    def _prompt(self, hint: str) -> None:
        """It is in the log, and must not be printed over the screen as well."""

    async def _line(self) -> str:
        self._pending = asyncio.get_running_loop().create_future()
        return await self._pending
