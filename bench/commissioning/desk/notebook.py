"""What has been found so far, and the means of finding more."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from bench.base.clock import aside
from bench.commissioning.desk.camera import Camera
from bench.commissioning.desk.kept import Kept
from bench.commissioning.desk.lettering import Lettering, Line
from bench.commissioning.desk.regions import Grid
from bench.commissioning.habits.trials import Trials
from bench.config.desk import OFFICE, Contradiction
from bench.operators.jop.symbols import Place
from bench.operators.jop.viewer import Pixels
from bench.steps.language import parse_step

PERHAPS = "?"
"""After a state that the unit need not tell from another."""


@dataclass
class Found:
    """One element."""

    at: Place | None = None
    cells: list[Place] = field(default_factory=list)
    title: Line = ()
    looks: dict[str, list[dict[Place, Pixels]]] = field(default_factory=dict)
    """By state, each picture of it. A cell that is left out is as at rest."""


class Notebook:
    grid: Grid
    lettering: Lettering
    rest: Pixels

    def __init__(self, trials: Trials, camera: Camera, kept: Kept) -> None:
        self.trials, self.camera, self.kept = trials, camera, kept
        self.station = trials.station
        self.elements = {name: Found() for name in (*self.station.kinds, OFFICE)}
        self.gestures: dict[str, str] = kept.gestures.model_dump()
        self.routes = kept.routes
        self.risky = dict.fromkeys(kept.risky, True)
        self.call_on_dark = "black"
        self.has_nuz = True
        self.missing: list[str] = []
        """What was not found."""
        self.doubts: list[str] = []
        self.contradictions: list[Contradiction] = []

    def ways(self, gesture: str, *usual: str) -> list[str]:
        """To try for this gesture, the one that is set first."""
        return list(dict.fromkeys((self.gestures[gesture], *usual)))

    async def do(self, gesture: str, at: Place | None = None) -> None:
        await self.camera.glass.do(gesture, at or self.camera.park)
        self.camera.glass.move(self.camera.park)

    async def step(self, *words: str) -> None:
        text = " ".join(f'"{word}"' if " " in word else word for word in words)
        await parse_step(text, self.station).perform(self.trials.session)

    def place(self, name: str, cells: Iterable[Place]) -> None:
        found = self.elements[name]
        found.cells = sorted(cells)
        found.at = self.grid.middle(found.cells[0])

    def saw(self, name: str, state: str, pixels: Pixels, cells: Iterable[Place] = ()) -> None:
        found = self.elements[name]
        look = {place: self.grid.cell(pixels, place).copy() for place in (*found.cells, *cells)}
        found.looks.setdefault(state, []).append(look)

    def placed(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if self.elements[name].at]

    def contradict(self, text: str, *about: str) -> None:
        if all(each.text != text for each in self.contradictions):
            accepted = self.kept.accepted(text)
            self.contradictions.append(Contradiction(about=about, text=text, accepted=accepted))

    async def spell(self) -> None:
        """Name the letters of all the text seen so far."""
        if self.lettering.is_behind:
            await aside(self.lettering.name)
