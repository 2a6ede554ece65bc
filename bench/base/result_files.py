"""Writing a result while the last one may be open in Excel, which on Windows locks it."""

import contextlib
import errno
import os
import time
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path

from bench.base.errors import Problem
from bench.base.notices import notify

STAND_IN = ".while-open-"
_PAUSES = (0.05, 0.1, 0.2)
"""A virus scanner or a syncing program lets go of a file soon."""


def save(path: Path, content: bytes | Iterable[str]) -> Path:
    """Write all of it or nothing, and return where. Raises `OSError`.

    If `path` is held by another program, the content goes beside it, with a warning.
    """
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        if isinstance(content, bytes):
            partial.write_bytes(content)
        else:
            with partial.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
                file.writelines(content)
        if not _is_read_only(path) and _moved(partial, path, _PAUSES):
            _discard_stand_ins(path)
            return path
        other = next(place for place in _stand_ins(path) if _moved(partial, place))
    finally:
        partial.unlink(missing_ok=True)
    message = "it is open in another program, or read-only, and so is out of date"
    notify(Problem(str(path), None, message, f"The new one is {other.name}.", warning=True))
    return other


def discard(path: Path) -> None:
    """Remove a result that is going out of date. One that is held stays, until `save` says so."""
    with contextlib.suppress(OSError):
        if not _is_read_only(path):
            path.unlink()
    _discard_stand_ins(path)


def _is_read_only(path: Path) -> bool:
    """Only Windows would refuse to replace it."""
    return path.is_file() and not path.stat().st_mode & 0o222


def _moved(partial: Path, path: Path, pauses: Iterable[float] = ()) -> bool:
    for pause in (0.0, *pauses):
        time.sleep(pause)
        try:
            partial.replace(path)
            return True
        except OSError as error:
            # EBUSY is how Linux tells of a file that is open on a Windows share.
            if error.errno not in (errno.EACCES, errno.EPERM, errno.EBUSY) or not path.is_file():
                raise
    return False


def _stand_ins(path: Path) -> Iterator[Path]:
    return (path.with_name(f"{path.stem}{STAND_IN}{n}{path.suffix}") for n in count(1))


def _discard_stand_ins(path: Path) -> None:
    for place in _stand_ins(path):
        if not place.exists():
            return
        with contextlib.suppress(OSError):
            place.unlink()
