"""A person at the desk, for a JOP that cannot be scripted."""

import asyncio
import queue
import sys
import threading
from collections.abc import Sequence
from typing import Any, TextIO

from bench.base.errors import BenchError, RigError, printable, suggest
from bench.base.login import login_name
from bench.base.timing import Bracket
from bench.config.quantities import Duration, Settings
from bench.operators.base import UNKNOWN, Reply
from bench.operators.orders import Order

CANNOT_SEE = "cannot see"
_CZECH = {"ano": "yes", "ne": "no"}
_RESUME = "Go on with --resume."
_RISKY = ("NS+", "NS-", "ZRV", "NUZ", "PN", "RESET")


class NoOperator(BenchError):
    """There is nobody to give a command or to read the screen."""


class TerminalGone(RigError):
    """Nobody can be asked any more, so the run ends, and can be resumed."""


class PromptSettings(Settings):
    name: str = ""
    """Who sits at the desk. By default the tester, or else the login name."""
    answer_time: Duration = 4.0
    """How long before a time limit the screen is asked about, so that the answer is in time."""


class Person:
    """Asks on standard error and reads standard input, while the bench goes on polling."""

    Settings = PromptSettings

    def __init__(self, settings: PromptSettings, tester: str = "") -> None:
        self.settings = settings
        self.name = settings.name or tester or login_name()
        self._wanted: queue.SimpleQueue[asyncio.Future[str]] = queue.SimpleQueue()
        self._pending: asyncio.Future[str] | None = None
        threading.Thread(target=self._read_lines, args=(sys.stdin,), daemon=True).start()

    def tell(self, text: str) -> None:
        _show(printable(text) + "\n")

    async def command(self, order: Order) -> tuple[Reply, Bracket]:
        unit, command, to = order
        unit += f", to {to}" if to else ""
        loop = asyncio.get_running_loop()
        asked = loop.time()
        confirm = ", and confirm it if the desk asks" if command in _RISKY else ""
        self.tell(f">> At the desk, give {command} on {unit}{confirm}.")
        choices = ("done", "refused", UNKNOWN, "skip")
        hint = "Then press Enter; or type refused, unknown (no such command) or skip"
        answer = (await self._choose(hint, choices, default="done", menu=False))[0]
        if answer == "skip":
            raise NoOperator(f"{self.name} did not give {command} on {unit}")
        reason = {"done": "", "refused": f"refused, says {self.name}"}.get(answer, answer)
        return Reply(answer == "done", reason), Bracket(asked, loop.time())

    async def ask(self, question: str, choices: Sequence[str], several: bool = False) -> list[str]:
        """The person's answers, from `choices`. No choice is a default, so none is hinted at."""
        self.tell(f">> {question}")
        menu = [*choices, CANNOT_SEE]
        listed = ", ".join(f"{number} {choice}" for number, choice in enumerate(menu, 1))
        hint = f"{listed}{' (all that apply)' if several else ''}"
        return await self._choose(hint, menu, several=several)

    async def name_some(self, question: str, names: Sequence[str]) -> list[str]:
        """Any number of these names, which are too many for a menu."""
        self.tell(f">> {question}")
        answers = await self._choose(
            "Their names, or none", [*names, "none"], several=True, menu=False
        )
        return [answer for answer in answers if answer != "none"]

    async def _choose(
        self,
        hint: str,
        choices: Sequence[str],
        default: str = "",
        several: bool = False,
        menu: bool = True,
    ) -> list[str]:
        numbered = {str(number): choice for number, choice in enumerate(choices, 1)}
        # A name wins over a number in the menu, and an exact name over one in another case.
        known = numbered if menu else {}
        known |= {choice.casefold(): choice for choice in choices} | {c: c for c in choices}
        known = {czech: ours for czech, ours in _CZECH.items() if ours in choices} | known
        while True:
            _show(f"   {printable(hint)}: ")
            line = (await self._line()).strip() or default
            words = [line] if line.casefold() in known else line.replace(",", " ").split()
            words = [word if word in known else word.casefold() for word in words]
            wrong = [word for word in words if word not in known]
            if words and not wrong and (several or len(words) == 1):
                return [known[word] for word in words]
            # Of a few choices, the nearest could be the opposite of what was meant.
            nearest = suggest(wrong[0], choices) if wrong and not menu else ""
            self.tell(f"   {nearest or 'Give one of these answers, or its number.'}")

    async def _line(self) -> str:
        _forget_typed_ahead()
        # A read cannot be called off, so one that was interrupted serves the next question.
        if self._pending is None or self._pending.done():
            self._pending = asyncio.get_running_loop().create_future()
            self._wanted.put(self._pending)
        line = await asyncio.shield(self._pending)
        if not sys.stdin or not sys.stdin.isatty():
            self.tell(line.strip())
        if not line:
            raise TerminalGone(f"standard input has ended, so nobody answers. {_RESUME}")
        return line

    def _read_lines(self, stream: TextIO | None) -> None:
        # Unbuffered: a thread that waits inside a buffer would crash Python as it exits.
        source: Any = getattr(getattr(stream, "buffer", None), "raw", stream)
        while True:
            answer = self._wanted.get()
            try:
                line = source.readline() if source else ""
            except (OSError, ValueError):
                line = ""
            text = line.decode(errors="replace") if isinstance(line, bytes) else line
            try:
                answer.get_loop().call_soon_threadsafe(answer.set_result, text)
            except RuntimeError:
                return


def _show(text: str) -> None:
    try:
        print(text, end="", file=sys.stderr, flush=True)
    except OSError:
        raise TerminalGone(f"the terminal is closed, so nobody answers. {_RESUME}") from None


def _forget_typed_ahead() -> None:
    """A stray Enter must not confirm a command that has not been shown yet."""
    if not sys.stdin or not sys.stdin.isatty():
        return
    if sys.platform == "win32":
        import msvcrt

        while msvcrt.kbhit():
            msvcrt.getwch()
    else:
        import termios

        termios.tcflush(sys.stdin, termios.TCIFLUSH)
