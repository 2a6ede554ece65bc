"""Ctrl-C and SIGTERM as an orderly end of the run."""

import contextlib
import signal
import threading
from collections.abc import Iterator
from types import FrameType

from bench.base.errors import RigError
from bench.base.language import said
from bench.session.session import Session

_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


class Interrupted(RigError):
    """The user, or the system, asked the run to stop."""


class Stopper:
    """Aborts the session at work. More signals change nothing: leaving the unit safe is brief."""

    def __init__(self) -> None:
        self.interruption: Interrupted | None = None
        self._session: Session | None = None

    def watch(self, session: Session) -> None:
        self._session = session
        if self.interruption:
            session.abort(self.interruption)

    def interrupt(self, reason: str) -> None:
        """Safe in a signal handler, and from another thread."""
        if self.interruption is None:
            self.interruption = Interrupted(reason)
            if self._session and not self._session.loop.is_closed():
                self._session.abort(self.interruption)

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
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)

    def _signalled(self, number: int, _frame: FrameType | None) -> None:
        name = "Ctrl-C" if number == signal.SIGINT else signal.Signals(number).name
        self.interrupt(said(f"the run was interrupted by {name}"))
