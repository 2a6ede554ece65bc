"""Which inputs to set next, and what a read-back proves. No I/O: time is an argument."""

import math
from collections import deque
from collections.abc import Mapping

_LONGEST_QUEUE = 64


def differing(old: bytes | bytearray, new: bytes) -> list[int]:
    """The table numbers at which two images of one length, with a 0 or 1 for each, differ."""
    changes = (int.from_bytes(old) ^ int.from_bytes(new)).to_bytes(len(new))
    numbers, number = [], 0
    while number := changes.find(1, number) + 1:
        numbers.append(number)
    return numbers


class Delivery:
    """Changes wait in batches, in order, and one batch at a time is on its way."""

    def __init__(self, found: bytes) -> None:
        self.flight: dict[int, int] = {}
        self.first_sent = 0.0
        self._image = bytearray(found)
        """What the module is known to hold."""
        self._queue: deque[dict[int, int]] = deque()
        self._confirmed: dict[int, float] = {}
        """When each input that we drive was last confirmed to have changed."""

    @property
    def busy(self) -> bool:
        return bool(self.flight or self._queue)

    def add(self, levels: Mapping[int, int]) -> None:
        # An input that changes again starts a new batch, so that no pulse is lost. Only a link
        # that cannot keep up for a long time makes pulses merge.
        queue = self._queue
        if not queue or (len(queue) < _LONGEST_QUEUE and not queue[-1].keys().isdisjoint(levels)):
            queue.append({})
        queue[-1].update(levels)

    def newest(self) -> dict[int, int] | None:
        """The batch whose delivery completes all that is queued now."""
        return self._queue[-1] if self._queue else self.flight or None

    def holds(self, batch: dict[int, int]) -> bool:
        """Whether this very batch is still to be delivered."""
        return batch is self.flight or any(batch is queued for queued in self._queue)

    def ready_at(self, age: float) -> float:
        """When the next batch may go.

        An input is not changed again until `age` after its last confirmation. By then no old set
        can undo the new one, and no old read-back can confirm it.
        """
        if self.flight or not self._queue:
            return math.inf
        return max(self._confirmed.get(number, -math.inf) for number in self._queue[0]) + age

    def launch(self, now: float) -> None:
        self.flight = self._queue.popleft()
        self.first_sent = now

    def missing(self, states: bytes | None = None) -> list[tuple[int, int]]:
        """The part of the batch on its way that `states`, or the known image, does not show."""
        image = self._image if states is None else states
        return [(n, level) for n, level in self.flight.items() if image[n - 1] != level]

    def land(self, now: float) -> dict[int, int]:
        batch, self.flight = self.flight, {}
        for number, level in batch.items():
            changed = self._image[number - 1] != level
            self._confirmed[number] = now if changed else self._confirmed.get(number, -math.inf)
            self._image[number - 1] = level
        return batch

    def lost(self, states: bytes, earliest: float) -> dict[int, int]:
        """Inputs that changed behind our back, as read. They are queued to be put right."""
        if self._image == states:
            return {}
        lost = {}
        for number in differing(self._image, states):
            if number not in self._confirmed and number not in self.flight:
                self._image[number - 1] = states[number - 1]
            elif number not in self.flight and self._confirmed[number] <= earliest:
                lost[number] = self._image[number - 1] = states[number - 1]
        if lost:
            self._queue.appendleft({number: 1 - level for number, level in lost.items()})
        return lost
