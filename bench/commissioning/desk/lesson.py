"""All of learning, as one scenario."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping

from bench.base.errors import RigError
from bench.base.verdicts import Outcome
from bench.commissioning.desk import relief
from bench.commissioning.desk.camera import Camera, CannotLearn
from bench.commissioning.desk.checks import Checks
from bench.commissioning.desk.fingers import Fingers
from bench.commissioning.desk.kept import Kept
from bench.commissioning.desk.lineside import Lineside
from bench.commissioning.desk.menus import Menus
from bench.commissioning.desk.notebook import Notebook
from bench.commissioning.desk.pages import Pages
from bench.commissioning.desk.titles import Survey, check_titles
from bench.commissioning.desk.wordings import Wordings
from bench.commissioning.desk.workings import Workings
from bench.commissioning.desk.writing import desk_file
from bench.commissioning.habits.trials import Trials
from bench.config.desk import OFFICE, DeskFile
from bench.config.station import LoadedStation
from bench.operators.base import DeskDropped
from bench.operators.jop.desk import JopDesk
from bench.operators.jop.glass import Glass
from bench.operators.jop.symbols import Place
from bench.operators.jop.viewer import Pixels
from bench.rigs.pictures import DeskSource
from bench.run.scenarios import Scenario
from bench.session.normal import bring_to_normal
from bench.session.pictured import PictureScreen
from bench.session.restoring import NotNormal, signals_not_at_stop
from bench.session.session import Session
from bench.steps.language import Step, Traits

_Part = Callable[[], Awaitable[None]]


class Lesson:
    """`file` holds what was learnt, once its scenario has been played."""

    book: Notebook
    _session: Session
    _wordings: Wordings
    _fingers: Fingers
    _workings: Workings

    def __init__(
        self, source: LoadedStation, desk: DeskSource, kept: Kept, given: Mapping[str, Place]
    ) -> None:
        self.file: DeskFile | None = None
        self.picture: Pixels | None = None
        """The latest that is of use to a person."""
        self.untried = ""
        """Why the file did not work when it was tried, if it did not."""
        self._source, self._desk, self._kept, self._given = source, desk, kept, given
        self._glass: Glass | None = None

    def scenario(self) -> Scenario:
        parts: dict[str, _Part] = {
            "the bars and the clock": self._life,
            "points, signals and messages": self._symbols,
            "sections": self._sections,
            "menus": self._menus,
            "what does not answer to the field": self._others,
            "old cut-throughs": self._cut_throughs,
            "routes": self._routes,
            "risky commands": self._risky,
            "positions": lambda: self._workings.points(),
            "alarms": self._alarms,
            "crossings, keys and panels": lambda: Lineside(self.book, self._fingers).states(),
            "lost inputs": lambda: self._workings.lost_inputs(),
            "whether it agrees with the station": self._conclude,
            "whether it works": self._try,
        }
        traits = Traits(checks=True, tolerates={"points anywhere"})
        steps = tuple(
            Step(f"find out: {what}", self._part(do), traits) for what, do in parts.items()
        )
        name = f"The desk of {self._source.station.name}"
        return Scenario(
            name, "<desk learn>", self._source, steps, (0,) * len(steps), diagnostic=True
        )

    def _part(self, do: _Part) -> Callable[[Session], Awaitable[Outcome | None]]:
        async def perform(session: Session) -> Outcome | None:
            self._session = session
            try:
                await do()
            except BaseException as error:
                if self._glass:
                    self.picture = self._glass.pixels.copy()
                    await self._glass.close()
                if isinstance(error, DeskDropped):
                    raise CannotLearn(f"the desk cannot be reached: {error}") from None
                raise
            return None

        return perform

    async def _life(self) -> None:
        session = self._session
        assert self._desk.viewer
        if clear := signals_not_at_stop(session):
            raise CannotLearn(
                f"{clear[0]} is not at stop. Bring the unit to normal at the desk first."
            )
        if self._glass is None:
            self._glass = Glass(self._desk.viewer)
            await self._glass.open()
        camera = Camera(self._glass, self._kept.picture.flash)
        self.book = book = Notebook(Trials(session), camera, self._kept)
        for name, (x, y) in self._given.items():
            if x >= camera.size[0] or y >= camera.size[1]:
                size = "{}x{}".format(*camera.size)
                raise CannotLearn(f"--at {name}={x},{y} lies outside the picture, which is {size}.")
        camera.find_park()
        await camera.find_life()
        self._wordings = Wordings(book)
        await self._wordings.clear_old()
        book.rest = camera.shot()

    async def _symbols(self) -> None:
        await relief.find_points_and_signals(self.book)
        await self._wordings.find()
        await self.book.trials.repair()
        await asyncio.sleep(self.book.trials.limits.lamp_proving)
        self.book.camera.find_park(*filter(None, [self._wordings.area]))
        await asyncio.sleep(self.book.camera.lag)
        await self._wordings.take()

    async def _sections(self) -> None:
        for name in self.book.trials.detected(self.book.station.sections):
            await relief.find_section(self.book, name, self._wordings.area)
        relief.choose_spots(self.book)

    async def _menus(self) -> None:
        book, menus = self.book, Menus(self.book, self._wordings)
        await menus.find()
        # On some desks, Enter beside a menu chooses the item in that row.
        _, top, _, down = menus.area or (0, 0, 0, 0)
        band = (0, top, book.camera.size[0], down)
        book.camera.find_park(*filter(None, [self._wordings.area, band]))
        await asyncio.sleep(book.camera.lag + 0.1)
        self._fingers = Fingers(book, self._wordings, menus, Pages(book, self._wordings))
        self._workings = Workings(book, self._fingers)
        for name in book.placed(book.elements):
            await menus.look_at(name)
        await Survey(book, self._fingers).points_by_chance()
        # Before any command is given, so that none goes to the wrong element.
        check_titles(book)

    async def _others(self) -> None:
        book, survey = self.book, Survey(self.book, self._fingers)
        await Lineside(book, self._fingers).failures()
        for name, pixel in self._given.items():
            await survey.adopt(name, pixel)
        for name in book.placed(book.elements):
            if not book.elements[name].title:
                await survey.adopt(name, book.elements[name].at or (0, 0))
        await survey.elements()
        check_titles(book)

    async def _cut_throughs(self) -> None:
        if await self._workings.end_cut_throughs():
            # So the first picture was not that of rest.
            for again in (self._life, self._symbols, self._sections, self._menus, self._others):
                await again()

    async def _routes(self) -> None:
        book, workings, fingers = self.book, self._workings, self._fingers
        await workings.find_starts()
        routes = sorted(
            workings.routes(), key=lambda route: (bool(route.crossings), not route.approach)
        )
        for route in routes[:3]:
            if await fingers.set(route):
                await workings.with_route_set(route)
                await Survey(book, fingers).office(route)
                if not await fingers.cancel(route):
                    fingers.miss("RC", route.signal)
                return await workings.refusal()
            await fingers.cancel(route)
        if routes:
            book.missing.append(f"how a route is asked for: {routes[0].name} did not set")

    async def _risky(self) -> None:
        await self._workings.find_confirming()
        await self._workings.risky_throws()
        await self._workings.locking()
        if self._fingers.pages.area and not self._fingers.pages.confirms:
            self.book.missing.append("how a page is confirmed. Put it under `gestures`")

    async def _alarms(self) -> None:
        await self._workings.point_alarms()
        await self._workings.lamps()

    async def _conclude(self) -> None:
        book, station = self.book, self.book.station
        await self._wordings.take()
        await book.spell()
        check_titles(book)
        Checks(book).run()
        named = {name for each in book.contradictions for name in each.about}
        for name, kind in station.kinds.items():
            found = book.elements[name]
            distant = kind == "signal" and station.signals[name].kind == "distant"
            if kind == "diamond" or name in named or (distant and not found.cells):
                continue
            if not found.at:
                book.missing.append(f"{name}. Give its pixel, as --at {name}=X,Y")
            elif not found.title and not distant:
                book.doubts.append(f"no menu opened on {name}")
        if not book.elements[OFFICE].at:
            book.elements[OFFICE].title = ()
            if book.has_nuz:
                book.missing.append(f"the office. Give its pixel, as --at {OFFICE}=X,Y")
        self.file, self.picture = desk_file(book, self._fingers), book.rest

    async def _try(self) -> None:
        """As a run will use it: everything is read, and the unit is brought to normal by it."""
        session = self._session
        assert self._glass
        assert self.file
        await self._glass.close()
        self._glass, file = None, self.file.model_copy(update={"contradictions": ()})
        session.screen = PictureScreen(
            session, JopDesk(file, self.book.camera.glass.viewer, self._desk.settings)
        )
        try:
            await session.screen.open()
            await bring_to_normal(session)
        except (NotNormal, RigError) as error:
            self.untried = str(error)
