"""A message of a DBC file, compiled once into shifts and masks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from bench.base.errors import suggest
from bench.links.cassettes.frames import EXTENDED
from bench.links.cassettes.profile_file import FrameKeys

WIDTHS = {"inputs": 30, "outputs": 24, "acknowledge": 24, "enable": 0}
"""How many channels each kind of frame carries."""


class LayoutError(ValueError):
    """The profile's `key` does not fit the DBC file."""

    def __init__(self, key: str, message: str, remedy: str = "") -> None:
        super().__init__(message)
        self.key = key
        self.remedy = remedy


class Bits:
    """A value's place in a frame that is read as one little-endian number. It may be empty."""

    def __init__(self, positions: Sequence[int] = ()) -> None:
        self.width = len(positions)
        self.mask = sum(1 << position for position in set(positions))
        runs: dict[int, int] = {}
        for bit, position in enumerate(positions):
            runs[position - bit] = runs.get(position - bit, 0) | 1 << bit
        self._runs = [(max(by, 0), max(-by, 0), mask) for by, mask in runs.items()]

    def put(self, value: int) -> int:
        word = 0
        for up, down, mask in self._runs:
            word |= (value & mask) << up >> down
        return word

    def get(self, word: int) -> int:
        value = 0
        for up, down, mask in self._runs:
            value |= word << down >> up & mask
        return value


@dataclass(frozen=True)
class Layout:
    identifier: int
    """Of the first slot, on CAN."""
    length: int
    data: Bits
    enable: Bits
    test: Bits
    slot: Bits
    counter: Bits
    checksum: Bits
    base: int
    """The fixed signals, and the DBC's start values of those that the profile does not name."""
    fixed_mask: int
    fd: bool


def _positions(signal: Any) -> list[int]:
    """Where a signal's bits lie, least significant first."""
    if signal.byte_order == "little_endian":
        return list(range(signal.start, signal.start + signal.length))
    top = signal.start ^ 7
    return [position ^ 7 for position in reversed(range(top, top + signal.length))]


class _Signals:
    """Hands out each bit of a message once."""

    def __init__(self, message: Any) -> None:
        self.message = message
        self.by_name = {signal.name: signal for signal in message.signals}
        self.taken = 0

    def take(self, key: str, *names: str | None) -> Bits:
        positions: list[int] = []
        for name in filter(None, names):
            if name not in self.by_name:
                text = f"the message {self.message.name} has no signal {name}"
                raise LayoutError(key, text, suggest(name, self.by_name))
            own = _positions(self.by_name[name])
            if self.taken & Bits(own).mask:
                text = f"the bits of {name} already have another job"
                raise LayoutError(key, text, "Give each job a signal of its own.")
            self.taken |= Bits(own).mask
            positions += own
        return Bits(positions)

    def start_values(self) -> int:
        word = 0
        for signal in self.by_name.values():
            if signal.raw_initial and not signal.multiplexer_ids:
                word |= Bits(_positions(signal)).put(int(signal.raw_initial))
        return word & ~self.taken


def _data_names(names: tuple[str, ...], width: int) -> Sequence[str]:
    if len(names) == 1:
        for mark, digits in (("{nn}", 2), ("{n}", 1)):
            if mark in names[0]:
                return [names[0].replace(mark, f"{n + 1:0{digits}}") for n in range(width)]
    return names


def compile_layout(role: str, keys: FrameKeys, database: Any) -> Layout:
    """The layout that `keys` describes in a cantools database."""
    messages = {message.name: message for message in database.messages}
    if keys.message not in messages:
        text = f"the DBC file has no message {keys.message}"
        raise LayoutError("message", text, suggest(keys.message, messages))
    message, width = messages[keys.message], WIDTHS[role]
    if message.length > 8 and message.length not in (12, 16, 20, 24, 32, 48, 64):
        raise LayoutError("message", f"no CAN frame is {message.length} bytes long")
    if bool(keys.enable) != (role == "enable"):
        raise LayoutError("enable", "the `enable` frame, and no other, names an `enable` signal")
    signals = _Signals(message)
    data = signals.take("data", *_data_names(keys.data, width))
    if data.width != width and (data.width or role != "acknowledge"):
        text = f"`data` of the {role} frame has {data.width} bits, and it needs {width}"
        raise LayoutError("data", text, "Name one signal, a list of them, or a pattern: In{n}.")
    jobs = ("enable", "test", "slot", "counter", "checksum")
    enable, test, slot, counter, checksum = (signals.take(j, getattr(keys, j)) for j in jobs)
    base = fixed_mask = 0
    for name, value in keys.fixed.items():
        bits = signals.take("fixed", name)
        if value >> bits.width:
            raise LayoutError("fixed", f"{value} does not fit the {bits.width} bits of {name}")
        base, fixed_mask = base | bits.put(value), fixed_mask | bits.mask
    return Layout(
        message.frame_id | (EXTENDED if message.is_extended_frame else 0),
        message.length,
        data,
        enable,
        test,
        slot,
        counter,
        checksum,
        base | signals.start_values(),
        fixed_mask,
        bool(message.is_fd) or message.length > 8,
    )
