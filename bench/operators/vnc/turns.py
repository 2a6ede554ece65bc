"""Long work in a thread that leaves the loop its turn."""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

_T = TypeVar("_T")
_TURN = 0.0005
"""How long the thread keeps the interpreter's lock. Left alone, it would keep it for 5 ms after
every system call of the loop."""


def in_turns(items: Iterable[_T]) -> Iterator[_T]:
    since = time.perf_counter()
    for item in items:
        yield item
        if time.perf_counter() - since > _TURN:
            time.sleep(1e-6)
            since = time.perf_counter()
