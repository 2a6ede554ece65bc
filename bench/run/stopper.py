"""Ctrl-C, SIGTERM and a closed window as an orderly end of the run."""

import contextlib
import signal
import sys
import threading
import weakref
from collections.abc import Callable, Iterator
from types import FrameType

from bench.base.errors import RigError
from bench.base.language import said
from bench.session.session import Session

_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
_listening: list["Stopper"] = []


class Interrupted(RigError):
    """The user, or the system, asked the run to stop."""


class Stopper:
    """Aborts the session at work. More signals change nothing: leaving the unit safe is brief."""

    def __init__(self) -> None:
        self.interruption: Interrupted | None = None
        self._session: Callable[[], Session | None] = lambda: None

    def watch(self, session: Session) -> None:
        self._session = weakref.ref(session)
        if self.interruption:
            session.abort(self.interruption)

    def interrupt(self, reason: str) -> None:
        """Safe in a signal handler, and from another thread."""
        if self.interruption is None:
            self.interruption = Interrupted(reason)
            if (session := self._session()) and not session.loop.is_closed():
                session.abort(self.interruption)

    def hurry(self, reason: str) -> None:
        """As `interrupt`, when the process has only seconds left."""
        if session := self._session():
            session.hurried = True
        self.interrupt(reason)

    def check(self) -> None:
        if self.interruption:
            raise self.interruption

    @contextlib.contextmanager
    def listening(self) -> Iterator[None]:
        before = {}
        if threading.current_thread() is threading.main_thread():
            for name in _SIGNALS:
                number = getattr(signal, name, None)
                # Under nohup, a closed terminal is meant to change nothing.
                if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):
                    before[number] = signal.signal(number, self._signalled)
        if sys.platform == "win32":
            from bench.base.windows import on_closing

            on_closing(closing)
        _listening.append(self)
        try:
            yield
        finally:
            _listening.remove(self)
            for number, handler in before.items():
                signal.signal(number, handler)

    def _signalled(self, number: int, _frame: FrameType | None) -> None:
        name = "Ctrl-C" if number == signal.SIGINT else signal.Signals(number).name
        self.interrupt(said(f"the run was interrupted by {name}"))


def closing(why: str) -> bool:
    """The system is about to end the process. Returns whether anything needs the time left."""
    for stopper in (stoppers := list(_listening)):
        stopper.hurry(said(f"the run was interrupted, as {why}"))
    return bool(stoppers)
