"""Reads candump, ASC and BLF logs and SocketCAN captures, whatever the files are called."""

import codecs
import io
import re
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any

from bench.base.errors import InputError, Problem
from bench.commissioning.can.candump import Logged, are_gaps, parse_line
from bench.commissioning.can.socketcan import can_frame
from bench.commissioning.captures.containers import DAMAGE, is_capture, read_frames, unpacked
from bench.config.text import refusal

LONGEST_LINE = 2**20
MOST_OTHER_LINES = 200_000
"""In a row, with no frame among them."""
LONGEST_BLOCK = 2**24
_LONGEST_FRAME = 4096
_ASC_HEAD = re.compile(r"^\s*(date\s|base\s+(hex|dec))", re.IGNORECASE | re.MULTILINE)
_ASC_BASE = re.compile(r"base\s+(hex|dec)(\s+timestamps\s+relative)?", re.IGNORECASE)
_ASC_EVENT = re.compile(r"([0-9]+[.,][0-9]+)(\s.*)")
_ASC_FRAME = re.compile(r" [RT]x [dr]\b")
_BLF_OBJECT = struct.Struct("<4s4xII")
_BLF_CONTAINER = 10
_MOST_WARNINGS = 5
_SAMPLE, _SURE = 1000, 20
_BACKWARDS = 1.0
"""Seconds. The frames of two buses can be out of order by less."""
_GIVE = "Give a candump, ASC or BLF log, or a pcap. To make one: k2002-bench listen --log FILE."


