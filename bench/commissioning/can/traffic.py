"""What can be seen in CAN traffic with no profile: identifiers, rates, bits and inverse pairs."""

import statistics
from collections import Counter
from dataclasses import dataclass, field
from itertools import combinations, pairwise

from bench.links.cassettes.frames import ERROR, EXTENDED, ID_BITS, REMOTE, is_lost_arbitration

MOST_IDENTIFIERS = 4096
_SAMPLES = 64
_MOST_PAIRED = 128
_AGREEMENT = 0.9
"""The share of frames in which a bit must be opposite: two buses never change at one instant."""


@dataclass
class Stream:
    """The frames of one identifier on one bus."""

    channel: str
    identifier: int
    samples: list[tuple[float, bytes]] = field(default_factory=list)
    """The first few."""
    count: int = 0
    lengths: set[int] = field(default_factory=set)
    changing: int = 0
    """Bits, of the frame read as a little-endian number."""
    latest: bytes = b""
    last_time: float = 0.0
    longest_gap: float = 0.0
    _first_word: int = 0

    def add(self, time: float, data: bytes) -> None:
        word = int.from_bytes(data, "little")
        if self.count:
            self.longest_gap = max(self.longest_gap, time - self.last_time)
        else:
            self._first_word = word
        if self.count < _SAMPLES:
            self.samples.append((time, data))
        self.count += 1
        self.lengths.add(len(data))
        self.changing |= word ^ self._first_word
        self.latest, self.last_time = data, time

    @property
    def rate(self) -> float | None:
        span = self.last_time - self.samples[0][0]
        return (self.count - 1) / span if span > 0 else None

    @property
    def period(self) -> float | None:
        """The usual time between frames, which bursts and pauses do not move."""
        times = [time for time, _ in self.samples]
        gaps = [later - time for time, later in pairwise(times) if later > time]
        return statistics.median_high(gaps) if gaps else None


@dataclass(frozen=True)
class Pair:
    a: Stream
    b: Stream
    opposite: int
    """Bits, as in `Stream.changing`."""


class Traffic:
    """Its memory does not grow with the number of frames."""

    def __init__(self) -> None:
        self.streams: dict[tuple[str, int], Stream] = {}
        self.frames: Counter[str] = Counter()
        self.error_frames: Counter[str] = Counter()
        self.untracked = 0
        self.first: float | None = None
        self.last = 0.0

    def add(self, time: float, channel: str, identifier: int, data: bytes) -> None:
        self.first = time if self.first is None else min(self.first, time)
        self.last = max(self.last, time)
        if identifier & ERROR:
            if not is_lost_arbitration(identifier):
                self.error_frames[channel] += 1
            return
        self.frames[channel] += 1
        stream = self.streams.get((channel, identifier))
        if stream is None:
            if len(self.streams) == MOST_IDENTIFIERS:
                self.untracked += 1
                return
            stream = self.streams[channel, identifier] = Stream(channel, identifier)
        stream.add(time, data)

    def pairs(self) -> list[Pair]:
        """Streams on different buses in which a whole byte is always opposite.

        A single bit will do where the identifiers lie as far apart as those of the other pairs.
        """
        streams = sorted(self.streams.values(), key=lambda s: -s.count)[: 2 * _MOST_PAIRED]
        streams.sort(key=lambda s: (s.channel, s.identifier))
        found = [pair for a, b in combinations(streams, 2) if (pair := _pair(a, b))]
        # Cassettes at rest all look alike, so the commonest distance between identifiers decides.
        votes: Counter[int] = Counter()
        for pair in filter(_has_opposite_byte, found):
            votes[_distance(pair)] += pair.opposite.bit_count()
        usual = [distance for distance, _ in votes.most_common(1)]
        found = [pair for pair in found if _has_opposite_byte(pair) or _distance(pair) in usual]
        found.sort(key=lambda p: (-votes[_distance(p)], -p.opposite.bit_count()))
        taken: set[int] = set()
        chosen = []
        for pair in found:
            if taken.isdisjoint((id(pair.a), id(pair.b))):
                taken.update((id(pair.a), id(pair.b)))
                chosen.append(pair)
        return sorted(chosen, key=lambda p: (p.a.channel, p.a.identifier))


def _distance(pair: Pair) -> int:
    return (pair.b.identifier & ID_BITS) - (pair.a.identifier & ID_BITS)


def _has_opposite_byte(pair: Pair) -> bool:
    return 0xFF in pair.opposite.to_bytes(max(pair.a.lengths), "little")


def _pair(a: Stream, b: Stream) -> Pair | None:
    unlike = (a.identifier ^ b.identifier) & (EXTENDED | REMOTE) or a.lengths != b.lengths
    if unlike or a.channel == b.channel or min(a.count, b.count) < 0.5 * max(a.count, b.count):
        return None
    differences = _differences(a, b)
    total = differences.total()
    if total < 2:
        return None
    opposite = 0
    for byte in range(max(a.lengths)):
        values: Counter[int] = Counter()
        for word, count in differences.items():
            values[word >> 8 * byte & 0xFF] += count
        for bit in range(8):
            if sum(n for value, n in values.items() if value >> bit & 1) >= _AGREEMENT * total:
                opposite |= 1 << 8 * byte + bit
    return Pair(a, b, opposite) if opposite else None


def _differences(a: Stream, b: Stream) -> Counter[int]:
    """How frames that came at about the same time differ."""
    reach = (a.period or 0.0) / 2
    differences: Counter[int] = Counter()
    i = j = 0
    while i < len(a.samples) and j < len(b.samples):
        (time, data), (other_time, other) = a.samples[i], b.samples[j]
        close = abs(time - other_time) <= reach
        if close:
            differences[int.from_bytes(data, "little") ^ int.from_bytes(other, "little")] += 1
        i += close or time < other_time
        j += close or time > other_time
    return differences
