"""The part of a rig that is a desk worked by its picture."""

import importlib.util
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from bench.base.errors import BenchError, InputError, Problem
from bench.operators.base import PictureDesk, PictureSettings
from field_sim.layout import Station

if TYPE_CHECKING:
    from collections.abc import Callable

    from bench.config.desk import DeskFile
    from bench.operators.jop.viewer import Pixels, Rect, Viewer, Watcher

INSTALL = "Install the bench again with its desk extra, [desk]: see docs/install.md."


def lacks_extra() -> bool:
    return any(importlib.util.find_spec(name) is None for name in ("PIL", "cryptography"))


def need_extra() -> None:
    if lacks_extra():
        raise BenchError(f"a desk's picture needs packages that are not installed. {INSTALL}")


class DeskSource:
    """A desk file, read once for all the sessions on a rig."""

    def __init__(self, path: Path, settings: PictureSettings | None = None) -> None:
        self.path, self.settings = path, settings or PictureSettings()
        self.learning = False
        """There is no file yet. A session then has no operator, and `viewer` is the learner's."""
        self.viewer: Viewer | None = None
        self._files: dict[str, DeskFile] = {}
        self._labelled = False

    @property
    def files(self) -> tuple[Path, ...]:
        return (self.path,) if self.path.is_file() else ()

    def misfits(self, station: Station) -> list[Problem]:
        try:
            if not self.learning:
                self._file(station)
        except InputError as error:
            return list(error.problems)
        return []

    def _file(self, station: Station) -> "DeskFile":
        from bench.config.desk import load_desk

        if station.name not in self._files:
            self._files[station.name] = load_desk(self.path, station)
        return self._files[station.name]

    def operator(self, viewer: "Viewer", station: Station) -> PictureDesk | None:
        from bench.operators.jop.desk import JopDesk

        if self.learning:
            self.viewer = viewer
            return None
        desk = JopDesk(self._file(station), viewer, self.settings)
        desk.wants_labelling, self._labelled = not self._labelled, True
        return desk


class Drawn(Protocol):
    """A desk in this process."""

    @property
    def pixels(self) -> "Pixels": ...

    def watch(self, shown: "Callable[[Pixels, Sequence[Rect]], None]", /) -> object: ...

    def pointer(self, x: int, y: int, buttons: int, /) -> None: ...

    def key(self, keysym: int, down: bool, /) -> None: ...

    def close(self) -> None: ...


class MemoryViewer:
    """A `Viewer`. Only pixels, buttons and keys pass through it."""

    def __init__(self, desk: Drawn) -> None:
        self.pointer, self.key = desk.pointer, desk.key
        self._desk = desk
        self._watcher: Watcher | None = None
        desk.watch(self._shown)

    def _shown(self, pixels: "Pixels", changed: "Sequence[Rect]") -> None:
        if self._watcher:
            self._watcher.shown(pixels, changed)

    async def open(self, watcher: "Watcher") -> None:
        self._watcher = watcher
        self._shown(self._desk.pixels, [])

    async def close(self) -> None:
        self._watcher = None
