"""Writes UDP datagrams to a pcap file as they happen."""

import contextlib
import ipaddress
import struct
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

from bench.base.errors import RigError

_RAW_IP = 101
_HEADER = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 262144, _RAW_IP)
_RECORD = struct.Struct("<IIII")
_UDP = 17

Address = tuple[Any, ...]
"""A host and a port, as a socket gives them; IPv6 adds two more items."""
Packet = tuple[float, Address, Address, bytes]
"""The arguments of `PcapWriter.write`."""


class PcapWriter:
    """Writes are unbuffered, so a killed run keeps all that it had written.

    An existing capture is continued. The IP and UDP headers are made up from the addresses: a
    socket does not show the real ones. A failure to write is a RigError.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        try:
            whole = _whole_length(path)
            self._file = path.open("ab", buffering=0)
            self._file.truncate(whole)
        except OSError as error:
            raise self._failure(error) from None
        self._length = whole
        if not whole:
            self._append(_HEADER)

    def write(self, epoch: float, source: Address, destination: Address, payload: bytes) -> None:
        """Record one datagram, at `epoch` seconds since 1970."""
        self.write_all([(epoch, source, destination, payload)])

    def write_all(self, packets: Iterable[Packet]) -> None:
        records: list[bytes] = []
        for epoch, source, destination, payload in packets:
            packet = _packet(source, destination, payload)
            seconds, microseconds = divmod(round(epoch * 1e6), 10**6)
            records += (_RECORD.pack(seconds, microseconds, len(packet), len(packet)), packet)
        self._append(b"".join(records))

    def close(self) -> None:
        self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _append(self, data: bytes) -> None:
        try:
            done = 0
            while done < len(data):
                done += self._file.write(data[done:])
        except OSError as error:
            # Half a record would make every later one unreadable.
            with contextlib.suppress(OSError):
                self._file.truncate(self._length)
            raise self._failure(error) from None
        self._length += len(data)

    def _failure(self, error: OSError) -> RigError:
        return RigError(f"cannot write {self._path}: {error.strerror or error}")


def _whole_length(path: Path) -> int:
    """Where the last complete record ends."""
    size = path.stat().st_size if path.exists() else 0
    if not size:
        return 0
    with path.open("rb") as file:
        header = file.read(len(_HEADER))
        if not _HEADER.startswith(header):
            raise RigError(f"{path} is not a capture of this bench, so it is not added to")
        if header != _HEADER:
            return 0
        end = len(header)
        while len(record := file.read(_RECORD.size)) == _RECORD.size:
            length: int = _RECORD.unpack(record)[2]
            if not length or end + _RECORD.size + length > size:
                break
            end = file.seek(end + _RECORD.size + length)
    return end


@lru_cache(maxsize=64)
def _octets(host: str) -> bytes:
    """A host that is only a name is written as the unspecified address."""
    try:
        return ipaddress.ip_address(host.partition("%")[0]).packed
    except ValueError:
        return bytes(4)


def _checksum(data: bytes) -> bytes:
    # The one's-complement sum of 16-bit words is the number modulo 0xFFFF.
    remainder = int.from_bytes(data + bytes(len(data) % 2), "big") % 0xFFFF
    return (0xFFFF - remainder).to_bytes(2, "big")


@lru_cache(maxsize=16)  # Polling repeats the same few datagrams.
def _packet(source: Address, destination: Address, payload: bytes) -> bytes:
    ends = [_octets(source[0]), _octets(destination[0])]
    if len(ends[0]) != len(ends[1]):
        ends = [end if len(end) == 16 else bytes(10) + b"\xff\xff" + end for end in ends]
    addresses, length = b"".join(ends), 8 + len(payload)
    udp = struct.pack("!HHH", source[1], destination[1], length)
    udp += _checksum(addresses + struct.pack("!HH", _UDP, length) + udp + payload) + payload
    if len(addresses) == 32:
        return struct.pack("!IHBB", 6 << 28, length, _UDP, 64) + addresses + udp
    start = struct.pack("!BBHHHBB", 0x45, 0, 20 + length, 0, 0x4000, 64, _UDP)
    return start + _checksum(start + addresses) + addresses + udp
