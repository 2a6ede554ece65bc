"""SIMCAN datagrams in every dialect: bytes in, values out, no I/O."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from bench.base.errors import BenchError

ALIVE, INPUTS, OUTPUTS, SET = 0xFF, 0xFE, 0xFD, 0x02

AXES: Mapping[str, tuple[str | int, ...]] = {
    "encoding": ("binary", "hex"),
    "states": ("bytes", "bits-lsb", "bits-msb"),
    "numbers": ("plain", "bcd"),
    "first": (1, 0),
    "width": (1, 2),
}

_HEX = re.compile(rb"(?: *[0-9A-Fa-f]{2})+ *\r?\n?")
_MOST_IN_A_SET = 99
"""Keeps a set in one Ethernet frame even as text, and its count within one BCD octet."""


class CodecError(BenchError):
    """A datagram, or a number, does not fit the dialect."""


class Message(NamedTuple):
    kind: int
    states: bytes = b""
    """Of a reply: one 0 or 1 for each signal, from the table's number 1."""
    levels: tuple[tuple[int, int], ...] = ()
    """Of a set: the table's numbers and their levels."""


@dataclass(frozen=True)
class Dialect:
    """What the published description leaves open."""

    encoding: Literal["binary", "hex"] = "binary"
    states: Literal["bytes", "bits-lsb", "bits-msb"] = "bytes"
    numbers: Literal["plain", "bcd"] = "plain"
    first: int = 1
    width: int = 1

    @property
    def highest_input(self) -> int:
        """The highest number in the table that a set can reach."""
        base = 100 if self.numbers == "bcd" else 256
        return int(base**self.width) - self.first

    def request(self, kind: int) -> bytes:
        """ALIVE, INPUTS or OUTPUTS."""
        return self._wrap(bytes([kind] * 4))

    def sets(self, levels: Iterable[tuple[int, int]]) -> list[bytes]:
        """The datagrams that set these inputs.

        Whether a `bcd` module reads the count as BCD too is unknown, so it gets at most nine
        inputs at a time, where both readings agree.
        """
        pairs = [self._number(number) + bytes([level]) for number, level in levels]
        most = 9 if self.numbers == "bcd" else _MOST_IN_A_SET
        batches = (pairs[start : start + most] for start in range(0, len(pairs), most))
        return [self._wrap(bytes([SET, len(batch)]) + b"".join(batch)) for batch in batches]

    def reply(self, kind: int, states: bytes = b"") -> bytes:
        """A module's answer to a request."""
        if kind == ALIVE:
            return self.request(ALIVE)
        if self.states != "bytes":
            states = np.packbits(np.frombuffer(states, np.uint8), bitorder=self._order).tobytes()
        return self._wrap(bytes([kind]) + states)

    def read_request(self, datagram: bytes) -> Message:
        """What a PC sent."""
        octets = self._unwrap(datagram)
        kind = octets[0]
        if kind in (ALIVE, INPUTS, OUTPUTS) and octets == bytes([kind] * 4):
            return Message(kind)
        size = self.width + 1
        if kind != SET or len(octets) < 2 or len(octets) != 2 + octets[1] * size:
            raise CodecError(f"not a request: {_shown(octets)}")
        pairs = [octets[start : start + size] for start in range(2, len(octets), size)]
        if any(pair[-1] > 1 for pair in pairs):
            raise CodecError(f"a state is neither 0 nor 1: {_shown(octets)}")
        return Message(SET, levels=tuple((self._read_number(p[:-1]), p[-1]) for p in pairs))

    def read_reply(self, datagram: bytes) -> Message:
        """What a module sent. In the bit dialects the states are padded to a whole octet."""
        octets = self._unwrap(datagram)
        kind, body = octets[0], octets[1:]
        if octets == bytes([ALIVE] * 4):
            return Message(ALIVE)
        if kind not in (INPUTS, OUTPUTS):
            raise CodecError(f"not a reply: {_shown(octets)}")
        if self.states != "bytes":
            bits = np.unpackbits(np.frombuffer(body, np.uint8), bitorder=self._order)
            return Message(kind, bits.tobytes())
        if body.translate(None, b"\x00\x01"):
            raise CodecError(f"a state is neither 0 nor 1: {_shown(octets)}")
        return Message(kind, body)

    @property
    def _order(self) -> Literal["little", "big"]:
        return "little" if self.states == "bits-lsb" else "big"

    def _wrap(self, octets: bytes) -> bytes:
        return octets if self.encoding == "binary" else octets.hex(" ").upper().encode()

    def _unwrap(self, datagram: bytes) -> bytes:
        if not datagram:
            raise CodecError("an empty datagram")
        if self.encoding == "binary":
            return datagram
        if not _HEX.fullmatch(datagram):
            raise CodecError(f"not hexadecimal text: {_shown(datagram)}")
        return bytes.fromhex(datagram.decode())

    def _number(self, number: int) -> bytes:
        if not 1 <= number <= self.highest_input:
            raise CodecError(f"input {number} is outside this dialect's 1 to {self.highest_input}")
        sent = number - 1 + self.first
        if self.numbers == "bcd":
            return bytes.fromhex(f"{sent:0{2 * self.width}d}")
        return sent.to_bytes(self.width, "big")

    def _read_number(self, octets: bytes) -> int:
        if self.numbers == "plain":
            return int.from_bytes(octets, "big") + 1 - self.first
        if not octets.hex().isdigit():
            raise CodecError(f"{_shown(octets)} is not a BCD number")
        return int(octets.hex()) + 1 - self.first


def _shown(octets: bytes) -> str:
    return octets[:16].hex(" ").upper() + (" ..." if len(octets) > 16 else "")
