"""A copy of each station's files in the run's folder, for the assessor."""

import hashlib
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from bench.record.log import cannot_write

TABLES = "tables"


def keep_tables(folder: Path, stations: Mapping[str, Sequence[str]]) -> dict[str, Any]:
    """`stations` gives each one's files, its station.yaml first. Returns more for the `run` event.

    The files keep their places beside each other, so each copy loads as a station.
    """
    hashes: dict[str, str] = {}
    folders: dict[str, str] = {}
    for number, (name, files) in enumerate(stations.items(), 1):
        paths = [Path(os.path.abspath(file)) for file in files]  # noqa: PTH100
        paths = [path for path in paths if path.is_file() and path.anchor == paths[0].anchor]
        if not paths:
            continue
        home = Path(os.path.commonpath([path.parent for path in paths]))
        kept = Path(TABLES, str(number) if len(stations) > 1 else "")
        folders[name] = (kept / paths[0].parent.relative_to(home)).as_posix()
        for path in paths:
            place = kept / path.relative_to(home)
            try:
                data = path.read_bytes()
                (folder / place).parent.mkdir(parents=True, exist_ok=True)
                (folder / place).write_bytes(data)
            except OSError as error:
                raise cannot_write(folder / TABLES, error) from None
            hashes[place.as_posix()] = hashlib.sha256(data).hexdigest()
    return {"tables": hashes, "station_folders": folders}
