"""The UDP datagrams in a capture, whatever link it was taken on."""

import ipaddress
import struct
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from bench.commissioning.captures.containers import Frame, read_frames

_LINKS: dict[int, tuple[int | None, int]] = {
    0: (None, 4),  # loopback on Windows and macOS
    1: (12, 14),  # Ethernet
    **dict.fromkeys((12, 14, 101, 228, 229), (None, 0)),  # raw IP
    108: (None, 4),  # loopback on OpenBSD
    113: (14, 16),  # Linux `any`
    276: (0, 20),  # Linux `any`, second form
}
"""For each link type, where the EtherType stands and where the header ends."""
_VLAN = (b"\x81\x00", b"\x88\xa8", b"\x91\x00")
_IP = (b"\x08\x00", b"\x86\xdd")
_UDP, _FRAGMENT = 17, 44
_SKIPPED_IN_IPV6 = (0, 43, 60)
_MOST_PENDING = 256
_FRAGMENT_LIFE = 2.0


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


class Datagram(NamedTuple):
    epoch: float
    source: Address
    destination: Address
    payload: bytes


class _Packet(NamedTuple):
    source: bytes
    destination: bytes
    body: bytes
    identity: int = 0
    offset: int = 0
    more: bool = False


class Capture:
    """Iterate over it for its datagrams. The counts are those of the last pass."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.packets = 0
        self.notes: list[str] = []

    def __iter__(self) -> Iterator[Datagram]:
        self.packets, self.notes = 0, []
        unread: Counter[str] = Counter()
        pending: dict[object, tuple[float, dict[int, _Packet]]] = {}
        for frame in read_frames(self.path, self.notes):
            self.packets += 1
            if frame.link not in _LINKS:
                unread[f"their link type {frame.link} is not known"] += 1
                continue
            try:
                packet = _udp_packet(frame)
                if packet and (packet.more or packet.offset):
                    packet = _reassembled(pending, packet, frame.epoch)
                if not packet:
                    continue
                source, destination, length = struct.unpack_from("!HHH", packet.body)
            except (struct.error, IndexError):
                continue
            if length > len(packet.body):
                unread["the capture holds only their start (raise its snapshot length)"] += 1
                continue
            ends = _address(packet.source, source), _address(packet.destination, destination)
            yield Datagram(frame.epoch, *ends, packet.body[8:length])
        self.notes += [f"{count} packets are not read: {why}" for why, count in unread.items()]


@lru_cache(maxsize=1024)
def _address(host: bytes, port: int) -> Address:
    return Address(str(ipaddress.ip_address(host)), port)


def _udp_packet(frame: Frame) -> _Packet | None:
    at, start = _LINKS[frame.link]
    if at is not None:
        while frame.data[at : at + 2] in _VLAN:
            at, start = start + 2, start + 4
        if frame.data[at : at + 2] not in _IP:
            return None
    ip = frame.data[start:]
    if ip[0] >> 4 == 4:
        length, identity, flags, protocol, *ends = struct.unpack_from("!2xHHHxB2x4s4s", ip)
        # A card that offloads segmentation leaves the length 0.
        body = ip[(ip[0] & 15) * 4 : length or None]
        offset, more = (flags & 0x1FFF) * 8, bool(flags & 0x2000)
    elif ip[0] >> 4 == 6:
        length, protocol, *ends = struct.unpack_from("!4xHBx16s16s", ip)
        body, identity, offset, more = ip[40 : 40 + length], 0, 0, False
        while protocol in _SKIPPED_IN_IPV6:
            protocol, body = body[0], body[8 + 8 * body[1] :]
        if protocol == _FRAGMENT:
            protocol, flags, identity = struct.unpack_from("!BxHI", body)
            body, offset, more = body[8:], flags & 0xFFF8, bool(flags & 1)
    else:
        return None
    return _Packet(ends[0], ends[1], body, identity, offset, more) if protocol == _UDP else None


def _reassembled(
    pending: dict[object, tuple[float, dict[int, _Packet]]], packet: _Packet, epoch: float
) -> _Packet | None:
    """A large station's reply in hex does not fit one Ethernet frame."""
    key = packet.source, packet.destination, packet.identity
    if key not in pending or epoch - pending[key][0] > _FRAGMENT_LIFE:
        pending[key] = epoch, {}
    parts = pending[key][1]
    parts[packet.offset] = packet
    body = b""
    while (part := parts.get(len(body))) and part.body:
        body += part.body
        if not part.more:
            del pending[key]
            return packet._replace(body=body)
    if len(pending) > _MOST_PENDING:
        del pending[next(iter(pending))]
    return None