class LogFile:
    """Can be read more than once. What is damaged is left out, with a warning."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.warnings: list[Problem] = []
        self.unread = 0
        """Lines and packets that are no frames, beyond those with a warning of their own."""
        self._since_frame = 0
        try:
            with unpacked(path) as file:
                head = file.read(4096)
        except (OSError, *DAMAGE) as error:
            cause = getattr(error, "strerror", None) or error
            raise refusal(path, None, f"cannot read the file: {cause}") from None
        wide = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        self._encoding = "utf-16" if wide else "utf-8-sig"
        text = head.decode(self._encoding, "replace")
        self._read = self._asc if _ASC_HEAD.search(text) else self._candump
        if head[:4] == b"LOGG":
            self._read = self._blf
        elif is_capture(path):
            self._read = self._capture

    def __iter__(self) -> Iterator[Logged]:
        self.warnings, self.unread, count, latest, ordered = [], 0, 0, None, True
        try:
            with unpacked(self.path) as file:
                for frame in self._read(file):
                    count += 1
                    if ordered and latest and (frame.time or 0) < latest - _BACKWARDS:
                        ordered = False
                        self._warn(None, f"the time goes back at frame {count}, so times are wrong")
                    latest = frame.time
                    yield frame
        except InputError:
            raise
        except Exception as error:  # python-can's readers raise whatever a damaged file causes.
            self._warn(None, f"the log is damaged after {count} frames ({error})")
        if not count:
            raise refusal(self.path, None, "there is no CAN frame in it", _GIVE)

    def _lines(self, file: Any) -> Iterator[tuple[int, str]]:
        """Those with content. Whoever finds a frame in one resets `_since_frame`."""
        lines, self._since_frame = io.TextIOWrapper(file, self._encoding, "replace"), 0
        for number, line in enumerate(iter(lambda: lines.readline(LONGEST_LINE + 1), ""), 1):
            self._since_frame += 1 + len(line) // 256
            if len(line) > LONGEST_LINE:
                message = f"this line is longer than {LONGEST_LINE:,} characters"
                raise refusal(self.path, number, message, _GIVE)
            if self._since_frame > MOST_OTHER_LINES:
                message = f"no CAN frame is in the last {MOST_OTHER_LINES:,} lines or 50 MB"
                raise refusal(self.path, number, message, _GIVE)
            if text := line.strip()[:_LONGEST_FRAME]:
                yield number, text

    def _candump(self, file: Any) -> Iterator[Logged]:
        frames = self._candump_lines(file)
        first = list(islice(frames, _SAMPLE))
        if not are_gaps([frame.time for frame in first if frame.time is not None]):
            yield from chain(first, frames)
            return
        if len(first) < _SURE:
            self._warn(None, "each time is taken to count from the frame before (candump -td)")
        now = 0.0
        for frame in chain(first, frames):
            now += frame.time or 0.0
            yield frame._replace(time=round(now, 9))

    def _candump_lines(self, file: Any) -> Iterator[Logged]:
        for number, text in self._lines(file):
            if frame := parse_line(text):
                self._since_frame = 0
                yield frame
            elif not text.startswith("#"):
                self._skip(number, f"this is not a frame: {text[:60]}")

    def _asc(self, file: Any) -> Iterator[Logged]:
        import can

        reader: Any = can.ASCReader(io.StringIO())
        reader.file = self._asc_lines(file)
        for frame in _messages(reader):
            self._since_frame = 0
            yield frame

    def _asc_lines(self, file: Any) -> Iterator[str]:
        """The log as python-can reads it rightly: a whole header, and times from the start."""
        base, relative, now, begun = "hex", False, 0.0, False
        for number, line in self._lines(file):
            text = " ".join(line.split())
            if stated := _ASC_BASE.match(text):
                base, relative = stated[1].lower(), bool(stated[2])
            elif event := _ASC_EVENT.fullmatch(text):
                if not begun:
                    begun = True
                    yield from (f"base {base}", "internal events logged")
                # A relative time counts from the last event of any kind, not only a frame.
                now = float(event[1].replace(",", ".")) + (now if relative else 0.0)
                yield f"{now:.9f}{event[2]}"
            # python-can passes over what it does not know, such as a frame given by its name.
            if self._since_frame and _ASC_FRAME.search(text):
                self._skip(number, f"this frame cannot be read: {text[:60]}")

    def _blf(self, file: Any) -> Iterator[Logged]:
        import can

        size = self._blf_size(file)
        file.seek(0)
        reader: Any = can.BLFReader(file)
        if reader.file_size > size:
            self._warn(None, "the log is cut short")
        yield from _messages(reader)

    def _blf_size(self, file: Any) -> int:
        """Refuses a block past the limit, as python-can unpacks each one whole."""
        file.seek(int.from_bytes(file.read(8)[4:], "little"))
        with suppress(struct.error, *DAMAGE):
            while (head := _BLF_OBJECT.unpack(file.read(_BLF_OBJECT.size)))[0] == b"LOBJ":
                _, size, kind = head
                if _BLF_OBJECT.size <= size <= LONGEST_BLOCK:
                    body = file.read(size - _BLF_OBJECT.size + size % 4)
                    if kind == _BLF_CONTAINER and body[:1] == b"\x02":
                        size = len(zlib.decompressobj().decompress(body[16:], LONGEST_BLOCK + 1))
                if size > LONGEST_BLOCK or head[1] < _BLF_OBJECT.size:
                    message = f"a block of the log is not from 16 B to {LONGEST_BLOCK // 2**20} MB"
                    raise refusal(self.path, None, message, "Export it again, or as ASC.")
        return int(file.tell())

    def _capture(self, file: Any) -> Iterator[Logged]:
        notes: list[str] = []
        others = 0
        for packet in read_frames(self.path, notes):
            if frame := can_frame(packet):
                yield frame
            else:
                others += 1
        if others:
            notes.append(f"{others} packets are not whole CAN frames, and are not read")
        for note in notes:
            self._warn(None, note)

    def _skip(self, line: int, message: str) -> None:
        if len(self.warnings) < _MOST_WARNINGS:
            self._warn(line, message)
        else:
            self.unread += 1

    def _warn(self, line: int | None, message: str) -> None:
        self.warnings.append(Problem(str(self.path), line, message, warning=True))


def _messages(reader: Any) -> Iterator[Logged]:
    from bench.links.cassettes.reading import frame_of

    for message in reader:
        # python-can counts the channels from 0, and the tools that write these files from 1.
        channel = message.channel + 1 if isinstance(message.channel, int) else 1
        yield Logged(message.timestamp, str(channel), *frame_of(0, message)[1:])
