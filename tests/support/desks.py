"""Desks that are worked by their picture, in memory and on simulated time."""

import asyncio
import contextlib
import dataclasses
import io
import itertools
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image

from bench.base.errors import RigError
from bench.commissioning.desk.kept import Kept
from bench.commissioning.desk.lesson import Lesson
from bench.config.desk import desk_text
from bench.rigs.pictures import DeskSource
from bench.rigs.simulated import SimulatedRig
from bench.run.simulation import simulate
from bench.steps.language import Step, Traits
from bench.virtual.jop import open_jop, parse_look
from tests.support.playing import scenario, station

CLASSIC = Path(__file__).parent.parent / "data" / "desk" / "classic.yaml"
"""Of `passing_loop`, in the look `classic`. Every later bench must work by it."""

CUT_THROUGH = ["fault V1 cut-through", "fault V2 cut-through", "wait 2s", "repair all", "wait 2s"]
"""As a unit is that has had no field."""

_FOLDER = tempfile.TemporaryDirectory()


def _events(played, rig):
    """Also if the desk ends the run."""
    events = []
    with contextlib.suppress(RigError):
        simulate(played, rig, events.append)
    return events


class _Video:
    """A desk as a KVM gives it: whole frames, each with its own noise, on a lighter black."""

    def __init__(self, desk):
        self.pointer, self.key, self.close = desk.pointer, desk.key, desk.close
        self._desk, self._frames = desk, itertools.count()
        self._noise = (
            np.random.default_rng(0).normal(8, 3, (5, *desk.pixels.shape)).astype(np.int16)
        )

    @property
    def pixels(self):
        noisy = self._desk.pixels // 16 * 15 + self._noise[next(self._frames) % 5]
        Image.fromarray(noisy.clip(0, 255).astype(np.uint8)).save(
            file := io.BytesIO(), "JPEG", quality=70
        )
        return np.asarray(Image.open(file))

    def watch(self, shown):
        self._desk.watch(lambda pixels, _: shown(self.pixels, [(0, 0, *pixels.shape[1::-1])]))


class Jop:
    """Draws each new unit, and keeps the last desk. `stranger:NAME` and `video` are looks too."""

    def __init__(self, look="classic", fault=None):
        self.look, self.fault = look, fault
        self.desk = None

    def __call__(self, unit):
        if self.look.startswith("stranger:"):
            from tests.support.stranger_desk import StrangerDesk

            self.desk = StrangerDesk(unit, self.look.removeprefix("stranger:"))
        elif self.look == "video":
            self.desk = _Video(open_jop(unit, parse_look("classic,lag=150ms,cursor")))
        else:
            self.desk = open_jop(unit, parse_look(self.look))
            self.desk.fault(self.fault)
        return self.desk

    def rig(self, path=CLASSIC, **options):
        return SimulatedRig(**options).with_jop(DeskSource(path), self)

    def events(self, steps, path=CLASSIC, where="passing_loop", **options):
        """A line `desk FAULT [SECONDS]` spoils the picture, and `desk well` mends it."""
        texts = [line.strip() for line in steps.strip().splitlines()]
        played = scenario(["wait 1s" if t.startswith("desk ") else t for t in texts], where)
        both = zip(texts, played.steps, strict=True)
        own = [self._step(text) if text.startswith("desk ") else step for text, step in both]
        return _events(dataclasses.replace(played, steps=tuple(own)), self.rig(path, **options))

    def _step(self, text):
        _, fault, *delay = text.split()

        async def perform(session):
            spoil = (self.desk.fault, None if fault == "well" else fault)
            session.loop.call_later(float(*delay or [0]), *spoil)
            await asyncio.sleep(0)

        return Step(text, perform, Traits())


def lesson_on(jop, where="passing_loop", given=(), before=(), **options):
    """`before` has steps that leave the unit as it is to be found."""
    rig = jop.rig(Path("unwritten.yaml"), **options)
    rig.jop.learning = True
    lesson = Lesson(station(where), rig.jop, Kept(), dict(given))
    played = lesson.scenario()
    steps = (*scenario(before, where).steps, *played.steps)
    lesson.events = _events(dataclasses.replace(played, steps=steps, lines=(0,) * len(steps)), rig)
    return lesson


def saved(file):
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", dir=_FOLDER.name, delete=False) as out:
        out.writelines(desk_text(file))
    return Path(out.name)


@cache
def learnt(look, where="passing_loop"):
    """The lesson, and the path of its file. Over CAN, where it can lose inputs too."""
    lesson = lesson_on(Jop(look), where, link="can")
    assert lesson.file, lesson.events[-3:]
    return lesson, saved(lesson.file)
