"""Writing a derived file."""

import os
from collections.abc import Iterable
from pathlib import Path

from bench.record.log import cannot_write


def write_whole(path: Path, content: Iterable[str] | bytes) -> None:
    """The file is complete, or is not replaced at all."""
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        if isinstance(content, bytes):
            partial.write_bytes(content)
        else:
            with partial.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
                file.writelines(content)
        partial.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        partial.unlink(missing_ok=True)
