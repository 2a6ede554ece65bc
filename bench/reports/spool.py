"""Text that waits on disk until the totals that stand before it are known."""

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path

_IN_MEMORY = 1 << 20


class Spool:
    def __init__(self, folder: Path, closing: contextlib.ExitStack) -> None:
        self._file = closing.enter_context(
            tempfile.SpooledTemporaryFile(  # noqa: SIM115
                _IN_MEMORY, "w+", encoding="utf-8", errors="backslashreplace", dir=str(folder)
            )
        )
        self.count = 0

    def add(self, text: str) -> None:
        self._file.write(text)
        self.count += 1

    def __iter__(self) -> Iterator[str]:
        self._file.seek(0)
        while chunk := self._file.read(_IN_MEMORY):
            yield chunk
