"""The starter project: the files under `project/`, and a copy of the passing loop."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from bench.base.bundled import STATIONS
from bench.base.errors import InputError, Problem

_PROJECT = Path(__file__).parent / "project"


def write_project(folder: Path, station: Mapping[str, bytes] | None = None) -> list[Path]:
    """Write every file or none, and never over an existing one.

    With the files of a `station`, the scenarios are left out, as they are for the passing loop.
    """
    roots = {_PROJECT: folder, STATIONS / "passing_loop": folder / "station"}
    files = {
        # Without the mark, Excel reads UTF-8 as its own code page and garbles Ž.
        target / path.relative_to(root): b"\xef\xbb\xbf" * (path.suffix == ".csv")
        + path.read_bytes()
        for root, target in roots.items()
        for path in sorted(root.rglob("*"))
        if path.is_file() and (station is None or path == _PROJECT / "rig.yaml")
    }
    files |= {folder / "station" / name: data for name, data in (station or {}).items()}
    if taken := [path for path in files if os.path.lexists(path)]:
        remedy = "Nothing was written. Name a new folder."
        raise InputError(
            *(Problem(str(path), None, "this already exists", remedy) for path in taken)
        )
    written = []
    try:
        for path, data in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                written.append(path)
                file.write(data)
    except OSError as error:
        for each in written:
            with suppress(OSError):
                each.unlink()
        message = f"cannot write here: {error.strerror}"
        raise InputError(Problem(str(path), None, message, "Name another folder.")) from None
    return written
