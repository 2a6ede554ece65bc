"""The CAN frames in a Wireshark or tcpdump capture of SocketCAN."""

from itertools import islice
from pathlib import Path

from bench.commissioning.can.candump import Logged
from bench.commissioning.captures.containers import Frame, read_frames
from bench.links.cassettes.frames import ERROR, ID_BITS, REMOTE

UNKNOWN_CHANNEL = ""
_SOCKETCAN, _ANY, _ANY_2 = 227, 113, 276
_PROTOCOLS = (b"\x00\x0c", b"\x00\x0d")
"""Classic CAN, and CAN FD."""
_XL = 0x80


def can_frame(frame: Frame) -> Logged | None:
    """None for any other packet, and for one that is cut short."""
    packet = frame.data
    channel = UNKNOWN_CHANNEL if frame.interface is None else str(frame.interface + 1)
    if frame.link == _SOCKETCAN:
        identifier = int.from_bytes(packet[:4], "big")
    else:
        if frame.link == _ANY and packet[14:16] in _PROTOCOLS:
            channel, packet = UNKNOWN_CHANNEL, packet[16:]
        elif frame.link == _ANY_2 and packet[:2] in _PROTOCOLS:
            channel, packet = str(int.from_bytes(packet[4:8], "big")), packet[20:]
        else:
            return None
        identifier = int.from_bytes(packet[:4], "little")  # as the capturing PC held it
    if len(packet) < 8 or packet[4] & _XL:
        return None
    length = 0 if identifier & REMOTE else packet[4]
    if len(data := packet[8 : 8 + length]) < length:
        return None
    if identifier & ERROR:
        identifier &= ERROR | ID_BITS
    return Logged(frame.epoch, channel, identifier, data)


def share_of_can(path: Path) -> float:
    """Of a capture's first packets."""
    found = [can_frame(frame) is not None for frame in islice(read_frames(path, []), 2000)]
    return sum(found) / max(len(found), 1)
