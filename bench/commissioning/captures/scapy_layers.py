"""Scapy layers that dissect and build SIMCAN datagrams.

Scapy is GPL-2.0-only, so this is the one module that imports it. Nothing else in the bench
imports this module, and it never imports python-can.
"""

from typing import Any, ClassVar

from scapy.fields import (
    ByteEnumField,
    ByteField,
    Field,
    FieldListField,
    PacketListField,
)
from scapy.layers.inet import UDP
from scapy.packet import Packet, bind_layers

from bench.links.simcan.codec import ALIVE, INPUTS, OUTPUTS, SET, CodecError, Dialect

__all__ = ["Dialect", "Level", "SimcanReply", "SimcanRequest", "bind"]

_KINDS = {ALIVE: "alive", INPUTS: "inputs", OUTPUTS: "outputs", SET: "set"}


class Level(Packet):
    """One input of a set, by its number in the I/O table."""

    name = "SIMCAN level"
    fields_desc = [Field("number", 1, "H"), ByteField("level", 0)]  # noqa: RUF012


class _Simcan(Packet):
    """The fields hold the meaning; the bench's codec turns it into the dialect's octets."""

    dialect: ClassVar[Dialect] = Dialect()
    match_subclass = True

    def hashret(self) -> bytes:
        return bytes([self.kind])


class SimcanRequest(_Simcan):
    """From the PC: a poll, or a set with its `levels`."""

    name = "SIMCAN request"
    fields_desc = [  # noqa: RUF012
        ByteEnumField("kind", ALIVE, _KINDS),
        PacketListField("levels", [], Level),
    ]

    def do_dissect(self, s: bytes) -> bytes:
        message = self.dialect.read_request(bytes(s))
        self.kind = message.kind
        self.levels = [Level(number=number, level=level) for number, level in message.levels]
        return b""

    def self_build(self) -> bytes:
        if self.kind != SET:
            return self.dialect.request(self.kind)
        datagrams = self.dialect.sets((each.number, each.level) for each in self.levels)
        if len(datagrams) != 1:
            raise CodecError(f"{len(self.levels)} inputs do not make one set in this dialect")
        return datagrams[0]


class SimcanReply(_Simcan):
    """From the module: `states` holds a 0 or a 1 for each signal, from the table's number 1."""

    name = "SIMCAN reply"
    fields_desc = [  # noqa: RUF012
        ByteEnumField("kind", ALIVE, _KINDS),
        FieldListField("states", [], ByteField("state", 0)),
    ]

    def do_dissect(self, s: bytes) -> bytes:
        message = self.dialect.read_reply(bytes(s))
        self.kind, self.states = message.kind, list(message.states)
        return b""

    def self_build(self) -> bytes:
        return self.dialect.reply(self.kind, bytes(self.states))

    def answers(self, other: Packet) -> int:
        return isinstance(other, SimcanRequest) and other.kind == self.kind


def bind(port: int, dialect: Dialect) -> tuple[type[SimcanRequest], type[SimcanReply]]:
    """Dissect UDP to and from a module's port, and give the two layers in its dialect.

    A datagram that does not fit the dialect stays Raw.
    """
    bases: list[Any] = [SimcanRequest, SimcanReply]
    layers = [
        type(base)(base.__name__, (base,), {"dialect": dialect, "name": base().name})
        for base in bases
    ]
    bind_layers(UDP, layers[0], dport=port)
    bind_layers(UDP, layers[1], sport=port)
    return layers[0], layers[1]
