"""The terminal of a person at the desk: lines are read while the bench goes on polling."""

import asyncio
import queue
import sys
import threading
import time
from typing import Any, TextIO

from bench.base.errors import RigError, printable
from bench.base.terminal import is_behind, put_out

_RESUME = "Go on with --resume."
_PAUSED = 0.5
_unshown: list[OSError] = []


class TerminalGone(RigError):
    """Nobody can be asked any more, so the run ends, and can be resumed."""


class Keyboard:
    def __init__(self) -> None:
        self._wanted: queue.SimpleQueue[asyncio.Future[str]] = queue.SimpleQueue()
        self._pending: asyncio.Future[str] | None = None
        threading.Thread(target=self._read_lines, args=(sys.stdin,), daemon=True).start()

    def drop_unwanted(self) -> bool:
        """Forget a line that came when its prompt was gone. Whether there was one."""
        if self._pending is None or not self._pending.done():
            return False
        self._pending = None
        return True

    async def line(self) -> str:
        _forget_typed_ahead()
        began = time.monotonic()
        while is_behind():
            await asyncio.sleep(0.005)
        _check_shown()
        if time.monotonic() - began > _PAUSED:
            _forget_typed_ahead()  # The terminal was paused, and only now shows the prompt.
        self.drop_unwanted()
        # A read cannot be called off, so one that was interrupted serves the next question.
        if self._pending is None:
            self._pending = asyncio.get_running_loop().create_future()
            self._wanted.put(self._pending)
        line = await asyncio.shield(self._pending)
        self._pending = None
        if not sys.stdin or not sys.stdin.isatty():
            show(printable(line.strip()) + "\n")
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


def show(text: str) -> None:
    def write() -> None:
        try:
            print(text, end="", file=sys.stderr, flush=True)
        except OSError as error:
            _unshown.append(error)

    put_out(write)
    _check_shown()


def _check_shown() -> None:
    if _unshown:
        _unshown.clear()
        raise TerminalGone(f"the terminal is closed, so nobody answers. {_RESUME}")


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
