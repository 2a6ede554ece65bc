"""Writing a derived file."""

from collections.abc import Iterable
from pathlib import Path

from bench.base.result_files import save
from bench.record.log import cannot_write


def write_whole(path: Path, chunks: bytes | Iterable[str]) -> Path:
    """As `save`, but it raises `RigError`."""
    try:
        return save(path, chunks)
    except OSError as error:
        raise cannot_write(path, error) from None
