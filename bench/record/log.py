"""Writing events.jsonl."""

import contextlib
import errno
import hashlib
import json
import os
import re
import time
from itertools import count
from pathlib import Path
from typing import Any

import orjson

from bench.base.errors import InputError, Problem, RigError

EVENTS = "events.jsonl"
FORMAT = 1
DEFAULT_PARENT = Path("reports")
_OURS = (EVENTS, "results.json", "junit.xml", "report.html", "traffic.pcap", "tables", "earlier")

_MOST_WAITING = 200
_PLAIN = orjson.OPT_APPEND_NEWLINE | orjson.OPT_PASSTHROUGH_DATACLASS
_NOT_ASCII = re.compile("[^\0-\x7f]+")
_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False, default=str).encode


def as_line(event: dict[str, Any]) -> str:
    """ASCII, with `kind` first: the reader finds scenarios by how lines start."""
    try:
        line = orjson.dumps(event, option=_PLAIN).decode()
    except TypeError:
        return _encode(event) + "\n"
    # orjson writes an infinite time as null.
    if "null" in line:
        return _encode(event) + "\n"
    if line.isascii():
        return line
    # Python's own escapes are much faster, and differ from JSON's only in \x and \U.
    quick = line.encode("ascii", "backslashreplace").decode()
    if "\\" in line or "\\U" in quick:
        return _NOT_ASCII.sub(_escaped, line)
    return quick.replace("\\x", "\\u00")


def _escaped(found: re.Match[str]) -> str:
    return _encode(found[0])[1:-1]


def new_folder(out: Path | None) -> Path:
    """A folder that holds no run: `out`, or a new one named by the time."""
    try:
        if out is not None:
            if any((out / name).exists() for name in _OURS):
                remedy = "Name a new folder, or go on with that run by --resume."
                raise InputError(Problem(str(out), None, "this folder holds a run already", remedy))
            out.mkdir(parents=True, exist_ok=True)
            return out
        stamp = time.strftime("%Y-%m-%d_%H-%M-%S")
        DEFAULT_PARENT.mkdir(exist_ok=True)
        for number in count(1):
            folder = DEFAULT_PARENT / (stamp if number == 1 else f"{stamp}_{number}")
            with contextlib.suppress(FileExistsError):
                folder.mkdir()
                break
    except OSError as error:
        message = f"the run's folder cannot be made: {error.strerror}"
        problem = Problem(str(out or DEFAULT_PARENT), None, message, "Name another with --out.")
        raise InputError(problem) from None
    return folder


def cannot_write(path: Path, error: OSError) -> RigError:
    barred = error.errno in (errno.EACCES, errno.EPERM, errno.EROFS)
    remedy = "Allow writing there, or work on a copy" if barred else "Free some disk space"
    return RigError(
        f"cannot write {path}: {error.strerror or error}. {remedy}; then "
        f"`k2002-bench report {path.parent}` rebuilds the reports, and --resume goes on."
    )


class EventLog:
    """Each write reaches the system at once, so a killed run loses nothing that it recorded."""

    def __init__(self, folder: Path, *, resume: bool = False) -> None:
        self.path = folder / EVENTS
        self.failure: RigError | None = None
        self._seal = hashlib.sha256()
        self._waiting: list[str] = []
        try:
            if resume:
                with self.path.open("rb") as file:
                    for line in file:
                        self._seal.update(line.rstrip(b"\r\n"))
            self._file = self.path.open("ab" if resume else "xb", buffering=0)
        except OSError as error:
            raise cannot_write(self.path, error) from None
        if resume:
            # Ends a line that a kill has torn.
            self.write("\n")

    def add(self, event: dict[str, Any], *, wait: bool = False) -> None:
        """With `wait`, it may be written only with a later one.

        An `end` gets the SHA-256 of all lines before it, without their line ends.
        """
        if event["kind"] == "end":
            self.write("")
            event = {**event, "seal": self._seal.hexdigest()}
        self._waiting.append(as_line(event))
        if not wait or len(self._waiting) > _MOST_WAITING:
            self.write("")

    def write(self, lines: str) -> None:
        """Raises `RigError` once; after that, writes are dropped so that the run can end safely."""
        lines, self._waiting = "".join(self._waiting) + lines, []
        if self.failure:
            return
        self._seal.update((encoded := lines.encode("ascii")).replace(b"\n", b""))
        data = memoryview(encoded)
        try:
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            self.failure = cannot_write(self.path, error)
            raise self.failure from None

    def close(self) -> None:
        with contextlib.suppress(OSError):
            os.fsync(self._file.fileno())
        self._file.close()
