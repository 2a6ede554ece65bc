"""The CAN log of a run, in the format of `candump -L`."""

import time
from pathlib import Path

from bench.base.errors import RigError
from bench.links.cassettes.frames import REMOTE, Frame, spell

LOG_NAME = "traffic.log"


class CanLog:
    """Nothing waits in a buffer, so a killed run loses no frame. can0 is CAN; can1 is CAN\\."""

    def __init__(self, path: Path, now: float) -> None:
        self._path = path
        try:
            self._file = path.open("ab", buffering=0)
        except OSError as error:
            raise self._failure(error) from None
        self._epoch = time.time() - now
        self._lines: dict[Frame, str] = {}

    def write(self, now: float, frames: list[Frame], mark: str) -> None:
        """`mark` is R for what the bench received, and T for what it sent."""
        if not frames:
            return
        if len(self._lines) > 16384:
            self._lines.clear()
        start, end, lines = f"({self._epoch + now:.6f}) ", f" {mark}\n", self._lines
        text = (end + start).join([lines.get(frame) or self._spell(frame) for frame in frames])
        rest = (start + text + end).encode("ascii")
        try:
            while rest:
                rest = rest[self._file.write(rest) :]
        except OSError as error:
            raise self._failure(error) from None

    def close(self) -> None:
        self._file.close()

    def _failure(self, error: OSError) -> RigError:
        return RigError(f"cannot write {self._path}: {error.strerror or error}")

    def _spell(self, frame: Frame) -> str:
        bus, identifier, data = frame
        body = "R" if identifier & REMOTE else ("#0" if len(data) > 8 else "") + data.hex().upper()
        self._lines[frame] = f"can{bus} {spell(identifier)}#{body}"
        return self._lines[frame]
