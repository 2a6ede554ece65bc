"""SHA256SUMS: each file of a run's folder as the bench left it, in the form of `sha256sum`."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from bench.base.result_files import STAND_IN
from bench.record.files import write_whole
from bench.record.log import EVENTS
from bench.record.reading import EARLIER

SUMS = "SHA256SUMS"
_FILE = re.compile(r"([0-9a-f]{64}) [ *](.+)")
_MADE = re.compile(r"# (\S+) was made by (.+)")
_OF_THE_SYSTEM = ("thumbs.db", "desktop.ini")


def digest(path: Path) -> str:
    """Empty if it cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def stored_as(folder: Path, name: str) -> Path:
    """Systems store accents in different forms."""
    forms = (folder / unicodedata.normalize(form, name) for form in ("NFC", "NFD"))
    return next((path for path in forms if path.exists()), folder / name)


def files_of(folder: Path) -> list[str]:
    """All but this list, and what a file manager or an open spreadsheet leaves."""
    found = []
    for parent, folders, names in os.walk(folder):
        # Another run may be kept inside this one's folder.
        own = Path(parent).relative_to(folder).parts[:1] == (EARLIER,)
        folders[:] = [
            name
            for name in folders
            if not name.startswith(".") and (own or not Path(parent, name, EVENTS).exists())
        ]
        found += [Path(parent, name).relative_to(folder) for name in names]
    return sorted(
        unicodedata.normalize("NFC", path.as_posix())
        for path in found
        if not path.name.startswith((".", "~$"))
        and path.name.lower() not in _OF_THE_SYSTEM
        and path != Path(SUMS)
    )


@dataclass
class Sums:
    hashes: dict[str, str] = field(default_factory=dict)
    makers: dict[str, str] = field(default_factory=dict)
    """For a report, what it takes to make the same bytes again: versions, language and options."""

    @classmethod
    def read(cls, folder: Path) -> "Sums":
        """Empty if there is none."""
        try:
            lines = (folder / SUMS).read_text("utf-8-sig", "replace").splitlines()
        except OSError:
            return cls()
        return cls(
            {found[2]: found[1] for found in map(_FILE.fullmatch, lines) if found},
            {found[1]: found[2] for found in map(_MADE.fullmatch, lines) if found},
        )

    def lines(self) -> Iterator[str]:
        yield from (f"# {name} was made by {maker}\n" for name, maker in self.makers.items())
        yield from (f"{self.hashes[name]}  {name}\n" for name in sorted(self.hashes))


def update_sums(folder: Path, made: Mapping[str, str], read: Iterable[str] = ()) -> None:
    """`made` has the files just written, each with its maker, and `read` those that users fill in.

    Any other file keeps the hash that it has in the list, so building a report hides no change.
    """
    sums = Sums.read(folder)
    for name in [*made, *read, *(() if sums.hashes else files_of(folder))]:
        if own := digest(stored_as(folder, name)):
            sums.hashes[name] = own
    sums.makers.update(made)
    for name in [n for n in sums.makers if STAND_IN in n and not (folder / n).exists()]:
        sums.hashes.pop(name, None)
        del sums.makers[name]
    write_whole(folder / SUMS, sums.lines())
