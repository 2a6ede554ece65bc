"""What a scenario does to messages on their way."""

from dataclasses import dataclass
from typing import Literal

from field_sim.etcs.radio.decoding import explain
from field_sim.etcs.radio.errors import RadioError
from field_sim.etcs.radio.versions import newest_name

Direction = Literal["to train", "from train"]


@dataclass(frozen=True)
class Choice:
    """Which messages are meant. None is any."""

    message: int | None = None
    direction: Direction | None = None
    train: int | None = None

    def covers(self, message: object, direction: object, train: object) -> bool:
        return (
            self.message in (None, message)
            and self.direction in (None, direction)
            and self.train in (None, train)
        )


@dataclass(frozen=True, eq=False)
class Tampering:
    kind: str
    """drop, delay, repeat or corrupt."""
    choice: Choice
    times: float = 1
    seconds: float = 0.0
    values: tuple[tuple[str, int], ...] = ()
    """For `corrupt`: variables and their new raw values. With none, the last byte is lost."""

    def __str__(self) -> str:
        """As its step begins."""
        choice = self.choice
        way = f" {choice.direction} {choice.train}" if choice.direction else ""
        return f"radio {self.kind} {choice.message or 'any'}{way}"


def corrupted(data: bytes, version: str, values: tuple[tuple[str, int], ...]) -> bytes:
    """`data` with the bits of each variable's first occurrence replaced, and nothing else.

    Raises RadioError if the message has no such variable, or the value does not fit.
    """
    if not values:
        return data[:-1]
    places: dict[str, tuple[int, int]] = {}
    left = len(data) * 8
    for reading in explain(data, version):
        left -= reading.bits
        places.setdefault(newest_name(reading.name), (left, reading.bits))
    bits = int.from_bytes(data)
    for name, value in values:
        if newest_name(name) not in places:
            raise RadioError(name, f"is not in this message {data[0]}")
        shift, width = places[newest_name(name)]
        if value >> width:
            raise RadioError(name, f"has {width} bits, which cannot hold {value}")
        bits = bits & ~(((1 << width) - 1) << shift) | value << shift
    return bits.to_bytes(len(data))
