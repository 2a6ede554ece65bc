"""The frames of a pcap or pcapng file, as a stream.

Scapy's readers are not used: they do not say where a file breaks off, and they would bring
their licence and their start-up time into `decode`.
"""

import bz2
import gzip
import lzma
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BufferedIOBase
from pathlib import Path
from typing import NamedTuple

from bench.config.text import refusal

_PCAP = {
    b"\xd4\xc3\xb2\xa1": ("<", 1e6),
    b"\xa1\xb2\xc3\xd4": (">", 1e6),
    b"\x4d\x3c\xb2\xa1": ("<", 1e9),
    b"\xa1\xb2\x3c\x4d": (">", 1e9),
}
_SECTION = b"\n\r\r\n"
_ORDERS = {b"\x4d\x3c\x2b\x1a": "<", b"\x1a\x2b\x3c\x4d": ">"}
_INTERFACE, _OLD_PACKET, _SIMPLE_PACKET, _PACKET = 1, 2, 3, 6
_RESOLUTION, _OFFSET = 9, 14
_LONGEST_BLOCK = 2**24
_MOST_EMPTY = 100_000
DAMAGE = (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile)
"""What unpacking a damaged file raises."""


class Frame(NamedTuple):
    epoch: float
    link: int
    """The link type, as tcpdump numbers them."""
    data: bytes
    interface: int | None = None
    """Counted from 0. A pcap file does not record it."""


class _BrokenError(Exception):
    """The file cannot be read past this place."""


@contextmanager
def unpacked(path: Path) -> Iterator[BufferedIOBase]:
    """The file's content, also from inside gzip, bzip2 or xz, whatever it is called."""
    with path.open("rb") as raw:
        magic = raw.peek(6)
        if magic.startswith(b"\x1f\x8b"):
            yield gzip.GzipFile(fileobj=raw)
        elif magic.startswith(b"BZh"):
            yield bz2.BZ2File(raw)
        elif magic.startswith(b"\xfd7zXZ"):
            yield lzma.LZMAFile(raw)  # noqa: SIM115
        elif magic.startswith((b"PK\x03\x04", b"7z\xbc\xaf", b"Rar!", b"\x28\xb5\x2f\xfd")):
            raise refusal(path, None, "this is a zip, 7z, rar or zstd archive", "Unpack it first.")
        else:
            yield raw


def is_capture(path: Path) -> bool:
    with suppress(OSError, *DAMAGE), unpacked(path) as file:
        return file.read(4) in (*_PCAP, _SECTION)
    return False


def read_frames(path: Path, notes: list[str]) -> Iterator[Frame]:
    """Every frame up to the end, or up to a break, which is added to `notes`."""
    count = 0
    try:
        with unpacked(path) as file:
            magic = file.read(4)
            if magic not in _PCAP and magic != _SECTION:
                message = "this is not a pcap or pcapng capture" if magic else "the file is empty"
                raise refusal(path, None, message, "Save it from Wireshark as one of those.")
            for frame in _pcap(file, *_PCAP[magic]) if magic in _PCAP else _pcapng(file):
                count += 1
                yield frame
    except (_BrokenError, struct.error, *DAMAGE):
        notes.append(f"the file is cut short or damaged after packet {count}; the rest is not read")
    except OSError as error:
        raise refusal(path, None, f"cannot read the file: {error.strerror or error}") from None


def _exactly(file: BufferedIOBase, size: int) -> bytes:
    if not 0 <= size <= _LONGEST_BLOCK or len(data := file.read(size)) != size:
        raise _BrokenError
    return data


def _pcap(file: BufferedIOBase, order: str, ticks: float) -> Iterator[Frame]:
    link = struct.unpack(f"{order}16xI", _exactly(file, 20))[0] & 0xFFFF
    record = struct.Struct(f"{order}IIII")
    empty = 0
    while head := file.read(record.size):
        seconds, fraction, size, _ = record.unpack(head)
        if (empty := 0 if size else empty + 1) > _MOST_EMPTY:
            raise _BrokenError
        yield Frame(seconds + fraction / ticks, link, _exactly(file, size))


def _pcapng(file: BufferedIOBase) -> Iterator[Frame]:
    order, epoch = "<", 0.0
    interfaces: list[tuple[int, int, int]] = []
    head = _SECTION + file.read(8)
    while head:
        if head[:4] == _SECTION:
            if head[8:] not in _ORDERS:
                raise _BrokenError
            order, interfaces = _ORDERS[head[8:]], []
        kind, size = struct.unpack(f"{order}II4x", head)
        block = head + _exactly(file, size - 12)
        if block[-4:] != block[4:8]:
            raise _BrokenError
        body = block[8:-4]
        if kind == _INTERFACE:
            interfaces.append(_interface(body, order))
        elif kind in (_PACKET, _OLD_PACKET):
            layout = f"{order}{'I' if kind == _PACKET else 'H2x'}III"
            index, high, low, length = struct.unpack_from(layout, body)
            if index >= len(interfaces):
                raise _BrokenError
            link, ticks, offset = interfaces[index]
            epoch = offset + (high << 32 | low) / ticks
            yield Frame(epoch, link, body[20 : 20 + length], index)
        elif kind == _SIMPLE_PACKET and interfaces:
            yield Frame(epoch, interfaces[0][0], body[4:], 0)
        head = file.read(12)


def _interface(body: bytes, order: str) -> tuple[int, int, int]:
    """Its link type, its ticks in a second, and the seconds to add to its times."""
    ticks, offset, at = 10**6, 0, 8
    while at + 4 <= len(body):
        code, size = struct.unpack_from(f"{order}HH", body, at)
        value = body[at + 4 : at + 4 + size]
        if code == _RESOLUTION and value:
            ticks = (2 if value[0] & 0x80 else 10) ** (value[0] & 0x7F)
        elif code == _OFFSET:
            offset = struct.unpack(f"{order}q", value)[0]
        at += 4 + size + -size % 4
    return struct.unpack_from(f"{order}H", body)[0], ticks, offset
