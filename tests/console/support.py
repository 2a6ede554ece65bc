"""A console on simulated time, in the test's own process."""

import contextlib

from bench.console.core import Setup
from bench.console.engine import Engine
from bench.console.ui.app import ConsoleApp
from bench.record.reading import Run
from bench.rigs.simulated import SimulatedRig
from bench.run.stopper import Stopper
from tests.support.playing import station


class Typist:
    """Starts with time paused, so that only the test moves it."""

    def __init__(self, folder, where="passing_loop", rig=None, **options):
        self.folder, self.source = folder, station(where)
        self.station, self.rig = self.source.station, rig or SimulatedRig(**options)
        self.stopper = Stopper()
        self.engine = Engine(Setup(self.source, self.rig, folder, {}), self.stopper)
        self.lines = []
        self.do("pause")

    def turn(self, seconds=0.0):
        self.engine.turn(seconds)
        self.latest = self.engine.update()
        self.lines += self.latest.lines
        self.status = self.latest.status

    def do(self, *lines):
        """Type each line, and wait until it is done or a question is asked."""
        for line in lines:
            self.engine.type(line)
            before = None
            self.turn()
            while self.status.now != before or self._busy():
                before = self.status.now
                self.turn()
        return self.status

    def _busy(self):
        return self.latest.doing and not self.latest.question and not self.engine.over

    def said(self, tone):
        return [line.text for line in self.lines if line.tone == tone]

    def quit(self):
        """The result in the record."""
        self.engine.type("quit")
        while not self.engine.over:
            self.turn()
        self.engine.close()
        return next(iter(Run(self.folder).results()))


@contextlib.asynccontextmanager
async def on_screen(typist, size=(80, 24)):
    app = ConsoleApp(typist.station, typist.rig, typist.engine)
    try:
        async with app.run_test(size=size) as pilot:
            await settle(pilot)
            yield app, pilot
    finally:
        # The screen's loop would close the engine's generators as it ends.
        typist.quit()


async def settle(pilot):
    app = pilot.app
    await pilot.pause()
    for _ in range(10_000):
        before = app.latest.status.now
        app.backend.turn(0)
        app.take_update()
        if app.backend.over or (not app.latest.doing and app.latest.status.now == before):
            break
    await pilot.pause()


def shown(app):
    """The whole screen as text."""
    return "\n".join(strip.text for strip in app.screen._compositor.render_strips())
