"""Reads candump, ASC and BLF logs, whatever the files are called."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import IO, Any, NamedTuple, cast

from bench.base.errors import InputError, Problem
from bench.links.cassettes.frames import ERROR, EXTENDED, ID_BITS, REMOTE

_STAMP = r"(?:\(\s*(?P<time>[0-9][0-9 :.-]*)\)\s+)?(?P<channel>\S+)\s+"
_ID = r"(?P<id>[0-9A-F]{3}|[0-9A-F]{8})"
_LOG = re.compile(
    rf"{_STAMP}{_ID}#(?:(?P<remote>R[0-9]?)|(?:#[0-9A-F])?(?P<data>(?:[0-9A-F]{{2}}){{0,64}}))"
    r"(?:_[0-9A-F])?(?:\s+[RT])?",
    re.IGNORECASE,
)
_SCREEN = re.compile(
    rf"{_STAMP}(?:[RT]X \S \S\s+)?{_ID}\s+\[(?P<length>[0-9]{{1,2}})\]"
    r"(?:\s+(?P<remote>remote request)|(?P<data>(?:\s+[0-9A-F]{2}\b)*))(?:\s+'.*'|\s+ERRORFRAME)?",
    re.IGNORECASE,
)
_ASC_HEAD = re.compile(r"^\s*(date\s|base\s+(hex|dec))", re.IGNORECASE | re.MULTILINE)
_MOST_WARNINGS = 5


class Logged(NamedTuple):
    time: float | None
    """None where the log has no times."""
    channel: str
    identifier: int
    data: bytes


class LogFile:
    """Can be read more than once. What is damaged is left out, with a warning."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.warnings: list[Problem] = []
        self.unread = 0
        try:
            with path.open("rb") as file:
                self._packed = file.read(2) == b"\x1f\x8b"
            with self._open() as file:
                head = file.read(4096)
        except (OSError, EOFError, zlib.error) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(Problem(str(path), None, f"cannot read the file: {cause}")) from None
        wide = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        self._encoding = "utf-16" if wide else "utf-8-sig"
        text = head.decode(self._encoding, "replace")
        self.kind = "BLF" if head[:4] == b"LOGG" else "ASC" if _ASC_HEAD.search(text) else "candump"

    def __iter__(self) -> Iterator[Logged]:
        self.warnings, self.unread, count = [], 0, 0
        try:
            with self._open() as file:
                for frame in self._frames(file):
                    count += 1
                    yield frame
        except Exception as error:  # python-can's readers raise whatever a damaged file causes.
            self._warn(None, f"the log is damaged after {count} frames ({error})")
        if not count:
            remedy = "Give a candump, ASC or BLF log. To make one: k2002-bench listen --log FILE."
            raise InputError(Problem(str(self.path), None, "there is no CAN frame in it", remedy))

    def _open(self) -> IO[bytes]:
        return cast(IO[bytes], gzip.open(self.path)) if self._packed else self.path.open("rb")

    def _frames(self, file: Any) -> Iterator[Logged]:
        if self.kind == "candump":
            yield from self._candump(io.TextIOWrapper(file, self._encoding, "replace"))
            return
        import can

        from bench.links.cassettes.adapters import frame_of

        if self.kind == "BLF":
            reader: Any = can.BLFReader(file)
            if not self._packed and reader.file_size > self.path.stat().st_size:
                self._warn(None, "the log is cut short")
        else:
            reader = can.ASCReader(io.TextIOWrapper(file, self._encoding, "replace"))
        for message in reader:
            # python-can counts the channels from 0, and the tools that write these files from 1.
            channel = message.channel + 1 if isinstance(message.channel, int) else 1
            yield Logged(message.timestamp, str(channel), *frame_of(0, message)[1:])

    def _candump(self, lines: IO[str]) -> Iterator[Logged]:
        for number, line in enumerate(iter(lambda: lines.readline(4096), ""), 1):
            text = line.strip()
            if not text or text.startswith("#"):
                continue
            if frame := _parse(text):
                yield frame
            else:
                self._warn(number, f"this is not a frame: {text[:60]}")

    def _warn(self, line: int | None, message: str) -> None:
        self.unread += 1
        if len(self.warnings) < _MOST_WARNINGS:
            self.warnings.append(Problem(str(self.path), line, message, warning=True))


def _parse(text: str) -> Logged | None:
    if not (match := _LOG.fullmatch(text) or _SCREEN.fullmatch(text)):
        return None
    data = bytes.fromhex(match["data"] or "")
    if match.re is _SCREEN and not match["remote"] and len(data) != int(match["length"]):
        return None
    identifier = int(match["id"], 16)
    if identifier & ERROR:
        identifier &= ERROR | ID_BITS
    else:
        flags = (EXTENDED if len(match["id"]) > 3 else 0) | (REMOTE if match["remote"] else 0)
        identifier = identifier & ID_BITS | flags
    try:
        time = None
        if stamp := match["time"]:
            time = datetime.fromisoformat(stamp).timestamp() if ":" in stamp else float(stamp)
    except (ValueError, OverflowError, OSError):
        return None
    return Logged(time, match["channel"], identifier, data)
