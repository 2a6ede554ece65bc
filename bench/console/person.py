"""With a `prompt` operator, whoever types at the console is the person at the desk."""

import asyncio
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bench.console.status import Line
from bench.operators.prompt import NoOperator, Person


class Question(NamedTuple):
    hint: str
    choices: tuple[str, ...]


class PersonAtConsole(Person):
    """Asks in the log, and takes the answer from the command line."""

    def __init__(self, person: Person, say: Callable[[Line], None]) -> None:
        self.settings, self.name = person.settings, person.name
        self.question: Question | None = None
        self._say = say
        self._answer: Callable[[str], bool] | None = None
        self._answered: asyncio.Future[list[str]] | None = None

    def tell(self, text: str) -> None:
        self._say(Line(text, "question"))

    def answer(self, line: str) -> bool:
        """Whether the line answers the open question."""
        return self._answer is not None and self._answer(line)

    def leave(self) -> None:
        if self._answered and not self._answered.done():
            self._answered.set_exception(NoOperator(f"{self.name} did not answer"))

    async def _choose(
        self, hint: str, choices: Sequence[str], default: str = "", several: bool = False
    ) -> list[str]:
        numbered = {} if default else {str(n): choice for n, choice in enumerate(choices, 1)}
        known = {**numbered, **{choice: choice for choice in choices}}
        answered: asyncio.Future[list[str]] = asyncio.get_running_loop().create_future()
        self._answered = answered

        def take(line: str) -> bool:
            line = line.strip().casefold() or default
            words = [line] if line in known else line.replace(",", " ").split()
            fits = all(word in known for word in words) and (several or len(words) == 1)
            if words and fits and not answered.done():
                answered.set_result([known[word] for word in words])
                return True
            return False

        self.tell(f"   {hint}")
        self.question, self._answer = Question(hint, tuple(choices)), take
        try:
            return await answered
        finally:
            self.question = self._answer = None
