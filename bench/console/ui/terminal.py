"""A terminal that is closed must end the console, and not hang it."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import Any

from bench.run.stopper import Interrupted, Stopper

_STREAMS = ("__stdout__", "__stderr__")


class _Forgiving:
    """Textual's writing thread dies at its first error, and the screen then waits for ever."""

    def __init__(self, stream: Any, stopper: Stopper) -> None:
        self._stream = stream
        self._stopper = stopper

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> None:
        self._attempt(self._stream.write, text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, method: Callable[..., object], *arguments: str) -> None:
        try:
            method(*arguments)
        except OSError:
            closed = Interrupted("the terminal was closed")
            self._stopper.interruption = self._stopper.interruption or closed


@contextlib.contextmanager
def interrupting_if_closed(stopper: Stopper) -> Iterator[None]:
    streams = {name: getattr(sys, name) for name in _STREAMS}
    for name, stream in streams.items():
        setattr(sys, name, _Forgiving(stream, stopper))
    try:
        yield
    finally:
        for name, stream in streams.items():
            setattr(sys, name, stream)
