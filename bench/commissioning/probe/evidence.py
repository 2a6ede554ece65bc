"""Which dialects agree with what a module did, and which set would tell them apart. No I/O.

A *number* here is the octets that name an input in a set. A *bit* is a place in the reply to
FE, counted high bit first, whatever the dialect.
"""

import itertools
from dataclasses import dataclass, field, replace
from typing import Any

from bench.links.simcan.codec import AXES, Dialect

_NEAR = 8
_LOW_INPUTS = range(1, 21)
"""Enough to pass 9, 15 and the first octet, where the dialects part."""


def number_of(dialect: Dialect, input_: int) -> bytes | None:
    """How this dialect names an input; None if it cannot."""
    if not 1 <= input_ <= dialect.highest_input:
        return None
    return replace(dialect, encoding="binary").sets([(input_, 0)])[0][2:-1]


def input_of(dialect: Dialect, number: bytes) -> int | None:
    """The input that a module of this dialect might take a number for."""
    if len(number) != dialect.width:
        return None
    value = int.from_bytes(number, "big")
    if dialect.numbers == "bcd":
        # A module may ignore 0C, or may read it as twelve: neither shows that it is plain.
        value = sum(int(digit, 16) * 10**at for at, digit in enumerate(reversed(number.hex())))
    return value + 1 - dialect.first or None


def bit_of(dialect: Dialect, input_: int) -> int:
    index = input_ - 1
    return {"bytes": 8 * index + 7, "bits-lsb": index ^ 7, "bits-msb": index}[dialect.states]


def input_at(dialect: Dialect, bit: int) -> int:
    return {"bytes": bit // 8, "bits-lsb": bit ^ 7, "bits-msb": bit}[dialect.states] + 1


@dataclass
class Evidence:
    encoding: str
    bits: int
    """The length of the reply to FE."""
    packed: bool
    """A reply held an octet over 1, so the states are not one to an octet."""
    hits: dict[bytes, int] = field(default_factory=dict)
    """Each number that changed a bit."""
    silent: set[bytes] = field(default_factory=set)
    """Each number that changed nothing, at either level."""

    def dialects(self) -> list[Dialect]:
        """Those still possible."""
        axes: dict[str, Any] = {**AXES, "encoding": (self.encoding,)}
        every = (
            Dialect(**dict(zip(axes, v, strict=True))) for v in itertools.product(*axes.values())
        )
        return [dialect for dialect in every if self._agrees(dialect)]

    def options(self, axis: str) -> list[str | int]:
        return list(dict.fromkeys(getattr(dialect, axis) for dialect in self.dialects()))

    def inputs(self, dialect: Dialect) -> int:
        """How many states the reply has room for."""
        return self.bits // 8 if dialect.states == "bytes" else self.bits

    def all_alike(self) -> bool:
        """Whether the dialects that are left set and read every input of this module alike."""
        ways = {
            tuple((number_of(d, n), bit_of(d, n)) for n in range(1, min(self.inputs(d), 300) + 1))
            for d in self.dialects()
        }
        return len(ways) == 1

    def next_number(self, wanted: int) -> bytes | None:
        """The most careful set that can still teach something; None if there is none."""
        dialects = self.dialects()
        tried = self.silent | set(self.hits)
        if not self.hits:
            # One octet first: a short set is harmless to a wide module, but a narrow module
            # may take a wide number's low octet for a state.
            fitting = (d for d in dialects if wanted <= self.inputs(d))
            forms = (number_of(d, wanted) for d in sorted(fitting, key=lambda d: d.width))
            return next((number for number in forms if number and number not in tried), None)
        nearby = {*_LOW_INPUTS, *range(wanted - _NEAR, wanted + _NEAR + 1)}
        numbers = {number_of(d, n) for d in dialects for n in nearby if n <= self.inputs(d)}
        telling = [
            number
            for number in numbers
            if number and number not in tried and len({self.bit(d, number) for d in dialects}) > 1
        ]

        def risk(number: bytes) -> tuple[int, int, int, bytes]:
            bits = [self.bit(d, number) for d in dialects]
            others = [
                bit not in (None, bit_of(d, wanted), *self.hits.values())
                for d, bit in zip(dialects, bits, strict=True)
            ]
            distance = min(abs((input_of(d, number) or 0) - wanted) for d in dialects)
            return sum(others) + bits.count(None), -len(set(bits)), distance, number

        return min(telling, key=risk, default=None)

    def bit(self, dialect: Dialect, number: bytes) -> int | None:
        """The bit that this number would change."""
        input_ = input_of(dialect, number)
        return bit_of(dialect, input_) if input_ and input_ <= self.inputs(dialect) else None

    def _agrees(self, dialect: Dialect) -> bool:
        if self.packed and dialect.states == "bytes":
            return False
        if any(self.bit(dialect, number) != bit for number, bit in self.hits.items()):
            return False
        # Silence proves little, as the input may not exist. It counts only against a dialect
        # in which it is the proper number of an input that another number did change.
        live = (input_at(dialect, bit) for bit in self.hits.values())
        return not any(number_of(dialect, input_) in self.silent for input_ in live)
