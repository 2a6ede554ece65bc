"""A queue of things that are due, with no clock of its own."""

import heapq
import itertools
import math
from collections.abc import Callable

Callback = Callable[[float], None]


class Timer:
    __slots__ = ("callback",)

    def __init__(self, callback: Callback | None = None) -> None:
        self.callback = callback

    @property
    def pending(self) -> bool:
        return self.callback is not None

    def cancel(self) -> None:
        self.callback = None


IDLE = Timer()
"""Stands where no timer has been started yet."""


class Timers:
    """Time never runs back, and timers due at one instant run in the order of their making."""

    def __init__(self, now: float) -> None:
        self.now = now
        self._heap: list[tuple[float, int, Timer]] = []
        self._order = itertools.count()
        self._running = False

    @property
    def next_due(self) -> float:
        heap = self._heap
        while heap and heap[0][2].callback is None:
            heapq.heappop(heap)
        return heap[0][0] if heap else math.inf

    def schedule(self, when: float, callback: Callback) -> Timer:
        timer = Timer(callback)
        heapq.heappush(self._heap, (max(when, self.now), next(self._order), timer))
        return timer

    def advance(self, now: float) -> float:
        """Run what is due and return the time reached. Inside a timer, time stands still."""
        if self._running:
            return self.now
        now = max(now, self.now)
        heap = self._heap
        self._running = True
        try:
            while heap and heap[0][0] <= now:
                when, _, timer = heapq.heappop(heap)
                callback, timer.callback = timer.callback, None
                if callback is not None:
                    self.now = when
                    callback(when)
        finally:
            self._running = False
        self.now = now
        return now
