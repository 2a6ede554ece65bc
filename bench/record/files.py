"""Writing a derived file."""

import os
from collections.abc import Iterable
from pathlib import Path

from bench.record.log import cannot_write


def write_whole(path: Path, chunks: Iterable[str]) -> None:
    """The file is complete, or is not replaced at all."""
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with partial.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
            file.writelines(chunks)
        partial.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        partial.unlink(missing_ok=True)
